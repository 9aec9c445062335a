package elimination

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
)

// Counting and listing go backwards like the tracing of one cut, but follow many
// choices. The tables tell exactly what each loses, so none leads to a dead end.

// ErrTooWide says that the work does not fit in the engine's memory.
var ErrTooWide = errors.New("the graph is too wide for elimination")

const (
	// Each choice that is followed enumerates the next segment, so segments are short.
	maxListSegment = 6
	// bytesPerCount is the memory of a count in its map, beside its digits.
	bytesPerCount = 128
)

// A Cut is a partition of a component with its weight.
type Cut struct {
	Side   []bool
	Weight float64
}

// lister plans a component, and returns the bytes that its tables leave, which are at least a quarter.
func (e Engine) lister(ctx context.Context, c *model.Component, warm engine.State) (w *worker, left int64, err error) {
	w = &worker{Engine: Engine{e.maxBytes() - e.maxBytes()/4}}
	fits := w.prepare(ctx, c.Restrict(nil), warm, math.Inf(1))
	left = e.maxBytes() - w.plan.tableBytes() - w.plan.checkpointBytes(w.maxBytes())
	if !fits || left < 0 || ctx.Err() != nil {
		return nil, 0, cmp.Or(ctx.Err(), ErrTooWide)
	}
	return w, left, nil
}

// follow visits the segments from the last to the first, until a visit lacks memory.
func (w *worker) follow(ctx context.Context, visit func(s sweep, from, to int) bool) error {
	s := w.start(ctx, alone{})
	if s.backward(min(w.plan.segment(), maxListSegment), w.plan.checkpointBytes(w.maxBytes()),
		func(from, to int) bool { return visit(s, from, to) }) {
		return nil
	}
	return cmp.Or(ctx.Err(), ErrTooWide)
}

// Levels counts the cuts of the k greatest weights, but none that is lighter than the optimum by
// more than slack. Weights are given less the optimum, and a cut and its mirror image are one.
// Warm is nil or comes from Estimate. The error is ErrTooWide or the context's.
func (e Engine) Levels(ctx context.Context, c *model.Component, warm engine.State, k int, slack float64) (model.Spectrum, error) {
	w, left, err := e.lister(ctx, c, warm)
	if err != nil {
		return nil, err
	}
	// Each entry of the table after a segment is continued in so many ways, of either sign.
	// Some cut loses just what such a way does, so only the k least losses of all can matter.
	ways, seen := map[int]model.Spectrum{0: model.OneCut(0)}, model.OneCut(0)
	side := make([]bool, c.Order())
	err = w.follow(ctx, func(s sweep, from, to int) bool {
		earlier, bytes := map[int]model.Spectrum{}, int64(0)
		for index, later := range ways {
			if later[0].Weight < seen.Floor(k) {
				continue
			}
			w.plan.place(side, to, index, false)
			for _, c := range s.choices(side, from, to) {
				for _, l := range later {
					weight := l.Weight - c.loss
					if weight < max(seen.Floor(k), -slack) {
						break
					}
					sum := earlier[c.index]
					known := len(sum)
					seen.Add(k, weight, nil)
					sum.Add(k, weight, l.Count)
					earlier[c.index], bytes = sum, bytes+int64((len(sum)-known)*(bytesPerCount+l.Count.BitLen()/8))
				}
			}
			if 2*bytes > left || ctx.Err() != nil {
				return false
			}
		}
		ways = earlier
		return true
	})
	if err != nil {
		return nil, err
	}
	for _, l := range ways[0] {
		l.Count.Rsh(l.Count, uint(min(c.Order(), 1)))
	}
	return ways[0], nil
}

// A suffix places the vertices from some segment on. It loses the sum of what its choices lose.
type suffix struct {
	choice
	link
	// mirrored says that its pin is true.
	mirrored bool
}

// A link has the sides of a segment's vertices in the bits of code, and the number of the suffix that it extends.
type link struct{ code, parent int32 }

// Best returns the k heaviest cuts of a component, the heaviest first, but none
// that is lighter than the optimum by more than slack. Of a cut and its mirror
// image it gives the one with vertex 0 false. Warm and the error are as for Levels.
func (e Engine) Best(ctx context.Context, c *model.Component, warm engine.State, k int, slack float64) ([]Cut, error) {
	w, left, err := e.lister(ctx, c, warm)
	if err != nil || k <= 0 {
		return nil, err
	}
	suffixes, side := []suffix{{}}, make([]bool, c.Order())
	var links [][]link // of each segment, the last first
	var segments [][]int32
	err = w.follow(ctx, func(s sweep, from, to int) bool {
		// A suffix will be at least one cut, and is held three times over while the next are chosen.
		room := left / int64(c.Order()+160)
		suffixes = w.extend(ctx, s, suffixes, side, from, to, int(min(int64(k), room+1)), slack)
		kept := make([]link, len(suffixes))
		for i, x := range suffixes {
			kept[i] = x.link
		}
		links, segments, left = append(links, kept), append(segments, w.plan.order[from:to]), left-8*int64(len(kept))
		return int64(len(kept)) <= room && ctx.Err() == nil
	})
	if err != nil {
		return nil, err
	}
	cuts := make([]Cut, len(suffixes))
	for i := range cuts {
		side, at := make([]bool, c.Order()), int32(i)
		for j, kept := range slices.Backward(links) {
			flip(side, segments[j], int(kept[at].code))
			at = kept[at].parent
		}
		for v := len(side) - 1; v >= 0; v-- {
			side[v] = side[v] != side[0]
		}
		cuts[i] = (Cut{side, c.Weigh(side)})
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return cuts, nil
}

// extend returns the k suffixes that lose least, in that order, of those that add a segment to the given ones.
func (w *worker) extend(ctx context.Context, s sweep, suffixes []suffix, side []bool, from, to, k int, slack float64) (longer []suffix) {
	p, vertices := &w.plan, w.plan.order[from:to]
	limit := math.Nextafter(slack, math.Inf(1)) // which a loss must stay below
	trim := func() {
		slices.SortStableFunc(longer, func(a, b suffix) int { return cmp.Compare(a.loss, b.loss) })
		if len(longer) >= k {
			longer, limit = longer[:k], longer[k-1].loss
		}
	}
	for parent, x := range suffixes {
		if x.loss >= limit || ctx.Err() != nil {
			break
		}
		p.place(side, to, x.index, x.mirrored)
		for _, v := range vertices {
			side[v] = false
		}
		choices := s.choices(side, from, to)
		if to == len(p.steps) {
			choices = choices[:len(choices)/2] // the last vertex stays false, by symmetry
		}
		for code, c := range choices {
			c.loss += x.loss
			if c.loss >= limit {
				continue
			}
			mirrored := false
			if pin := p.steps[from].pin; pin != none {
				mirrored = side[pin] || code>>(p.position[pin]-int32(from))&1 != 0
			}
			longer = append(longer, suffix{c, link{int32(code), int32(parent)}, mirrored})
		}
		if len(longer) >= 2*k {
			trim()
		}
	}
	trim()
	return longer
}
