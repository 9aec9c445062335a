package check

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/maxcut/maxcut/internal/support/wire"
)

// merge imposes x_u = sign·x_v and removes u. That keeps the maximum if any cut that disobeys
// it can move u or v at no loss. Moving u gains x_u·Σ w_ut·x_t, in which the edge to v counts
// −sign·w_uv; the same goes for moving v.
type merge struct {
	u, v int32
	sign int64
}

// justify checks the condition of a rule for m.
func (r *replayer) justify(rule byte, m merge, c *wire.Reader) error {
	between := r.weight(m.u, m.v)
	gain := -m.sign * between
	restU, restV := r.sites[m.u].mass-magnitude(between), r.sites[m.v].mass-magnitude(between)
	switch rule {
	case stepDominated:
		if gain < restU && gain < restV {
			return errors.New("the edge dominates at neither end")
		}
	case stepTriangle:
		t, ok := r.vertex(c)
		if !ok || t == m.u || t == m.v {
			return errNoVertex
		}
		toU, toV := r.weight(m.u, t), r.weight(m.v, t)
		// In a cut that disobeys the merge, one of the edges to t gains when its end moves.
		agree := cmp.Compare(toU, 0)*cmp.Compare(m.sign*toV, 0) > 0
		if !agree || 2*(gain+magnitude(toU)) < r.sites[m.u].mass || 2*(gain+magnitude(toV)) < r.sites[m.v].mass {
			return errors.New("the triangle does not outweigh the other edges")
		}
	case stepTwin:
		if gain < 0 || !r.proportional(m, restU, restV) {
			return errors.New("the vertices are not twins that may be merged")
		}
	default:
		return fmt.Errorf("there is no rule %d", rule)
	}
	return nil
}

// proportional reports whether w_ut/restU = sign·w_vt/restV for every other vertex t. Each side
// adds up to one in magnitude, so it is enough to look at the neighbours of u.
func (r *replayer) proportional(m merge, restU, restV int64) bool {
	if restU == 0 || restV == 0 {
		return restU == restV
	}
	for _, t := range r.sites[m.u].met {
		if t != m.v && product(r.weight(m.u, t), restV) != product(m.sign*r.weight(m.v, t), restU) {
			return false
		}
	}
	return true
}

func (r *replayer) merge(m merge) {
	for _, t := range r.sites[m.u].met {
		w := r.take(m.u, t)
		if m.sign < 0 {
			r.doubledOffset += w // the edge to t is cut just when that from v is not
		}
		if w != 0 && t != m.v {
			r.add(m.v, t, m.sign*w)
		}
	}
	r.sites[m.u] = site{removed: true}
}
