package cli

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/command/report"
	"github.com/maxcut/maxcut/internal/support/atomicfile"
)

// resultFlags say where the result of solve or bound goes.
type resultFlags struct {
	json, quiet bool
	output      string
}

func (f *resultFlags) register(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.json, "json", false, "print the result as one JSON object")
	cmd.Flags().BoolVarP(&f.quiet, "quiet", "q", false, "print only warnings and errors on standard error")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write the best cut to `FILE` as CSV, or the result if the name ends in .json")
}

// deliver writes the cut and prints the result, each even if the other fails.
// The file comes first, since a closed pipe on standard output ends the process.
func (f *resultFlags) deliver(cmd *cobra.Command, p *graphio.Problem, r bnb.Result) error {
	var fileErr error
	asJSON := strings.EqualFold(filepath.Ext(f.output), ".json")
	if f.output != "" && !asJSON && !hasSolution(r) {
		warn(cmd, "there is no solution, so %s was not written", f.output)
	} else if f.output != "" {
		fileErr = atomicfile.Write(f.output, func(w io.Writer) error {
			if asJSON {
				return writeResultJSON(w, p, r)
			}
			if r.Values != nil {
				return graphio.WriteValues(w, p, r.Values)
			}
			return graphio.WriteCut(w, p, r.Assignment)
		})
	}
	if f.json {
		return errors.Join(fileErr, writeResultJSON(cmd.OutOrStdout(), p, r))
	}
	return errors.Join(fileErr, writeResultText(clipForTerminal(cmd.OutOrStdout()), p, r))
}

func writeResultJSON(w io.Writer, p *graphio.Problem, r bnb.Result) error {
	var line bytes.Buffer
	if err := encodeJSON(&line, newCutResult(p, r)); err != nil {
		return err
	}
	return solutionList{p, r.Solutions}.writeJSON(w, line.Bytes())
}

// A cutResult is the JSON of solve and bound.
type cutResult struct {
	Status   string          `json:"status"`
	Exact    bool            `json:"exact"`
	Sense    string          `json:"sense"`
	Value    nullable        `json:"value"`
	Bound    nullable        `json:"bound"`
	Gap      nullable        `json:"gap"`
	Side     []string        `json:"side"`
	Values   json.RawMessage `json:"values,omitempty"`
	Vertices int             `json:"vertices"`
	Edges    int             `json:"edges"`
	Nodes    int64           `json:"nodes"`
	Seconds  float64         `json:"seconds"`
	// SecondsLeft is an estimate, for a search that ended early.
	SecondsLeft float64          `json:"seconds_left,omitzero"`
	Statistics  map[string]int64 `json:"statistics,omitzero"`

	// Solutions is left empty, for solutionList.writeJSON to fill.
	Solutions []listedSolution `json:"solutions,omitzero"`
	Count     string           `json:"count,omitempty"`
	Levels    []countedLevel   `json:"levels,omitzero"`
	Complete  *bool            `json:"complete,omitempty"`
}

type countedLevel struct {
	Value float64 `json:"value"`
	Count string  `json:"count"`
}

type listedSolution struct {
	Value  float64         `json:"value"`
	Side   []string        `json:"side"`
	Values json.RawMessage `json:"values,omitempty"`
}

func newCutResult(p *graphio.Problem, r bnb.Result) cutResult {
	c := cutResult{
		Status:   r.Status.String(),
		Exact:    r.Exact,
		Sense:    p.Sense().String(),
		Value:    nullable(unsignedZero(r.Value)),
		Bound:    nullable(unsignedZero(r.Bound)),
		Gap:      nullable(math.Abs(r.Gap)),
		Vertices: p.NumVariables(),
		Edges:    p.NumTerms(),
		Nodes:    r.Nodes,
		Seconds:  float64(r.Elapsed.Microseconds()) / 1e6,

		Statistics: r.Statistics,
	}
	if hasSolution(r) {
		c.Side, c.Values = namesSet(p, r.Assignment), valuesJSON(p, r.Values)
	}
	if left, ok := report.TimeLeft(r.Trace); ok {
		c.SecondsLeft = math.Ceil(left.Seconds())
	}
	if r.Solutions != nil {
		c.Solutions, c.Complete = []listedSolution{}, new(r.Complete)
	}
	if r.Count != nil {
		c.Count, c.Complete = r.Count.String(), new(r.Complete)
	}
	if r.Levels != nil {
		c.Levels, c.Complete = []countedLevel{}, new(r.Complete)
	}
	for _, l := range r.Levels {
		c.Levels = append(c.Levels, countedLevel{unsignedZero(l.Value), l.Count.String()})
	}
	return c
}

func hasSolution(r bnb.Result) bool { return !math.IsInf(r.Value, 0) }

// A nullable is a number that is null in JSON if it is infinite, for want of a solution.
type nullable float64

func (n nullable) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

func unsignedZero(v float64) float64 {
	if v == 0 {
		return 0
	}
	return v
}

// namesSet returns the names of the variables that are true, and never nil.
func namesSet(p *graphio.Problem, assignment []bool) []string {
	names := []string{}
	for i, set := range assignment {
		if set {
			names = append(names, p.Name(i))
		}
	}
	return names
}

func writeResultText(w io.Writer, p *graphio.Problem, r bnb.Result) error {
	out := bufio.NewWriterSize(w, outputBuffer)
	line := func(label, value string) { fmt.Fprintf(out, "%-7s %s\n", label, value) }

	status := r.Status.String()
	if r.Status == bnb.Optimal && !r.Exact {
		status += " to a tolerance, not exactly"
	}
	line("status", status)
	line("value", report.Number(r.Value))
	switch {
	case r.Status == bnb.Infeasible:
		line("bound", report.Number(r.Bound))
	case p.Sense() == graphio.Minimize:
		line("bound", report.Number(r.Bound)+" (lower)")
	default:
		line("bound", report.Number(r.Bound)+" (upper)")
	}
	if r.Exact || !hasSolution(r) {
		line("gap", report.Percent(r.Gap))
	} else {
		line("gap", fmt.Sprintf("%s (%.3g absolute)", report.Percent(r.Gap), math.Abs(r.Bound-r.Value)))
	}
	line("nodes", strconv.FormatInt(r.Nodes, 10))
	line("time", report.Clock(r.Elapsed))
	if left := report.RoughTimeLeft(r.Trace); left != "" {
		line("left", left+" (estimated)")
	}
	for _, name := range slices.Sorted(maps.Keys(r.Statistics)) {
		line("work", fmt.Sprint(name, " ", r.Statistics[name]))
	}
	label := map[graphio.Kind]string{graphio.KindCut: "side", graphio.KindQUBO: "at 1", graphio.KindIsing: "at +1", graphio.KindModel: "values"}[p.Kind()]
	if hasSolution(r) {
		_, _ = out.Write(appendSolutionText(nil, label, bnb.Solution{Assignment: r.Assignment, Values: r.Values}, func(i int) string { return textName(p.Name(i)) })) // Flush has the error
	}
	short := map[bool]string{false: " (not complete)"}[r.Complete]
	if r.Count != nil {
		line("count", r.Count.String()+short)
	}
	for _, l := range r.Levels {
		line("level", report.Number(l.Value)+" has "+l.Count.String()+short)
	}
	if r.Solutions != nil {
		line("listed", strconv.Itoa(len(r.Solutions))+short)
	}
	if err := (solutionList{p, r.Solutions}).writeText(out); err != nil {
		return err
	}
	return out.Flush()
}
