package buckets

import (
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/problem/network"
)

// A cluster is enumerated by blocks, each of which has all assignments of its last, inner variables. A sum of
// terms is then a polynomial in the outer variables whose coefficients are blocks. Fixing those one by one
// takes, for each block, about as many additions as the terms have literals, however many terms there are.

// A block grows until it has blockBytes, with which the deepest levels stay in the first cache.
// A large domain may take it to mostBlockBytes, and want of memory may keep it to a cache line.
const blockBytes, mostBlockBytes, leastBlockBytes = 1536, 8192, 64

// free is the value of a variable that has none yet.
const free = -1

// A coefficient is a block, or nil for 0, with a range that holds its entries.
type coefficient[T kernel.Float] struct {
	block     []T
	low, high T
}

// A monomial is a product of outer literals. When the first is made true, its coefficient goes to the rest.
type monomial[T kernel.Float] struct {
	coefficient[T]
	rest  int32
	saved coefficient[T] // of the rest, before that
	sum   []T
}

// A level fixes an outer variable. The first level has none, and a single value.
type level[T kernel.Float] struct {
	variable, value int32
	monomials       [][]int32 // that start with each value
	moves           []move
	checks          []check[T]
	inputs          []input[T] // that depend on no later level
	sum             []T
}

// A move says how far one value more shifts the block in a table.
type move struct{ table, stride int }

// A check compares a row with its range, which is widened by what the later levels could add.
type check[T kernel.Float] struct {
	row       int32 // its empty monomial
	low, high T
	last      bool
}

type input[T kernel.Float] struct {
	number int
	table  []T
	picks  *kernel.Picks[T]
}

// A place says where a variable is in an enumeration: at a level, or at level 0 and with a stride in the block.
type place struct{ level, stride int }

// An enumerator goes through the assignments of one cluster after another.
type enumerator[T kernel.Float] struct {
	*Plan
	// pause is told of the entries since its last call, and returns whether to stop.
	pause   func(entries int) bool
	stopped bool

	levels       []level[T]
	inner        []int32
	size, padded int           // of a block
	monomials    []monomial[T] // the first is the empty one of the objective
	offsets      []int         // of the block in the cluster's table, and then in those of its inputs
	leaf         func(block []T)
	entries      int

	places     []place
	known      map[monomialKey]int32
	indicators [][]T // of products of inner literals, the empty one first
	arena      []T
	used       int
}

// A monomialKey names a product by one literal and the rest. It is a monomial if the literal is outer,
// and an indicator if it is inner.
type monomialKey struct {
	rest int32
	network.Literal
}

// newBlock returns a block with unspecified entries, which lasts until the next cluster.
func (e *enumerator[T]) newBlock() []T {
	if e.used+e.padded > len(e.arena) {
		e.arena, e.used = kernel.Resize[T](nil, 2*len(e.arena)+e.padded), 0
	}
	e.used += e.padded
	return e.arena[e.used-e.padded : e.used]
}

func (e *enumerator[T]) filled(x T) []T {
	block := e.newBlock()
	fill(block, x)
	return block
}

func fill[T kernel.Float](table []T, x T) {
	table[0] = x
	for done := 1; done < len(table); done *= 2 {
		copy(table[done:], table[:done])
	}
}

// load prepares the enumeration of the variables of a cluster that are free in values.
func (e *enumerator[T]) load(c *cluster, values []int32, tables [][]T) {
	e.layOut(c, values)
	e.used, e.known = 0, make(map[monomialKey]int32, len(c.terms))
	e.monomials, e.indicators = e.monomials[:0], append(e.indicators[:0], e.filled(1))
	e.addSum(c.terms, values, nil)
	for _, row := range c.rows {
		ranges := make([]coefficient[T], len(e.levels))
		check := check[T]{e.addSum(row.Terms, values, ranges), T(row.Low), T(row.High), true}
		for depth, r := range slices.Backward(ranges) {
			if depth == 0 || r.low < r.high {
				e.levels[depth].checks = append(e.levels[depth].checks, check)
				check.low, check.high, check.last = check.low-r.high, check.high-r.low, false
			}
		}
	}
	e.offsets = e.offsets[:0]
	e.addTable(c.separator, values)
	for _, k := range c.inputs {
		depth, places := e.addTable(e.clusters[k].separator, values)
		e.levels[depth].inputs = append(e.levels[depth].inputs, input[T]{len(e.offsets) - 1, tables[k], kernel.NewPicks[T](places)})
	}
	for depth := range e.levels {
		e.levels[depth].sum = e.newBlock()
	}
}

