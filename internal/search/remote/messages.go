package remote

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/engine/auto"
	"github.com/maxcut/maxcut/internal/problem/integer"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/search/codec"
	"github.com/maxcut/maxcut/internal/search/node"
	"github.com/maxcut/maxcut/internal/search/primal"
	"github.com/maxcut/maxcut/internal/support/wire"
	"github.com/maxcut/maxcut/relax"
)

// A message between a Coordinator and a Worker is its kind, the version, the
// job's identity, a body and a checksum. Messages are never stored.
const messageVersion = 3

type messageKind byte

const (
	jobMessage    messageKind = 'J'
	cutMessage    messageKind = 'C'
	taskMessage   messageKind = 'T'
	resultMessage messageKind = 'R'
)

// job encodes and decodes the messages of a Job.
type job struct {
	Job
	id    uint64               // a hash of the rest
	index map[int]*primal.Pool // by Index, which also counts the components left out

	lateMu sync.Mutex
	late   map[[sha256.Size]byte]*primal.Pool
}

func newJob(of Job) *job {
	j := &job{Job: of, index: make(map[int]*primal.Pool, len(of.Pools)), late: map[[sha256.Size]byte]*primal.Pool{}}
	for _, p := range of.Pools {
		j.index[p.Index] = p
	}
	return j
}

func (j *job) begin(kind messageKind) *wire.Writer {
	w := &wire.Writer{Data: []byte{byte(kind), messageVersion}}
	w.Uint(j.id)
	return w
}

// openMessage checks the envelope of a message.
func openMessage(kind messageKind, message []byte) (r *wire.Reader, id uint64) {
	body, ok := wire.Unseal(message)
	r = wire.NewReader(body)
	switch {
	case len(message) < 2+4 || message[0] != byte(kind):
		r.Fail(errors.New("it is another kind of message"))
	case message[1] != messageVersion:
		r.Fail(fmt.Errorf("it is of version %d, and this program speaks version %d", message[1], messageVersion))
	case !ok:
		r.Fail(errors.New("its checksum does not match"))
	}
	r.Raw(2)
	return r, r.Uint(math.MaxUint64)
}

func (j *job) open(kind messageKind, message []byte) *wire.Reader {
	r, id := openMessage(kind, message)
	if id != j.id {
		r.Fail(errors.New("it belongs to another job"))
	}
	return r
}

// encode sets the job's identity and returns its message.
func (j *job) encode() []byte {
	var body wire.Writer
	body.Count(int(j.Engine.Choice))
	body.Count(int(j.Engine.Method))
	body.Uint(j.Seed)
	body.Flag(j.Prove)
	body.Count(len(j.Pools))
	for _, p := range j.Pools {
		writeComponent(&body, p)
	}
	sum := sha256.Sum256(body.Data)
	j.id = binary.LittleEndian.Uint64(sum[:])
	w := j.begin(jobMessage)
	w.Data = append(w.Data, body.Data...)
	return w.Sealed()
}

func decodeJob(message []byte) (*job, error) {
	r, id := openMessage(jobMessage, message)
	var of Job
	of.Engine.Choice = auto.Choice(r.Uint(uint64(auto.Choices - 1)))
	of.Engine.Method = relax.Method(r.Uint(uint64(relax.Newton)))
	of.Seed, of.Prove = r.Uint(math.MaxUint64), r.Flag()
	for range r.Count(3) {
		of.Pools = append(of.Pools, readComponent(r))
	}
	if err := r.End(); err != nil {
		return nil, err
	}
	j := newJob(of)
	j.id = id
	return j, nil
}

// readCut reads a cut and offers it to its pool.
func readCut(r *wire.Reader, p *primal.Pool) {
	side := r.Bits()
	if p == nil || len(side) != p.Order() && (len(side) > 0 || len(p.Rows) == 0) {
		r.Fail(errors.New("its cut fits no component of the job"))
	}
	if r.Err() == nil {
		p.Offer(side)
	}
}

// incumbent encodes the best cuts of all components.
func (j *job) incumbent() []byte {
	w := j.begin(cutMessage)
	w.Count(len(j.Pools))
	for _, p := range j.Pools {
		w.Count(p.Index)
		w.Bits(p.Best().Side)
	}
	return w.Sealed()
}

// offer weighs the cuts of a message and keeps those that are better.
func (j *job) offer(message []byte) error {
	r := j.open(cutMessage, message)
	for range r.Count(2) {
		readCut(r, j.index[r.Index()])
	}
	if err := r.End(); err != nil {
		return fmt.Errorf("refusing a cut: %w", err)
	}
	return nil
}

// task is a subtree to search, with the limits of that search.
type task struct {
	node.Node
	allowance int64 // of nodes
	tolerance int64
	slice     time.Duration
}

// encodeTask leaves out the warm start if the task would exceed maxBytes.
func (j *job) encodeTask(t task, maxBytes int) []byte {
	w := j.begin(taskMessage)
	w.Count(t.Pool.Index)
	if j.index[t.Pool.Index] == nil {
		var component wire.Writer
		writeComponent(&component, t.Pool)
		w.Bytes(component.Data)
	}
	w.Bits(t.Pool.Best().Side)
	codec.WriteSubtree(w, t.Subtree)
	w.Int(int64(max(t.Pool.Floor(), t.Pool.LeastBound())))
	w.Uint(uint64(t.allowance))
	w.Uint(uint64(t.tolerance))
	w.Uint(uint64(min(max(t.slice, 0), math.MaxInt64/2)))
	writeState(w, t.Warm, maxBytes-len(w.Data)-envelopeBytes)
	return w.Sealed()
}

