package relax

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/rows"
	"github.com/maxcut/maxcut/internal/oracle"
)

// NewForProblem is [New] for the cuts of p.Graph() that obey the constraints of p, if it has any.
// [graphio.Problem.Objective] turns a bound on them into one on the objective.
//
// With constraints the last vertex, which the variables are read against, is at +1 in
// every query. An answer is about the signs that the constraints imply as well, and its
// bound is −∞ if they show that no cut obeys them. Beyond that, only a Tight relaxation
// of at most 32,768 free vertices uses the constraints.
func NewForProblem(p *graphio.Problem, s Settings) (*Oracle, error) {
	if p == nil {
		return nil, errors.New("relax: no problem")
	}
	if p.NumConstraints() == 0 {
		return New(p.Graph(), s)
	}
	scaled, err := model.Scale(p, model.OneOptimum)
	if err != nil {
		return nil, fmt.Errorf("relax: %w", err)
	}
	stated := scaled.Rows
	if breaksSymmetry(p, stated) {
		stated = stated[:1]
	}
	return newOracle(p.Graph(), stated, s)
}

// breaksSymmetry reports whether the second of two rows is no constraint of p, and only
// spares a search the mirror images of a bisection. A query may ask for just those.
func breaksSymmetry(p *graphio.Problem, stated []model.Row) bool {
	return p.Kind() == graphio.KindCut && len(stated) == 2 && len(stated[1].Terms) == 1 &&
		!slices.ContainsFunc(p.Constraints(), func(c graphio.Constraint) bool { return len(c.Terms) < p.NumVariables() })
}

func (o *Oracle) boundConstrained(ctx context.Context, q oracle.Query) (*Answer, error) {
	isFixed := func(s int8) bool { return s != 0 }
	signs, reference := make([]int8, o.graph.Order()), o.graph.Reference()
	copy(signs, q.Signs)
	if signs[reference] < 0 {
		return nil, fmt.Errorf("relax: under constraints the last vertex, %d, is at +1", reference)
	}
	free := !slices.ContainsFunc(signs, isFixed)
	q.Signs, q.Root = signs, !slices.ContainsFunc(signs[:reference], isFixed)
	feasible, ended := rows.Propagate(ctx, o.graph, signs)
	if !feasible || !o.graph.Admits(signs) {
		return &Answer{Bound: math.Inf(-1), Branch: -1, Anchor: -1}, nil
	}
	a, err := o.bound(ctx, q)
	if err != nil {
		return nil, err
	}
	a.Interrupted = a.Interrupted || ended != nil
	if free && a.Branch >= 0 {
		a.Anchor = reference
	}
	return a, nil
}
