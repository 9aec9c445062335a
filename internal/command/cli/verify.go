package cli

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/command/report"
	"github.com/maxcut/maxcut/internal/support/poll"
)

type verifyCommand struct {
	input inputFlags
	json  bool

	requireOptimal bool
	tolerance      float64
	cutoff         *float64
}

func newVerifyCommand() *cobra.Command {
	v := &verifyCommand{}
	cmd := &cobra.Command{
		Use:   "verify FILE CERTIFICATE",
		Short: "Check a certificate in exact arithmetic",
		Long: `Check, in exact arithmetic, a certificate that "maxcut solve --certificate" wrote
for the problem in FILE. Give the flags with which solve read FILE, such as --sense.
Either path may be - for standard input.

The status is optimal if the certificate proves an optimum, infeasible if it proves
that nothing obeys the constraints, and bounded if it proves a bound and leaves a gap,
as that of a run stopped at a limit does.
The exit status is 0 for these, 1 if the certificate does not hold, and 2 for bad usage
or a file that cannot be read. With --require-optimal it is 1 for bounded too.`,
		Example: `  maxcut solve graph.mc --certificate graph.proof
  maxcut verify graph.mc graph.proof`,
		Args: cobra.ExactArgs(2),
		RunE: v.run,
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().BoolVar(&v.json, "json", false, "print the result as one JSON object")
	cmd.Flags().BoolVar(&v.requireOptimal, "require-optimal", false, "exit 1 unless the certificate proves an optimum, infeasibility or the cutoff")
	parsedVar(cmd, &v.cutoff, "cutoff", "V", "give the status cutoff if the certificate proves that nothing is better than V", parseOptional)
	toleranceVar(cmd, &v.tolerance)
	cmd.Flags().BoolP("quiet", "q", false, "print only warnings and errors on standard error")
	v.input.register(cmd)
	return cmd
}

// An acceptance is the JSON of a certificate that holds.
type acceptance struct {
	Valid   bool            `json:"valid"`
	Status  string          `json:"status"`
	Exact   bool            `json:"exact"`
	Sense   string          `json:"sense"`
	Value   nullable        `json:"value"`
	Bound   nullable        `json:"bound"`
	Gap     nullable        `json:"gap"`
	Side    []string        `json:"side"`
	Values  json.RawMessage `json:"values,omitempty"`
	Leaves  int64           `json:"leaves"`
	Seconds float64         `json:"seconds"`
}

// A rejection is the JSON of one that does not.
type rejection struct {
	Valid  bool   `json:"valid"`
	Status string `json:"status"`
	Reason string `json:"reason"`
}

func (v *verifyCommand) run(cmd *cobra.Command, args []string) error {
	ctx, name, certificate := cmd.Context(), args[1], cmd.InOrStdin()
	switch {
	case !(0 <= v.tolerance && v.tolerance < 1):
		return UsageError(fmt.Errorf("--tolerance must be at least 0 and below 1, not %v", v.tolerance))
	case name == "-" && args[0] == "-":
		return UsageError(errors.New("FILE and CERTIFICATE cannot both be standard input"))
	case name == "-":
		name = "standard input"
	default:
		file, err := poll.Await(ctx, func() (*os.File, error) { return os.Open(name) })
		if err != nil {
			return UsageError(err)
		}
		defer file.Close()
		certificate = &cancellableReader{ctx: ctx, source: file}
	}
	p, err := poll.Await(ctx, func() (*graphio.Problem, error) { return v.input.read(cmd, args[0]) })
	if err != nil {
		return err
	}

	start := time.Now()
	options := bnb.VerifyOptions{Tolerance: v.tolerance, Warn: func(err error) { warn(cmd, "%s: %v", name, err) }}
	verdict, err := bnb.VerifyWith(ctx, p, certificate, options)
	if err != nil {
		err = cmp.Or(errors.Unwrap(err), err) // the cause, without "checking the certificate"
	}
	_, unreadable := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil:
		if err := outputError(v.accept(cmd, p, verdict, time.Since(start))); err != nil || verdict.Optimal || verdict.Infeasible || v.provesCutoff(p, verdict) || !v.requireOptimal {
			return err
		}
		return fmt.Errorf("%s holds but does not prove an optimum, which --require-optimal asks for", name)
	case ctx.Err() != nil:
		return ctx.Err()
	case unreadable:
		return UsageError(err)
	}
	refusal := fmt.Errorf("%s is rejected: %w", name, err)
	if v.json {
		return errors.Join(refusal, writeJSON(cmd, rejection{Status: "rejected", Reason: err.Error()}))
	}
	return refusal
}

func (v *verifyCommand) provesCutoff(p *graphio.Problem, verdict bnb.Verdict) bool {
	if v.cutoff == nil || verdict.Infeasible {
		return false
	}
	return verdict.Bound == *v.cutoff || (verdict.Bound < *v.cutoff) == (p.Sense() == graphio.Maximize)
}

func (v *verifyCommand) accept(cmd *cobra.Command, p *graphio.Problem, verdict bnb.Verdict, elapsed time.Duration) error {
	a := acceptance{
		Valid: true, Status: "bounded", Exact: verdict.Exact, Sense: p.Sense().String(),
		Value: nullable(unsignedZero(verdict.Value)), Bound: nullable(unsignedZero(verdict.Bound)), Gap: nullable(verdict.Gap),
		Leaves: verdict.Leaves, Seconds: float64(elapsed.Microseconds()) / 1e6,
	}
	meaning := ": the certificate holds, but does not prove the value optimal"
	solved := !math.IsInf(verdict.Value, 0)
	switch {
	case solved:
		a.Side, a.Values = namesSet(p, verdict.Assignment), valuesJSON(p, verdict.Values)
	case verdict.Infeasible:
		a.Status, meaning = "infeasible", ": the certificate holds"
	default:
		meaning = ": the certificate holds, but has no solution"
	}
	if verdict.Optimal {
		a.Status, meaning = "optimal", ": the certificate holds"
		if !verdict.Exact {
			meaning = " to a tolerance, not exactly" + meaning
		}
	}
	if v.provesCutoff(p, verdict) {
		a.Status, meaning = "cutoff", ": the certificate holds, and nothing is better than "+report.Number(*v.cutoff)
	}
	if v.json {
		return writeJSON(cmd, a)
	}

	direction := " (upper)"
	if verdict.Infeasible {
		direction = ""
	} else if p.Sense() == graphio.Minimize {
		direction = " (lower)"
	}
	var text strings.Builder
	line := func(label, value string) { fmt.Fprintf(&text, "%-7s %s\n", label, value) }
	line("status", a.Status+meaning)
	line("value", report.Number(float64(a.Value)))
	line("bound", report.Number(float64(a.Bound))+direction)
	gap := report.Percent(verdict.Gap)
	if !verdict.Exact && solved {
		gap += fmt.Sprintf(" (%.3g absolute)", math.Abs(verdict.Bound-verdict.Value))
	}
	line("gap", gap)
	line("leaves", strconv.FormatInt(a.Leaves, 10))
	line("time", report.Clock(elapsed))
	_, err := io.WriteString(cmd.OutOrStdout(), text.String())
	return err
}
