package inequality

import (
	"math"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const (
	// batch walks take each step together. They are independent, so the processor
	// overlaps their loads, and their loops have few branches to mispredict.
	batch    = 32
	maxSwaps = 16
	// vacant is the "along" of an empty slot, too low for any swap to fill it.
	vacant = -16
)

// walk is a local search for a short sum of terms.
type walk struct {
	row   [MaxSize]int32 // where each term's row of signed starts; the zero row if vacant
	size  int32
	along [MaxSize]float32 // each term's inner product with the sum of the others
	slot  int32            // the one to fill next
	keys  [MaxSize + 1]kernel.Key
	term  [MaxSize]Term
}

// mutate makes one batch of the tries. It grows or perturbs known inequalities, swaps
// their terms while the sum gets shorter, and keeps the results that are violated.
//
// Each try draws from its own stretch of Known. That lists the inequalities by size,
// so the walks of a batch are alike.
func (s *Separator) mutate(task int, random *rand.PCG) {
	var (
		walks          [batch]walk
		moving, grown  [batch]*walk
		active, larger int
	)
	count, stretch := min(s.Tries-task*batch, batch), float64(len(s.Known))/float64(s.Tries)
	for i := range count {
		w, bits := &walks[i], random.Uint64()
		seed := int((float64(task*batch+i) + float64(uint16(bits))/(1<<16)) * stretch)
		if s.start(w, &s.Known[seed], bits, i&2 == 0) {
			moving[active], grown[larger] = w, w
			active++
			if w.slot == w.size {
				larger++
			}
		}
	}
	s.perturb(moving[:active], grown[:larger], random)
	for swaps := 0; swaps < maxSwaps && active > 0; swaps++ {
		s.scan(moving[:active])
		list := moving[:active]
		active = 0
		for _, w := range list {
			moving[active] = w
			spared := int32(MaxSize)
			if swaps == 0 {
				spared = w.slot // or the perturbation would be undone at once
			}
			active += w.choose(spared)
		}
		for _, w := range moving[:active] {
			_, i := kernel.Split(w.keys[w.slot])
			s.put(w, i)
		}
	}
	for i := range count {
		s.harvest(&walks[i])
	}
}

// start loads a known inequality and picks the slot to change, which is a new
// one if it is to grow, as a triangle always is. It reports false for one that repeats a term.
func (s *Separator) start(w *walk, q *Inequality, random uint64, grow bool) bool {
	w.size, w.term = int32(q.Size), q.Term
	for a, t := range &w.term {
		inUse := (int32(a) - w.size) >> 31
		w.row[a] = int32(s.ld) * (int32(t)&inUse | int32(2*s.n)&^inUse)
		w.term[a] = t & Term(inUse)
		w.along[a] = math.Float32frombits(math.Float32bits(vacant) &^ uint32(inUse))
	}
	var total float32
	for a, t := range q.Terms() {
		column, sign, sum := s.signed[t.Index():], signs[t&1], float32(0)
		for b, row := range w.row[:a] {
			p := sign * column[row]
			w.along[b] += p
			sum += p
		}
		w.along[a], total = sum, total+sum
	}
	w.slot = int32(random >> 48 * uint64(w.size) >> 16)
	if w.size == 3 || w.size == 5 && grow {
		w.slot = w.size
	}
	return !math.IsNaN(float64(total))
}

var signs = [2]float32{1, -1}

// perturb fills each walk's slot with a random index or the best new one, and
// gives those that grow their second new term.
func (s *Separator) perturb(walks, grown []*walk, random *rand.PCG) {
	for k := 0; k < len(walks); k += 2 {
		s.scan(walks[k : k+1])
	}
	for k, w := range walks {
		_, i := kernel.Split(w.keys[w.slot])
		if k%2 == 1 {
			i = int(uint64(uint32(random.Uint64())) * uint64(s.n) >> 32)
		}
		s.put(w, i)
	}
	s.scan(grown)
	for _, w := range grown {
		w.slot++
		_, i := kernel.Split(w.keys[w.slot])
		s.put(w, i)
		w.slot, w.size = w.size, w.size+2
	}
}

// scan finds, for each slot, the index in no slot that most opposes the other terms.
func (s *Separator) scan(walks []*walk) {
	for _, w := range walks {
		kernel.Swaps(s.ld, s.signed, &w.row, &w.keys)
	}
}

// choose picks the slot whose swap gains most, other than the spared one, and
// returns 1 if it gains at all.
func (w *walk) choose(spared int32) int {
	const offset = 32 // makes every gain positive, so that its bits order it
	var gains [MaxSize + 1]uint32
	for a := range MaxSize {
		value, _ := kernel.Split(w.keys[a])
		gains[a] = math.Float32bits(value+w.along[a]+offset)&^7 | uint32(a)
	}
	gains[spared&7] = 0
	best := max(max(gains[0], gains[1]), max(gains[2], gains[3]), max(gains[4], gains[5]), gains[6])
	w.slot = int32(best & 7)
	least, beyond := math.Float32bits(offset+1e-3), math.Float32bits(2*offset) // NaN is beyond
	return int((uint64(best-least) - uint64(beyond-least)) >> 63)
}

// put places index i in the walk's slot, with the sign that opposes the other
// terms. If i is in another slot already, NaN spreads and ends the walk.
func (s *Separator) put(w *walk, i int) {
	slot, zero := w.slot, int32(2*s.n*s.ld)
	old, oldSign := w.term[slot].Index(), signs[w.term[slot]&1]
	if w.row[slot] == zero {
		old, oldSign = i, 0
	}
	w.row[slot] = zero
	var (
		products [MaxSize]float32
		sum      float32
	)
	rows, x := w.row[:max(w.size, slot)], s.signed
	for b, row := range rows {
		products[b] = x[int(row)+i]
		sum += products[b]
	}
	t := opposing(i, sum)
	sign := signs[t&1]
	for b, row := range rows {
		w.along[b] += sign*products[b] - oldSign*x[int(row)+old]
	}
	w.term[slot], w.row[slot], w.along[slot] = t, int32(t)*int32(s.ld), sign*sum
}

func (s *Separator) harvest(w *walk) {
	sum := float32(1 - w.size + vacant*(MaxSize-w.size))
	for _, along := range &w.along {
		sum -= along
	}
	q := Inequality{Term: w.term, Size: uint16(w.size), Lambda: sum / 2}
	if !(q.Lambda > s.Violated) {
		return
	}
	if s.seen.add(&q) && !s.excludes(q) {
		q.Lambda *= 4 / float32(w.size+1) // larger ones cost more, so they must be more violated
		s.found = append(s.found, q)
	}
}
