package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
)

// claim makes the job's record name this coordinator and the given run, unless
// it names another that is alive. Of two that claim at once, one wins.
func (c *Coordinator) claim(ctx context.Context, run string) (bucket jetstream.KeyValue, err error) {
	ctx, cancel := c.connection.bind(ctx)
	defer cancel(nil)
	err = c.connection.throughElection(ctx, func() (err error) {
		bucket, err = c.openBucket(ctx)
		if err != nil {
			return fmt.Errorf("creating job %q: %w", c.job, err)
		}
		for {
			err := c.replaceRecord(ctx, bucket, run)
			if !errors.Is(err, jetstream.ErrKeyExists) && !errors.Is(err, jetstream.ErrKeyRevisionMismatch) {
				return err
			}
		}
	})
	if err == nil {
		c.claimedOn = c.connection
	}
	return bucket, causeOr(ctx, err)
}

// replaceRecord fails with one of the bucket's errors for a wrong revision if
// the record changes between being read and written.
func (c *Coordinator) replaceRecord(ctx context.Context, bucket jetstream.KeyValue, run string) error {
	revision, err := c.checkHolder(ctx, bucket)
	if err != nil {
		return err
	}
	value, err := json.Marshal(record{Protocol: protocolVersion, Coordinator: c.subject, Run: run})
	if err != nil {
		return err
	}
	if revision == 0 {
		_, err = bucket.Create(ctx, keyJob, value)
	} else {
		_, err = bucket.Update(ctx, keyJob, value, revision)
	}
	return err
}

// checkHolder fails if the job's record names another coordinator that is alive.
func (c *Coordinator) checkHolder(ctx context.Context, bucket jetstream.KeyValue) (revision uint64, err error) {
	holder, revision, err := readRecord(ctx, bucket)
	if err != nil || holder.Coordinator == c.subject {
		return revision, err
	}
	alive, err := holder.alive(ctx, c.connection.conn)
	if alive {
		err = usagef("another coordinator is running job %q on this server: choose another name with --job", c.job)
	}
	return revision, err
}

// checkStillOurs fails if, during an outage, the name went to another coordinator.
func (c *Coordinator) checkStillOurs(ctx context.Context) error {
	if c.claimedOn == c.connection {
		return nil
	}
	bucket, err := c.connection.js.KeyValue(ctx, c.job.bucket())
	if err == nil {
		_, err = c.checkHolder(ctx, bucket)
	}
	return ignore(err, jetstream.ErrBucketNotFound)
}
