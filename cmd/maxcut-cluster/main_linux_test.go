package main

import (
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

func TestWorkerWaitsForTheServerAndNeedsTheToken(t *testing.T) {
	const token = "s3cret"
	s := newSite(t, small)
	must(token, os.WriteFile(s.path("token"), []byte(token+"\n"), 0o600))(t)
	strangers := []*process{s.worker(), start(t, "MAXCUT_TOKEN=wrong", "maxcut-cluster", "worker", "--nats", s.url())}
	strangers[0].awaitLog("waiting: cannot reach")
	coordinator := s.solve("--token-file", s.path("token"), "--trace", s.path("trace.csv"))
	for _, stranger := range strangers {
		stranger.wantExit(1)
		stranger.awaitLog("refused the token")
	}
	worker := start(t, "MAXCUT_TOKEN="+token, "maxcut-cluster", "worker", "--nats", s.url(), "--workers", "2")
	s.wantProof(coordinator, worker)
	if log := coordinator.stderr.String() + worker.stderr.String(); strings.Contains(log, token) {
		t.Errorf("the token was printed:\n%s", log)
	}
	if trace := must(os.ReadFile(s.path("trace.csv")))(t); !strings.HasPrefix(string(trace), "seconds,value,bound,") {
		t.Errorf("the trace is %q", trace)
	}
}

func TestTwoJobsShareAServerWithSmallMessages(t *testing.T) {
	a, b := newSite(t, small), newSite(t, other)
	a.startServer("store", 4096) // less than a job, a task or a result
	b.port, b.existing = a.port, true
	first, second := a.solve(), b.solve("--job", "b")

	twin := start(t, "maxcut-cluster", "solve", b.path("graph.mc"), "--nats", a.url())
	twin.wantExit(2)
	twin.awaitLog("another coordinator")

	workerA, workerB := a.worker(), b.worker("--job", "b")
	a.wantProof(first, workerA)
	b.wantProof(second, workerB)
	if log := first.stderr.String() + second.stderr.String(); strings.Contains(log, "warning:") {
		t.Error(log)
	}
}

func TestWorkerOfAnotherProtocolIsRefused(t *testing.T) {
	s := &site{t: t, port: reservePort(t), folder: t.TempDir()}
	s.startServer("store", defaultPayload)
	conn := must(nats.Connect(s.url(), nats.NoReconnect(), nats.Timeout(patience)))(t)
	defer conn.Close()
	must(conn.Subscribe("alive", func(msg *nats.Msg) { _ = msg.Respond(nil) }))(t)
	js := must(jetstream.New(conn, jetstream.WithDefaultTimeout(patience)))(t)
	bucket := must(js.CreateKeyValue(t.Context(), jetstream.KeyValueConfig{Bucket: "maxcut_default"}))(t)
	must(bucket.PutString(t.Context(), "job", `{"protocol": 999, "coordinator": "alive", "novelty": []}`))(t)

	worker := s.worker()
	worker.wantExit(1)
	worker.awaitLog("protocol version 999 and this worker version")
}

func TestStoppedSearchHasAValidBoundAndDismissesWorkers(t *testing.T) {
	for status, exit := range map[string]int{"node_limit": 0, "interrupted": 143} {
		t.Run(status, func(t *testing.T) {
			s := newSite(t, large)
			limit := map[string]string{"node_limit": "20", "interrupted": "0"}[status]
			coordinator, worker := s.solve("--node-limit", limit), s.worker()
			if status == "interrupted" {
				s.awaitResults(3)
				s.freeze(worker)
				coordinator.signal(syscall.SIGTERM)
			}
			r := parseResult(t, coordinator.wantExit(exit))
			if r.Status != status || r.Value > s.optimum || r.Bound <= s.optimum || r.Nodes > 20 && exit == 0 {
				t.Errorf("got %+v; the optimum is %v", r, s.optimum)
			}
			if proved := s.verify(); proved.Bound != r.Bound {
				t.Errorf("the certificate proves %+v, want the bound %v", proved, r.Bound)
			}
			if status == "interrupted" {
				worker.signal(syscall.SIGCONT) // the news has waited for it, though the server is gone
			}
			worker.wantExit(0)
		})
	}
}

func TestWorkerOutlastsABadResumeButNotATrivialJob(t *testing.T) {
	s := newSite(t, &instance{vertices: 5, seed: 1})
	s.startServer("store", defaultPayload)
	worker := s.worker()
	worker.awaitLog("waiting: no coordinator")
	s.solve("--resume", s.path("graph.mc")).wantExit(2)
	if !worker.running() {
		t.Error("a search that never began dismissed the worker")
	}
	if r := parseResult(t, s.solve().wantExit(0)); r.Status != "optimal" || r.Value != s.optimum {
		t.Errorf("got %+v, want the optimum %v", r, s.optimum)
	}
	worker.wantExit(0)
}

func TestWorkerGivesUpWaiting(t *testing.T) {
	worker := start(t, "maxcut-cluster", "worker", "--nats", "127.0.0.1:"+reservePort(t), "--wait", "50ms")
	worker.wantExit(1)
	worker.awaitLog("gave up after waiting")
}

// The input is missing, so even a guard that failed would let nothing be bound.
func TestBadUsage(t *testing.T) {
	absent, ours := t.TempDir()+"/absent.mc", "127.0.0.1:"+reservePort(t)
	for want, args := range map[string][]string{
		"requires a token":      {"solve", absent, "--listen", "0.0.0.0:0"},
		"one or the other":      {"solve", absent, "--listen", ours, "--nats", ours},
		"unknown flag: --token": {"solve", absent, "--listen", ours, "--token", "s3cret"},
		"must not hold a token": {"worker", "--nats", "nats://s3cret@" + ours, "--wait", "1ms"},
		`"nats" not set`:        {"worker"},
		"is negative":           {"worker", "--nats", ours, "--workers", "-1", "--wait", "1ms"},
	} {
		p := start(t, append([]string{"maxcut-cluster"}, args...)...)
		p.wantExit(2)
		if log := p.stderr.String(); !strings.Contains(log, want) || strings.Contains(log, "s3cret") {
			t.Errorf("%v printed %q, want %q and no secret", args, log, want)
		}
	}
}
