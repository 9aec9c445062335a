package check

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/maxcut/maxcut/internal/support/buffer"
	"github.com/maxcut/maxcut/internal/support/poll"
)

const (
	// Dual values and multipliers must be below 2^maxValueBits in magnitude.
	maxValueBits = 72
	// Entries of the fixed-point matrix are below 2^matrixBits in magnitude.
	matrixBits = 122
)

// dualMatrix is Z = W/4 + Diag(y) − Σ λ·b·bᵀ in fixed point, with y and λ rounded toward zero.
// It is never stored: each column is made from the edges and inequalities at its index.
// Products of rows, which add constant + xᵀPx to the weight of a cut, take P from it.
type dualMatrix struct {
	g *nodeGraph
	d *dual

	scale    int // the number of fractional bits
	largest  int // every number that goes into Z is below 2^largest
	lambda   []int128
	products []int128        // the lower triangle of P, if that is dense
	listed   [][]productTerm // P by its columns, if it is sparse
	codes    []uint32        // the terms of the inequalities, with each index at most once in each
	times    []uint16        // the magnitude of each one's coefficient
	start    []int32         // of each inequality in codes, and the end of the last
	edges    buckets         // at each index, the numbers of its edges
	uses     buckets         // at each index, for each term: twice its inequality's number, plus 1 if negative
}

// load sets up the matrix, and returns (C + Σy − Σλ)·2^scale.
func (m *dualMatrix) load(ctx context.Context, g *nodeGraph, d *dual) (*big.Int, error) {
	m.g, m.d = g, d
	if err := m.chooseScale(); err != nil {
		return nil, err
	}
	objective, err := m.addProducts(ctx)
	if err != nil {
		return nil, err
	}
	objective = objective.add(widen(g.constant).shift(uint(m.scale - 2)))
	for _, y := range d.diagonal {
		objective = objective.add(fixed(y, m.scale))
	}
	m.lambda, m.start = buffer.Zeros(m.lambda, len(d.lengths)), buffer.Zeros(m.start, len(d.lengths)+1)
	for q, multiplier := range d.multipliers {
		m.lambda[q] = fixed(multiplier, m.scale)
		objective = objective.sub(m.lambda[q])
	}
	if err := m.sumTerms(ctx); err != nil {
		return nil, err
	}

	m.edges.reset(g.size)
	for _, e := range g.edges {
		m.edges.count(e.u)
		m.edges.count(e.v)
	}
	m.edges.allot()
	for i, e := range g.edges {
		m.edges.put(e.u, int32(i))
		m.edges.put(e.v, int32(i))
	}
	m.uses.reset(g.size)
	for _, code := range m.codes {
		m.uses.count(int32(code >> 1))
	}
	m.uses.allot()
	for q := range int32(len(d.lengths)) {
		for _, code := range m.terms(q) {
			m.uses.put(int32(code>>1), q<<1|int32(code&1))
		}
	}
	return objective.big(), nil
}

// sumTerms adds up the terms that an inequality has at one index, so that its part of Z takes
// no more work than it has entries.
func (m *dualMatrix) sumTerms(ctx context.Context) error {
	clock, rest, sums := poll.New(ctx), m.d.terms, make([]int32, m.g.size)
	m.codes, m.times = m.codes[:0], m.times[:0]
	for q, length := range m.d.lengths {
		if clock.Ended(int(length)) {
			return clock.Err()
		}
		for _, code := range rest[:length] {
			sums[code>>1] += 1 - 2*int32(code&1)
		}
		for _, code := range rest[:length] {
			if sum := sums[code>>1]; sum != 0 {
				m.codes, m.times = append(m.codes, code&^1|uint32(sum)>>31), append(m.times, uint16(max(sum, -sum)))
				sums[code>>1] = 0
			}
		}
		rest, m.start[q+1] = rest[length:], int32(len(m.codes))
	}
	return nil
}

