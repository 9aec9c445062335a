package buckets

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// A sweeper computes the tables of one run after another, on one goroutine.
type sweeper[T kernel.Float] struct {
	enumerator[T]
	values []int32 // of the cutset, and otherwise free
	tables [][]T   // of each cluster, or nil
	// spare has unused tables by their length, and owned counts the entries of all.
	spare map[int][][]T
	owned int
}

func newSweeper[T kernel.Float](p *Plan, pause func(entries int) bool) *sweeper[T] {
	return &sweeper[T]{
		enumerator: enumerator[T]{Plan: p, pause: pause, places: make([]place, len(p.domains))},
		values:     slices.Repeat([]int32{free}, len(p.domains)), tables: make([][]T, len(p.clusters)), spare: map[int][][]T{},
	}
}

// compute makes the table of a cluster. It has room for the padding of a block, and for what is read beyond that.
func (s *sweeper[T]) compute(number int) {
	c := &s.clusters[number]
	size := int(s.tree.size(c.separator))
	length := size + kernel.Line[T]() + kernel.PickSlack
	if spare := s.spare[length]; len(spare) > 0 {
		s.tables[number] = spare[len(spare)-1]
		s.spare[length] = slices.Delete(spare, len(spare)-1, len(spare))
	} else {
		s.owned += length
		if float64(s.owned) > s.room() {
			for length, spare := range s.spare {
				s.owned -= length * len(spare)
			}
			clear(s.spare)
		}
		s.tables[number] = kernel.Resize[T](nil, length)
	}
	s.tabulate(c, s.values, s.tables, s.tables[number][:size])
	s.entries += loadEntries * (1 + len(c.terms))
}

// loadEntries stands for the time in which a term is loaded.
const loadEntries = 1024

func (s *sweeper[T]) release(number int) {
	if table := s.tables[number]; table != nil {
		s.tables[number], s.spare[len(table)] = nil, append(s.spare[len(table)], table)
	}
}

// forward returns the optimum of a run, which means nothing once the sweeper has stopped. It may keep the tables for backward.
func (s *sweeper[T]) forward(run int, keep bool) float64 {
	for number := range s.tables {
		s.release(number)
	}
	s.assign(s.cutset, s.values, run)
	root := len(s.clusters) - 1
	for number, c := range s.clusters {
		if s.stopped {
			return 0
		}
		s.compute(number)
		for _, input := range c.inputs {
			if !keep || s.clusters[input].segment == c.segment && c.segment != s.clusters[root].segment {
				s.release(input)
			}
		}
	}
	return float64(s.tables[root][0])
}

// backward visits the clusters from the last to the first, each while its table and
// those of its inputs are there. It reports whether it got to the end.
func (s *sweeper[T]) backward(visit func(number int) bool) bool {
	for end := len(s.clusters); end > 0; {
		first := end - 1
		for first > 0 && s.clusters[first-1].segment == s.clusters[first].segment {
			first--
		}
		for number := first; number < end; number++ {
			if s.tables[number] == nil && !s.stopped {
				s.compute(number)
			}
		}
		for ; end > first; end-- {
			if s.stopped || !visit(end-1) {
				return false
			}
			s.release(end - 1)
		}
	}
	return !s.stopped
}

// A partial assignment has the variables of the clusters from some one on. The tables say exactly what it loses.
type partial struct {
	values []int32
	loss   float64
}

// An extension gives the eliminated variables of a cluster to a partial assignment.
type extension struct {
	parent, index int
	loss          float64
}

