package driver

import (
	"github.com/maxcut/maxcut/internal/search/primal"
)

// worthRaising is the factor by which the gap must have grown for all the cutoffs to be changed.
const worthRaising = 1.1

// tolerance shares out the gap that a search on rounded weights may leave.
// Whatever it decides, reported bounds stay valid: they count closed nodes.
// An exact search has a nil one.
type tolerance struct {
	problem  *decomposition
	relative float64 // as in Options
	given    float64 // in units, at present
	pools    []*primal.Pool
	shares   map[int]float64 // by the index of a pool
}

func newTolerance(d *decomposition, relative float64) *tolerance {
	if d.Exact() {
		return nil
	}
	t := &tolerance{problem: d, relative: relative, shares: map[int]float64{}}
	t.divide(1, d.pools)
	return t
}

// inherit passes a contracted component's share on to its children.
func (t *tolerance) inherit(c *contraction) {
	if t != nil {
		t.divide(t.shares[c.Component], c.pools)
	}
}

// divide splits a share by the magnitude of the weights. Tiny components are solved exactly.
func (t *tolerance) divide(share float64, pools []*primal.Pool) {
	first, total := len(t.pools), 0.0
	for _, p := range pools {
		if p.Order() > tinyOrder {
			mass := p.Mass()
			t.pools, t.shares[p.Index], total = append(t.pools, p), mass, total+mass
		}
	}
	for _, p := range t.pools[first:] {
		t.shares[p.Index] *= share / max(total, 1)
		t.grant(p)
	}
}

// grant gives a component its share, and reports whether that changes its cutoff.
func (t *tolerance) grant(p *primal.Pool) (changed bool) {
	if t == nil {
		return false
	}
	share := int64(t.given * t.shares[p.Index])
	return p.Tolerance.Swap(share) != share
}

// adjust follows the objective, and returns the components whose cutoffs it changed.
func (t *tolerance) adjust(value, bound float64) []*primal.Pool {
	if t == nil {
		return nil
	}
	// What one component leaves unproved must still be small after the others have
	// improved, so count on any value that the objective can end at.
	if len(t.pools) <= 1 {
		bound = value
	}
	allowed := t.problem.Slack(value, bound, t.relative)
	if allowed >= t.given && allowed <= worthRaising*t.given {
		return nil
	}
	t.given = allowed
	for _, p := range t.pools {
		t.grant(p)
	}
	return t.pools
}
