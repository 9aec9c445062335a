package inequality

import "github.com/maxcut/maxcut/internal/kernel"

// walk is a local search for a short sum of terms.
type walk struct {
	signed []float32
	ld     int32
	size   int
	term   [MaxSize]Term
	row    [MaxSize]int32   // where each term's row starts; the zero row beyond size
	along  [MaxSize]float32 // each term's inner product with the sum of the others
	keys   [MaxSize + 1]kernel.Key
}

// mutate grows or perturbs a known inequality, swaps terms while the sum gets
// shorter, and keeps the result if it is violated. It draws on the bits of random.
func (s *Separator) mutate(random uint64) {
	draw := func(n int) int {
		product := uint64(uint16(random)) * uint64(n)
		random = random>>12 | random<<52
		return int(product >> 16)
	}
	w := walk{signed: s.signed, ld: int32(s.ld)}
	w.start(&s.Known[draw(len(s.Known))], 2*s.n)

	first, second := w.size, w.size+1
	if w.size == MaxSize || w.size > 3 && draw(2) == 0 {
		first = draw(w.size)
		second = (first + 1 + draw(w.size-1)) % w.size
	}
	if i := draw(2 * s.n); i < s.n && !w.holds(i) {
		w.put(first, i)
	} else {
		w.putBest(first)
	}
	w.putBest(second)
	w.descend(first)

	q := Inequality{Term: w.term, Size: uint16(w.size), Lambda: float32(1 - w.size)}
	for _, a := range w.along[:w.size] {
		q.Lambda -= a
	}
	if q.Lambda /= 2; q.Lambda > s.Violated && (s.TightAt == nil || q.TightAt(s.TightAt)) {
		if _, isNew := s.seen.add(q.hash()); isNew {
			s.found = append(s.found, q)
		}
	}
}

func (w *walk) start(q *Inequality, zeroRow int) {
	w.size, w.term = int(q.Size), q.Term
	for a := range w.row {
		w.row[a] = int32(zeroRow) * w.ld
	}
	for a, t := range q.Terms() {
		w.row[a] = int32(t) * w.ld
		for b := range a {
			p := w.product(b, t)
			w.along[a] += p
			w.along[b] += p
		}
	}
}

// product returns the inner product of the term in a slot with t.
func (w *walk) product(slot int, t Term) float32 {
	if w.term[slot] == t {
		return 1
	}
	return w.signed[(int32(w.term[slot]^t&1))*w.ld+int32(t>>1)]
}

func (w *walk) holds(i int) bool {
	for _, t := range w.term[:w.size] {
		if t.Index() == i {
			return true
		}
	}
	return false
}

// put places index i, which is in no slot yet, in the given one or the first empty one.
func (w *walk) put(slot, i int) {
	if slot == w.size {
		w.size++
	} else {
		for b := range w.size {
			if b != slot {
				w.along[b] -= w.product(b, w.term[slot])
			}
		}
	}
	var (
		products [MaxSize]float32
		sum      float32
	)
	for b, row := range w.row[:w.size] {
		if b != slot {
			products[b] = w.signed[int(row)+i]
			sum += products[b]
		}
	}
	t := opposing(i, sum)
	sign := float32(t.Sign())
	for b, p := range &products {
		w.along[b] += sign * p
	}
	w.term[slot], w.row[slot], w.along[slot] = t, int32(t)*w.ld, sign*sum
}

// putBest fills a slot with the index, among those in no slot, that most opposes the others.
func (w *walk) putBest(slot int) {
	kernel.Swaps(int(w.ld), w.signed, &w.row, &w.keys)
	if _, i := kernel.Split(w.keys[slot]); w.keys[slot] != 0 {
		w.put(slot, i)
		return
	}
	i := 0
	for w.holds(i) {
		i++
	}
	w.put(slot, i)
}

// descend makes the best swap until none shortens the sum. The first swap
// spares the given slot, so as not to undo the perturbation at once.
func (w *walk) descend(spared int) {
	for range 4 * MaxSize {
		kernel.Swaps(int(w.ld), w.signed, &w.row, &w.keys)
		best, most := -1, float32(1e-3)
		for slot, key := range w.keys[:w.size] {
			value, _ := kernel.Split(key)
			if gain := value + w.along[slot]; gain > most && slot != spared && key != 0 {
				best, most = slot, gain
			}
		}
		if best < 0 {
			return
		}
		_, i := kernel.Split(w.keys[best])
		w.put(best, i)
		spared = -1
	}
}
