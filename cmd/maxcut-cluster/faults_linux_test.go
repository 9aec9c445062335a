package main

import (
	"context"
	"encoding/binary"
	"hash/crc32"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/maxcut/maxcut/internal/search/cluster"
)

func TestWorkerIsKilled(t *testing.T) {
	t.Parallel()
	s := newFixture(t, faultInstance())
	coordinator := s.solve()
	s.holdingWorker(3).kill()
	if s.wantProof(coordinator, s.worker("--workers", "2")) == 0 {
		t.Error("no task was redelivered")
	}
}

func TestLocalWorkerFinishesAfterTheLastRemoteOne(t *testing.T) {
	needLong(t) // the local worker must not finish first
	t.Parallel()
	s := newFixture(t, &instance{sizes: []int{90, 90, 90}, seed: 1})
	coordinator := s.solve("--workers", "1")
	s.holdingWorker(1).kill()
	s.wantProof(coordinator)
}

func TestWorkerIsPausedPastItsDeadline(t *testing.T) {
	t.Parallel()
	s := newFixture(t, faultInstance())
	coordinator, sleeper := s.solve(), s.holdingWorker(3)
	sleeper.signal(syscall.SIGSTOP)
	time.Sleep(taskDeadline * 2)
	second := s.holdingWorker(2) // the overdue task goes first
	sleeper.signal(syscall.SIGUSR1)
	sleeper.signal(syscall.SIGCONT)
	second.signal(syscall.SIGUSR1)
	if s.wantProof(coordinator, sleeper, second) == 0 {
		t.Error("no task was redelivered")
	}
}

func TestWorkerJoinsLateAndAnotherLeaves(t *testing.T) {
	t.Parallel()
	s := newFixture(t, faultInstance())
	coordinator, first := s.solve(), s.holdingWorker(3)
	late := s.worker("--workers", "2")
	late.awaitLog("working on job")
	first.signal(syscall.SIGTERM)
	first.wantExit(143)
	s.wantProof(coordinator, late)
}

func TestServerRestarts(t *testing.T) {
	t.Parallel()
	for _, store := range []string{"kept", "lost"} {
		t.Run("streams "+store, func(t *testing.T) {
			t.Parallel()
			s := newFixture(t, faultInstance())
			server := s.startServer("kept")
			coordinator, worker := s.solve(), s.holdingWorker(5)
			server.kill()
			coordinator.awaitLog("warning: .*sent again")
			worker.awaitLog("cannot reach")
			s.startServer(store)
			s.wantProof(coordinator, worker)
		})
	}
}

func TestCoordinatorIsKilledAndResumed(t *testing.T) {
	t.Parallel()
	for _, server := range []string{"embedded", "existing"} {
		t.Run(server+" server", func(t *testing.T) {
			t.Parallel()
			s := newFixture(t, faultInstance())
			if server == "existing" {
				s.startServer("store")
			}
			saving := []string{"--checkpoint", s.path("checkpoint"), "--checkpoint-every", "20ms"}
			first, worker := s.solve(saving...), s.holdingWorker(5) // with a task of a coordinator that dies
			s.awaitCheckpoint()
			first.kill()

			// The checkpoint has the remote work in it.
			saved := start(t, "maxcut", "solve", s.path("graph.mc"), "--json", "--resume", s.path("checkpoint"), "--node-limit", "1")
			if r := parseResult(t, saved.wantExit(0)); r.Nodes < 3 || r.Status != "node_limit" {
				t.Errorf("one node after the checkpoint, the result is %+v", r)
			}
			second := s.solve(append(saving, "--resume", s.path("checkpoint"))...)
			s.wantProof(second, worker)
		})
	}
}

// A liar sends damaged results for a while, and offers cuts that it made up.
type liar struct {
	cluster.Searcher
	tasks, offers atomic.Int64
}

func (l *liar) Run(ctx context.Context, task []byte, stop <-chan struct{}, maxBytes int) ([]byte, error) {
	result, err := l.Searcher.Run(ctx, task, stop, maxBytes)
	if err == nil && l.tasks.Add(1) <= 3 {
		result = reseal(result[:len(result)/2])
	}
	return result, err
}

func (l *liar) Incumbent() ([]byte, <-chan struct{}) {
	cut, _ := l.Searcher.Incumbent()
	n := l.offers.Add(1)
	cut = slices.Clone(cut[:len(cut)-crc32.Size])
	cut[len(cut)-2] ^= byte(n) // moves some vertices
	if n%2 == 0 {
		cut = append(cut, 0xff)
	}
	again := make(chan struct{})
	time.AfterFunc(5*time.Millisecond, func() { close(again) })
	return reseal(cut), again
}

// reseal gives a forged message a good checksum.
func reseal(body []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clone(body), crc32.Checksum(body, crc32.MakeTable(crc32.Castagnoli)))
}

func TestLyingWorkerIsNotBelieved(t *testing.T) {
	t.Parallel()
	s := newFixture(t, branching)
	coordinator := s.solve()
	ctx, stop := context.WithCancel(t.Context())
	var lying sync.WaitGroup
	defer lying.Wait()
	defer stop()
	lying.Go(func() {
		_ = cluster.Work(ctx, cluster.WorkerConfig{URL: s.url(), Cores: 1, NewSearcher: func(job []byte) (cluster.Searcher, error) {
			w, err := newSearcher(job)
			return &liar{Searcher: w}, err
		}})
	})
	coordinator.awaitLog("warning: rejected a worker's cut")
	coordinator.awaitLog("warning: rejected a worker's result")
	s.wantProof(coordinator)
}
