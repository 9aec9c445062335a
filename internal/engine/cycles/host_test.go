package cycles

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
)

// A host keeps the incumbent, and has no heuristics.
type host struct {
	c      *model.Component
	side   []bool
	weight float64
	step   float64 // from the incumbent to the cutoff
	idle   int
	deaf   bool // it ignores offers

	rounds  int
	work    float64
	improve func(float64, engine.Evidence)
	tick    func()
}

func newHost(c *model.Component) *host {
	h := &host{c: c, side: make([]bool, c.Order())}
	degrees := make([]float64, c.Order())
	gcd := func(x float64) {
		for x = math.Abs(x); x != 0; {
			h.step, x = x, math.Mod(h.step, x)
		}
	}
	for e := range c.Graph.Edges() {
		degrees[e.U] += e.Weight
		degrees[e.V] += e.Weight
		gcd(2 * e.Weight)
	}
	for _, degree := range degrees {
		gcd(degree)
	}
	h.step = max(h.step, 1)
	return h
}

func (h *host) Cutoff() float64       { return h.weight + h.step }
func (h *host) Incumbent() []bool     { return h.side }
func (h *host) Round(*mat.Dense, int) {}
func (h *host) Count(string, int64)   {}
func (h *host) Idle() int             { return h.idle }

func (h *host) Offer(side []bool) bool {
	weight := h.c.Weigh(side)
	if h.deaf || weight <= h.weight {
		return false
	}
	h.side, h.weight = slices.Clone(side), weight
	return true
}

func (h *host) Tick(work float64) {
	h.rounds++
	h.work += work
	if h.tick != nil {
		h.tick()
	}
}

func (h *host) Improve(bound float64, why engine.Evidence) {
	if h.improve != nil {
		h.improve(bound, why)
	}
}
