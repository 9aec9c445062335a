package driver

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/maxcut/maxcut/internal/proof/check"
	"github.com/maxcut/maxcut/internal/search/checkpoint"
	"github.com/maxcut/maxcut/internal/support/atomicfile"
)

// Records gather in the tree. At the first size the checkpointer is woken to
// write them, and at the second the workers wait for it.
const (
	wakeBytes  = mebibyte / 4
	stallBytes = 2 * mebibyte
)

// checkpointer writes the files of a search: checkpoints, the journal and the certificate.
type checkpointer struct {
	search      *search
	fingerprint func() [sha256.Size]byte // computed on first use
	unlock      func()
	wake        chan struct{}

	mu      sync.Mutex
	journal *checkpoint.Journal // nil if no proof is kept; set before the search starts
}

// lock claims the checkpoint for this run.
func (c *checkpointer) lock(s *search) (err error) {
	c.search, c.wake = s, make(chan struct{}, 1)
	c.fingerprint = sync.OnceValue(func() [sha256.Size]byte { return checkpoint.Fingerprint(s.problem.Problem) })
	path := s.options.Checkpoint
	c.unlock, err = checkpoint.Lock(path)
	if errors.Is(err, checkpoint.ErrInUse) {
		return inputErrorf("cannot use the checkpoint %s: %w", path, err)
	} else if err != nil {
		s.trace.warn(fmt.Errorf("cannot lock the checkpoint %s, so make sure that no other run uses it: %w", path, err))
	}
	return nil
}

// open makes room for the checkpoint. It starts the journal if a certificate is
// wanted, or if a checkpoint that could give one is to be followed by more.
func (c *checkpointer) open(saved *checkpoint.Snapshot) error {
	o, past, warn := &c.search.options, saved.Journal, c.search.trace.warn
	wanted := o.certifies() || o.Checkpoint != "" && past != nil
	if !saved.Presolved {
		past = nil // the search starts from the beginning
	} else if wanted && past == nil {
		return inputErrorf("cannot resume from %s with a certificate: the run that wrote it kept no proof", o.Resume)
	}
	paths := o.paths()
	warning, err := paths.MakeRoom(c.search.discards)
	if err != nil {
		return inputError{err}
	}
	warn(warning)
	if !wanted {
		return nil
	}
	c.journal, err = checkpoint.NewJournal(paths, o.MemoryLimit, past)
	switch {
	case err == nil:
	case !o.certifies():
		warn(fmt.Errorf("the search goes on from %s, but can no longer give a certificate: %w", o.Resume, err))
	case past != nil:
		return inputErrorf("cannot resume from %s with a certificate: %w", o.Resume, err)
	default:
		return inputErrorf("cannot start the proof journal: %w", err)
	}
	return nil
}

// needed reports whether run has anything to do.
func (c *checkpointer) needed() bool { return c.journal != nil || c.search.options.Checkpoint != "" }

// run writes records as they gather, and a checkpoint at once and then on a timer.
func (c *checkpointer) run() error {
	s := c.search
	s.trace.warn(c.save())
	timer := time.NewTimer(s.options.CheckpointEvery)
	defer timer.Stop()
	for {
		select {
		case <-s.termination.ctx.Done():
			return nil
		case <-c.wake:
			c.flush()
		case <-timer.C:
			s.trace.warn(c.save())
			timer.Reset(s.options.CheckpointEvery)
		}
	}
}

// keepUp is called after records may have been added to the tree.
func (c *checkpointer) keepUp() {
	if c.journal == nil {
		return
	}
	switch size := c.search.tree.backlog(); {
	case size >= stallBytes:
		c.flush()
	case size >= wakeBytes:
		select {
		case c.wake <- struct{}{}:
		default:
		}
	}
}

func (c *checkpointer) flush() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.append(c.search.tree.drain())
}

// append reports whether the proof is still complete. The lock must be held.
func (c *checkpointer) append(records [][]byte) (complete bool) {
	if c.journal == nil || c.journal.Lost() {
		return false
	}
	err := c.journal.Add(records)
	if err != nil {
		c.search.trace.warn(fmt.Errorf("the search goes on, but can no longer give a certificate: %w", err))
	}
	return err == nil
}

// save writes a checkpoint if that is wanted. It syncs the journal first, so
// that no checkpoint has a bound whose proof a crash can lose.
func (c *checkpointer) save() (err error) {
	s := c.search
	if s.options.Checkpoint == "" {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	snapshot := checkpoint.Snapshot{
		Fingerprint: c.fingerprint(), Unit: s.unit(),
		Presolved: !s.problem.reduction.Interrupted, Steps: s.problem.steps(),
		Wanted:  s.options.wanted(),
		History: s.trace.history(), // before the assignment and the tree, which must not be behind it
	}
	snapshot.History.Assignment = s.standing.best()
	var records [][]byte
	snapshot.Tree, records = s.tree.snapshot()
	if errors.Is(s.termination.failure(), errUnsound) {
		return nil // the last checkpoint may still be good
	}
	if c.append(records) {
		snapshot.Journal, err = c.journal.Sync()
	}
	if err == nil {
		err = atomicfile.Write(s.options.Checkpoint, func(w io.Writer) error {
			_, err := w.Write(snapshot.Encode())
			return err
		})
	}
	if err == nil && snapshot.Journal != nil {
		err = c.journal.Promote()
	}
	if err != nil {
		return fmt.Errorf("saving a checkpoint: %w", err)
	}
	return nil
}

// certify writes the proof of the final bounds, if one is wanted.
func (c *checkpointer) certify(assignment []bool) error {
	s := c.search
	if !s.options.certifies() {
		return nil
	}
	c.flush()
	claim := s.problem.Claim(s.problem.steps(), assignment, s.tree.bounds())
	claim.Contractions = claimed(s.tree.contractions, len(s.problem.pools))
	outline, err := check.Outline(claim)
	name := cmp.Or(s.options.Certificate, "the certificate")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", name, err)
	}
	if err := c.journal.Reopen(); err != nil {
		return fmt.Errorf("cannot write %s: the proof journal failed: %w", name, err)
	}
	write := func(w io.Writer) error { return c.journal.Assemble(w, outline) }
	if w := s.options.CertificateWriter; w != nil {
		return write(w)
	}
	return atomicfile.Write(s.options.Certificate, write)
}

func (c *checkpointer) close() {
	if c.journal != nil {
		c.journal.Close()
	}
	if c.unlock != nil {
		c.unlock()
	}
}
