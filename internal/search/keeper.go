package search

import (
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/maxcut/maxcut/internal/atomicfile"
	"github.com/maxcut/maxcut/internal/presolve"
	"github.com/maxcut/maxcut/internal/proof"
)

// Records gather in the tree. At the first size the keeper is woken to write
// them, and at the second the workers wait for it.
const (
	wakeBytes  = mebibyte / 4
	stallBytes = 2 * mebibyte
)

// keeper writes the files of a search: checkpoints, the journal and the certificate.
type keeper struct {
	search *search
	wake   chan struct{}

	mu      sync.Mutex
	journal *journal // nil if no proof is kept; set before the search starts
}

// checkPaths refuses outputs that cannot be written or that would destroy another file of the run.
func checkPaths(o Options) error {
	for _, path := range []string{o.Checkpoint, o.Certificate} {
		if path == "" {
			continue
		}
		if err := atomicfile.CheckWritable(path); err != nil {
			return inputError{err}
		}
	}
	for _, path := range []string{o.Checkpoint, o.Resume} {
		if path == "" || o.Certificate == "" {
			continue
		}
		for _, suffix := range []string{"", journalSuffix, journalSuffix + stagedSuffix} {
			if atomicfile.Same(o.Certificate, path+suffix) {
				return inputErrorf("the certificate %s would overwrite a file of the checkpoint %s", o.Certificate, path)
			}
		}
	}
	return nil
}

// open starts the journal if a certificate is wanted, or if a checkpoint that
// could give one is to be followed by more.
func (k *keeper) open(s *search, saved *checkpoint) (warning, err error) {
	k.search, k.wake = s, make(chan struct{}, 1)
	o, past := &s.options, saved.journal
	if o.Certificate == "" && (o.Checkpoint == "" || past == nil) {
		return nil, nil
	}
	if !saved.presolved {
		past = nil // the search starts from the beginning
	} else if past == nil {
		return nil, inputErrorf("cannot resume from %s with a certificate: the run that wrote it kept no proof", o.Resume)
	}
	k.journal, err = newJournal(o, past)
	switch {
	case err == nil:
		return nil, nil
	case o.Certificate == "":
		return fmt.Errorf("the search goes on from %s, but can no longer give a certificate: %w", o.Resume, err), nil
	case past != nil:
		return nil, inputErrorf("cannot resume from %s with a certificate: %w", o.Resume, err)
	}
	return nil, inputErrorf("cannot start the proof journal: %w", err)
}

// needed reports whether run has anything to do.
func (k *keeper) needed() bool { return k.journal != nil || k.search.options.Checkpoint != "" }

// run writes records as they gather, and a checkpoint at once and then on a timer.
func (k *keeper) run() error {
	s := k.search
	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		select {
		case <-s.ending.ctx.Done():
			return nil
		case <-k.wake:
			k.flush()
		case <-timer.C:
			k.checkpoint()
			timer.Reset(s.options.CheckpointEvery)
		}
	}
}

// keepUp is called after records may have been added to the tree.
func (k *keeper) keepUp() {
	if k.journal == nil {
		return
	}
	switch size := k.search.tree.backlog(); {
	case size >= stallBytes:
		k.flush()
	case size >= wakeBytes:
		select {
		case k.wake <- struct{}{}:
		default:
		}
	}
}

func (k *keeper) flush() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.append(k.search.tree.drain())
}

// append reports whether the proof is still whole. The lock must be held.
func (k *keeper) append(records [][]byte) (whole bool) {
	if k.journal == nil || k.journal.lost != nil {
		return false
	}
	err := k.journal.add(records)
	if err != nil {
		k.search.series.warn(fmt.Errorf("the search goes on, but can no longer give a certificate: %w", err))
	}
	return err == nil
}

// checkpoint saves the search if that is wanted. A failure is only a warning.
func (k *keeper) checkpoint() {
	if k.search.options.Checkpoint == "" {
		return
	}
	if err := k.save(); err != nil {
		k.search.series.warn(fmt.Errorf("saving a checkpoint: %w", err))
	}
}

// save syncs the journal first, so that no checkpoint has a bound whose proof a crash can lose.
func (k *keeper) save() (err error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	s := k.search
	c := checkpoint{
		identity:  s.model.identity(),
		presolved: !s.model.reduction.Interrupted,
		steps:     presolve.EncodeSteps(s.model.reduction.Steps),
		history:   s.series.history(), // before the tree, which must not be behind it
	}
	var records [][]byte
	c.tree, records = s.tree.snapshot()
	if errors.Is(s.ending.failure(), errUnsound) {
		return nil // the last checkpoint may still be good
	}
	if k.append(records) {
		if c.journal, err = k.journal.sync(); err != nil {
			return err
		}
	}
	err = atomicfile.Write(s.options.Checkpoint, func(w io.Writer) error {
		_, err := w.Write(c.encode())
		return err
	})
	if err == nil && c.journal != nil {
		err = k.journal.promote()
	}
	return err
}

// certificate writes the proof of the final bounds, if one is wanted.
func (k *keeper) certificate(assignment []bool) error {
	s := k.search
	if s.options.Certificate == "" {
		return nil
	}
	k.flush()
	if err := k.journal.reopen(); err != nil {
		return fmt.Errorf("cannot write %s: the proof journal failed: %w", s.options.Certificate, err)
	}
	claim := proof.Claim{
		Problem: s.model.problem, Unit: s.model.unit.Rat(), Exact: s.model.scaledExact,
		Steps: presolve.EncodeSteps(s.model.reduction.Steps),
		Side:  s.model.problem.Side(assignment), Bounds: s.tree.bounds(),
	}
	return atomicfile.Write(s.options.Certificate, func(w io.Writer) error { return k.journal.file.Assemble(w, claim) })
}

func (k *keeper) close() {
	if k.journal != nil {
		k.journal.close()
	}
}
