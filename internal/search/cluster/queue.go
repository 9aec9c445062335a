package cluster

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/maxcut/maxcut/internal/support/poll"
)

// The last words of a run's subjects. The first two also name its consumers.
const (
	topicTasks   = "tasks"
	topicResults = "results"
	// The rest are not stored.
	topicPreempt    = "hurry"   // asks workers to end their slices after the current node
	topicStop       = "stop"    // the search is over: asks workers to return what they have at once
	topicErrors     = "error.*" // from a worker: why it had to leave the run
	topicFull       = "error.full"
	topicOtherError = "error.other"
)

const (
	headerLease    = "Maxcut-Lease"
	headerObject   = "Maxcut-Object"
	headerFailure  = "Maxcut-Failure"
	headerDelivery = "Maxcut-Delivery"
)

const (
	// maxInline is the largest message that NATS recommends.
	maxInline = 8 << 20
	// headerRoom is what headers may take of the server's limit on a message.
	headerRoom = 1 << 10
	maxFailure = headerRoom / 2
	// minPayload is the least limit on a message that leaves room for a body.
	minPayload = 4 * headerRoom
	// maxBody is the size above which a task sheds its warm start and a slice ends early.
	maxBody = maxInline - headerRoom
	// transferTimeout bounds the transfer of one object.
	transferTimeout = 5 * time.Minute
	slowestByte     = 10 * time.Microsecond // 100 kB/s
	jobObject       = "job"
)

// A queue is a run's work-queue stream, which carries tasks one way and results
// the other, with an object store for whatever is too large for a message.
type queue struct {
	*connection
	name    runName
	stream  jetstream.Stream
	tasks   jetstream.Consumer
	objects jetstream.ObjectStore
}

