package check

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"math/bits"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/maxcut/maxcut/internal/support/buffer"
)

const (
	// Rows of the integer factor have squared lengths below 2^lengthBits, which is four times
	// what a semidefinite matrix allows.
	lengthBits = matrixBits + 2
	// bias makes the entries of the factor positive, since only unsigned products are quick.
	biasBits = lengthBits / 2
	bias     = 1 << biasBits
	// correctionWords is the size of the correction that each row of a supernode has.
	correctionWords = 2

	// Goroutines take so many rows at a time, of a step that has at least so many products.
	chunkRows      = 32
	sharedProducts = 1 << 17
)

// A factor builds an integer Cholesky factor L of a matrix Z a supernode at a time, and adds up
// what it misses of Z.
type factor struct {
	*pattern
	shift, slack float64

	values      []uint64 // of all supernodes
	corrections []int128
	waiting     [][]panel // at each column, the finished supernodes whose next row it is

	// block is what is left of Z in the current supernode, by rows. By Cauchy–Schwarz its entries
	// on and below the diagonal end up below 2^matrixBits + 2^lengthBits, whatever wraps on the way.
	block    []int128
	column   []int128  // by row; only those from the diagonal on mean anything
	place    []int32   // of each row in the block
	lengths  []int128  // of the rows of L so far, squared
	residual []wideSum // Σ|R_ij| along each row up to the diagonal, and its mirror image
	roots    [maxWidth]float64

	products, shared int // the exact products so far, and those that all cores could work on
}

// A panel is a supernode of L, or its rows from some row on.
type panel struct {
	supernode
	values []uint64 // entries plus bias, a row at a time
	// corrections has Σ bias·(x + bias/2) over the entries x below the diagonal in each row. The
	// product of two rows is that of their values, less both corrections.
	corrections []int128
}

func (p *panel) row(i int) []uint64 { return p.values[i*p.width:][:p.width] }

func (p *panel) from(i int) panel {
	return panel{supernode{p.width, p.rows[i:]}, p.values[i*p.width:], p.corrections[i:]}
}

// before returns the number of rows that are less than i.
func (p *panel) before(i int32) int {
	count, _ := slices.BinarySearch(p.rows, i)
	return count
}

// factorise returns Σ|R_ij| over the whole of R = Z·2^spare − L·Lᵀ. Pivots are raised by shift,
// and one from −slack to zero leaves its column zero.
func (f *factor) factorise(ctx context.Context, z *dualMatrix, spare uint) (*big.Int, error) {
	n, rows := len(f.index), 0
	for _, s := range f.supernodes {
		rows += len(s.rows)
	}
	f.values, f.corrections = buffer.Zeros(f.values, f.words()-correctionWords*rows), buffer.Zeros(f.corrections, rows)
	f.column, f.lengths, f.residual = buffer.Zeros(f.column, n), buffer.Zeros(f.lengths, n), buffer.Zeros(f.residual, n)
	f.waiting, f.place, f.products, f.shared = buffer.Zeros(f.waiting, n), buffer.Zeros(f.place, n), 0, 0
	p := panel{values: f.values, corrections: f.corrections}
	for _, p.supernode = range f.supernodes {
		if err := f.load(ctx, &p, z, spare); err != nil {
			return nil, err
		}
		if err := f.subtractEarlier(ctx, &p); err != nil {
			return nil, err
		}
		if err := f.finish(ctx, &p); err != nil {
			return nil, err
		}
		f.postpone(p.from(p.width))
		p = p.from(len(p.rows))
	}
	var sum wideSum
	for _, row := range f.residual {
		sum.addSum(row)
	}
	return sum.big(), nil
}

func (f *factor) load(ctx context.Context, p *panel, z *dualMatrix, spare uint) error {
	f.block = buffer.Zeros(f.block, len(p.rows)*p.width)
	for at, i := range p.rows {
		f.place[i] = int32(at)
	}
	for k, j := range p.rows[:p.width] {
		if err := ctx.Err(); err != nil {
			return err
		}
		z.addColumn(f.column, f.row, f.index[j])
		for at, i := range p.rows[k:] {
			if x := f.column[i]; x != (int128{}) {
				f.block[(k+at)*p.width+k], f.column[i] = x.shift(spare), int128{}
			}
		}
	}
	return nil
}

func (f *factor) postpone(p panel) {
	if len(p.rows) > 0 {
		f.waiting[p.rows[0]] = append(f.waiting[p.rows[0]], p)
	}
}

