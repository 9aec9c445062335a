package cli

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/graph6"
	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/support/poll"
	"github.com/maxcut/maxcut/relax"
)

// A line of graph6 or sparse6 is decoded in place up to this length and this many vertices.
const shortGraphLine, shortGraphOrder = 4 << 10, 256

// A batchAnswer is the line for a problem that has a result.
type batchAnswer struct {
	Name string `json:"name"`
	cutResult
	Kind      string       `json:"kind,omitempty"`
	Variables []string     `json:"variables,omitzero"`
	Trace     []tracePoint `json:"trace,omitzero"`
	Vectors   [][]float64  `json:"vectors,omitzero"`
	Warnings  []string     `json:"warnings,omitempty"`
	Message   string       `json:"message,omitempty"`
}

// A batchFailure is the line for one that has none.
type batchFailure struct {
	Name    string `json:"name"`
	Status  string `json:"status"`
	Message string `json:"message"`
	Failed  bool   `json:"failed,omitempty"` // the input is not at fault
}

// An interimLine tells of a problem that is still being solved.
type interimLine struct {
	Name      string          `json:"name"`
	Progress  *tracePoint     `json:"progress,omitempty"`
	Incumbent *listedSolution `json:"incumbent,omitempty"`
}

// A tracePoint has the columns of --trace. What is not known yet is null.
type tracePoint struct {
	Seconds float64  `json:"seconds"`
	Value   nullable `json:"value"`
	Bound   nullable `json:"bound"`
	Gap     nullable `json:"gap"`
	Nodes   int64    `json:"nodes"`
	Open    int64    `json:"open"`
}

func newTracePoint(p bnb.Progress) tracePoint {
	seconds := float64(p.Elapsed.Microseconds()) / 1e6
	return tracePoint{seconds, nullable(unsignedZero(p.Value)), nullable(unsignedZero(p.Bound)), nullable(p.Gap), p.Nodes, p.Open}
}

// A batchWorker answers one job after another.
type batchWorker struct {
	batch  *batch
	solver bnb.Solver
	// The flags of solve point into settings, which start as those of the batch for each job.
	settings solveCommand
	solve    *cobra.Command

	job     *job
	task    task
	reply   batchAnswer
	encoder *json.Encoder // appends to the job's answer
	warn    func(error)
	watch   func(bnb.Progress)

	entries []format.Entry
	edges   []graphio.Edge
	names   []string // from "0"
}

func newBatchWorker(b *batch) *batchWorker {
	w := &batchWorker{batch: b}
	w.solve, w.encoder = w.settings.command(), json.NewEncoder(w)
	w.encoder.SetEscapeHTML(false)
	w.warn = func(err error) { w.reply.Warnings = append(w.reply.Warnings, err.Error()) }
	w.watch = func(p bnb.Progress) {
		w.job.latest.Store(&p)
		if w.task.progress {
			b.output.interject(interimLine{Name: w.task.name, Progress: new(newTracePoint(p))})
		}
	}
	return w
}

func (w *batchWorker) Write(line []byte) (int, error) {
	w.job.answer = append(w.job.answer, line...)
	return len(line), nil
}

// answer fills in the answer, the remarks and the status of a job.
func (w *batchWorker) answer(j *job) {
	j.remarks, j.status = nil, exitOK
	if w.batch.ctx.Err() != nil {
		return
	}
	w.job, w.settings, w.task = j, w.batch.settings, task{name: j.name(), text: j.line, warm: w.batch.settings.options.Warm}
	defer func() { w.task, w.reply = task{}, batchAnswer{} }()
	if j.number == 0 {
		w.task.file = j.path
	}
	err := w.solveTask()
	if err != nil {
		w.reply.Message = err.Error()
	}
	w.reply.Name = w.task.name
	if w.reply.Status != "" {
		err = cmp.Or(w.encoder.Encode(&w.reply), err)
	} else if w.batch.ctx.Err() != nil {
		return
	}
	if !w.task.requested {
		for _, warning := range w.reply.Warnings {
			j.remarks = append(j.remarks, fmt.Sprintf("warning: %s: %s", w.task.name, warning))
		}
	}
	if err != nil {
		j.status = exitFailure
		if marked, ok := errors.AsType[exitError](err); ok {
			j.status = marked.status
		}
		if len(j.answer) == 0 {
			_ = w.encoder.Encode(batchFailure{w.task.name, "error", err.Error(), j.status != exitUsage}) // strings always have a form
		}
		if !w.task.requested {
			j.remarks = append(j.remarks, "maxcut: "+err.Error())
		}
	}
}

func (j *job) name() string {
	if j.number == 0 {
		return j.path
	}
	var digits [20]byte
	return j.path + ":" + string(strconv.AppendInt(digits[:0], int64(j.number), 10))
}

// solveTask leaves a result in the reply, or returns an error, or both.
func (w *batchWorker) solveTask() error {
	p, err := w.prepare()
	if err != nil {
		return UsageError(w.named(err))
	}
	r, err := w.search(p)
	err = w.named(err)
	if r.Status == 0 && errors.Is(err, bnb.ErrInput) {
		return UsageError(err)
	} else if r.Status == 0 {
		return err
	}
	w.reply.cutResult = newCutResult(p, r)
	if len(r.Solutions) > 0 {
		w.job.list = solutionList{p, r.Solutions}
	}
	if w.task.variables {
		w.reply.Kind, w.reply.Variables = p.Kind().String(), namesSet(p, slices.Repeat([]bool{true}, p.NumVariables()))
	}
	for v := 0; r.Vectors != nil && v < p.Graph().NumVertices(); v++ {
		w.reply.Vectors = append(w.reply.Vectors, r.Vectors.RawRowView(v))
	}
	if w.task.trace {
		for _, point := range r.Trace {
			w.reply.Trace = append(w.reply.Trace, newTracePoint(point))
		}
	}
	return err
}

