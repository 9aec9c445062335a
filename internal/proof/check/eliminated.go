package check

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// eliminated reads an order of the node's indices, and finds the heaviest cut along it.
func (c *leafChecker) eliminated(ctx context.Context, content []byte) (int64, error) {
	in := wire.NewReader(content)
	listed := certificate.ReadPermutation(in, c.node.size)
	if in.End() != nil || len(listed) != c.node.size {
		return 0, errors.New("the order of elimination does not list each index once")
	}
	order := make([]int32, len(listed))
	for i, v := range listed {
		order[i] = int32(v)
	}
	return maxByElimination(ctx, &c.node, order, c.memory)
}

// maxByElimination returns the weight of the heaviest cut of a node. The order is a permutation
// of its indices. Memory counts maxEntries units of 8 bytes.
func maxByElimination(ctx context.Context, g *nodeGraph, order []int32, memory *semaphore.Weighted) (int64, error) {
	later, unit := laterArcs(g, order)
	bits, reach := 0, int64(0)
	err := eachStage(later, func(s *stage) error {
		bits, reach = max(bits, len(s.after().bits)), max(reach, s.reach)
		return ctx.Err()
	})
	if err != nil {
		return 0, err
	}
	size, sum := int64(8), sumStages[int64]
	if reach <= math.MaxInt16 {
		size, sum = 2, sumStages[int16]
	} else if reach <= math.MaxInt32 {
		size, sum = 4, sumStages[int32]
	}
	units := 2 * size << bits / 8
	if units > maxEntries {
		return 0, fmt.Errorf("its order needs tables of %d MiB; the limit is %d", units>>17, maxEntries>>17)
	}
	if err := memory.Acquire(ctx, units); err != nil {
		return 0, err
	}
	defer memory.Release(units)
	best, err := sum(ctx, later, bits)

	return g.base() + unit*best/2, err
}

// laterArcs renumbers the indices by their places in the order, and lists each edge at its
// earlier end. The doubled weights are divided by their common unit.
func laterArcs(g *nodeGraph, order []int32) (later [][]arc, unit int64) {
	place := make([]int32, len(order))
	for i, v := range order {
		place[v] = int32(i)
	}
	later = make([][]arc, len(order))
	for _, e := range g.edges {
		u, v := min(place[e.u], place[e.v]), max(place[e.u], place[e.v])
		later[u] = append(later[u], arc{v, e.doubled})
		unit = gcd(unit, e.doubled)
	}
	for _, arcs := range later {
		for i := range arcs {
			arcs[i].weight /= max(unit, 1)
		}
	}
	return later, unit
}

const stripColumns = 32

// A tableEntry wraps around, which does no harm to a sum whose result fits.
type tableEntry interface{ int16 | int32 | int64 }

// sumStages returns the greatest weight of the arcs that a placement cuts.
func sumStages[T tableEntry](ctx context.Context, later [][]arc, bits int) (int64, error) {
	table, next := make([]T, 1<<bits), make([]T, 1<<bits)
	offset := int64(0) // has been taken from every entry
	scratch := make([][2][]T, runtime.GOMAXPROCS(0))
	err := eachStage(later, func(s *stage) error {
		offset += int64(table[0])
		work := newStageWork[T](s, later)
		var taken atomic.Int64
		runBlocks := func(worker int) {
			for block := taken.Add(1) - 1; block < 1<<len(s.outer) && ctx.Err() == nil; block = taken.Add(1) - 1 {
				work.run(next, table, int(block), &scratch[worker])
			}
		}
		var group sync.WaitGroup
		for worker := 1; worker < min(len(scratch), 1<<len(s.outer)/2); worker++ {
			group.Go(func() { runBlocks(worker) })
		}
		runBlocks(0)
		group.Wait()
		table, next = next, table
		return ctx.Err()
	})
	return offset + int64(table[0]), err
}

// stageWork is a stage with all that is the same for its blocks worked out. Each list has an
// element for each way to place the columns, the rows or the outer indices.
type stageWork[T tableEntry] struct {
	// Their exclusive or is a position in the table before.
	columns, rows, outer []int
	sameColumns          bool // columns[i] is i, and no other list has those bits
	steps                []stepWork[T]
}

