package driver

import (
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/presolve"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/search/checkpoint"
	"github.com/maxcut/maxcut/internal/search/node"
)

// maxRemoteEdges is the size up to which a component fits in a task. Remote
// workers know only the components that were there when the run began.
const maxRemoteEdges = 75_000

// A contraction replaces a component whose root has shown that every cut worth
// finding obeys some merges. The graph that they leave is presolved again, and
// its components are searched like any others. It never changes.
type contraction struct {
	checkpoint.Contraction
	quotient *model.Quotient
	components
}

// offset is what the component's cuts weigh more than the sum of its children's.
func (c *contraction) offset() float64 { return c.quotient.Offset + c.reduction.Offset }

// contract replaces a root by the contraction that its outcome allows, and
// reports whether it did. Otherwise the outcome's children stand.
func (s *search) contract(root *entry, out node.Outcome) (done bool, err error) {
	p, ctx := root.Pool, s.termination.ctx
	if len(out.Merges) == 0 || p.Order() <= tinyOrder || ctx.Err() != nil {
		return false, nil
	}
	c := &contraction{quotient: p.Contract(out.Merges)}
	if c.quotient.Order() == p.Order() || s.options.Remote != nil && c.quotient.Graph.NumEdges() > maxRemoteEdges {
		return false, nil
	}
	reduction := s.presolve(c.quotient.Graph)
	c.Contraction = checkpoint.Contraction{
		Component: p.Index, Bound: out.Open[0].IntegerBound(), Merges: out.Merges, Steps: presolve.EncodeSteps(reduction.Steps),
	}
	s.numbering.Lock()
	defer s.numbering.Unlock()
	c.components = newComponents(reduction, s.tree.numComponents())
	s.countPresolve(c.components)
	c.project(ctx, c.quotient.Project(p.Best().Side))
	states, records, err := s.plant(c.pools)
	if err != nil {
		return false, err
	}
	for _, child := range c.pools {
		child.Improved = s.improved
	}
	s.standing.share(c, func() {
		s.tree.replace(root, node.Outcome{Closed: out.Excluded, Nodes: out.Nodes, Records: slices.Concat(out.Records, records)}, c, states)
	})
	return true, nil
}

// claimed describes contractions for a certificate.
func claimed(contractions []*contraction, first int) (list []evidence.Contraction) {
	for _, c := range contractions {
		list = append(list, evidence.Contraction{Component: c.Component, Steps: c.Steps, First: first, Count: len(c.pools)})
		first += len(c.pools)
	}
	return list
}
