package cluster

import (
	"context"
	"errors"
	"net"
	"testing"
	"time"
)

func TestEndOfTheSearchCollectsTheLastResults(t *testing.T) {
	t.Parallel()
	const cores, units = 3, 9
	source := newModel([]byte("a"), units)
	source.open = nil
	for unit := range uint32(units) {
		source.push(span{unit, unit + 1})
	}
	// With this grace, only the last answer can end the wait.
	j := startJob(t, Config{Deadline: time.Hour, grace: time.Hour}, source)
	taken := make(chan struct{}, units)
	w := j.addWorker(WorkerConfig{Cores: cores}, func(task modelTask) ([]byte, error) {
		taken <- struct{}{}
		<-task.ctx.Done()
		return task.result, nil
	})
	for range cores {
		await(t, "a task", taken)
	}
	eventually(t, "more tasks are queued", func() bool { return source.Open() < units-cores })
	go j.stop()
	if err := errors.Join(await(t, "Serve to return", j.served), await(t, "the worker to exit", w.ended)); err != nil {
		t.Error(err)
	}
	if done := j.Traffic().Tasks; done != cores || source.Open() != units-cores {
		t.Errorf("%d tasks were completed and %d are open, want %d and the rest", done, source.Open(), cores)
	}
}

func TestEndOfTheSearchDoesNotWaitForAStuckWorker(t *testing.T) {
	t.Parallel()
	j := startJob(t, Config{Deadline: time.Hour}, newModel([]byte("a"), 1))
	taken, release := make(chan struct{}), make(chan struct{})
	defer close(release)
	j.addWorker(WorkerConfig{}, func(task modelTask) ([]byte, error) {
		close(taken)
		<-release
		return task.result, nil
	})
	await(t, "the task", taken)
	go j.stop()
	if err := await(t, "Serve to return", j.served); err != nil || j.source.Open() != 1 {
		t.Errorf("got %v with %d nodes open, want the root back", err, j.source.Open())
	}
}

func TestDiallingASilentServerCanBeInterrupted(t *testing.T) {
	t.Parallel()
	listener := must(net.Listen("tcp", anyPort))(t)
	defer listener.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	go func() {
		if conn, err := listener.Accept(); err == nil {
			context.AfterFunc(t.Context(), func() { conn.Close() })
		}
		cancel()
	}()
	d := dialer{url: listener.Addr().String()}
	if _, err := d.dial(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the interruption", err)
	}
}
