package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/iepm"
	"github.com/maxcut/maxcut/internal/command/report"
	"github.com/maxcut/maxcut/internal/support/atomicfile"
	"github.com/maxcut/maxcut/internal/support/poll"
)

type sdpCommand struct {
	json, quiet bool
	output      string
	settings    iepm.Settings
}

func newSDPCommand() *cobra.Command {
	s := &sdpCommand{}
	cmd := &cobra.Command{
		Use:   "sdp FILE",
		Short: "Solve a semidefinite program in the SDPA sparse format",
		Long: `Solve a semidefinite program in the SDPA sparse format:

  primal:  minimise c·x    subject to  X = Σ xₖFₖ − F₀ ⪰ 0
  dual:    maximise F₀•Y   subject to  Fₖ•Y = cₖ,  Y ⪰ 0

The status is optimal when all six DIMACS errors are within the tolerance. At a
limit, after Ctrl-C or when the status is inaccurate, the result is the best point
met. The objectives are floating-point estimates; "maxcut bound" certifies a bound.

The file of --output has x on its first line, and then a line "matrix block row
column value" for each entry in the upper triangles of X (matrix 1) and Y (2).`,
		Example: `  maxcut sdp theta1.dat-s
  maxcut sdp maxG11.dat-s --method pdim --json --output maxG11.sol`,
		Args: cobra.ExactArgs(1),
		RunE: s.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&s.json, "json", false, "print the result as one JSON object")
	flags.BoolVarP(&s.quiet, "quiet", "q", false, "print only warnings and errors on standard error")
	flags.StringVarP(&s.output, "output", "o", "", "write the solution to `FILE`")
	choiceVar(cmd, &s.settings.Method, "method", "interior and exterior steps, or interior steps only",
		choice[iepm.Method]{"iepm", iepm.IEPM}, choice[iepm.Method]{"pdim", iepm.PDIM})
	flags.Float64Var(&s.settings.Tolerance, "tolerance", 0, "relative violation at which a point is optimal (default 1e-7)")
	flags.IntVar(&s.settings.IterationLimit, "iteration-limit", 0, "stop after this many steps of both phases (default 300)")
	DurationVar(cmd, &s.settings.TimeLimit, "time-limit", "stop after this long, such as 90s or 2h; a bare number is seconds")
	return cmd
}

func (s *sdpCommand) run(cmd *cobra.Command, args []string) error {
	if tolerance := s.settings.Tolerance; !(tolerance >= 0 && tolerance < 1) {
		return UsageError(fmt.Errorf("--tolerance must be at least 0 and under 1: %v", tolerance))
	}
	if s.settings.IterationLimit < 0 {
		return UsageError(fmt.Errorf("--iteration-limit must not be negative: %d", s.settings.IterationLimit))
	}
	if err := checkPaths(cmd, args[0], nil, []string{"output"}); err != nil {
		return err
	}
	name := args[0]
	if name == "-" {
		name = "standard input"
	}
	p, err := poll.Await(cmd.Context(), func() (*iepm.Problem, error) { return readSDP(cmd, args[0], name) })
	if err != nil {
		return UsageError(err)
	}
	if !s.quiet {
		fmt.Fprintf(cmd.ErrOrStderr(), "%s: %s\n", report.Printable(name), describeSDP(p))
		s.settings.Observe = func(i iepm.Iteration) { logSDPStep(cmd.ErrOrStderr(), i) }
	}
	r, err := iepm.Solve(cmd.Context(), p, s.settings)
	if err != nil {
		return UsageError(fmt.Errorf("%s: %w", name, err))
	}
	if r.Status == iepm.Inaccurate {
		warn(cmd, "the tolerance was not reached: the best point violates the optimality conditions by %.1e", r.Violation)
	}
	return outputError(s.deliver(cmd, r))
}

