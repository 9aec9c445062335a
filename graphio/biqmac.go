package graphio

// The QUBO formats of Biq Mac and MQLib list one triangle of a symmetric Q, so
// an entry off the diagonal counts twice. In a .bq file it is doubled already.

func readSparseQUBO(sense Sense, factor float64) func(*source) (*Problem, error) {
	return func(s *source) (*Problem, error) {
		e := entries{s: s, ordered: factor == 2}
		promised, err := readCounted(s, &e, "variable", "variables", "entries")
		if err != nil {
			return nil, err
		}
		if e.listed != promised {
			return nil, s.miscount("entries", promised, e.listed)
		}
		if factor == 1 {
			e.mergeTerms()
			return e.qubo(QUBO{Sense: sense}, factor)
		}
		before := len(e.list)
		if err := e.mergeSymmetric("give --format bq to count each entry once, as in xᵀQx"); err != nil {
			return nil, err
		}
		if len(e.list) < before {
			s.warn("both triangles of Q are listed, so each entry counts once rather than twice")
		}
		return e.qubo(QUBO{Sense: sense}, factor)
	}
}

func writeSparseQUBO(factor float64) func(*sink, *polynomial) error {
	return func(w *sink, m *polynomial) error {
		w.printf("%d %d\n", m.n, len(m.linear)+len(m.pairs))
		for t := range m.inOrder() {
			if t.U != t.V {
				t.Weight /= factor
			}
			w.entry(t.U+1, t.V+1, t.Weight)
		}
		return nil
	}
}