// chooseScale picks a number of fractional bits with which no entry of Z, and no sum on the way
// to one or to the objective, reaches 2^matrixBits. Each is a sum of at most count numbers below
// 2^largest. As count < 2^43, the scale is at least 7 and W/4 and C are exact.
func (m *dualMatrix) chooseScale() error {
	mass := magnitude(m.g.constant)
	for _, e := range m.g.edges {
		mass += magnitude(e.doubled)
	}
	m.largest = bits.Len64(uint64(mass))
	for _, values := range [2][]float64{m.d.diagonal, m.d.multipliers} {
		for _, x := range values {
			if !(math.Abs(x) < 1<<maxValueBits) {
				return fmt.Errorf("the dual value or multiplier %g is out of range", x)
			}
			_, exponent := decompose(x)
			m.largest = max(m.largest, exponent+mantissaBits)
		}
	}
	for _, e := range m.d.products {
		m.largest = max(m.largest, e.largest)
		if e.largest > maxValueBits {
			return errors.New("a product of a row is out of range")
		}
	}
	count := uint64(1 + m.g.size + 2*len(m.d.products))
	for _, length := range m.d.lengths {
		count += uint64(length) * uint64(length)
	}
	m.scale = matrixBits - m.largest - bits.Len64(count)
	return nil
}

func (m *dualMatrix) terms(q int32) []uint32 { return m.codes[m.start[q]:m.start[q+1]] }

func (m *dualMatrix) listedAt(v int32) []productTerm {
	if m.listed == nil {
		return nil
	}
	return m.listed[v]
}

// addColumn adds entry (u, v) of Z to column[row[u]], for every index u.
func (m *dualMatrix) addColumn(column []int128, row []int32, v int32) {
	column[row[v]] = column[row[v]].add(fixed(m.d.diagonal[v], m.scale))
	for _, i := range m.edges.at(v) {
		e := m.g.edges[i]
		entry := &column[row[e.u^e.v^v]]
		*entry = entry.add(widen(e.doubled).shift(uint(m.scale - 3)))
	}
	for u := 0; u < len(row) && len(m.products) > 0; u++ {
		column[row[u]] = column[row[u]].sub(m.products[packedAt(int32(u), v)])
	}
	for _, t := range m.listedAt(v) {
		column[row[t.other]] = column[row[t.other]].sub(t.value)
	}
	for _, use := range m.uses.at(v) {
		q := use >> 1
		terms, change := m.terms(q), [2]int128{m.lambda[q].neg(), m.lambda[q]} // for terms of equal and of opposite sign
		if len(terms) == int(m.d.lengths[q]) {                                 // no index was repeated
			for _, code := range terms {
				entry := &column[row[code>>1]]
				*entry = entry.add(change[(code^uint32(use))&1])
			}
			continue
		}
		times := m.times[m.start[q]:]
		own := uint64(times[slices.Index(terms, uint32(v<<1|use&1))])
		for k, code := range terms {
			entry := &column[row[code>>1]]
			*entry = entry.add(change[(code^uint32(use))&1].times(own * uint64(times[k])))
		}
	}
}

// neighbours yields, with repeats, every u other than v for which addColumn adds anything,
// in a matrix without dense products.
func (m *dualMatrix) neighbours(v int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, i := range m.edges.at(v) {
			if e := m.g.edges[i]; !yield(e.u ^ e.v ^ v) {
				return
			}
		}
		for _, t := range m.listedAt(v) {
			if !yield(t.other) {
				return
			}
		}
		for _, use := range m.uses.at(v) {
			for _, code := range m.terms(use >> 1) {
				if u := int32(code >> 1); u != v && !yield(u) {
					return
				}
			}
		}
	}
}

// buckets is a counting sort: reset, count every item, allot, and put every item.
type buckets struct{ start, items []int32 }

func (b *buckets) reset(n int)   { b.start = buffer.Zeros(b.start, n+1) }
func (b *buckets) count(v int32) { b.start[v]++ }

func (b *buckets) allot() {
	total := int32(0)
	for v, count := range b.start {
		total += count
		b.start[v] = total
	}
	b.items = buffer.Zeros(b.items, int(total))
}

func (b *buckets) put(v, item int32) {
	b.start[v]--
	b.items[b.start[v]] = item
}

func (b *buckets) at(v int32) []int32 { return b.items[b.start[v]:b.start[v+1]] }
