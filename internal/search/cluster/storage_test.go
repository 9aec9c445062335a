package cluster

import (
	"bytes"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"
)

const smallStore = 256 << 10

func smallServer(t *testing.T) string {
	return existingServer(t, func(o *server.Options) { o.JetStreamMaxStore, o.JetStreamMaxMemory = smallStore, smallStore })
}

// fill uses up the server's store with a stream of the given name.
func fill(t *testing.T, js jetstream.JetStream, stream string) {
	must(js.CreateStream(t.Context(), jetstream.StreamConfig{Name: stream}))(t)
	for _, size := range []int{smallStore / 16, 256, 0} {
		var err error
		for err == nil {
			_, err = js.Publish(t.Context(), stream, make([]byte, size))
		}
		if !isFull(err) {
			t.Fatal(err)
		}
	}
}

func TestFullStoreIsReportedAndCleanedUp(t *testing.T) {
	t.Parallel()
	for _, by := range []string{"the job", "a task", "a result", "another user"} {
		t.Run(by, func(t *testing.T) {
			t.Parallel()
			url, source := smallServer(t), newModel([]byte("a"), 5)
			js, huge := connect(t, url), bytes.Repeat([]byte("a"), 2<<20) // more than a message, too
			switch by {
			case "the job":
				source.job = huge
			case "a task":
				source.size = func(span) int { return len(huge) }
			case "another user":
				fill(t, js, "foreign")
			}
			w := startWorker(t, WorkerConfig{URL: url, Cores: 1}, func(modelTask) ([]byte, error) { return huge, nil })
			awaitListener(t, js)
			j := startJob(t, Config{URL: url, Deadline: minDeadline}, source)

			// All of this holds before Close, since local workers may search on for days.
			wantError(t, await(t, "the coordinator to give up", j.served), "store is full")
			if err := await(t, "the worker to be told", w.ended); err != nil {
				t.Error(err)
			}
			for name := range streams(t, js) {
				if name != "foreign" {
					t.Errorf("%s is left on the server", name)
				}
			}
			if err := j.close(); err != nil || source.Open() != 1 {
				t.Errorf("closing gave %v, with %d nodes open; want the root back", err, source.Open())
			}
		})
	}
}

func TestStoreFilledByADeadRunIsFreed(t *testing.T) {
	t.Parallel()
	url := smallServer(t)
	js := connect(t, url)
	plantRecord(t, js, record{Protocol: protocolVersion, Coordinator: "dead"})
	fill(t, js, runName{DefaultJob, newID()}.store())
	j := startJob(t, Config{URL: url}, newModel([]byte("a"), 10))
	j.finish(j.addWorker(WorkerConfig{}, nil))
}

func TestReservation(t *testing.T) {
	required := func(store, stream int64) jetstream.Tier {
		return jetstream.Tier{Limits: jetstream.AccountLimits{MaxBytesRequired: true, MaxStore: store, StoreMaxStreamBytes: stream}}
	}
	for _, c := range []struct {
		name    string
		account jetstream.AccountInfo
		want    int64
	}{
		{"no size required", jetstream.AccountInfo{}, 0},
		{"no limit", jetstream.AccountInfo{Tier: required(-1, -1)}, maxReserved},
		{"a limit on streams", jetstream.AccountInfo{Tier: required(-1, 5000)}, 5000},
		{"a limit that counts each replica", jetstream.AccountInfo{Tier: required(24<<20, -1)}, 1 << 20},
		{"a tier", jetstream.AccountInfo{Tiers: map[string]jetstream.Tier{"R3": required(24<<20, -1)}}, 3 << 20},
	} {
		if got := reservation(&c.account, clusterReplicas, maxReserved); got != c.want {
			t.Errorf("%s: reserved %d, want %d", c.name, got, c.want)
		}
	}
}

func TestTooOld(t *testing.T) {
	for version := range strings.FieldsSeq("1.4.1 2.8.4 2.9.0 2.10.27 2.12.0-RC.1 3.0.0 unknown") {
		if want := version == "1.4.1" || version == "2.8.4"; tooOld(version) != want {
			t.Errorf("%s is too old: %v, want %v", version, !want, want)
		}
	}
}
