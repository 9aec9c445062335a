package check

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// Outline restates a claim as the checker will read it, for a journal to assemble its certificate.
func Outline(c evidence.Claim) (certificate.Outline, error) {
	in := newInstance(c.Problem)
	s, err := newStatement(in, c)
	if err != nil {
		return certificate.Outline{}, err
	}
	g, err := integerGraph(in, s)
	if err != nil {
		return certificate.Outline{}, fmt.Errorf("the claim is not valid: %w", err)
	}
	s.Weight = g.cut(s.Side)
	components := func() ([]certificate.Component, error) {
		graphs, rows, _, err := in.decompose(context.Background(), s, g)
		if err != nil {
			return nil, fmt.Errorf("the claim is not valid: %w", err)
		}
		if len(graphs) > len(s.Bounds) || len(graphs) < len(s.Bounds) && len(c.Contractions) == 0 {
			return nil, fmt.Errorf("the claim has %d bounds for %d components", len(s.Bounds), len(graphs))
		}
		return exported(withRows(numbered(graphs, s.Bounds, 0, 0), rows)), nil
	}
	return certificate.Outline{Statement: s, Contractions: c.Contractions, Components: components}, nil
}

// exported hands components to the writer, for which they have the three methods below.
func exported(components []component) []certificate.Component {
	list := make([]certificate.Component, len(components))
	for i, c := range components {
		list[i] = c
	}
	return list
}

func (c component) Number() int { return c.number }

func (c component) Trivial() bool {
	var checker leafChecker
	feasible, _ := checker.enter(context.Background(), c, nil)
	return !feasible || checker.node.trivial <= c.bound || checker.node.lattice().floor(checker.node.trivial) <= c.bound
}

func (c component) Children(content []byte, s certificate.Sequel, first int) ([]certificate.Component, error) {
	children, err := c.children(context.Background(), content, s, first)
	return exported(children), err
}

// newStatement checks that a claim has the right shape. It leaves the weight unset.
func newStatement(in *instance, c evidence.Claim) (*certificate.Statement, error) {
	if c.Unit == nil || c.Unit.Sign() <= 0 {
		return nil, errors.New("the unit is not positive")
	}
	unsolved := c.Side == nil && len(in.rows) > 0
	if unsolved {
		c.Side = make([]bool, in.vertices())
	}
	if len(c.Side) != in.vertices() {
		return nil, fmt.Errorf("the cut has %d vertices and the graph %d", len(c.Side), in.vertices())
	}
	rows, err := in.nameRows(c.Rows)
	if err != nil {
		return nil, err
	}
	s := &certificate.Statement{
		Version: certificate.NewestVersion, Edges: len(in.edges), Digest: in.digest(),
		Rounding: c.Rounding, Clip: c.Clip, Unit: c.Unit, Side: c.Side, Steps: c.Steps,
		Constrained: len(in.rows) > 0, Unsolved: unsolved, Rows: rows, Conflicts: c.Conflicts, Tolerance: in.tolerance(),
	}
	if order := in.byName(); !slices.IsSorted(order) {
		s.Order = order
	}
	for component, b := range c.Bounds {
		if b != math.Floor(b) || b < 0 && len(rows) == 0 || math.Abs(b) > certificate.MaxBound {
			return nil, fmt.Errorf("the bound of component %d, %g, is not an integer from 0 to 2^52", component, b)
		}
		s.Bounds = append(s.Bounds, int64(b))
	}
	return s, nil
}
