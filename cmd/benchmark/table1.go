package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/iepm"
	"github.com/maxcut/maxcut/internal/command/cli"
)

// A methodTable compares the interior method with the interior-exterior one.
type methodTable struct {
	vertices  []int
	seed      uint64
	repeat    int
	tolerance float64
}

func newTable1Command() *cobra.Command {
	var t methodTable
	cmd := &cobra.Command{
		Use:   "table1 [SDPA FILE]...",
		Short: "Compare the interior and interior-exterior methods on semidefinite programs",
		Long: `Redo Table 1 of Derkaoui, Lehireche and Khobzaoui as a Markdown table. It solves
the basic relaxation of generated complete graphs, with weights from 1 to 10, and
then each file, by interior steps alone (pdim) and with exterior ones (iepm).

Times are those of the solver, on one core. t is the KKT violation at the end; a
status other than optimal follows it. The exit status is 1 if the two methods both
end optimal and disagree.`,
		Example: `  benchmark table1 maxG11.dat-s maxG32.dat-s maxG51.dat-s
  benchmark table1 --vertices 200,400 --tolerance 1e-12`,
		RunE: t.run,
	}
	cmd.Flags().IntSliceVar(&t.vertices, "vertices", []int{200, 400, 500, 700, 800, 900, 1000, 1500}, "sizes of the complete graphs; 0 for none")
	cmd.Flags().Uint64Var(&t.seed, "seed", 1, "seed of the graphs")
	cmd.Flags().IntVar(&t.repeat, "repeat", 1, "runs of each method; the fastest counts")
	cmd.Flags().Float64Var(&t.tolerance, "tolerance", 1e-7, "relative violation at which a point is optimal")
	return cmd
}

func (t *methodTable) run(cmd *cobra.Command, paths []string) error {
	if t.repeat < 1 || !(t.tolerance > 0 && t.tolerance < 1) || slices.ContainsFunc(t.vertices, func(n int) bool { return n < 0 }) {
		return cli.UsageError(errors.New("--repeat must be at least 1, --tolerance between 0 and 1, and --vertices not negative"))
	}
	// A bad file is found before the minutes that the graphs take.
	files := make([]*iepm.Problem, len(paths))
	for i, path := range paths {
		var err error
		files[i], err = readSDPA(path)
		if err != nil {
			return cli.UsageError(err)
		}
	}
	if _, err := io.WriteString(cmd.OutOrStdout(),
		"| Problem | m | Value | pdim steps | pdim s | pdim t | iepm interior | iepm exterior | iepm s | iepm t |\n"+
			"|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n"); err != nil {
		return err
	}
	for _, n := range t.vertices {
		if n == 0 {
			continue
		}
		g, err := graphio.Generate(graphio.GenerateOptions{Family: graphio.FamilyComplete, Vertices: n, Seed: t.seed})
		if err != nil {
			return cli.UsageError(err)
		}
		if err := t.row(cmd, fmt.Sprint("Max", n), basicRelaxation(g)); err != nil {
			return err
		}
	}
	for i, p := range files {
		name, _, _ := strings.Cut(filepath.Base(paths[i]), ".dat")
		if err := t.row(cmd, name, p); err != nil {
			return err
		}
	}
	return nil
}

func (t *methodTable) row(cmd *cobra.Command, name string, p *iepm.Problem) error {
	var fastest [2]*iepm.Result
	for range t.repeat {
		for i, method := range []iepm.Method{iepm.PDIM, iepm.IEPM} {
			runtime.GC() // so that a run does not pay for the one before
			r, err := iepm.Solve(cmd.Context(), p, iepm.Settings{Method: method, Tolerance: t.tolerance})
			if err := errors.Join(err, cmd.Context().Err()); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			r.Point = (iepm.Point{})
			if fastest[i] == nil || r.Elapsed < fastest[i].Elapsed {
				fastest[i] = r
			}
		}
	}
	interior, mixed := fastest[0], fastest[1]
	if _, err := fmt.Fprintf(cmd.OutOrStdout(), "| %s | %d | %.8g | %d | %.2f | %s | %d | %d | %.2f | %s |\n",
		name, len(p.Constraints), 0-mixed.DualObjective,
		interior.InteriorIterations, interior.Elapsed.Seconds(), violationCell(interior),
		mixed.InteriorIterations, mixed.ExteriorIterations, mixed.Elapsed.Seconds(), violationCell(mixed)); err != nil {
		return err
	}
	a, b := interior.DualObjective, mixed.DualObjective
	if interior.Status == iepm.Optimal && mixed.Status == iepm.Optimal && math.Abs(a-b) > 10*t.tolerance*(1+math.Abs(a)+math.Abs(b)) {
		return fmt.Errorf("%s: pdim finds %v and iepm %v", name, -a, -b)
	}
	return nil
}

// violationCell names the status too, in SDPA's words, unless it is optimal.
func violationCell(r *iepm.Result) string {
	switch r.Status {
	case iepm.Optimal:
		return fmt.Sprintf("%.0e", r.Violation)
	case iepm.PrimalInfeasible:
		return string(iepm.DualInfeasible)
	case iepm.DualInfeasible:
		return string(iepm.PrimalInfeasible)
	}
	return fmt.Sprintf("%.0e %s", r.Violation, r.Status)
}

func readSDPA(path string) (*iepm.Problem, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return iepm.ReadSDPA(file, path)
}

// basicRelaxation minimises −¼L•X over X ⪰ 0 with a unit diagonal.
func basicRelaxation(g *graphio.Graph) *iepm.Problem {
	n := g.NumVertices()
	p := &iepm.Problem{Blocks: []int{n}, Cost: make([]iepm.Entry, n, n+g.NumEdges())}
	for i := range n {
		p.Cost[i] = iepm.Entry{Row: i, Col: i}
		p.Constraints = append(p.Constraints, iepm.Constraint{Entries: []iepm.Entry{{Row: i, Col: i, Value: 1}}, RHS: 1})
	}
	for e := range g.Edges() {
		p.Cost[e.U].Value -= e.Weight / 4
		p.Cost[e.V].Value -= e.Weight / 4
		p.Cost = append(p.Cost, iepm.Entry{Row: e.U, Col: e.V, Value: e.Weight / 4})
	}
	return p
}
