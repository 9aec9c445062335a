package cluster

import (
	"bytes"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

func TestEveryUnitIsDoneOnce(t *testing.T) {
	t.Parallel()
	const units = 500
	j := startJob(t, Config{}, newModel([]byte("a"), units))
	j.finish(j.addWorker(WorkerConfig{Cores: 3}, nil), j.addWorker(WorkerConfig{}, nil))
	if traffic := j.Traffic(); traffic.Tasks != units || traffic.Received != units*(spanBytes+1) {
		t.Errorf("traffic is %+v after %d tasks", traffic, units)
	}
}

func TestDuplicateResultCountsOnce(t *testing.T) {
	t.Parallel()
	j := startJob(t, Config{}, newModel([]byte("a"), 200))
	conn := connect(t, j.URL()).Conn()
	var copies atomic.Int64
	must(conn.Subscribe("maxcut.*.*."+topicResults, func(msg *nats.Msg) {
		if msg.Header.Get("Copy") == "" {
			msg.Header.Set("Copy", "yes")
			if conn.PublishMsg(&nats.Msg{Subject: msg.Subject, Header: msg.Header, Data: msg.Data}) == nil {
				copies.Add(1)
			}
		}
	}))(t)
	must(conn.RTT())(t)
	w := j.addWorker(WorkerConfig{Cores: 4}, func(task modelTask) ([]byte, error) {
		for task.from == 199 && copies.Load() < 100 && pause(task.ctx, time.Millisecond) {
		}
		return task.result, nil
	})
	j.awaitEnd()
	conn.Close() // or the server waits for it to leave
	j.finish(w)
}

func TestMessagesPastTheServersLimit(t *testing.T) {
	t.Parallel()
	url := existingServer(t, func(o *server.Options) { o.MaxPayload = minPayload })
	const inline = minPayload - headerRoom
	sizes := []int{inline - 1, inline, inline + 1, minPayload, minPayload + 1, 2 * inline, 20 * minPayload}
	source := newModel(bytes.Repeat([]byte("a"), 30*minPayload), 4*len(sizes))
	source.size = func(s span) int { return sizes[int(s.from)%len(sizes)] }
	source.believe(cutWorth(2 * minPayload))
	j := startJob(t, Config{URL: url}, source)
	w := j.addWorker(WorkerConfig{Cores: 2}, nil)
	j.awaitEnd()

	js := connect(t, url)
	eventually(t, "the object store holds only the job's chunks and name", func() bool {
		for name, state := range streams(t, js) {
			if strings.HasPrefix(name, "OBJ_") {
				return state.NumSubjects == 2
			}
		}
		return false
	})
	j.finish(w)
	if j.warned("sent again") {
		t.Errorf("a run failed: %s", &j.warnings)
	}
}

func TestCutsAreSharedAndLiesAreNot(t *testing.T) {
	t.Parallel()
	source := newModel([]byte("a"), 4)
	source.believe(cutWorth(3))
	j := startJob(t, Config{}, source)
	searchers, release := make(chan *modelSearcher, 4), make(chan struct{})
	hold := func(task modelTask) ([]byte, error) {
		if task.from > 0 {
			searchers <- task.searcher
			select {
			case <-release:
			case <-task.ctx.Done():
			}
		}
		return task.result, nil
	}
	workers := []*testWorker{j.addWorker(WorkerConfig{}, hold), j.addWorker(WorkerConfig{}, hold)}
	liar, honest := await(t, "a task", searchers), await(t, "a task", searchers)
	if liar.worth() != 3 || honest.worth() != 3 {
		t.Errorf("workers began with cuts of %d and %d, want the coordinator's 3", liar.worth(), honest.worth())
	}

	liar.believe([]byte("worth 8!"))
	eventually(t, "the lie is rejected", func() bool { return j.warned("rejected a worker's cut") })
	honest.believe(cutWorth(5))
	eventually(t, "the coordinator has the true cut", func() bool { return source.worth() == 5 })
	source.believe(cutWorth(6))
	eventually(t, "the worker has the coordinator's cut", func() bool { return honest.worth() == 6 })
	close(release)
	j.finish(workers...)
}

func TestRejectedResultIsDoneAgain(t *testing.T) {
	t.Parallel()
	j := startJob(t, Config{}, newModel([]byte("a"), 10*maxRejected))
	var calls atomic.Int64
	j.finish(j.addWorker(WorkerConfig{}, func(task modelTask) ([]byte, error) {
		if calls.Add(1)%5 == 0 {
			return []byte("rubbish"), nil
		}
		return task.result, nil
	}))
	if !j.warned("rejected a worker's result") {
		t.Error("no warning")
	}
}

func TestHopelessTasksEndTheSearch(t *testing.T) {
	t.Parallel()
	for want, during := range map[string]func(modelTask) ([]byte, error){
		"cannot be used":    func(modelTask) ([]byte, error) { return []byte("rubbish"), nil },
		"out of\r\nluck, é": func(modelTask) ([]byte, error) { return nil, errors.New(strings.Repeat("out of\r\nluck, é", 999)) },
	} {
		j := startJob(t, Config{Deadline: 5 * minDeadline}, newModel([]byte("a"), 5))
		j.addWorker(WorkerConfig{}, during)
		wantError(t, await(t, "the coordinator to give up", j.served), want)
		if j.source.Open() != 1 {
			t.Errorf("%d nodes are open, want the root back", j.source.Open())
		}
	}
}

func TestTaskOutlivesManyWorkers(t *testing.T) {
	t.Parallel()
	j := startJob(t, Config{}, newModel([]byte("a"), 5))
	for i := range 2 * maxDeliveries {
		taken := make(chan struct{})
		w := j.addWorker(WorkerConfig{}, func(task modelTask) ([]byte, error) {
			if i > 0 {
				<-task.stop // a task that has been tried before gets the shortest slice
			}
			close(taken)
			<-task.ctx.Done()
			return nil, task.ctx.Err()
		})
		await(t, "the task", taken)
		w.stop(t)
	}
	j.finish(j.addWorker(WorkerConfig{}, nil))
}

func TestStoppedWorkerHandsBackItsResult(t *testing.T) {
	t.Parallel()
	j := startJob(t, Config{Deadline: time.Hour}, newModel([]byte("a"), 1))
	taken := make(chan struct{})
	w := j.addWorker(WorkerConfig{}, func(task modelTask) ([]byte, error) {
		close(taken)
		<-task.ctx.Done()
		return task.result, nil
	})
	await(t, "the task", taken)
	w.stop(t)
	j.finish()
}

func TestIdleWorkerEndsAnothersSlice(t *testing.T) {
	t.Parallel()
	j := startJob(t, Config{Deadline: time.Hour}, newModel([]byte("a"), 1))
	j.finish(j.addWorker(WorkerConfig{Cores: 2}, func(task modelTask) ([]byte, error) {
		select {
		case <-task.stop:
		case <-task.ctx.Done():
		}
		return task.result, nil
	}))
}

func TestBusyWorkerHasItsNextTaskQueued(t *testing.T) {
	t.Parallel()
	source := newModel([]byte("a"), 4)
	source.open = []span{{0, 1}, {1, 2}, {2, 3}, {3, 4}}
	j := startJob(t, Config{}, source)
	release := make(chan struct{})
	w := j.addWorker(WorkerConfig{}, func(task modelTask) ([]byte, error) {
		select {
		case <-release:
		case <-task.ctx.Done():
		}
		return task.result, nil
	})
	eventually(t, "two tasks are out for one core", func() bool { return source.Open() == 2 })
	close(release)
	j.finish(w)
}

func TestLocalWorkersGetAbandonedTasks(t *testing.T) {
	t.Parallel()
	source := newModel([]byte("a"), 1)
	j := startJob(t, Config{LocalWorkers: 1}, source)
	taken := make(chan struct{})
	signal := sync.OnceFunc(func() { close(taken) })
	w := j.addWorker(WorkerConfig{}, func(task modelTask) ([]byte, error) {
		signal()
		<-task.ctx.Done()
		return nil, task.ctx.Err()
	})
	await(t, "the task", taken)
	w.stop(t)
	eventually(t, "the node is back in the search", func() bool { return source.Open() == 1 })
}

func TestServerLosesTasks(t *testing.T) {
	t.Parallel()
	for _, loss := range []string{"purge", "delete"} {
		j := startJob(t, Config{Deadline: 3 * minDeadline}, newModel([]byte("a"), 20))
		taken := make(chan struct{})
		signal := sync.OnceFunc(func() { close(taken) })
		first := j.addWorker(WorkerConfig{}, func(task modelTask) ([]byte, error) {
			signal()
			<-task.ctx.Done()
			return nil, task.ctx.Err()
		})
		await(t, "the task", taken)
		first.stop(t)

		js := connect(t, j.URL())
		name := must(js.StreamNameBySubject(t.Context(), "maxcut.*.*."+topicTasks))(t)
		err := must(js.Stream(t.Context(), name))(t).Purge(t.Context())
		if loss == "delete" {
			err = js.DeleteStream(t.Context(), name)
		}
		if err != nil {
			t.Fatal(err)
		}
		js.Conn().Close()
		j.finish(j.addWorker(WorkerConfig{}, nil))
	}
}

func TestSlices(t *testing.T) {
	for _, c := range []struct {
		name string
		load load
		want time.Duration
	}{
		{"nodes are scarce", load{open: 1, out: 2, cores: 2, age: time.Hour}, shortSlice},
		{"scarce among many cores", load{out: 1000, cores: 1000, age: time.Hour}, time.Second / 2},
		{"a young search", load{open: 9, out: 4, cores: 2, age: time.Second}, time.Second / 4},
		{"plenty", load{open: 9, out: 4, cores: 2, age: time.Hour}, longSlice},
		{"plenty for many cores", load{open: 1e5, out: 5000, cores: 5000, age: time.Hour}, longestSlice},
	} {
		if got := c.load.slice(); got != c.want {
			t.Errorf("%s: the slice is %v, want %v", c.name, got, c.want)
		}
	}
}
