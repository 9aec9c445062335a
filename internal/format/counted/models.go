package counted

import (
	"errors"

	"github.com/maxcut/maxcut/internal/format"
)

// ReadSparseQUBO returns the reader of a format whose entries off the diagonal count
// factor times. Biq Mac, MQLib and QOBLIB list one triangle of a symmetric Q, so
// theirs count twice. In a .bq file they are doubled already.
func ReadSparseQUBO(sense string, factor float64) func(*format.Source) (*format.Record, error) {
	return func(s *format.Source) (*format.Record, error) {
		e, q := readTerms(s, "variable", factor == 2), format.Record{Kind: format.KindQUBO, Sense: sense}
		if before := len(e.List); factor == 1 {
			e.MergeTerms()
		} else {
			e.MergeSymmetric("give --format bq to count each entry once, as in xᵀQx")
			if len(e.List) < before {
				s.Warn("both triangles of Q are listed, so each entry counts once rather than twice")
			}
		}
		if s.Format == format.QS {
			q.Offset = s.CommentedOffset()
		}
		return e.Model(q, factor)
	}
}

func readTerms(s *format.Source, variable string, ordered bool) *format.Entries {
	e := &format.Entries{Source: s, Ordered: ordered}
	if promised := readCounted(s, e, variable, variable+"s", "entries"); e.Listed != promised {
		s.Fail(s.Miscount("entries", promised, e.Listed))
	}
	return e
}

// ReadQubist reads couplings, and fields on the diagonal, of spins that are numbered from 0.
func ReadQubist(s *format.Source) (*format.Record, error) {
	e := readTerms(s, "spin", false)
	e.MergeTerms()
	return e.Model(format.Record{Kind: format.KindIsing}, 1)
}

// ReadSpinGlass reads interactions, of which a positive one favours equal spins.
func ReadSpinGlass(s *format.Source) (*format.Record, error) {
	e := readTerms(s, "spin", false)
	if e.Loops > 0 {
		return nil, s.At(e.LoopLine, errors.New("a spin interacts with itself, and the format has no fields; give --format qubist if the diagonal holds them"))
	}
	s.Note("the energy is minus the sum of J·s·s")
	e.MergeTerms()
	return e.Model(format.Record{Kind: format.KindIsing}, -1)
}

// WriteTerms returns the writer of "n m" and the terms, for a format that numbers
// from first and whose entries off the diagonal count factor times.
func WriteTerms(first int, factor float64) func(*format.Sink, *format.Record) error {
	return func(w *format.Sink, m *format.Record) error {
		if w.Format == format.SpinGlass && len(m.Linear) > 0 {
			return w.CannotHold("fields")
		}
		if w.Format == format.QS {
			w.Printf("# ObjectiveOffset %s\n", format.FormatNumber(m.Offset))
		}
		w.Printf("%d %d\n", m.N, len(m.Linear)+len(m.Pairs))
		for t := range m.InOrder() {
			if t.U != t.V {
				t.Weight /= factor
			}
			w.Entry(t.U+first, t.V+first, t.Weight)
		}
		return nil
	}
}
