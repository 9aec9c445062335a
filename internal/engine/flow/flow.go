// Package flow solves a component that has no frustrated cycle without one vertex, its hub, as a
// random-field ferromagnet has none without its field. A maximum cut is then a minimum cut of a
// network, and a maximum flow is a packing of cycles through the hub that proves it.
package flow

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/forest"
)

// Suits reports whether Solve can take a component.
func Suits(c *model.Component) bool {
	_, gauge := findHub(c)
	return gauge != nil
}

// Bytes estimates the memory of Solve, without the evidence.
func Bytes(c *model.Component) int64 { return 32*int64(c.Graph.NumEdges()) + 40*int64(c.Order()) }

// findHub tries the reference vertex and the one with the most edges. It returns sides that
// cut just the positive edges between the others, or nil if there are none such.
func findHub(c *model.Component) (hub int, gauge forest.Forest) {
	if len(c.Rows) > 0 || c.Order() == 0 {
		return 0, nil
	}
	degrees := make([]int32, c.Order())
	for e := range c.Graph.Edges() {
		degrees[e.U]++
		degrees[e.V]++
	}
hubs:
	for _, hub := range slices.Compact([]int{c.Reference(), slices.Index(degrees, slices.Max(degrees))}) {
		gauge = gauge.Reset(c.Order())
		for e := range c.Graph.Edges() {
			u, v, cut := int32(e.U), int32(e.V), e.Weight > 0
			if e.U != hub && e.V != hub && e.Weight != 0 && !gauge.Union(u, v, cut) && gauge.Opposite(u, v) != cut {
				continue hubs
			}
		}
		return hub, gauge
	}
	return 0, nil
}

// Solve offers the host a maximum cut of a component that suits, and returns the bound of its root.
func Solve(ctx context.Context, c *model.Component, host engine.Host) (engine.Outcome, error) {
	hub, gauge := findHub(c)
	n := newNetwork(c, hub, gauge)
	if !n.maximise(ctx) {
		return engine.Outcome{Bound: math.Inf(1), Next: engine.Interrupted{}}, nil
	}
	host.Count("flow.pushes", n.pushes)
	side := make([]bool, c.Order())
	for v := range side {
		_, opposite := gauge.Find(int32(v))
		side[v] = v != hub && (n.height[v] == n.cutOff) != opposite
	}
	host.Offer(side)
	cost, ok := n.certify()
	if !ok {
		return engine.Outcome{}, errors.New("a flow exceeds a capacity")
	}
	bound := -float64(cost) / 2
	for e := range c.Graph.Edges() {
		bound += max(e.Weight, 0)
	}
	return engine.Outcome{Bound: bound, Evidence: func() evidence.Record {
		return evidence.Record{Kind: evidence.Packed, Packing: evidence.Packing{Shift: 1, Cycles: n.cycles(int32(hub))}}
	}}, nil
}

// certify returns what every cut must cost, from the flows on the arcs alone. What leaves a set of
// vertices fits its boundary, so all the supply is paid for but the excess that is left.
func (n *network) certify() (cost int64, ok bool) {
	for v, supply := range n.supply {
		excess := supply
		for a := n.first[v]; a < n.first[v+1]; a++ {
			if n.arcs[a].room < 0 {
				return 0, false
			}
			excess += n.inflow(a)
		}
		cost += max(supply, 0) - max(excess, 0)
	}
	return cost, true
}

// cycles takes the flow apart, backwards from each demand that it meets. It uses the flow up.
func (n *network) cycles(hub int32) (cycles []evidence.Cycle) {
	next, depth := slices.Clone(n.first), make([]int, len(n.supply)) // one more than the place on the path
	var path, arcs []int32
	drain := func(arcs []int32, most int64) int64 {
		for _, a := range arcs {
			most = min(most, n.inflow(a))
		}
		for _, a := range arcs {
			n.push(a, most)
		}
		return most
	}
	for sink := range int32(len(n.supply)) {
		for met := min(n.excess[sink], 0) - n.supply[sink]; met > 0; {
			path, arcs = append(path[:0], sink), arcs[:0]
			v := sink
			for depth[v] = 1; n.supply[v] <= 0; depth[v] = len(path) {
				for n.inflow(next[v]) <= 0 {
					next[v]++
				}
				arcs, v = append(arcs, next[v]), n.arcs[next[v]].to
				if at := depth[v] - 1; at >= 0 { // the flow goes round, which serves nothing
					drain(arcs[at:], math.MaxInt64)
					for _, u := range path[at:] {
						depth[u] = 0
					}
					path, arcs = path[:at], arcs[:at]
				}
				path = append(path, v)
			}
			amount := drain(arcs, min(met, n.supply[v]))
			met, n.supply[v] = met-amount, n.supply[v]-amount
			for _, u := range path {
				depth[u] = 0
			}
			cycles = append(cycles, evidence.Cycle{Multiplier: amount, Vertices: append(slices.Clone(path), hub)})
		}
	}
	return cycles
}
