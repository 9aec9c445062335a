package checkpoint

import (
	"errors"
	"math/big"

	"github.com/maxcut/maxcut/internal/support/wire"
)

func (s *Snapshot) writeLists(w *wire.Writer) {
	w.Count(s.Wanted.Cuts)
	if s.Wanted.Cuts == 0 {
		return
	}
	w.Flag(s.Wanted.Ties)
	w.Flag(s.Wanted.Count)
	for _, c := range s.Tree.Components {
		var count []byte
		if c.Count != nil {
			count = c.Count.Bytes()
		}
		w.Bytes(count)
		w.Count(len(c.List))
		for _, side := range c.List {
			w.Bits(side)
		}
	}
}

func (s *Snapshot) readLists(r *wire.Reader) {
	s.Wanted.Cuts = r.Index()
	if s.Wanted.Cuts == 0 {
		return
	}
	s.Wanted.Ties, s.Wanted.Count = r.Flag(), r.Flag()
	for i := range s.Tree.Components {
		c := &s.Tree.Components[i]
		if count := r.Bytes(); len(count) > 0 {
			c.Count = new(big.Int).SetBytes(count)
		}
		for range r.Count(1) {
			c.List = append(c.List, r.Bits())
			if len(c.List[len(c.List)-1]) != len(c.Side) {
				r.Fail(errors.New("it lists a cut of the wrong size"))
			}
		}
	}
}