// search solves or bounds the task's problem.
func (w *batchWorker) search(p *graphio.Problem) (bnb.Result, error) {
	o, solver := w.settings.options, &w.solver
	if w.task.bound {
		bound := bnb.BoundOptions{Tolerance: o.Tolerance, Workers: o.Workers, TimeLimit: o.TimeLimit, Vectors: w.task.vectors, Warn: w.warn}
		form := map[bnb.Engine]relax.Form{bnb.EngineDense: relax.FormDense, bnb.EngineSparse: relax.FormSparse}[o.Engine]
		bound.Settings = relax.Settings{Method: o.Method, Form: form, Seed: o.Seed}
		if w.task.basic {
			bound.Relaxation = relax.Basic
		}
		return bnb.Bound(w.job.ctx, p, bound)
	}
	o.Warn, o.Warm = w.warn, w.task.warm
	if w.task.progress || w.batch.output.live {
		o.Progress = w.watch
	}
	if w.task.incumbents {
		o.Found = func(s bnb.Solution) {
			found := listedSolution{unsignedZero(s.Value), namesSet(p, s.Assignment), valuesJSON(p, s.Values)}
			w.batch.output.interject(interimLine{Name: w.task.name, Incumbent: &found})
		}
	}
	if o.Warm && w.batch.warmLock.TryLock() {
		defer w.batch.warmLock.Unlock()
		solver = &w.batch.warm
	}
	return solver.SolveProblem(w.job.ctx, p, o)
}

// named sees to it that an error says which problem it is about, if it is to go to standard error.
func (w *batchWorker) named(err error) error {
	if err == nil || w.task.requested || strings.Contains(err.Error(), w.task.name) {
		return err
	}
	return fmt.Errorf("%s: %w", w.task.name, err)
}

// prepare applies the job's request, if it is one, and reads its problem.
func (w *batchWorker) prepare() (*graphio.Problem, error) {
	j, t := w.job, &w.task
	if j.failure != nil {
		return nil, j.failure
	}
	if j.number > 0 && !isJSON(j.line) {
		return w.readGraph6(j.line)
	}
	if j.number > 0 {
		r, err := parseRequest(j.line)
		if r != nil {
			defer forgetFlags(w.solve)
			err = r.apply(t, w.solve, j.path == "-")
			if err == nil {
				err = w.settings.checkFlags(w.solve)
			}
		}
		if err != nil {
			return nil, err
		}
	}
	p, err := w.read()
	switch {
	case err != nil:
	case t.initial != nil:
		key := map[byte]string{'[': "side", '{': "values"}[t.initial[0]]
		w.settings.options.InitialValues, err = graphio.ReadValues(bytes.NewReader(fmt.Appendf(nil, `{%q: %s}`, key, t.initial)), p)
		if err != nil {
			err = fmt.Errorf(`"initial": %w`, err)
		}
	case w.settings.initial != "":
		w.settings.options.InitialValues, err = readInitial(w.settings.initial, p)
	}
	return p, err
}

// read passes the task's file or text to the readers of all formats.
func (w *batchWorker) read() (p *graphio.Problem, err error) {
	var reading graphio.Reading
	if path, o := w.task.file, w.settings.input.options; path == "" {
		// The name is left out, since a reader would take hints from it.
		p, reading, err = graphio.Read(bytes.NewReader(w.task.text), "problem", o)
		if placed, ok := errors.AsType[*text.Error](err); ok && !w.task.requested {
			err = placed.Err
		}
	} else {
		p, err = poll.Await(w.job.ctx, func() (p *graphio.Problem, err error) {
			p, reading, err = graphio.ReadFile(path, o)
			return p, err
		})
	}
	if errors.Is(err, context.Canceled) {
		return nil, errors.New("interrupted before the problem was read")
	} else if err != nil {
		return nil, err
	}
	p, err = w.settings.input.restrict(p)
	if err != nil {
		return nil, err
	}
	w.reply.Warnings = append(reading.Warnings, toleranceWarnings(p)...)
	return p, nil
}

// readGraph6 spares a short line of a simple graph the setting up of a reader.
func (w *batchWorker) readGraph6(line []byte) (*graphio.Problem, error) {
	o := &w.settings.input.options
	o.Format = graphio.FormatGraph6
	if len(line) > shortGraphLine {
		return w.read()
	}
	entries, n, err := graph6.Decode(w.entries[:0], line)
	if err != nil {
		return nil, fmt.Errorf("%s is not a problem in JSON, graph6 or sparse6: %w", text.Quote(line), err)
	}
	w.entries, w.edges = entries, w.edges[:0]
	if n > shortGraphOrder {
		return w.read()
	}
	for _, e := range entries {
		w.edges = append(w.edges, graphio.Edge(e))
	}
	for len(w.names) < n {
		w.names = append(w.names, strconv.Itoa(len(w.names)))
	}
	g, err := graphio.NewNamedGraph(w.names[:n], w.edges)
	if err != nil || g.NumEdges() != len(entries) {
		return w.read()
	}
	return w.settings.input.restrict(g.Problem().WithSense(o.Sense))
}
