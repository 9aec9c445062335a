package cluster

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// protocolVersion changes whenever a coordinator and a worker from either side
// of the change would misread each other.
const protocolVersion = 1

// DefaultJob is the name of a job that was given none.
const DefaultJob = "default"

// ErrUsage is wrapped by the errors that the user's flags or files caused.
var ErrUsage = errors.New("bad usage")

type UsageError struct{ error }

func (e UsageError) Unwrap() []error { return []error{e.error, ErrUsage} }

func usagef(format string, args ...any) error { return UsageError{fmt.Errorf(format, args...)} }

// The keys of a job's key-value bucket. Each has one kind of writer, so a
// worker's cut never replaces a better one that the others have yet to read.
const (
	keyJob   = "job"   // the coordinator's record
	keyBest  = "best"  // the incumbent, from the coordinator
	keyOffer = "offer" // the latest cut that a worker found
)

// What a coordinator announces on its job's events subject. Events are not stored,
// so a worker never hears of a job that ended before it connected.
const (
	eventOpen = "open"
	eventDone = "done"
)

const (
	namePrefix = "maxcut_"
	idBytes    = 8
)

var validJob = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

// A jobName gives the names of what a job keeps on the server from run to run.
type jobName string

func parseJobName(name string) (jobName, error) {
	name = cmp.Or(name, DefaultJob)
	if !validJob.MatchString(name) {
		return "", usagef("the job name %q is not 1 to 64 letters, digits, - and _", name)
	}
	return jobName(name), nil
}

func (j jobName) bucket() string { return namePrefix + string(j) }
func (j jobName) events() string { return "maxcut." + string(j) + ".news" }

// ownsStream reports whether a stream belongs to one of the job's runs.
func (j jobName) ownsStream(stream string) bool {
	pattern := fmt.Sprintf(`^(OBJ_)?%s_[0-9a-f]{%d}$`, regexp.QuoteMeta(j.bucket()), 2*idBytes)
	return regexp.MustCompile(pattern).MatchString(stream)
}

// A runName gives the names of what one run keeps on the server.
type runName struct {
	job jobName
	id  string
}

// store names both the run's stream and its object store.
func (r runName) store() string { return r.job.bucket() + "_" + r.id }

func (r runName) subject(topic string) string {
	return "maxcut." + string(r.job) + "." + r.id + "." + topic
}

func newID() string {
	var id [idBytes]byte
	_, _ = rand.Read(id[:]) // documented never to fail
	return hex.EncodeToString(id[:])
}

// A record says who coordinates a job. Protocol and Coordinator keep their
// meaning in every version, so that a mismatch can be told from a leftover.
type record struct {
	Protocol int `json:"protocol"`
	// Coordinator is a subject that the coordinator answers while it is connected.
	Coordinator string `json:"coordinator"`
	// Run is empty until the search has tasks to give.
	Run string `json:"run,omitempty"`
}

var errNotRecord = errors.New("not the record of a maxcut job")

// readRecord returns a job's record and its revision, which is 0 if there is none.
func readRecord(ctx context.Context, bucket jetstream.KeyValue) (record, uint64, error) {
	entry, err := bucket.Get(ctx, keyJob)
	if errors.Is(err, jetstream.ErrKeyNotFound) {
		return record{}, 0, nil
	}
	if err != nil {
		return record{}, 0, err
	}
	r, err := decodeRecord(entry.Value())
	if err != nil {
		return record{}, 0, fmt.Errorf("bucket %s: %w", bucket.Bucket(), err)
	}
	return r, entry.Revision(), nil
}

func decodeRecord(data []byte) (record, error) {
	var r record
	if err := json.Unmarshal(data, &r); err != nil || r.Coordinator == "" {
		return record{}, errNotRecord
	}
	return r, nil
}

// alive reports whether the record's coordinator is connected. Only the server's
// word that nobody listens counts against it: a silent one may just be paused.
func (r record) alive(ctx context.Context, conn *nats.Conn) (bool, error) {
	if r.Coordinator == "" {
		return false, nil
	}
	asking, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	_, err := conn.RequestWithContext(asking, r.Coordinator, nil)
	switch {
	case errors.Is(err, nats.ErrNoResponders):
		return false, nil
	case err == nil, errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil:
		return true, nil
	}
	return false, err
}
