package kernel

import (
	"math"
	"slices"
	"unsafe"
)

// The kernels here work on tables whose entries are integers or −∞. The result may replace an operand.

// PickSlack is the number of elements that AddPicked may read beyond the last that it needs.
const PickSlack = 8

// wholeVectors reports whether the assembly takes n elements, which is so for whole cache lines.
func wholeVectors[T Float](n int) bool { return active >= avx2 && n > 0 && n&(Line[T]()-1) == 0 }

// Add does z[i] = x[i] + y[i].
func Add[T Float](z, x, y []T) {
	x, y = x[:len(z)], y[:len(z)]
	if wholeVectors[T](len(z)) {
		addAsm(len(z), &z[0], &x[0], &y[0])
		return
	}
	for i := range z {
		z[i] = x[i] + y[i]
	}
}

// Max does z[i] = max(z[i], x[i]).
func Max[T Float](z, x []T) {
	x = x[:len(z)]
	if wholeVectors[T](len(z)) {
		maxAsm(len(z), &z[0], &z[0], &x[0])
		return
	}
	for i := range z {
		z[i] = max(z[i], x[i])
	}
}

// Forbid does z[i] = x[i] if low ≤ sums[i] ≤ high, and otherwise z[i] = −∞. Those three are integers.
func Forbid[T Float](z, x, sums []T, low, high T) {
	x, sums = x[:len(z)], sums[:len(z)]
	infinity := T(math.Inf(1))
	if wholeVectors[T](len(z)) {
		forbidAsm(len(z), &z[0], &x[0], &sums[0], low, high, 0.5, infinity)
		return
	}
	for i, sum := range sums {
		z[i] = x[i]
		if sum < low || sum > high {
			z[i] = -infinity
		}
	}
}

// Picks is a list of places in a table, prepared for AddPicked.
type Picks[T Float] struct {
	places      []int32
	last        int
	consecutive bool
	// If the places of each vector lie within a vector's length, starts has the first byte
	// of that, and lanes the permutation of its words of four bytes.
	starts, lanes []int32
}

// NewPicks prepares places, of which there is at least one, and keeps them.
func NewPicks[T Float](places []int32) *Picks[T] {
	p := &Picks[T]{places: places, last: int(slices.Max(places)), consecutive: true}
	for i, place := range places {
		p.consecutive = p.consecutive && int(place) == i
	}
	if p.consecutive || !wholeVectors[T](len(places)) {
		return p
	}
	words := int32(unsafe.Sizeof(T(0)) / 4)
	starts, lanes := make([]int32, 0, len(places)/4), make([]int32, 0, len(places)*int(words))
	for vector := range slices.Chunk(places, int(8/words)) {
		first := slices.Min(vector)
		if slices.Max(vector)-first >= 8/words {
			return p
		}
		starts = append(starts, 4*words*first)
		for _, place := range vector {
			for word := range words {
				lanes = append(lanes, (place-first)*words+word)
			}
		}
	}
	p.starts, p.lanes = starts, lanes
	return p
}

// AddPicked does z[i] = x[i] + table[places[i]]. The table goes on for PickSlack elements after the last place.
func (p *Picks[T]) AddPicked(z, x, table []T) {
	z, x, table = z[:len(p.places)], x[:len(p.places)], table[:p.last+1+PickSlack]
	switch size := int(unsafe.Sizeof(z[0])); {
	case p.consecutive:
		Add(z, x, table)
	case p.starts != nil:
		addPickedAsm(size, size*len(z), (*byte)(unsafe.Pointer(&z[0])), (*byte)(unsafe.Pointer(&x[0])),
			(*byte)(unsafe.Pointer(&table[0])), &p.starts[0], &p.lanes[0])
	default:
		for i, place := range p.places {
			z[i] = x[i] + *element(&table[0], int(place))
		}
	}
}