func readSDP(cmd *cobra.Command, path, name string) (*iepm.Problem, error) {
	if path == "-" {
		return iepm.ReadSDPA(cmd.InOrStdin(), name)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return iepm.ReadSDPA(file, name)
}

func describeSDP(p *iepm.Problem) string {
	order := 0
	for _, n := range p.Blocks {
		order += max(n, -n)
	}
	return fmt.Sprintf("SDPA sparse, constraints %d, blocks %d, total order %d", len(p.Constraints), len(p.Blocks), order)
}

// logSDPStep prints a row of the iteration log. Here and in sdpResult primal and
// dual change places, since SDPA's primal problem is package iepm's dual.
func logSDPStep(w io.Writer, i iepm.Iteration) {
	if i.Index == 1 {
		fmt.Fprintf(w, "%4s %-8s %16s %16s %8s %8s %9s %6s %6s %8s\n",
			"step", "phase", "primal", "dual", "p.infeas", "d.infeas", "violation", "p.step", "d.step", "seconds")
	}
	fmt.Fprintf(w, "%4d %-8s %16.8e %16.8e %8.1e %8.1e %9.1e %6.3f %6.3f %8.3f\n",
		i.Index, i.Phase, 0-i.DualObjective, 0-i.PrimalObjective, i.DualResidual, i.PrimalResidual,
		i.Violation, i.DualStep, i.PrimalStep, i.Elapsed.Seconds())
}

// deliver writes the solution and prints the result, each even if the other fails.
// The file comes first, since a reader of standard output may keep the process waiting.
func (s *sdpCommand) deliver(cmd *cobra.Command, r *iepm.Result) error {
	var fileErr error
	if s.output != "" {
		fileErr = atomicfile.Write(s.output, func(w io.Writer) error { return iepm.WriteSDPASolution(w, r.Point) })
	}
	if s.json {
		return errors.Join(fileErr, writeJSON(cmd, newSDPResult(r)))
	}
	_, err := io.WriteString(cmd.OutOrStdout(), newSDPResult(r).text())
	return errors.Join(fileErr, err)
}

// An sdpResult is the JSON of sdp, in SDPA's words and signs.
type sdpResult struct {
	Status             iepm.Status `json:"status"`
	PrimalObjective    float64     `json:"primal_objective"`
	DualObjective      float64     `json:"dual_objective"`
	InteriorIterations int         `json:"interior_iterations"`
	ExteriorIterations int         `json:"exterior_iterations"`
	Errors             [6]float64  `json:"dimacs_errors"`
	Seconds            float64     `json:"seconds"`
}

func newSDPResult(r *iepm.Result) sdpResult {
	status := r.Status
	switch status {
	case iepm.PrimalInfeasible:
		status = iepm.DualInfeasible
	case iepm.DualInfeasible:
		status = iepm.PrimalInfeasible
	}
	return sdpResult{
		Status:             status,
		PrimalObjective:    0 - r.DualObjective, // which is never −0
		DualObjective:      0 - r.PrimalObjective,
		InteriorIterations: r.InteriorIterations,
		ExteriorIterations: r.ExteriorIterations,
		Errors:             r.Errors,
		Seconds:            float64(r.Elapsed.Microseconds()) / 1e6,
	}
}

func (r sdpResult) text() string {
	var text strings.Builder
	fmt.Fprintf(&text, "status  %s\n", r.Status)
	// The objectives of a ray say nothing about the problem.
	if r.Status != iepm.PrimalInfeasible && r.Status != iepm.DualInfeasible {
		fmt.Fprintf(&text, "primal  %.10g\ndual    %.10g\n", r.PrimalObjective, r.DualObjective)
		fmt.Fprintf(&text, "errors  %s\n", strings.Trim(fmt.Sprintf("%.1e", r.Errors), "[]"))
	}
	fmt.Fprintf(&text, "steps   %d interior, %d exterior\n", r.InteriorIterations, r.ExteriorIterations)
	fmt.Fprintf(&text, "time    %.3fs\n", r.Seconds)
	return text.String()
}
