package model

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// A bit in more short rows than this is not tried as the output of a gate, which keeps the search for gates linear.
const maxGateRows = 256

// Network returns the component under some signs as a cost function network. The reference vertex must be
// at +1, and nil signs fix no other. The only error is that of ctx.
func (c *Component) Network(ctx context.Context, signs []int8) (*network.Network, network.Recipe, error) {
	if signs == nil {
		signs = make([]int8, c.Order())
		signs[c.Reference()] = 1
	}
	recipe, err := c.Recipe(ctx)
	if err != nil {
		return nil, recipe, err
	}
	n, err := network.Build(ctx, c.Edges(), c.Rows, signs, recipe)
	if errors.Is(err, network.ErrTooLarge) {
		recipe.Gates = nil
		n, err = network.Build(ctx, c.Edges(), c.Rows, signs, recipe)
	}
	return n, recipe, err
}

// Edges yields those of the graph in integers.
func (c *Component) Edges() iter.Seq[network.Edge] {
	return func(yield func(network.Edge) bool) {
		for e := range c.Graph.Edges() {
			if !yield(network.Edge{U: int32(e.U), V: int32(e.V), Twice: int64(2 * e.Weight)}) {
				return
			}
		}
	}
}

// Recipe returns the one-of groups and the gates among the rows, which are found on first use.
// The only error is that of ctx.
func (c *Component) Recipe(ctx context.Context) (network.Recipe, error) {
	if known := c.recipe.Load(); known != nil {
		return *known, nil
	}
	clock := poll.New(ctx)
	grouped := make([]bool, c.Order())
	recipe := network.Recipe{Groups: findGroups(c.Rows, grouped)}
	recipe.Gates = findGates(&clock, c.Rows, grouped)
	if clock.Err() == nil {
		c.recipe.Store(&recipe)
	}
	return recipe, clock.Err()
}

// findGroups takes one-of rows that share no bit, the longest first, and marks their bits.
func findGroups(rows []Row, grouped []bool) (groups []int32) {
	var candidates []int32
	for r, row := range rows {
		if network.IsOneOf(row) {
			candidates = append(candidates, int32(r))
		}
	}
	slices.SortStableFunc(candidates, func(r, s int32) int { return cmp.Compare(len(rows[s].Terms), len(rows[r].Terms)) })
	for _, r := range candidates {
		if !slices.ContainsFunc(rows[r].Terms, func(t Term) bool { return grouped[t.U] }) {
			groups = append(groups, r)
			for _, t := range rows[r].Terms {
				grouped[t.U] = true
			}
		}
	}
	slices.Sort(groups)
	return groups
}

// findGates tries each bit of each short row, the last first, with all its rows that have no other bits.
func findGates(clock *poll.Clock, rows []Row, grouped []bool) []network.Gate {
	scopes, rowsOf := make([][]int32, len(rows)), make([][]int32, len(grouped))
	for r, row := range rows {
		if len(row.Terms) > network.MaxInputs*network.MaxInputs || clock.Ended(len(row.Terms)) {
			continue
		}
		if scope := scopeOf(row); len(scope) <= network.MaxInputs+1 {
			scopes[r] = scope
			for _, v := range scope {
				rowsOf[v] = append(rowsOf[v], int32(r))
			}
		}
	}
	gates, inputs := make([][]int32, len(grouped)), make([][]int32, len(grouped))
	for r, scope := range scopes {
		if len(scope) < 3 && rows[r].Low < rows[r].High && len(rows[r].Terms) < 3 {
			continue // conflicts and implications are common, and define nothing by themselves
		}
		for _, v := range slices.Backward(scope) {
			if grouped[v] || gates[v] != nil || len(rowsOf[v]) > maxGateRows || clock.Ended(len(rowsOf[v])<<len(scope)) {
				continue
			}
			g := network.Gate{Output: v}
			for _, s := range rowsOf[v] {
				if !slices.ContainsFunc(scopes[s], func(u int32) bool { return !slices.Contains(scope, u) }) {
					g.Rows = append(g.Rows, s)
				}
			}
			if others, defined := g.Inputs(rows); defined {
				gates[v], inputs[v] = g.Rows, others
				break
			}
		}
	}
	return inOrder(gates, inputs)
}

// inOrder lists the gates after their inputs. It leaves out those that a cycle of gates feeds.
func inOrder(rows, inputs [][]int32) (gates []network.Gate) {
	waiting, users := make([]int, len(rows)), make([][]int32, len(rows))
	for v := range rows {
		for _, u := range inputs[v] {
			if rows[u] != nil {
				waiting[v]++
				users[u] = append(users[u], int32(v))
			}
		}
		if rows[v] != nil && waiting[v] == 0 {
			gates = append(gates, network.Gate{Output: int32(v), Rows: rows[v]})
		}
	}
	for k := 0; k < len(gates); k++ {
		for _, v := range users[gates[k].Output] {
			waiting[v]--
			if waiting[v] == 0 {
				gates = append(gates, network.Gate{Output: v, Rows: rows[v]})
			}
		}
	}
	return gates
}

// scopeOf returns the bits of a row, in order.
func scopeOf(row Row) []int32 {
	scope := make([]int32, 0, 2*len(row.Terms))
	for _, t := range row.Terms {
		scope = append(scope, t.U, t.V)
	}
	slices.Sort(scope)
	return slices.Compact(scope)
}
