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

	"github.com/maxcut/maxcut/internal/cluster"
	"github.com/maxcut/maxcut/internal/search"
)

const defaultPayload = 1 << 20

func TestWorkerIsKilled(t *testing.T) {
	s := newSite(t, large)
	coordinator, victim := s.solve(), s.worker()
	s.awaitResults(3)
	s.freeze(victim)
	victim.kill()
	if s.wantProof(coordinator, s.worker("--workers", "2")) == 0 {
		t.Error("no task was redelivered")
	}
}

func TestLocalWorkerFinishesAfterTheLastRemoteOne(t *testing.T) {
	s := newSite(t, large)
	victim := s.worker()
	victim.awaitLog("waiting: cannot reach")
	coordinator := s.solve("--workers", "1")
	s.awaitResults(3)
	s.freeze(victim)
	victim.kill()
	s.wantProof(coordinator)
}

func TestWorkerIsPausedPastItsDeadline(t *testing.T) {
	s := newSite(t, large)
	coordinator, sleeper := s.solve(), s.worker()
	s.awaitResults(3)
	s.freeze(sleeper)
	time.Sleep(taskDeadline * 3 / 2)
	second := s.worker()
	s.awaitResults(2) // the overdue task goes first
	sleeper.signal(syscall.SIGCONT)
	if s.wantProof(coordinator, sleeper, second) == 0 {
		t.Error("no task was redelivered")
	}
}

func TestWorkerJoinsLateAndAnotherLeaves(t *testing.T) {
	s := newSite(t, large)
	coordinator, first := s.solve(), s.worker()
	s.awaitResults(3)
	late := s.worker("--workers", "2")
	late.awaitLog("working on job")
	first.signal(syscall.SIGTERM)
	first.wantExit(143)
	s.wantProof(coordinator, late)
}

func TestServerRestarts(t *testing.T) {
	for _, store := range []string{"kept", "lost"} {
		t.Run("streams "+store, func(t *testing.T) {
			s := newSite(t, large)
			server := s.startServer("kept", defaultPayload)
			coordinator, worker := s.solve(), s.worker("--workers", "2")
			s.awaitResults(5)
			server.kill()
			coordinator.awaitLog("warning: .*sent again")
			worker.awaitLog("cannot reach")
			s.startServer(store, defaultPayload)
			s.wantProof(coordinator, worker)
		})
	}
}

func TestCoordinatorIsKilledAndResumed(t *testing.T) {
	for _, server := range []string{"embedded", "existing"} {
		t.Run(server+" server", func(t *testing.T) {
			s := newSite(t, large)
			if server == "existing" {
				s.startServer("store", defaultPayload)
			}
			saving := []string{"--checkpoint", s.path("checkpoint"), "--checkpoint-every", "20ms"}
			first, worker := s.solve(saving...), s.worker()
			s.awaitResults(5)
			s.freeze(worker)
			s.awaitCheckpoint()
			first.kill()
			worker.signal(syscall.SIGCONT) // with a task of the dead coordinator's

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
	*search.Worker
	tasks, offers atomic.Int64
}

func (l *liar) Run(ctx context.Context, task []byte, stop <-chan struct{}, maxBytes int) ([]byte, error) {
	result, err := l.Worker.Run(ctx, task, stop, maxBytes)
	if err == nil && l.tasks.Add(1) <= 3 {
		result = reseal(result[:len(result)/2])
	}
	return result, err
}

func (l *liar) Incumbent() ([]byte, <-chan struct{}) {
	cut, _ := l.Worker.Incumbent()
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
	s := newSite(t, small)
	coordinator := s.solve()
	ctx, stop := context.WithCancel(t.Context())
	var lying sync.WaitGroup
	defer lying.Wait()
	defer stop()
	lying.Go(func() {
		_ = cluster.Work(ctx, cluster.WorkerConfig{URL: s.url(), Cores: 1, NewSearcher: func(job []byte) (cluster.Searcher, error) {
			w, err := search.NewWorker(job)
			return &liar{Worker: w}, err
		}})
	})
	coordinator.awaitLog("warning: rejected a worker's cut")
	coordinator.awaitLog("warning: rejected a worker's result")
	s.wantProof(coordinator)
}
