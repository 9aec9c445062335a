package check

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/proof/certificate"
)

// A row says that Low ≤ Σ Coefficient·x_U·x_V ≤ High, where x_v is 1 if v is opposite the last vertex.
type row = problem.Row

// normalRows is the checker's own account of the constraints: in integers, in the certificate's
// numbering, and in order of their encodings. Every solution obeys them.
func (in *instance) normalRows() []row {
	number, byTerms := in.numbers(), map[string]row{}
	for _, c := range in.stated.Constraints {
		r := normalise(c, number)
		if least, most := extent(r, nil); r.Low == least && r.High == most && r.Exact == nil {
			continue
		}
		key := string(appendTerms(nil, r))
		if same, ok := byTerms[key]; ok {
			r.Low, r.High = max(r.Low, same.Low), min(r.High, same.High)
			r.Exact = append(r.Exact, same.Exact...)
		}
		byTerms[key] = r
		if r.Low > r.High {
			return []row{{Low: 1, High: 1}}
		}
	}
	keys, rows := make([]string, 0, len(byTerms)), make([]row, len(byTerms))
	for key := range byTerms {
		keys = append(keys, key)
	}
	slices.Sort(keys)
	for i, key := range keys {
		rows[i] = byTerms[key]
	}
	return rows
}

func appendTerms(b []byte, r row) []byte {
	b = binary.AppendUvarint(b, uint64(len(r.Terms)))
	for _, t := range r.Terms {
		b = binary.AppendVarint(binary.AppendUvarint(binary.AppendUvarint(b, uint64(t.U)), uint64(t.V)), t.Coefficient)
	}
	return b
}

func appendRow(b []byte, r row) []byte {
	return binary.AppendVarint(binary.AppendVarint(appendTerms(b, r), r.Low), r.High)
}

// usableRows are those that a statement may name. If the problem is a bisection and nothing more,
// the mirror image of a solution is one of the same value, so a last row puts vertex 0 on the side.
func (in *instance) usableRows() []row {
	n := int64(in.problem.NumVariables())
	if in.problem.Kind() != graphio.KindCut || len(in.rows) != 1 {
		return in.rows
	}
	r := in.rows[0]
	if n == 0 || int64(len(r.Terms)) != n || 2*r.Low != n || 2*r.High != n ||
		slices.ContainsFunc(r.Terms, func(t problem.RowTerm) bool { return t.U != t.V || t.Coefficient != 1 }) {
		return in.rows
	}
	return []row{r, {Terms: r.Terms[:1], Low: 1, High: 1}}
}

// nameRows returns the place of each of a claim's rows among the usable ones.
func (in *instance) nameRows(rows []row) ([]int, error) {
	places, names := map[string]int{}, make([]int, len(rows))
	for i, r := range in.usableRows() {
		places[string(appendRow(nil, r))] = i
	}
	for k, r := range rows {
		var ok bool
		names[k], ok = places[string(appendRow(nil, r))]
		if !ok {
			return nil, fmt.Errorf("row %d of the claim is not a constraint of the problem", k)
		}
	}
	return names, nil
}

// namedRows is the inverse of nameRows.
func (in *instance) namedRows(names []int) (rows []row, err error) {
	usable := in.usableRows()
	if len(names) > len(usable) || slices.ContainsFunc(names, func(i int) bool { return i >= len(usable) }) {
		return nil, errors.New("it uses a constraint that the problem does not have")
	}
	for _, i := range names {
		rows = append(rows, usable[i])
	}
	return rows, nil
}

// checkSolution tests an assignment against the constraints as they were written, with their tolerance.
func (in *instance) checkSolution(x []bool) error {
	for k, c := range in.stated.Constraints {
		excess := new(big.Rat).Neg(c.Bound)
		for _, t := range c.Terms {
			if x[t.I] && x[t.J] {
				excess.Add(excess, t.Value)
			}
		}
		missed := excess.Sign() > 0 && c.Relation != problem.AtLeast || excess.Sign() < 0 && c.Relation != problem.AtMost
		if missed && excess.Abs(excess).Cmp(allowance(c)) > 0 {
			return fmt.Errorf("its solution breaks constraint %s", c.Label(k))
		}
	}
	return nil
}

// tolerance returns that of the problem's constraints.
func (in *instance) tolerance() problem.Tolerance {
	if len(in.stated.Constraints) == 0 {
		return problem.Tolerance{}
	}
	return in.stated.Constraints[0].Tolerance
}

// underRulesOf returns p as a certificate of that version takes it. Older ones have no tolerance by default.
func underRulesOf(version byte, p *graphio.Problem) (*graphio.Problem, error) {
	if version < certificate.ToleranceVersion && slices.ContainsFunc(problem.Of(p).Constraints, problem.Constraint.TolerantByDefault) {
		return p.WithFeasibilityTolerance(0)
	}
	return p, nil
}

// explainMismatch names the tolerance of a statement whose digest differs, if that may be the cause.
func (in *instance) explainMismatch(s *certificate.Statement) error {
	written, asked := s.Tolerance, in.tolerance()
	switch {
	case len(in.stated.Constraints) == 0, written == asked, s.Version < certificate.ToleranceVersion && asked.Value == 0:
		return errOtherProblem
	case written.Given || s.Version < certificate.ToleranceVersion:
		return fmt.Errorf("it was written with a feasibility tolerance of %v, and must be checked with the same", written.Value)
	}
	return errors.New("it was written with the default feasibility tolerance, and must be checked with the same")
}
