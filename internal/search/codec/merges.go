package codec

import (
	"errors"
	"math"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/wire"
)

// WriteMerges encodes the merges of a contraction.
func WriteMerges(w *wire.Writer, merges []model.Merge) {
	w.Count(len(merges))
	for _, m := range merges {
		w.Count(int(m.U))
		code := uint64(m.V) << 1
		if m.Opposite {
			code++
		}
		w.Uint(code)
	}
}

// ReadMerges decodes merges, which CheckMerges has yet to accept.
func ReadMerges(r *wire.Reader) (merges []model.Merge) {
	for range r.Count(2) {
		u, code := r.Index(), r.Uint(math.MaxUint32)
		merges = append(merges, model.Merge{U: int32(u), V: int32(code >> 1), Opposite: code&1 == 1})
	}
	return merges
}

// CheckMerges makes sure that merges fit a component with that many vertices.
func CheckMerges(merges []model.Merge, vertices int) error {
	for _, m := range merges {
		if int(max(m.U, m.V)) >= vertices {
			return errors.New("it merges a vertex that does not exist")
		}
	}
	return nil
}
