package driver

import (
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/penalties"
	"github.com/maxcut/maxcut/internal/model/presolve"
)

// decompose presolves the problem. Merging and eliminating vertices would break up
// the rows that are squared in its weights, so if there are any, it is only split
// into its connected components, unless presolve does away with most of it.
func (s *search) decompose() {
	d := &s.problem
	ended := d.separate(s.termination.ctx, !s.options.NoPresolve)
	reduction := s.presolve(d.free)
	reduction.Interrupted = reduction.Interrupted || ended != nil
	var found []model.Penalty
	if slices.ContainsFunc(reduction.Components, func(g *graphio.Graph) bool { return 2*g.NumVertices() > d.free.NumVertices() }) {
		found = s.find(model.NewComponent(d.free))
	}
	if found != nil && len(reduction.Steps) > 0 {
		reduction = presolve.Components(s.termination.ctx, d.free)
	}
	d.split(reduction)
	for _, p := range d.pools {
		if p.Graph == d.free {
			p.Penalties = found
		} else if found != nil || len(p.Rows) > 0 {
			p.Penalties = s.find(p.Component)
		}
	}
}

// findPenalties looks for squared rows in each component.
func (s *search) findPenalties() {
	for _, p := range s.problem.pools {
		p.Penalties = s.find(p.Component)
	}
}

func (s *search) find(c *model.Component) []model.Penalty {
	if len(s.problem.Conflicts) > 0 || s.termination.ctx.Err() != nil {
		return nil
	}
	return penalties.Find(s.termination.ctx, c)
}

// notePenalties tells the caller what was found.
func (s *search) notePenalties() {
	var all []model.Penalty
	for _, p := range s.problem.pools {
		all = append(all, p.Penalties...)
	}
	if len(all) > 0 && s.options.Note != nil {
		s.trace.call(func() { s.options.Note("found penalties in the weights: " + penalties.Describe(all)) })
	}
}
