package report

import (
	"fmt"
	"math"
	"sort"
	"time"

	"github.com/maxcut/maxcut/bnb"
)

// The constants were fitted to the traces of searches on dense graphs and QUBOs, some of them published ones.
const (
	leastNodes  = 32 // that say anything about a tree
	leastLeaves = 4
	lookBack    = 4 // the pace is measured since the tree was so many times smaller
	longest     = 100 * 365 * 24 * time.Hour

	// TimeLeft explains these.
	offspring, leafPower, growthPower = 0.3, 0.65, 1.3
	usualGrowth, mostGrowth           = 2, 10 // the first stands in while the bound has not fallen
	growingShare                      = 0.2
)

// TimeLeft estimates how long a search will still take after the last point of its trace.
// It reports false while the trace says too little, and once no node is open.
//
// Let e^g be the factor by which the tree would grow if it went on doing so exponentially as
// the bound falls. Its growth slows, so if a share s of the nodes so far were leaves, each open
// node stands for only offspring·(1+g)^growthPower/(2s)^leafPower more. Until there are leaves,
// the tree is taken to grow exponentially over a share of the gap.
func TimeLeft(trace []bnb.Progress) (time.Duration, bool) {
	if len(trace) == 0 {
		return 0, false
	}
	now := trace[len(trace)-1]
	after := sort.Search(len(trace), func(i int) bool { return trace[i].Nodes > now.Nodes/lookBack })
	if now.Nodes < leastNodes || now.Open == 0 || after == 0 || math.IsInf(now.Value, 0) {
		return 0, false
	}
	then, nodes, leaves := trace[after-1], float64(now.Nodes), max(float64(now.Nodes+1-now.Open)/2, 0)
	growth := float64(usualGrowth)
	if fall := math.Abs(then.Bound - now.Bound); then.Nodes > 0 && fall > 0 {
		growth = math.Log(nodes/float64(then.Nodes)) * math.Abs(now.Bound-now.Value) / fall
	} else if leaves < leastLeaves {
		return 0, false
	}
	left := float64(now.Open) * offspring * math.Pow(1+min(growth, mostGrowth), growthPower) * math.Pow(nodes/(2*leaves+2), leafPower)
	if leaves < leastLeaves {
		left = max(left, nodes*math.Exp(growingShare*growth))
	}
	left = max(min(left, nodes*math.Expm1(growth)), float64(now.Open))
	return time.Duration(min(left*float64(now.Elapsed-then.Elapsed)/float64(now.Nodes-then.Nodes), float64(longest))), true
}

// RoughTimeLeft formats TimeLeft in one unit, such as ~40s, ~12m or ~3h. It is empty if there is no estimate.
func RoughTimeLeft(trace []bnb.Progress) string {
	left, ok := TimeLeft(trace)
	switch {
	case !ok:
		return ""
	case left < 100*time.Second:
		return fmt.Sprintf("~%.0fs", math.Ceil(left.Seconds()))
	case left < 100*time.Minute:
		return fmt.Sprintf("~%.0fm", left.Minutes())
	case left < 48*time.Hour:
		return fmt.Sprintf("~%.0fh", left.Hours())
	case left < 365*24*time.Hour:
		return fmt.Sprintf("~%.0fd", left.Hours()/24)
	}
	return ">1y"
}
