package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"

	"github.com/maxcut/maxcut/internal/command/report"
)

// A sheet prints the rows of a suite as they finish, and then their summary.
type sheet struct {
	w       io.Writer
	columns []column
	width   int // of the names of instances
}

const rowLayout = "%-*s %-12s %14v %14v %8v"

func newSheet(w io.Writer, instances []instance, columns []column) sheet {
	s := sheet{w: w, columns: columns, width: len("instance")}
	for _, in := range instances {
		s.width = max(s.width, len(in.name()))
	}
	fmt.Fprintf(w, rowLayout, s.width, "instance", "status", "value", "bound", "nodes")
	for _, c := range columns {
		fmt.Fprintf(w, " %12s %5s", c.name+" s", "MB")
	}
	fmt.Fprintln(w)
	return s
}

func (s sheet) printRow(r row) {
	a := r.answer
	fmt.Fprintf(s.w, rowLayout, s.width, r.name(), a.Status, report.Number(a.Value), report.Number(a.Bound), a.Nodes)
	for _, c := range r.cells {
		if c.err != nil {
			fmt.Fprintf(s.w, " %12s %5s", "FAILED", "")
		} else {
			fmt.Fprintf(s.w, " %12s %5s", seconds(c.wall.Seconds(), c.limited), megabytes(c.peak))
		}
	}
	switch {
	case !r.attained():
		fmt.Fprint(s.w, "  no known value")
	case r.cells[0].err == nil && a.Value != r.value:
		fmt.Fprintf(s.w, "  %s %s", r.status, report.Number(r.value))
	}
	fmt.Fprintln(s.w)
	for i, c := range r.cells {
		if c.err != nil {
			fmt.Fprintf(s.w, "  %s: %v\n", s.columns[i].name, c.err)
		}
	}
}

func (s sheet) printSummary(rows []row) {
	if len(rows) == 0 {
		return
	}
	fmt.Fprintln(s.w, "\nGeometric means by family (> marks a time cut short by a limit):")
	table := tabwriter.NewWriter(s.w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "%-*s\tproved\tnodes\tpeak MB\tslowest s\t", s.width, "family")
	for i, c := range s.columns {
		fmt.Fprintf(table, "%s s\t", c.name)
		if i > 0 {
			fmt.Fprintf(table, "%s\t", s.ratioName(i))
		}
	}
	fmt.Fprintln(table)
	var families []string
	members := map[string][]row{}
	for _, r := range rows {
		if !slices.Contains(families, r.family()) {
			families = append(families, r.family())
		}
		members[r.family()] = append(members[r.family()], r)
	}
	for _, family := range families {
		s.printFamily(table, family, members[family])
	}
	s.printFamily(table, "all", rows)
	table.Flush()
}

func (s sheet) printFamily(w io.Writer, name string, rows []row) {
	var nodes geometricMean
	var worst measurement
	proved := 0
	for _, r := range rows {
		if ours := r.cells[0]; ours.err == nil {
			nodes.add(float64(max(r.answer.Nodes, 1)))
			worst.peak, worst.wall = max(worst.peak, ours.peak), max(worst.wall, ours.wall)
			if !ours.limited {
				proved++
			}
		}
	}
	fmt.Fprintf(w, "%-*s\t%d/%d\t%.1f\t%s\t%.3f\t", s.width, name, proved, len(rows), nodes.value(), megabytes(worst.peak), worst.wall.Seconds())
	for i := range s.columns {
		fmt.Fprintf(w, "%s\t", meanSeconds(rows, i))
		if i > 0 {
			fmt.Fprintf(w, "%s\t", s.ratio(rows, i))
		}
	}
	fmt.Fprintln(w)
}

// operands returns the columns to divide for the ratio of column i: maxcut by
// a rival, and the cost of a certificate by maxcut's plain solve.
func (s sheet) operands(i int) (above, below int) {
	if s.columns[i].rival {
		return 0, i
	}
	return i, 0
}

func (s sheet) ratioName(i int) string {
	above, below := s.operands(i)
	return s.columns[above].name + "/" + s.columns[below].name
}

// ratio returns the ratio of geometric means over the rows where neither
// failed. Limits make it an upper bound (<), a lower one (>) or neither (~).
func (s sheet) ratio(rows []row, i int) string {
	above, below := s.operands(i)
	var mean geometricMean
	var tooLow, tooHigh bool
	for _, r := range rows {
		if a, b := r.cells[above], r.cells[below]; a.err == nil && b.err == nil {
			mean.add(a.wall.Seconds() / b.wall.Seconds())
			tooLow, tooHigh = tooLow || a.limited, tooHigh || b.limited
		}
	}
	mark := map[[2]bool]string{{true, false}: ">", {false, true}: "<", {true, true}: "~"}[[2]bool{tooLow, tooHigh}]
	return mean.describe(fmt.Sprintf("%s%.3g", mark, mean.value()), len(rows))
}

func meanSeconds(rows []row, i int) string {
	var mean geometricMean
	limited := false
	for _, r := range rows {
		if c := r.cells[i]; c.err == nil {
			mean.add(c.wall.Seconds())
			limited = limited || c.limited
		}
	}
	return mean.describe(seconds(mean.value(), limited), len(rows))
}

func seconds(value float64, limited bool) string {
	if limited {
		return fmt.Sprintf(">%.3f", value)
	}
	return fmt.Sprintf("%.3f", value)
}

func megabytes(bytes int64) string {
	if bytes == 0 {
		return "-"
	}
	return fmt.Sprintf("%.0f", float64(bytes)/1e6)
}

type geometricMean struct {
	logs  float64
	count int
}

func (g *geometricMean) add(x float64) {
	g.logs += math.Log(x)
	g.count++
}

func (g geometricMean) value() float64 { return math.Exp(g.logs / float64(g.count)) }

// describe adds to the text of the mean how many of the wanted values it covers, if not all.
func (g geometricMean) describe(text string, wanted int) string {
	switch g.count {
	case 0:
		return "-"
	case wanted:
		return text
	}
	return fmt.Sprintf("%s (%d of %d)", text, g.count, wanted)
}
