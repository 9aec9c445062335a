// Package remote lends the nodes of a search to workers in other processes. It
// speaks in byte messages, and leaves carrying them to package cluster.
package remote

import (
	"context"
	"sync"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/engine/auto"
	"github.com/maxcut/maxcut/internal/search/node"
	"github.com/maxcut/maxcut/internal/search/primal"
)

// An End connects a search to other machines.
type End struct {
	// Run runs beside the local workers until ctx ends, which it does when the
	// search does. Results may be completed until it returns.
	Run func(ctx context.Context, c *Coordinator) error
	// Alone says that the search is to have no local workers.
	Alone bool
}

// A Job is what both ends know: how to bound nodes, and the components to search.
type Job struct {
	Engine auto.Engine
	Seed   uint64
	Prove  bool
	Pools  []*primal.Pool
}

// A Tree is the search as a Coordinator sees it. Its methods are safe from many goroutines.
type Tree interface {
	// Lend takes the most promising node, for up to so many nodes to be bounded
	// under it. The caller hands its outcome to finish, once. If there is none to
	// take, idle is a context that ends when that may have changed.
	Lend() (n node.Node, allowance int64, finish func(node.Outcome), idle context.Context)
	// Waiting is the number of nodes in the queue.
	Waiting() int
	// Guard runs f, and fails the search if it panics.
	Guard(f func()) error
}

// A Signal tells any number of listeners that something has changed.
type Signal struct {
	mu      sync.Mutex
	changed chan struct{}
}

// Next returns a channel that the next Raise closes.
func (s *Signal) Next() <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.changed == nil {
		s.changed = make(chan struct{})
	}
	return s.changed
}

// Raise wakes the listeners.
func (s *Signal) Raise() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.changed != nil {
		close(s.changed)
		s.changed = nil
	}
}

// decodeState returns nil for a warm start that this build cannot read: a node can do without.
func (j *job) decodeState(data []byte) engine.State {
	if state, err := j.Engine.DecodeState(data); len(data) > 0 && err == nil {
		return state
	}
	return nil
}