// best follows forward, and returns the k assignments of the run that lose least, of those that lose less than a limit.
func (s *sweeper[T]) best(k int, limit float64) (kept []partial, ok bool) {
	kept = []partial{{values: slices.Clone(s.values)}}
	room := max(1, int(s.scratchBytes())/(8*len(s.values)+bytesPerChoice))
	k = min(k, room+1)
	ok = s.backward(func(number int) bool {
		eliminated := s.clusters[number].eliminated
		var longer []extension
		trim := func() {
			slices.SortStableFunc(longer, func(a, b extension) int { return cmp.Compare(a.loss, b.loss) })
			longer = longer[:min(k, len(longer))]
		}
		worst := limit
		for parent, p := range kept {
			if p.loss >= worst {
				break
			}
			s.scan(number, p.values, s.tables, worst-p.loss, func(loss float64) float64 {
				longer = append(longer, extension{parent, s.index(eliminated, p.values), p.loss + loss})
				if len(longer)%k == 0 {
					trim()
					worst = longer[k-1].loss
				}
				return worst - p.loss
			})
		}
		trim()
		next, taken := make([]partial, len(longer)), make([]bool, len(kept))
		for i, x := range longer {
			values := kept[x.parent].values
			if taken[x.parent] {
				values = slices.Clone(values)
			}
			s.assign(eliminated, values, x.index)
			next[i], taken[x.parent] = partial{values, x.loss}, true
		}
		kept = next
		return len(kept) <= room
	})
	return kept, ok
}

// bytesPerChoice is about the memory of an extension or a tally, beside its values or inputs.
const bytesPerChoice = 128

// A tally counts the ways to reach an entry of a table, by what they lose against the best.
type tally struct {
	ways model.Spectrum
	// outside is the least that an assignment with this entry loses in the later clusters.
	outside float64
	// For each assignment of the cluster, losses has what it loses and choices the entries of its inputs.
	losses  []float64
	choices []*tally
}

// count follows forward, and counts the assignments of the run that have the k least losses up to slack,
// which are negated as weights. It returns nil for want of memory or time. It finds the entries
// that they use on the way back, and then adds those up in the opposite order.
func (s *sweeper[T]) count(k int, slack float64) model.Spectrum {
	root, room, one := len(s.clusters)-1, s.scratchBytes(), big.NewInt(1)
	used, values := make([]map[int]*tally, root+1), slices.Clone(s.values)
	for number := range used {
		used[number] = map[int]*tally{}
	}
	used[root][0] = &tally{}
	seen := model.OneCut(0) // each loss that is met is that of a whole assignment
	limit := func(t *tally) float64 { return min(slack, -seen.Floor(k)) - t.outside + 1 }
	if !s.backward(func(number int) bool {
		c := &s.clusters[number]
		for index, t := range used[number] {
			if limit(t) <= 0 {
				continue
			}
			s.assign(c.separator, values, index)
			for _, v := range c.eliminated {
				values[v] = free
			}
			s.scan(number, values, s.tables, limit(t), func(loss float64) float64 {
				seen.Add(k, -t.outside-loss, nil)
				if len(c.inputs) == 0 {
					t.ways.Add(k, -loss, one)
					return limit(t)
				}
				t.losses = append(t.losses, loss)
				for _, input := range c.inputs {
					entry := s.index(s.clusters[input].separator, values)
					if used[input][entry] == nil {
						used[input][entry], room = &tally{outside: t.outside + loss}, room-int64(len(seen)*(bytesPerChoice+len(values)/8))
					}
					next := used[input][entry]
					next.outside, t.choices, room = min(next.outside, t.outside+loss), append(t.choices, next), room-32
				}
				if room <= 0 {
					return 0
				}
				return limit(t)
			})
			if room <= 0 || s.stopped {
				return false
			}
		}
		return true
	}) {
		return nil
	}
	for number, c := range s.clusters {
		for _, t := range used[number] {
			for i, loss := range t.losses {
				inputs := t.choices[i*len(c.inputs):][:len(c.inputs)]
				ways := inputs[0].ways
				for _, input := range inputs[1:] {
					ways = ways.Times(k, input.ways)
				}
				for _, l := range ways {
					if loss-l.Weight < limit(t) {
						t.ways.Add(k, l.Weight-loss, l.Count)
					}
				}
			}
		}
		if s.pause(0) {
			return nil
		}
	}
	return used[root][0].ways
}