func (j *job) decodeTask(message []byte) (t task, err error) {
	r := j.open(taskMessage, message)
	t.Pool = j.index[r.Index()]
	if t.Pool == nil {
		t.Pool = j.lateComponent(r.Bytes())
	}
	readCut(r, t.Pool)
	t.Subtree = codec.ReadSubtree(r)
	floor := r.Int()
	t.allowance, t.tolerance, t.slice = r.Size(), int64(r.Uint(integer.MaxTotal)), time.Duration(r.Size())
	t.Warm = j.decodeState(r.Bytes())
	if err := r.End(); err != nil {
		return t, err
	}
	t.Pool.SetFloor(float64(floor))
	return t, codec.CheckRemains(t.Pool.Component, node.Subtree{Bound: t.Bound}, []node.Subtree{t.Subtree}, t.Pool.LeastBound())
}

// lateComponent returns the pool of a component that a contraction has left since
// the job began, or nil if it is malformed. Tasks of one component share its pool.
func (j *job) lateComponent(data []byte) *primal.Pool {
	j.lateMu.Lock()
	defer j.lateMu.Unlock()
	key := sha256.Sum256(data)
	if j.late[key] == nil {
		j.late[key] = readComponent(wire.NewReader(data))
	}
	return j.late[key]
}

// envelopeBytes is room enough for the lengths and the checksum that follow a message's content.
const envelopeBytes = 16

// writeState writes a warm start if it takes no more than room, and otherwise none.
func writeState(w *wire.Writer, warm engine.State, room int) {
	var data []byte
	if warm != nil && room > 0 {
		if b, err := warm.MarshalBinary(); err == nil && len(b) <= room {
			data = b
		}
	}
	w.Bytes(data)
}

// resultBytes is at least the size of a result without its warm starts.
func resultBytes(leased node.Node, out node.Outcome) int {
	size := 80 + envelopeBytes + leased.Pool.Order()/8 + 4*len(leased.Path) + 8*len(out.Merges)
	for _, n := range out.Open {
		size += 16 + 4*len(n.Path)
	}
	for _, record := range out.Records {
		size += 5 + len(record)
	}
	return size
}

// encodeResult includes the warm starts that fit in maxBytes. It names the
// subtree that it is the outcome of, so that it cannot stand for any other.
func (j *job) encodeResult(leased node.Node, out node.Outcome, maxBytes int) []byte {
	w := j.begin(resultMessage)
	w.Count(leased.Pool.Index)
	codec.WriteSubtree(w, leased.Subtree)
	w.Bits(leased.Pool.Best().Side)
	w.Float(out.Closed)
	w.Uint(uint64(out.Nodes))
	codec.WriteMerges(w, out.Merges)
	w.Float(out.Excluded)
	w.Count(len(out.Records))
	for _, record := range out.Records {
		w.Bytes(record)
	}
	w.Count(len(out.Open))
	for _, n := range out.Open {
		codec.WriteSubtree(w, n.Subtree)
	}
	for i, n := range out.Open {
		shared := i > 0 && n.Warm == out.Open[i-1].Warm
		w.Flag(shared)
		if !shared {
			writeState(w, n.Warm, maxBytes-len(w.Data)-2*(len(out.Open)-i)-envelopeBytes)
		}
	}
	return w.Sealed()
}

// decodeResult takes the worker's best cut, and returns the outcome of the task
// if that cut justifies what it closed.
func (j *job) decodeResult(message []byte, t task) (out node.Outcome, err error) {
	r := j.open(resultMessage, message)
	if index, echo := r.Index(), codec.ReadSubtree(r); index != t.Pool.Index || echo.Bound != t.Bound || !slices.Equal(echo.Path, t.Path) {
		r.Fail(errors.New("it answers another task"))
	}
	readCut(r, t.Pool)
	out.Closed, out.Nodes = r.Float(), int64(r.Uint(uint64(t.allowance)))
	out.Merges, out.Excluded = codec.ReadMerges(r), r.Float()
	if cutoff := t.Pool.CutoffWith(t.tolerance); out.Closed >= cutoff || len(out.Merges) > 0 && out.Excluded >= cutoff {
		r.Fail(errors.New("it closes a node that may hold a better cut"))
	}
	out.Records = make([][]byte, r.Count(1))
	for i := range out.Records {
		out.Records[i] = slices.Clone(r.Bytes())
		if err := certificate.CheckRecords(out.Records[i]); err != nil {
			r.Fail(err)
		}
	}
	open := make([]node.Subtree, r.Count(codec.LeastSubtreeBytes))
	for i := range open {
		open[i] = codec.ReadSubtree(r)
	}
	var warm engine.State
	for _, s := range open {
		if !r.Flag() {
			warm = j.decodeState(r.Bytes())
		}
		out.Open = append(out.Open, node.Node{Subtree: s, Pool: t.Pool, Warm: warm})
	}
	if err := r.End(); err != nil {
		return out, err
	}
	if len(out.Merges) > 0 && (!t.IsRoot() || len(t.Pool.Rows) > 0 || len(open) != 2 || open[0].Bound != open[1].Bound || out.Excluded != math.Floor(out.Excluded)) {
		return out, errors.New("it contracts something other than a root")
	}
	return out, errors.Join(codec.CheckMerges(out.Merges, t.Pool.Order()), codec.CheckRemains(t.Pool.Component, t.Subtree, open, out.Closed))
}