// createQueue sets up a run on the server. A task that is neither acknowledged
// nor reported in progress for the deadline goes to another worker.
func (c *Coordinator) createQueue(ctx context.Context, name runName) (*queue, error) {
	q := &queue{connection: c.connection, name: name}
	// The streams are placed together, or the first might reserve all the room.
	err := c.place(ctx, maxReserved, func(ctx context.Context, p placement) (err error) {
		q.stream, err = q.js.CreateStream(ctx, p.stream(jetstream.StreamConfig{
			Name:      name.store(),
			Subjects:  []string{name.subject(topicTasks), name.subject(topicResults)},
			Retention: jetstream.WorkQueuePolicy,
		}))
		if err != nil {
			return err
		}
		// The library's own object store lets any replica answer, and one that lags
		// would call the object of a new task missing.
		_, err = q.js.CreateStream(ctx, p.stream(jetstream.StreamConfig{
			Name:        "OBJ_" + name.store(),
			Subjects:    []string{"$O." + name.store() + ".C.>", "$O." + name.store() + ".M.>"},
			AllowRollup: true,
		}))
		if err != nil {
			return cmp.Or(q.js.DeleteStream(ctx, name.store()), err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	q.tasks, err = q.createConsumer(ctx, topicTasks, c.config.Deadline)
	if err != nil {
		return nil, err
	}
	q.objects, err = q.js.ObjectStore(ctx, name.store())
	return q, err
}

func (q *queue) createConsumer(ctx context.Context, topic string, deadline time.Duration) (jetstream.Consumer, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout) // time for an election, as for a stream
	defer cancel()
	return q.stream.CreateConsumer(ctx, jetstream.ConsumerConfig{
		Durable:       topic,
		FilterSubject: q.name.subject(topic),
		AckPolicy:     jetstream.AckExplicitPolicy,
		AckWait:       deadline,
		// The defaults would cap a job at 512 idle and 1,000 busy cores.
		MaxWaiting:    1 << 16,
		MaxAckPending: -1,
	})
}

// openQueue finds a run that a coordinator has set up.
func openQueue(ctx context.Context, l *connection, name runName) (*queue, error) {
	q := &queue{connection: l, name: name}
	var err error
	q.stream, err = l.js.Stream(ctx, name.store())
	if err != nil {
		return nil, err
	}
	q.tasks, err = q.stream.Consumer(ctx, topicTasks)
	if err != nil {
		return nil, err
	}
	q.objects, err = l.js.ObjectStore(ctx, name.store())
	return q, err
}

// deleteQueues removes every run of a job from the server.
func deleteQueues(ctx context.Context, l *connection, job jobName) error {
	var owned []string
	streams := l.js.StreamNames(ctx)
	for stream := range streams.Name() {
		if job.ownsStream(stream) {
			owned = append(owned, stream)
		}
	}
	err := streams.Err()
	for _, stream := range owned {
		err = errors.Join(err, ignore(l.js.DeleteStream(ctx, stream), jetstream.ErrStreamNotFound))
	}
	return err
}

// ignore returns err unless it is harmless.
func ignore(err, harmless error) error {
	if errors.Is(err, harmless) {
		return nil
	}
	return err
}

// An envelope is the headers of a task or a result.
type envelope struct {
	lease    uint64 // 0 if the message is not one of ours
	object   string // where the body is, if not in the message
	failure  string // in place of a result: why workers gave up on the task
	delivery uint64 // of a result: which delivery of its task it came from
}

func readEnvelope(msg jetstream.Msg) envelope {
	h := msg.Headers()
	e := envelope{object: h.Get(headerObject), failure: h.Get(headerFailure)}
	e.lease, _ = strconv.ParseUint(h.Get(headerLease), 10, 64)
	e.delivery, _ = strconv.ParseUint(h.Get(headerDelivery), 10, 64)
	if text, err := strconv.Unquote(e.failure); err == nil {
		e.failure = text
	}
	return e
}

func (e envelope) header() nats.Header {
	h := nats.Header{headerLease: {strconv.FormatUint(e.lease, 10)}}
	if e.object != "" {
		h.Set(headerObject, e.object)
	}
	if e.delivery != 0 {
		h.Set(headerDelivery, strconv.FormatUint(e.delivery, 10))
	}
	// Quoting keeps line ends out of the header, and lengthens the text.
	for text := e.failure; text != ""; text = text[:len(text)*3/4] {
		if quoted := strconv.Quote(text); len(quoted) <= maxFailure {
			h.Set(headerFailure, quoted)
			break
		}
	}
	return h
}

// inlineLimit is the largest body that goes in a message of its own.
func (l *connection) inlineLimit() int {
	return int(min(l.conn.MaxPayload(), maxInline)) - headerRoom
}

// address returns the envelope for a body, naming an object if it needs one.
func (q *queue) address(lease uint64, body []byte) envelope {
	if len(body) <= q.inlineLimit() {
		return envelope{lease: lease}
	}
	return envelope{lease: lease, object: newID()}
}

// send returns once the server has stored the message.
func (q *queue) send(ctx context.Context, topic string, e envelope, body []byte) error {
	msg := &nats.Msg{Subject: q.name.subject(topic), Header: e.header(), Data: body}
	if e.object != "" {
		if err := q.putObject(ctx, e.object, body); err != nil {
			return err
		}
		msg.Data = nil
	}
	_, err := q.js.PublishMsg(ctx, msg)
	return err
}

// body returns what was sent, or jetstream.ErrObjectNotFound if it has been discarded.
func (q *queue) body(ctx context.Context, msg jetstream.Msg, e envelope) ([]byte, error) {
	if e.object == "" {
		return msg.Data(), nil
	}
	return q.getObject(ctx, e.object)
}

func (q *queue) putObject(ctx context.Context, name string, data []byte) error {
	// A NATS cluster that loses a leader never answers, so wait no longer than the size warrants.
	ctx, cancel := context.WithTimeout(ctx, min(transferTimeout, requestTimeout+time.Duration(len(data))*slowestByte))
	defer cancel()
	meta := jetstream.ObjectMeta{
		Name: name,
		Opts: &jetstream.ObjectMetaOptions{ChunkSize: uint32(min(q.inlineLimit(), 512<<10))},
	}
	_, err := q.objects.Put(ctx, meta, bytes.NewReader(data))
	return err
}

// getObject returns as soon as ctx ends, which the library's reader does not
// notice while it waits for a chunk.
func (q *queue) getObject(ctx context.Context, name string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, transferTimeout)
	defer cancel()
	return poll.Await(ctx, func() ([]byte, error) {
		object, err := startReading(ctx, q.connection, func(ctx context.Context) (jetstream.ObjectResult, error) {
			return q.objects.Get(ctx, name)
		})
		if err != nil {
			return nil, err
		}
		defer object.Close()
		return io.ReadAll(object)
	})
}

// discard deletes the object of a task or result, if it has one, and then the
// marker that deleting leaves, of which a long run would gather millions.
func (q *queue) discard(ctx context.Context, object string) error {
	if object == "" || object == jobObject {
		return nil
	}
	if err := q.objects.Delete(ctx, object); err != nil {
		return ignore(err, jetstream.ErrObjectNotFound)
	}
	stream, err := q.js.Stream(ctx, "OBJ_"+q.name.store())
	if err != nil {
		return err
	}
	marker := fmt.Sprintf("$O.%s.M.%s", q.name.store(), base64.URLEncoding.EncodeToString([]byte(object)))
	return stream.Purge(ctx, jetstream.WithPurgeSubject(marker))
}
