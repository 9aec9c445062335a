package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// clusterReplicas is the least number of copies that outlasts the loss of a server.
	clusterReplicas = 3
	// The most and the least that a stream reserves, in an account that requires a size.
	maxReserved = 1 << 30
	minReserved = 16 << 10
	// accountShare is how many streams of the largest size fit in an account. A job has three.
	accountShare = 8
)

// The codes of JetStream's errors that the client library has no name for.
const (
	codeAccountFull   jetstream.ErrorCode = 10002
	codeNoPeers       jetstream.ErrorCode = 10005
	codeUnavailable   jetstream.ErrorCode = 10008
	codeServerFull    jetstream.ErrorCode = 10023
	codeStorageFull   jetstream.ErrorCode = 10047
	codeNoReplicas    jetstream.ErrorCode = 10074
	codeStoreFailed   jetstream.ErrorCode = 10077
	codeNoAccountTier jetstream.ErrorCode = 10120
)

// errFull stands for a full store that another client met.
var errFull = errors.New("a worker could not store its result")

func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	refusal, ok := errors.AsType[*jetstream.APIError](err)
	return ok && slices.Contains(codes, refusal.ErrorCode)
}

// isFull reports whether a stream, an account or a server had no room.
func isFull(err error) bool {
	return errors.Is(err, errFull) || hasCode(err, codeAccountFull, codeServerFull, codeStorageFull, codeStoreFailed)
}

// A placement says how a server keeps a stream.
type placement struct {
	storage  jetstream.StorageType
	replicas int
	maxBytes int64 // 0 for no limit
}

// place calls create with the best placement that the server grants: replicated
// on a NATS cluster, and of at most maxBytes if the account requires a size.
// A client is not told how many servers are up or what room they have, so it
// asks for less after each refusal.
func (c *Coordinator) place(ctx context.Context, maxBytes int64, create func(context.Context, placement) error) error {
	account, err := c.connection.js.AccountInfo(ctx)
	if err != nil {
		return err
	}
	// The cluster has a leader, since it answered. But a new stream may need an
	// election of its own, if it is first offered to a server that is down.
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	p, choices := placement{storage: jetstream.FileStorage}, []int{1}
	if c.server != nil {
		p.storage = jetstream.MemoryStorage // nobody would read its files again
	}
	if c.connection.clustered() {
		choices = []int{clusterReplicas, 1}
	}
	for _, p.replicas = range choices {
		refusal := err
		p.maxBytes = reservation(account, p.replicas, maxBytes)
		for err = create(ctx, p); (isFull(err) || hasCode(err, codeNoPeers)) && p.maxBytes/4 >= minReserved; err = create(ctx, p) {
			p.maxBytes /= 4
		}
		if err == nil && refusal != nil {
			c.warnOnce(fmt.Errorf("the job's streams are not replicated, so it depends on one NATS server: %w", refusal))
		}
		if !isFull(err) && !hasCode(err, codeNoPeers, codeNoAccountTier, codeNoReplicas) {
			break
		}
	}
	return err
}

// reservation returns the size to ask for first, or 0 if the account requires none.
func reservation(account *jetstream.AccountInfo, replicas int, maxBytes int64) int64 {
	limits := account.Limits
	limits.MaxStore /= int64(replicas) // only a tier counts the replicas of a stream as one
	if tier, ok := account.Tiers[fmt.Sprint("R", replicas)]; ok {
		limits = tier.Limits
	}
	if !limits.MaxBytesRequired {
		return 0
	}
	if limits.MaxStore > 0 {
		maxBytes = min(maxBytes, max(limits.MaxStore/accountShare, minReserved))
	}
	if limits.StoreMaxStreamBytes > 0 {
		maxBytes = min(maxBytes, limits.StoreMaxStreamBytes)
	}
	return maxBytes
}

// stream completes the configuration of a stream. When it is full, it refuses
// messages rather than drop old ones.
func (p placement) stream(config jetstream.StreamConfig) jetstream.StreamConfig {
	config.Storage, config.Replicas, config.MaxBytes, config.Discard = p.storage, p.replicas, p.maxBytes, jetstream.DiscardNew
	return config
}

// openBucket finds or creates the job's key-value bucket.
func (c *Coordinator) openBucket(ctx context.Context) (jetstream.KeyValue, error) {
	js := c.connection.js
	bucket, err := js.KeyValue(ctx, c.job.bucket())
	if !errors.Is(err, jetstream.ErrBucketNotFound) {
		return bucket, err
	}
	// It holds two cuts and the record, and a new value arrives before the old one goes.
	err = c.place(ctx, 3*c.connection.conn.MaxPayload(), func(ctx context.Context, p placement) (err error) {
		bucket, err = js.CreateKeyValue(ctx, jetstream.KeyValueConfig{
			Bucket: c.job.bucket(), Storage: p.storage, Replicas: p.replicas, MaxBytes: p.maxBytes,
		})
		return err
	})
	return bucket, err
}
