package report

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/maxcut/maxcut/bnb"
)

// simulate returns the trace of a best-first search that takes a second for each node.
func simulate(gap float64) (trace []bnb.Progress) {
	random, open := rand.New(rand.NewPCG(1, 1)), []float64{gap}
	for nodes := int64(1); len(open) > 0; nodes++ {
		bound := open[len(open)-1] - 0.5 - random.Float64()
		open = open[:len(open)-1]
		if bound > 0 {
			at, _ := slices.BinarySearch(open, bound)
			open = slices.Insert(open, at, bound, bound)
		}
		p := bnb.Progress{Elapsed: time.Duration(nodes) * time.Second, Nodes: nodes, Open: int64(len(open))}
		if len(open) > 0 {
			p.Bound = open[len(open)-1]
		}
		trace = append(trace, p)
	}
	return trace
}

func TestTimeLeftOfASimulatedSearch(t *testing.T) {
	trace := simulate(12)
	for _, share := range []float64{0.05, 0.2, 0.5, 0.9} {
		done := int(share * float64(len(trace)))
		left, ok := TimeLeft(trace[:done])
		if want := float64(len(trace) - done); !ok || math.Abs(math.Log(left.Seconds()/want)) > math.Log(5) {
			t.Errorf("after %d nodes: %v left, want about %v s", done, left, want)
		}
	}
	for _, silent := range [][]bnb.Progress{nil, trace[:10], trace} {
		if left := RoughTimeLeft(silent); left != "" {
			t.Errorf("%s left after %d nodes of %d", left, len(silent), len(trace))
		}
	}
}

func TestRoughTimeLeft(t *testing.T) {
	for pace, want := range map[time.Duration]string{time.Millisecond: "~1s", time.Second: "~3m", time.Minute: "~3h", time.Hour: "~7d", 100 * time.Hour: ">1y"} {
		trace := []bnb.Progress{{}, {Elapsed: 1000 * pace, Nodes: 1000, Open: 120}}
		if got := RoughTimeLeft(trace); got != want {
			t.Errorf("at %v a node: %s, want %s", pace, got, want)
		}
	}
}
