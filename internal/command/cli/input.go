package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/command/report"
)

// inputFlags are the flags of every command that reads a problem.
type inputFlags struct {
	options     graphio.ReadOptions
	sideSize    sideSize
	parts       int
	fixings     fixings
	feasibility *float64 // nil unless it is given
}

func (f *inputFlags) register(cmd *cobra.Command) {
	o := &f.options
	formatVar(cmd, &o.Format, "format", "format of FILE, in place of the one found")
	choiceVar(cmd, &o.Sense, "sense", "minimise or maximise, whatever the format says",
		choice[graphio.Sense]{"min", graphio.Minimize}, choice[graphio.Sense]{"max", graphio.Maximize})
	wordVar(cmd, &o.Duplicates, "duplicates", "what to do with a pair that is listed again",
		graphio.DuplicatesSum, graphio.DuplicatesOnce, graphio.DuplicatesError)
	wordVar(cmd, &o.Header, "header", "whether the first row of a table names its columns", graphio.HeaderYes, graphio.HeaderNo)
	wordVar(cmd, &o.Decimal, "decimal", "the decimal mark of FILE", graphio.DecimalPoint, graphio.DecimalComma)
	cmd.Flags().StringVar(&o.Encoding, "encoding", "", "`name` of the code page of FILE, such as windows-1250")
	cmd.Flags().StringVar(&o.Source, "source", "", "`column` of one end of an edge, by name or number")
	cmd.Flags().StringVar(&o.Target, "target", "", "`column` of the other end")
	cmd.Flags().StringVar(&o.Weight, "weight", "", "`column` or attribute of the weight, or none")
	parsedVar(cmd, &f.sideSize, "side-size", "K|half", "allow only cuts with this many vertices on the reported side, or spins at +1; half rounds down", parseSideSize)
	parsedVar(cmd, &f.parts, "parts", "K", "split a graph into at most this many parts, not two", parseParts)
	cmd.Flags().Var(&f.fixings, "fix", "give these variables these values; may be repeated")
	if cmd.Name() != "convert" {
		parsedVar(cmd, &f.feasibility, "feasibility-tolerance", "T", "let a constraint be missed by this share of its largest number; 0 is exact\n(default 1e-9 if it has a number of 15 or more digits, and otherwise 0)", parseFeasibility)
	}
}

// wordVar is choiceVar for values that are their own words.
func wordVar[T ~string](cmd *cobra.Command, p *T, name, usage string, words ...T) {
	choices := make([]choice[T], len(words))
	for i, word := range words {
		choices[i] = choice[T]{string(word), word}
	}
	choiceVar(cmd, p, name, usage, choices...)
}

// formatVar defines a flag that names a format, with the long list at the end of its help.
func formatVar(cmd *cobra.Command, p *graphio.Format, name, usage string) {
	var list strings.Builder
	for i, format := range graphio.Formats() {
		separator := " "
		if i%7 == 0 {
			separator = "\n"
		}
		list.WriteString(separator + string(format))
	}
	wordVar(cmd, p, name, usage+"; its `name` is one of"+list.String(), graphio.Formats()...)
}

// read reads the problem at path, which is - for standard input. It says on
// standard error how the file was read, unless the command has --quiet set, and
// prints the warnings.
func (f *inputFlags) read(cmd *cobra.Command, path string) (*graphio.Problem, error) {
	var p *graphio.Problem
	var reading graphio.Reading
	var err error
	switch path {
	case "":
		err = errors.New("FILE is empty; give a path, or - for standard input")
	case "-":
		path = "standard input"
		p, reading, err = graphio.Read(cmd.InOrStdin(), path, f.options)
	default:
		p, reading, err = graphio.ReadFile(path, f.options)
	}
	if err == nil {
		p, err = f.restrict(p)
	}
	if err != nil {
		return nil, UsageError(err)
	}
	if quiet, _ := cmd.Flags().GetBool("quiet"); !quiet {
		fmt.Fprintf(cmd.ErrOrStderr(), "read %s\n", report.Printable(path+": "+reading.Summary+f.describe(p)))
	}
	if cmd.Flags().Lookup("feasibility-tolerance") != nil {
		reading.Warnings = append(reading.Warnings, toleranceWarnings(p)...)
	}
	for _, warning := range reading.Warnings {
		warn(cmd, "%s: %s", report.Printable(path), warning)
	}
	return p, nil
}