// stepWork eliminates an index u.
type stepWork[T tableEntry] struct {
	// A row comes from row source[row] with u at +1, and from the one minus further with u at −1.
	source []int
	minus  int
	// With u at +1, the arcs of u that are cut weigh columns + rows + outer. With u at −1 they
	// are the others, and all weigh total.
	columns, rows, outer []T
	total                T
}

func newStageWork[T tableEntry](s *stage, later [][]arc) *stageWork[T] {
	xor, add := func(a, b int) int { return a ^ b }, func(a, b T) T { return a + b }
	w := &stageWork[T]{
		columns:     overSubsets(s.columns, s.before.flip, xor),
		rows:        overSubsets(s.rows[0], s.before.flip, xor),
		outer:       overSubsets(s.outer, s.before.flip, xor),
		sameColumns: s.pin == s.before.pin && len(s.before.bits) >= len(s.columns) && slices.Equal(s.columns, s.before.bits[:len(s.columns)]),
	}
	for k, rows := range s.rows[1:] {
		u, earlier := s.first+int32(k), layout{noPin, s.rows[k]}
		weight := func(v int32) (sum T) {
			for _, a := range later[u] {
				if a.to == v {
					sum += T(a.weight)
				}
			}
			return sum
		}
		step := stepWork[T]{
			source:  overSubsets(rows, earlier.flip, xor),
			minus:   earlier.flip(u),
			columns: overSubsets(s.columns, weight, add),
			rows:    overSubsets(rows, weight, add),
			outer:   overSubsets(s.outer, weight, add),
		}
		for _, a := range later[u] {
			step.total += T(a.weight)
		}
		w.steps = append(w.steps, step)
	}
	return w
}

// overSubsets joins the values of each subset of some indices. Bit k stands for indices[k].
func overSubsets[T tableEntry | int](indices []int32, value func(int32) T, join func(T, T) T) []T {
	joined := make([]T, 1<<len(indices))
	for k, v := range indices {
		x := value(v)
		for subset, rest := range joined[:1<<k] {
			joined[1<<k+subset] = join(rest, x)
		}
	}
	return joined
}

// run computes one block of the next table, less the first entry of the table before.
func (w *stageWork[T]) run(next, table []T, block int, scratch *[2][]T) {
	width := len(w.columns)
	buffer := func(k, rows int) []T {
		scratch[k%2] = slices.Grow(scratch[k%2][:0], rows*width)[:rows*width]
		return scratch[k%2]
	}
	from := buffer(0, len(w.rows))
	w.gather(from, table, w.outer[block])
	shift := table[0]
	for k, step := range w.steps {
		to := buffer(k+1, len(step.rows))
		if k == len(w.steps)-1 {
			to = next[block*len(to):]
		}
		for r, source := range step.source {
			cut := step.rows[r] + step.outer[block]
			betterOfTwo(to[r*width:], from[source*width:], from[(source+step.minus)*width:], step.columns, cut-shift, step.total-cut-shift)
		}
		from, shift = to, 0
	}
}

// gather fills the rows of a block from the table before.
func (w *stageWork[T]) gather(block, table []T, outer int) {
	width := len(w.columns)
	if w.sameColumns {
		for r, position := range w.rows {
			copy(block[r*width:][:width], table[position^outer:])
		}
		return
	}
	// A strip of columns reads so few cache lines that they are still there for the next row.
	for first := 0; first < width; first += stripColumns {
		strip := w.columns[first:min(first+stripColumns, width)]
		for r, position := range w.rows {
			pick(block[r*width+first:], table, position^outer, strip)
		}
	}
}

// pick does row[i] = table[position ^ columns[i]].
func pick[T tableEntry](row, table []T, position int, columns []int) {
	for len(columns) >= 4 && len(row) >= 4 {
		row[0], row[1] = table[position^columns[0]], table[position^columns[1]]
		row[2], row[3] = table[position^columns[2]], table[position^columns[3]]
		row, columns = row[4:], columns[4:]
	}
	for i, column := range columns {
		row[i] = table[position^column]
	}
}

// betterOfTwo does row[i] = max(a[i] + toA + cut[i], b[i] + toB − cut[i]) for each i of cut.
func betterOfTwo[T tableEntry](row, a, b, cut []T, toA, toB T) {
	row, a, b = row[:len(cut)], a[:len(cut)], b[:len(cut)]
	if betterOfTwoVectors(row, a, b, cut, toA, toB) {
		return
	}
	for i, c := range cut {
		row[i] = max(a[i]+toA+c, b[i]+toB-c)
	}
}
