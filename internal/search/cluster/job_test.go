package cluster

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

func TestJobsOnOneServerDoNotMix(t *testing.T) {
	t.Parallel()
	url := existingServer(t, nil)
	// One name starts with the other, and looks like one of its runs.
	a := startJob(t, Config{URL: url, Job: "a"}, newModel([]byte("a"), 100))
	b := startJob(t, Config{URL: url, Job: "a_0123456789abcdef"}, newModel([]byte("b"), 100))
	b.source.believe(cutWorth(7))

	_, err := Open(t.Context(), Config{URL: url, Job: "a"})
	wantError(t, err, "another coordinator")
	if !errors.Is(err, ErrUsage) {
		t.Errorf("%v is not the user's error", err)
	}

	release := make(chan struct{})
	workerB := b.addWorker(WorkerConfig{Cores: 2}, func(task modelTask) ([]byte, error) {
		if task.from == 99 {
			select {
			case <-release:
			case <-task.ctx.Done():
			}
		}
		return task.result, nil
	})
	a.finish(a.addWorker(WorkerConfig{Cores: 2}, nil))
	close(release)
	b.finish(workerB)
	if a.source.worth() != 0 || a.warnings.Len()+b.warnings.Len() > 0 {
		t.Errorf("the first job has a cut of %d; warnings: %s%s", a.source.worth(), &a.warnings, &b.warnings)
	}
	if left := streams(t, connect(t, url)); len(left) > 0 {
		t.Errorf("left on the server: %v", left)
	}
}

// plantRecord leaves a record of the default job, as another release would.
func plantRecord(t *testing.T, js jetstream.JetStream, r record) {
	bucket := must(js.CreateKeyValue(t.Context(), jetstream.KeyValueConfig{Bucket: jobName(DefaultJob).bucket()}))(t)
	must(bucket.Put(t.Context(), keyJob, must(json.Marshal(r))(t)))(t)
}

func TestOtherProtocolIsRefused(t *testing.T) {
	t.Parallel()
	url := existingServer(t, nil)
	js := connect(t, url)
	must(js.Conn().Subscribe("alive", func(msg *nats.Msg) { _ = msg.Respond(nil) }))(t)
	plantRecord(t, js, record{Protocol: protocolVersion + 1, Coordinator: "alive"})
	w := startWorker(t, WorkerConfig{URL: url}, nil)
	wantError(t, await(t, "the refusal", w.ended), "protocol version")
}

func TestDeadCoordinatorsRecordIsIgnored(t *testing.T) {
	t.Parallel()
	url := existingServer(t, nil)
	plantRecord(t, connect(t, url), record{Protocol: protocolVersion + 1, Coordinator: "dead", Run: newID()})
	impatient := startWorker(t, WorkerConfig{URL: url, Wait: time.Nanosecond}, nil)
	wantError(t, await(t, "the worker to give up", impatient.ended), "no coordinator")

	w := startWorker(t, WorkerConfig{URL: url}, nil)
	startJob(t, Config{URL: url}, newModel([]byte("a"), 10)).finish(w)
}

func TestUnreadableJobIsRefused(t *testing.T) {
	t.Parallel()
	j := startJob(t, Config{}, newModel([]byte("a"), 10))
	w := j.addWorker(WorkerConfig{NewSearcher: func([]byte) (Searcher, error) { return nil, errors.New("of version 2") }}, nil)
	wantError(t, await(t, "the refusal", w.ended), "same release")
	eventually(t, "the coordinator is told", func() bool { return j.warned("of version 2") })
	j.finish(j.addWorker(WorkerConfig{}, nil))
}

func TestWorkersOutlastASearchThatFailsToStart(t *testing.T) {
	t.Parallel()
	url := existingServer(t, nil)
	w := startWorker(t, WorkerConfig{URL: url}, nil)
	c := must(Open(t.Context(), Config{URL: url}))(t)
	awaitListener(t, connect(t, url))
	if err := c.Close(errors.New("no such checkpoint")); err != nil {
		t.Fatal(err)
	}
	startJob(t, Config{URL: url}, newModel([]byte("a"), 10)).finish(w)
}

func TestUnfitServerIsRefused(t *testing.T) {
	t.Parallel()
	for want, adjust := range map[string]func(*server.Options){
		"does not offer JetStream": func(o *server.Options) { o.JetStream = false },
		"max_payload":              func(o *server.Options) { o.MaxPayload = minPayload - 1 },
	} {
		url := existingServer(t, adjust)
		_, err := Open(t.Context(), Config{URL: url})
		wantError(t, err, want)
		wantError(t, await(t, "the refusal", startWorker(t, WorkerConfig{URL: url}, nil).ended), want)
	}
}

func TestPortInUse(t *testing.T) {
	t.Parallel()
	_, err := Open(t.Context(), Config{Listen: strings.TrimPrefix(existingServer(t, nil), "nats://")})
	wantError(t, err, "--listen")
}
