package team

import (
	"slices"
	"sync"
	"testing"
)

func TestEachTaskRunsOnce(t *testing.T) {
	var team Team
	for round := range 500 {
		team.Resize(1 + round%5)
		workers, runs := 1+round%4, make([]int, round%23)
		var busy [4]int // not atomic, so that the race detector sees two goroutines with one number
		team.Run(workers, len(runs), func(worker, task int) {
			busy[:min(workers, team.Size())][worker]++
			runs[task]++
		})
		if slices.ContainsFunc(runs, func(n int) bool { return n != 1 }) {
			t.Fatalf("round %d: the tasks ran %v times", round, runs)
		}
	}
	team.Resize(1)
}

func TestHelpersWorkBesideTheCallerAndLeave(t *testing.T) {
	var team Team
	var all sync.WaitGroup
	team.Resize(3)
	all.Add(3)
	team.Run(3, 3, func(int, int) { all.Done(); all.Wait() })
	team.Resize(1)
	if team.present[1].Load() || team.present[2].Load() {
		t.Error("a helper has stayed")
	}
}
