package relax

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/oracle"
)

// Method is a form of the interior-exterior point method.
type Method int

const (
	// Factored, the low-rank form, applies barrier and penalty at once to X = VVᵀ. It is by far the faster.
	Factored Method = iota
	// Newton uses package iepm. It suits graphs of up to about 50 vertices.
	Newton
)

// String returns "factored" or "newton", as the command line spells them.
func (m Method) String() string { return nameOf("Method", int(m), "factored", "newton") }

func nameOf(kind string, value int, names ...string) string {
	if value < 0 || value >= len(names) {
		return fmt.Sprintf("%s(%d)", kind, value)
	}
	return names[value]
}

// Form is the way in which the Factored method holds a tight relaxation.
type Form int

const (
	// FormAuto chooses for each query, by the number of free vertices and of their edges.
	FormAuto Form = iota
	// FormDense holds whole matrices, and tries all triangle inequalities. Above 3,000
	// free vertices it is the same as FormAuto.
	FormDense
	// FormSparse holds only the entries that edges and inequalities name, and looks for
	// inequalities among vertices that are near each other.
	FormSparse
)

// String returns "auto", "dense" or "sparse".
func (f Form) String() string { return nameOf("Form", int(f), "auto", "dense", "sparse") }

// Settings configure an Oracle. The zero value uses the low-rank form.
type Settings struct {
	Method Method
	Form   Form
	// Seed decides the starting points and the search for inequalities.
	Seed uint64
}

// Relaxation says how much of the cut polytope a bound knows.
type Relaxation int

const (
	// Tight adds hypermetric inequalities (triangle, pentagonal and longer ones) to Basic.
	Tight Relaxation = iota
	// Basic asks only that X be positive semidefinite with a unit diagonal.
	Basic
)

// String returns "tight" or "basic", as the command line spells them.
func (r Relaxation) String() string { return nameOf("Relaxation", int(r), "tight", "basic") }

// A Query asks for a bound on the cuts that obey some fixed signs. The zero
// value asks for a tight bound on all cuts.
type Query struct {
	// Signs is empty or has an entry for each vertex: +1 or −1 to fix its side,
	// and 0 to leave it free.
	Signs []int8

	Relaxation Relaxation

	// Cutoff, if not nil, lets the call stop once it has a bound below *Cutoff,
	// or once that looks too far off to be worth the work. With integer weights, a
	// search passes the weight of its best cut plus 1.
	Cutoff *float64

	// Tolerance is a relative accuracy at which to stop. A basic bound ends that
	// close to the relaxation's value; a tight one ends when several rounds have
	// gained less. Zero means 1e-6 for Basic, and for Tight 1e-4 if there is no cutoff.
	Tolerance float64

	// Warm, if not nil, comes from an earlier answer about a graph with as many
	// vertices. Any signs and weights will do, and the nearer they are to this query's,
	// the more work it saves. In a search, the parent's serves best.
	Warm *WarmStart

	// Incumbent, if not empty, is a good cut. It never affects validity, but
	// when it is optimal it can lead to the bound sooner.
	Incumbent []bool

	// Observe, if not nil, is called after each round, on the calling goroutine.
	// It may change *Cutoff and the entries of Incumbent.
	Observe func(*Round)

	// Workers, if not nil, is asked before each round of a tight relaxation how many
	// goroutines that round may use, the calling one included. With more than one,
	// equal queries may get slightly different answers.
	Workers func() int
}

// An Oracle bounds the cuts of one graph.
type Oracle struct {
	inner *oracle.Oracle
	graph *model.Component // with any constraints
	idle  sync.Pool        // of workspaces
}

// New sets up an oracle, in time and memory linear in the size of g.
func New(g *graphio.Graph, s Settings) (*Oracle, error) { return newOracle(g, nil, s) }

func newOracle(g *graphio.Graph, rows []model.Row, s Settings) (*Oracle, error) {
	switch {
	case g == nil:
		return nil, errors.New("relax: no graph")
	case s.Method != Factored && s.Method != Newton:
		return nil, fmt.Errorf("relax: unknown method %d", s.Method)
	case s.Form < FormAuto || s.Form > FormSparse:
		return nil, fmt.Errorf("relax: unknown form %d", s.Form)
	case s.Method == Newton && len(rows) > 0:
		return nil, errors.New("relax: the Newton method takes no constraints")
	}
	settings := oracle.Settings{Newton: s.Method == Newton, Form: oracle.Form(s.Form), Seed: s.Seed}
	return &Oracle{inner: oracle.New(g, oracle.Rows{Stated: rows}, settings), graph: &model.Component{Graph: g, Rows: rows}}, nil
}

// Bound answers a query. It fails only if the query is invalid. If ctx ends, it
// returns within about 0.1 s, with an answer marked as interrupted. Up to 300 free
// vertices, that has the bound of the last round. Above that, it has the best bound
// certified so far: a query without a cutoff certifies one now and then, and
// [Round.Certify] does so on demand.
func (o *Oracle) Bound(ctx context.Context, q Query) (*Answer, error) {
	if err := o.check(&q); err != nil {
		return nil, fmt.Errorf("relax: %w", err)
	}
	query := oracle.Query{
		Signs: q.Signs, Basic: q.Relaxation == Basic, Cutoff: q.Cutoff, Tolerance: q.Tolerance,
		Warm: (*oracle.WarmStart)(q.Warm), Incumbent: q.Incumbent, Workers: q.Workers,
	}
	if q.Observe != nil {
		query.Observe = func(r *oracle.Round) { q.Observe(&Round{r.Index, r.Estimate, r}) }
	}
	if len(o.graph.Rows) > 0 {
		return o.boundConstrained(ctx, query)
	}
	return o.bound(ctx, query)
}

func (o *Oracle) bound(ctx context.Context, q oracle.Query) (*Answer, error) {
	w, ok := o.idle.Get().(*oracle.Workspace)
	if !ok {
		w = o.inner.NewWorkspace()
	}
	a, err := w.Bound(ctx, q)
	if err != nil {
		return nil, fmt.Errorf("relax: %w", err)
	}
	o.idle.Put(w)
	return &Answer{a.Bound, a.Interrupted, a.Branch, a.Prefer, a.Anchor, (*WarmStart)(a.Warm), *a}, nil
}

func (o *Oracle) check(q *Query) error {
	n, warm := o.graph.Order(), (*oracle.WarmStart)(q.Warm)
	switch {
	case len(q.Signs) != 0 && len(q.Signs) != n:
		return fmt.Errorf("%d signs for %d vertices", len(q.Signs), n)
	case len(q.Incumbent) != 0 && len(q.Incumbent) != n:
		return fmt.Errorf("an incumbent of %d entries for %d vertices", len(q.Incumbent), n)
	case warm != nil && warm.Vertices() != n:
		return fmt.Errorf("a warm start from a graph of %d vertices, not %d", warm.Vertices(), n)
	case q.Relaxation != Tight && q.Relaxation != Basic:
		return fmt.Errorf("unknown relaxation %d", q.Relaxation)
	case !(q.Tolerance >= 0 && q.Tolerance < 1):
		return fmt.Errorf("the tolerance must be at least 0 and under 1, not %v", q.Tolerance)
	case q.Cutoff != nil && math.IsNaN(*q.Cutoff):
		return errors.New("the cutoff is not a number")
	}
	for v, s := range q.Signs {
		if s < -1 || s > 1 {
			return fmt.Errorf("the sign of vertex %d is %d, not −1, 0 or +1", v, s)
		}
	}
	return nil
}
