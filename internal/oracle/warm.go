package oracle

import (
	"math"
	"math/rand/v2"
	"slices"
	"unsafe"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/oracle/rlt"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// A WarmStart holds the vectors, inequalities and multipliers with which a query
// ended. A poor one costs time and never makes a bound wrong.
type WarmStart struct {
	signs            []int8
	rank             int
	vectors          []int16 // in units of 1/vectorUnit
	diagonal         []float32
	inequalities     []inequality.Inequality
	long             []inequality.Long
	penalty, barrier float32 // as in a point
	rows             rlt.Multipliers
	// The oracle's units and its Σ|w| in them. The mass is zero if the encoding did not have them.
	exponent int
	mass     float64
}

const (
	vectorUnit = 32000
	// A graph whose Σ|w| differs from the warm start's by this factor is taken to be in other units.
	// Under it, some weights have changed, and the multipliers of the others should not.
	otherUnits = 1.5
)

// rescaling returns what turns the multipliers of s into the units of an oracle, which may be
// of another graph, and whether they stand for as much weight as before.
func (s *WarmStart) rescaling(o *Oracle) (by float64, sameWeight bool) {
	if !(s.mass > 0) {
		return 1, true
	}
	by = math.Ldexp(1, s.exponent-o.exponent)
	if ratio := o.mass / (by * s.mass); !(ratio < otherUnits && ratio > 1/otherUnits) {
		return o.mass / s.mass, false
	}
	return by, true
}

// warmStart copies the point. It shares signs, and proved too if that is the point's list.
func (w *Workspace) warmStart(signs []int8, proved []inequality.Inequality) *WarmStart {
	p := &w.point
	s := &WarmStart{
		signs: signs, rank: p.rank, vectors: make([]int16, len(p.vectors)), diagonal: slices.Clone(p.diagonal),
		inequalities: proved, long: p.long, penalty: p.penalty, barrier: p.barrier, exponent: w.oracle.exponent, mass: w.oracle.mass,
	}
	if w.hasRows {
		s.rows = w.rows.Multipliers()
	}
	if !slices.Equal(proved, p.inequalities) {
		s.inequalities = slices.Clone(p.inequalities)
	}
	for i, x := range p.vectors {
		s.vectors[i] = int16(x * vectorUnit)
	}
	return s
}

// Vertices returns the size of the graph that s comes from.
func (s *WarmStart) Vertices() int { return len(s.signs) }

// Size returns the memory that s holds, in bytes.
func (s *WarmStart) Size() int {
	if s == nil {
		return 0
	}
	return int(unsafe.Sizeof(*s)) + cap(s.signs) + 2*cap(s.vectors) + 4*cap(s.diagonal) + len(s.long)*(32+2*len(s.diagonal)) +
		int(unsafe.Sizeof(inequality.Inequality{}))*cap(s.inequalities) + s.rows.Size()
}

// inherit makes the query's warm start the workspace's point, with at least that
// many columns and a multiple of step. Without a warm start the rows are random.
func (w *Workspace) inherit(columns, step int) {
	nd, p, warm := &w.node, &w.point, w.query.Warm
	if warm != nil {
		columns = max(columns, warm.rank)
	}
	p.rank = (columns + step - 1) / step * step
	w.start.vectors = buffer.Resize(w.start.vectors, nd.order*p.rank)
	p.vectors, p.diagonal, p.inequalities = w.start.vectors, buffer.Resize(p.diagonal, nd.order), nil
	p.long = nil
	clear(p.vectors)
	clear(p.diagonal)
	if warm != nil {
		w.carryOver(warm)
	}
	for i := range nd.order {
		fillOut(p.vectors[i*p.rank:][:p.rank], warm, &w.random)
	}
	kernel.Retract(p.rank, p.vectors, p.vectors, 0, p.vectors)
}

// fillOut puts noise in the columns that a warm start left empty.
func fillOut(row []float32, warm *WarmStart, random *rand.PCG) {
	norm := float32(math.Sqrt(float64(kernel.Dot(row, row))))
	if !(norm > 1e-12 && norm < 1e12) {
		factored.Noise(row, 1, random)
		return
	}
	factored.Noise(row[warm.rank:], factored.WidenNoise*norm, random)
}

// carryOver maps each index of the warm start's node to a signed index of this
// one. Rows that meet are averaged by their dual diagonal.
func (w *Workspace) carryOver(warm *WarmStart) {
	nd, p := &w.node, &w.point
	old := make([]int32, len(warm.signs))
	order := model.Number(old, warm.signs)
	to, mapped := make([]inequality.Term, order), make([]bool, order)
	for v, i := range old {
		j, sign := int(nd.index[v]), (warm.signs[v]|1)*(nd.signs[v]|1)
		if mapped[i] && j == 0 && nd.anchored {
			continue
		}
		mapped[i], to[i] = true, inequality.Term(2*j+int(1-sign)/2)
		firmness := max(warm.diagonal[i], -warm.diagonal[i]) + 1e-9
		p.diagonal[j] += firmness
		row, by := p.vectors[j*p.rank:][:warm.rank], float32(sign)*firmness/vectorUnit
		for r, x := range warm.vectors[int(i)*warm.rank:][:warm.rank] {
			row[r] += by * float32(x)
		}
	}
	if w.isTight() {
		w.start.inequalities = w.merger.Merge(w.start.inequalities, warm.inequalities, to)
		p.inequalities, p.long = w.start.inequalities, inequality.MergeLong(warm.long, to, nd.order)
		if by, _ := warm.rescaling(w.oracle); by != 1 {
			p.scaleMultipliers(by)
		}
	}
}
