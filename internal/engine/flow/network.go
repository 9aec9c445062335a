package flow

import (
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/forest"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// A network has an arc each way for each edge that avoids the hub. An edge to the hub is a supply
// or, if negative, a demand. All amounts are twice the weights, and so integers.
type network struct {
	first          []int32 // the arcs of v are first[v] to first[v+1] − 1
	arcs           []arc
	supply, excess []int64

	// A height is at most the number of arcs with room to the nearest demand, or cutOff if none is within reach.
	height []int32
	cutOff int32
	pushes int64
}

type arc struct {
	to, back int32
	room     int64
}

func newNetwork(c *model.Component, hub int, gauge forest.Forest) *network {
	order := c.Order()
	n := &network{first: make([]int32, order+1), supply: make([]int64, order), height: make([]int32, order), cutOff: int32(order)}
	for e := range c.Graph.Edges() {
		if e.U != hub && e.V != hub {
			n.first[e.U+1]++
			n.first[e.V+1]++
		}
	}
	for v := range order {
		n.first[v+1] += n.first[v]
	}
	n.arcs = make([]arc, n.first[order])
	next := slices.Clone(n.first)
	for e := range c.Graph.Edges() {
		if v := e.U + e.V - hub; e.U == hub || e.V == hub {
			n.supply[v] = int64(2 * e.Weight)
			if _, opposite := gauge.Find(int32(v)); opposite {
				n.supply[v] *= -1
			}
			continue
		}
		a, b, room := next[e.U], next[e.V], int64(2*math.Abs(e.Weight))
		n.arcs[a], n.arcs[b] = arc{int32(e.V), b, room}, arc{int32(e.U), a, room}
		next[e.U], next[e.V] = a+1, b+1
	}
	n.excess = slices.Clone(n.supply)
	return n
}

// inflow is the flow against arc a.
func (n *network) inflow(a int32) int64 { return (n.arcs[a].room - n.arcs[n.arcs[a].back].room) / 2 }

func (n *network) push(a int32, amount int64) {
	n.arcs[a].room -= amount
	n.arcs[n.arcs[a].back].room += amount
}

// maximise pushes excess towards the demands, first in, first out, until none can reach one. That is the
// push–relabel method of Goldberg and Tarjan (1988). It reports false if ctx ends first.
func (n *network) maximise(ctx context.Context) bool {
	clock := poll.New(ctx)
	var active, later []int32
	for {
		active = n.relabelAll(&clock, active)
		if clock.Err() != nil || len(active) == 0 {
			return clock.Err() == nil
		}
		// The heights are made exact again after about as much work as that takes.
		for visits := 0; visits < len(n.height) && len(active) > 0; active, later = later, active {
			later = later[:0]
			for _, v := range active {
				if clock.Ended(int(n.first[v+1] - n.first[v])) {
					return false
				}
				later = n.discharge(v, later)
			}
			visits += len(active)
		}
	}
}

// discharge pushes the excess of v downhill, or else raises v. It appends the vertices that are then active.
func (n *network) discharge(v int32, active []int32) []int32 {
	lowest := n.cutOff - 1
	for a := n.first[v]; a < n.first[v+1]; a++ {
		to, room := n.arcs[a].to, n.arcs[a].room
		if room > 0 && n.height[to] >= n.height[v] {
			lowest = min(lowest, n.height[to])
		} else if room > 0 {
			amount := min(room, n.excess[v])
			n.push(a, amount)
			n.pushes++
			if n.excess[to] <= 0 && n.excess[to]+amount > 0 {
				active = append(active, to)
			}
			n.excess[to] += amount
			n.excess[v] -= amount
			if n.excess[v] == 0 {
				return active
			}
		}
	}
	n.height[v] = lowest + 1
	if n.height[v] < n.cutOff {
		active = append(active, v)
	}
	return active
}

// relabelAll makes the heights exact, and returns in the memory of queue the vertices with excess that reach a demand.
func (n *network) relabelAll(clock *poll.Clock, queue []int32) []int32 {
	queue = queue[:0]
	for v, excess := range n.excess {
		n.height[v] = n.cutOff
		if excess < 0 {
			n.height[v], queue = 0, append(queue, int32(v))
		}
	}
	for k := 0; k < len(queue); k++ {
		v := queue[k]
		arcs := n.arcs[n.first[v]:n.first[v+1]]
		if clock.Ended(len(arcs)) {
			return nil
		}
		for _, a := range arcs {
			if n.height[a.to] == n.cutOff && n.arcs[a.back].room > 0 {
				n.height[a.to], queue = n.height[v]+1, append(queue, a.to)
			}
		}
	}
	queue = slices.DeleteFunc(queue, func(v int32) bool { return n.excess[v] <= 0 })
	slices.Reverse(queue) // from afar, so that excess gathers on its way
	return queue
}
