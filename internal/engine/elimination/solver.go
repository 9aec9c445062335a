package elimination

import (
	"context"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const (
	// maxFrontier is the greatest width that can fit in greatestBytes.
	maxFrontier = 28
	// So many entries of 16 bits take as long as a visit to a vertex or an edge.
	entriesPerVisit = 16
	// Planning and starting a step take as long as so many entries.
	entriesPerStep = 1024
	// Heuristics get this share of a sweep's work. They cannot shorten it, and only save tracing the cut.
	tickShare = 1.0 / 16

	// Tracing a cut needs room for minCheckpoints tables, and has little use for more than
	// maxCheckpoints, unless all fit in keptBytes.
	minCheckpoints, maxCheckpoints = 2, 8
	// A solver keeps its tables from one graph to the next up to this size.
	keptBytes = 32 << 20
)

// work converts entries of some size into visits to a vertex or an edge.
func work(entries float64, entryBytes int64) float64 {
	if kernel.Name() == "go" {
		return entries
	}
	return entries * float64(entryBytes) / (2 * entriesPerVisit)
}

// A solver orders graphs and sweeps them, and keeps its buffers from one to the next.
type solver struct {
	orderer orderer
	plan    plan
	// blockBytes replaces the constant unless it is 0, so that small graphs can test the blocks.
	blockBytes int

	short sweeper[int16]
	long  sweeper[int32]
	float sweeper[float64]
}

// A sweep is a sweeper of any type that has been started.
type sweep interface {
	value() float64
	trace(side []bool, bytes int64) bool
	backward(length int, bytes int64, visit func(from, to int) bool) bool
	choose(side []bool, from, to int)
	choices(side []bool, from, to int) []choice
}

// start returns a sweep of the plan.
func (s *solver) start(ctx context.Context, c crew) sweep {
	block := s.blockBytes
	if block == 0 {
		block = blockBytes
	}
	switch s.plan.entryBytes() {
	case 2:
		s.short.start(ctx, c, &s.plan, block)
		return &s.short
	case 4:
		s.long.start(ctx, c, &s.plan, block)
		return &s.long
	}
	s.float.start(ctx, c, &s.plan, block)
	return &s.float
}

// release lets go of large tables.
func (s *solver) release() {
	if 2*(cap(s.short.table)+cap(s.short.saved))+4*(cap(s.long.table)+cap(s.long.saved))+
		8*(cap(s.float.table)+cap(s.float.saved)) > keptBytes {
		s.short, s.long, s.float = sweeper[int16]{}, sweeper[int32]{}, sweeper[float64]{}
	}
}

// work is that of one sweep.
func (p *plan) work() float64 {
	return work(p.entries+entriesPerStep*float64(len(p.steps)), p.entryBytes())
}

// checkpointBytes is the memory that tracing a cut takes beside the table, of so much in all.
func (p *plan) checkpointBytes(limit int64) int64 {
	table := p.tableBytes()
	return min(p.savedEntries(p.segment())*p.entryBytes(), max(maxCheckpoints*table, keptBytes/2), max(limit-table, minCheckpoints*table))
}