// subtractEarlier subtracts L_ik·L_jk from entry (i, j) of the block, for each k before p.
func (f *factor) subtractEarlier(ctx context.Context, p *panel) error {
	first, end := p.rows[0], p.rows[0]+int32(p.width)
	earlier, products := slices.Concat(f.waiting[first:end]...), 0
	clear(f.waiting[first:end])
	for _, q := range earlier {
		inside := q.before(end)
		products += q.width * inside * (2*len(q.rows) - inside + 1) / 2
		f.postpone(q.from(inside))
	}
	return f.share(ctx, len(p.rows), products, func(from, to int) error {
		for k := range earlier {
			q := &earlier[k]
			inside := q.before(end)
			for a := q.before(p.rows[from]); a < len(q.rows) && q.rows[a] <= p.rows[to-1]; a++ {
				target, x, correction := f.block[int(f.place[q.rows[a]])*p.width:], q.row(a), q.corrections[a]
				for b, j := range q.rows[:min(inside, a+1)] {
					target[j-first] = target[j-first].add(correction).add(q.corrections[b]).sub(dot(x, q.row(b)))
				}
			}
		}
		return nil
	})
}

// finish turns the block into rows of L: first those with a pivot, and then all others at once.
func (f *factor) finish(ctx context.Context, p *panel) error {
	solve := func(from, to int) error {
		for at := from; at < to; at++ {
			if !f.solveRow(p, at) {
				return errIndefinite
			}
		}
		return nil
	}
	if err := solve(0, p.width); err != nil {
		return err
	}
	below, each := len(p.rows)-p.width, p.width*(p.width+1)/2
	f.products += each * (p.width + 2) / 3
	return f.share(ctx, below, below*each, func(from, to int) error { return solve(p.width+from, p.width+to) })
}

// solveRow chooses the entries of a row of p, and adds what they leave of the block to the
// residual. It reports false if the row gets too long or its pivot too low.
func (f *factor) solveRow(p *panel, at int) bool {
	values, correction := p.row(at), &p.corrections[at]
	length, residual := &f.lengths[p.rows[at]], &f.residual[p.rows[at]]
	for k, left := range f.block[at*p.width:][:min(at+1, p.width)] {
		left = left.add(*correction).add(p.corrections[k]).sub(dot(values[:k], p.row(k)))
		guess := 0.0
		if k == at {
			pivot := left.float() + f.shift
			if pivot < -f.slack {
				return false
			}
			guess = math.Floor(math.Sqrt(max(pivot, 0)))
			f.roots[k] = guess
		} else if f.roots[k] > 0 {
			guess = left.float() / f.roots[k]
		}
		if !(math.Abs(guess) < bias) {
			return false
		}
		x := int64(guess)
		*length = length.add(product(x, x))
		if length.bitLen() > lengthBits {
			return false
		}
		values[k] = uint64(x + bias)
		r := left.sub(product(x, int64(f.roots[k]))).abs()
		residual.add(r)
		if k < at {
			residual.add(r)
			*correction = correction.add(widen(x + bias/2).shift(biasBits))
		}
	}
	return true
}

// share calls work on ranges that make up 0 to rows, on every core if that is worth it.
func (f *factor) share(ctx context.Context, rows, products int, work func(from, to int) error) error {
	f.products += products
	if products < sharedProducts {
		if err := ctx.Err(); err != nil || rows == 0 {
			return err
		}
		return work(0, rows)
	}
	f.shared += products
	var taken atomic.Int64
	run := func() (err error) {
		for err == nil {
			to := int(taken.Add(chunkRows))
			err = ctx.Err()
			if err != nil || to-chunkRows >= rows {
				break
			}
			err = work(to-chunkRows, min(to, rows))
		}
		return err
	}
	var group errgroup.Group
	for range min(runtime.GOMAXPROCS(0)-1, rows/chunkRows) {
		group.Go(run)
	}
	return cmp.Or(run(), group.Wait())
}

// dot returns Σ x[i]·y[i] modulo 2^128, over the length of x.
func dot(x, y []uint64) (sum int128) {
	term := func(a, b uint64) int128 {
		hi, lo := bits.Mul64(a, b)
		return int128{hi, lo}
	}
	y = y[:len(x)]
	i := 0
	for ; i < len(x)-3; i += 4 {
		sum = sum.add(term(x[i], y[i]))
		sum = sum.add(term(x[i+1], y[i+1]))
		sum = sum.add(term(x[i+2], y[i+2]))
		sum = sum.add(term(x[i+3], y[i+3]))
	}
	for ; i < len(x); i++ {
		sum = sum.add(term(x[i], y[i]))
	}
	return sum
}