// layOut divides the variables into inner and outer ones. The separator has the first
// levels, so that each block of the table is finished before the next is begun.
func (e *enumerator[T]) layOut(c *cluster, values []int32) {
	blocks := 2 * (maxScope + len(c.rows))
	count := func(terms []network.Term) {
		for _, t := range terms {
			blocks += 2 * len(t.Literals)
		}
	}
	count(c.terms)
	for _, row := range c.rows {
		count(row.Terms)
	}
	limit := int(min(mostBlockBytes, max(leastBlockBytes, e.scratchBytes()/int64(blocks))) / int64(e.entryBytes))

	variables := slices.DeleteFunc(slices.Concat(c.eliminated, c.separator), func(v int32) bool { return values[v] != free })
	outer := len(variables)
	for e.size = 1; outer > 0 && e.size*int(e.entryBytes) < blockBytes && e.size*e.domains[variables[outer-1]] <= limit; outer-- {
		e.places[variables[outer-1]] = place{stride: e.size}
		e.size *= e.domains[variables[outer-1]]
	}
	e.inner, e.padded = variables[outer:], (e.size+kernel.Line[T]()-1)&-kernel.Line[T]()
	slices.Reverse(variables[:min(outer, len(c.eliminated))])
	e.levels = append(e.levels[:0], level[T]{monomials: make([][]int32, 1)})
	for k := range outer {
		v := variables[(k+min(outer, len(c.eliminated)))%outer]
		e.places[v] = place{level: len(e.levels)}
		e.levels = append(e.levels, level[T]{variable: v, monomials: make([][]int32, e.domains[v])})
	}
}

// addSum makes the polynomial of some terms, and returns its empty monomial. Unless ranges
// is nil, it receives the range of the terms that each level completes.
func (e *enumerator[T]) addSum(terms []network.Term, values []int32, ranges []coefficient[T]) int32 {
	empty := int32(len(e.monomials))
	e.monomials = append(e.monomials, monomial[T]{coefficient: coefficient[T]{block: e.filled(0)}})
	var outer []network.Literal
	for _, t := range terms {
		if slices.ContainsFunc(t.Literals, func(l network.Literal) bool { return values[l.Variable] != free && values[l.Variable] != l.Value }) {
			continue
		}
		indicator, index, depth := int32(0), empty, 0
		outer = outer[:0]
		for _, l := range t.Literals {
			switch at := e.places[l.Variable]; {
			case values[l.Variable] != free:
			case at.level == 0:
				indicator = e.indicator(monomialKey{indicator, l})
			default:
				outer, depth = append(outer, l), max(depth, at.level)
			}
		}
		slices.SortFunc(outer, func(a, b network.Literal) int { return e.places[b.Variable].level - e.places[a.Variable].level })
		for _, l := range outer {
			index = e.monomial(monomialKey{index, l})
		}
		m, c := &e.monomials[index], T(t.Coefficient)
		if m.block == nil {
			m.block = e.filled(0)
		}
		kernel.Axpy(c, e.indicators[indicator], m.block)
		if indicator == 0 {
			m.low, m.high = m.low+c, m.high+c
		} else {
			m.low, m.high = m.low+min(c, 0), m.high+max(c, 0)
		}
		if ranges != nil {
			ranges[depth].low, ranges[depth].high = ranges[depth].low+min(c, 0), ranges[depth].high+max(c, 0)
		}
	}
	return empty
}

func (e *enumerator[T]) monomial(key monomialKey) int32 {
	index, known := e.known[key]
	if !known {
		index, e.monomials = int32(len(e.monomials)), append(e.monomials, monomial[T]{rest: key.rest})
		starting := &e.levels[e.places[key.Variable].level].monomials[key.Value]
		e.known[key], *starting = index, append(*starting, index)
	}
	return index
}

func (e *enumerator[T]) indicator(key monomialKey) int32 {
	index, known := e.known[key]
	if !known {
		block, stride := e.filled(0), e.places[key.Variable].stride
		for i := int(key.Value) * stride; i < e.size; i += stride * e.domains[key.Variable] {
			copy(block[i:i+stride], e.indicators[key.rest][i:])
		}
		index, e.indicators = int32(len(e.indicators)), append(e.indicators, block)
		e.known[key] = index
	}
	return index
}

// addTable follows the block through a table. It returns the last level that
// moves it there, and the place of each of its entries beyond the offset.
func (e *enumerator[T]) addTable(variables, values []int32) (depth int, places []int32) {
	places = make([]int32, e.padded)
	offset, stride := 0, 1
	for _, v := range slices.Backward(variables) {
		switch at := e.places[v]; {
		case values[v] != free:
			offset += stride * int(values[v])
		case at.level == 0:
			for i, value := 0, 0; i < e.size; i, value = i+at.stride, (value+1)%e.domains[v] {
				for k := range at.stride {
					places[i+k] += int32(stride * value)
				}
			}
		default:
			depth, e.levels[at.level].moves = max(depth, at.level), append(e.levels[at.level].moves, move{len(e.offsets), stride})
		}
		stride *= e.domains[v]
	}
	for i := e.size; i < e.padded; i++ {
		places[i] = places[i-1] + 1
	}
	e.offsets = append(e.offsets, offset)
	return depth, places
}
