package catalog

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/program"
	"github.com/maxcut/maxcut/internal/format/python"
	"github.com/maxcut/maxcut/internal/format/table"
	"github.com/maxcut/maxcut/internal/format/text"
)

const (
	writeEdges = "which is not read; write the graph as a list of edges or as GraphML"
	orEdges    = ", or give --format edgelist if it is such a list"
	adjacency  = "an adjacency list, " + writeEdges
	lgl        = "in the format LGL, " + writeEdges
)

// foreign lists the formats of text that are recognised only to be named in the refusal.
var foreign = []struct {
	extensions string
	opening    func() *regexp.Regexp // of the first line that is not a comment
	what       string
}{
	{".paj", text.Pattern(`(?i)^\*(vertices|network)\b`), "in the format of Pajek, " + writeEdges},
	{".dot .gv", text.Pattern(`(?i)^(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{(\s|$|[^'}])`), "in the DOT language of Graphviz, " + writeEdges},
	{".gw .leda", text.Pattern(`^LEDA\.GRAPH`), "in the format of LEDA, " + writeEdges},
	{".d6", text.Pattern(`^(>>digraph6<<|&[?-~]+$)`), "in the format digraph6, " + writeEdges},
	{".lgl", nil, lgl},
	{".adjlist", nil, adjacency},
}

var (
	fence      = text.Pattern("(?m)^\\s*(```|~~~)")
	couplings  = text.Pattern(`(?m)(^|["'#])\s*J["']?\s*([:=]|$)`)
	fields     = text.Pattern(`(?m)(^|["'#])\s*h["']?\s*([:=]|$)`)
	lpSolve    = text.Pattern(`(?im)\A\s*(/\*[^*]*\*/\s*|//.*\s*)*(max|min)\w*\s*:[^;]*;\s*$`)
	afterBlock = text.Pattern(`\A\s*/\*[^*]*\*/\s*[\[{]`)
)

// likelyCause returns why a file could not be read, if its head shows that better than the place of the failure.
func likelyCause(s *format.Source) error {
	switch {
	case fence().Match(s.Head):
		return errors.New("the file has a Markdown fence; keep only what stands between the lines of ```")
	case afterBlock().Match(s.Head):
		return errors.New("the file opens with a comment, which JSON does not allow; remove it")
	case couplings().Match(s.Head) && fields().Match(s.Head) && s.Format != format.IsingList:
		return python.ErrTwoArrays
	case s.Format != format.OPB && lpSolve().Match(s.Head) && !program.IsLP(s.Head):
		return errors.New("the file seems to be in the LP format of lp_solve, which is not read; have lp_solve write it with -wfmps, or give --format opb if it is that")
	}
	return nil
}

// refuseForeign fails for a format that would otherwise be taken for a list of edges.
func refuseForeign(s *format.Source, t *format.Sample) error {
	var first []byte
	for line := range bytes.Lines(s.Head) {
		first = bytes.TrimSpace(line)
		if len(first) > 0 && !text.IsComment(first) {
			break
		}
	}
	for _, f := range foreign {
		if slices.Contains(strings.Fields(f.extensions), format.Extension(s.Name)) || f.opening != nil && f.opening().Match(first[:min(len(first), 200)]) {
			return errors.New("the file is " + f.what)
		}
	}
	if isLGL(s.Head) {
		return errors.New("the file seems to be " + lgl + orEdges)
	}
	if len(t.Comments) >= 3 && strings.HasPrefix(t.Comments[1], "# GMT ") && !slices.ContainsFunc(t.Rows, hasAttributes) {
		return errors.New("the file has the comments with which networkx opens " + adjacency + orEdges)
	}
	// A row of a vertex and its degree, and then one for each neighbour with its attributes.
	if !hasAttributes(t.Rows[0]) && t.Delimiter == text.Space && slices.ContainsFunc(t.Rows, func(r format.SampleRow) bool { return len(r.Fields) == 2 && hasAttributes(r) }) {
		return errors.New("the file seems to be a multiline adjacency list of networkx, " + writeEdges)
	}
	return nil
}

func hasAttributes(r format.SampleRow) bool { return strings.HasPrefix(r.Fields[len(r.Fields)-1], "{") }

// isLGL reports whether head has lines "# vertex", each above those of "neighbour" or
// "neighbour weight", and whether some neighbour has such a line of its own.
func isLGL(head []byte) bool {
	heads, neighbours := map[string]bool{}, map[string]bool{}
	shared, bare := false, true
	for line := range bytes.Lines(head) {
		switch fields := strings.Fields(string(line)); {
		case len(fields) == 0:
		case len(fields) == 2 && fields[0] == "#":
			heads[fields[1]], shared = true, shared || neighbours[fields[1]]
		case len(heads) == 0 || len(fields) > 2 || text.IsComment(line) || len(fields) == 2 && !text.IsNumber(fields[1]) || bytes.ContainsAny(line, ",;|"):
			return false
		default:
			neighbours[fields[0]], shared, bare = true, shared || heads[fields[0]], bare && len(fields) == 1
		}
		if len(neighbours) > 2000 {
			break
		}
	}
	return len(heads) > 1 && len(neighbours) > 0 && (shared || bare)
}

// refuseAdjacency fails for rows of several lengths that each open with another vertex, some of them alone.
func refuseAdjacency(t *format.Sample) error {
	owners, widths, rows := map[string]bool{}, map[int]bool{}, t.Rows
	if table.OpensWithCount(t) {
		rows = rows[1:]
	}
	for _, r := range rows {
		owners[r.Fields[0]], widths[len(r.Fields)] = true, true
	}
	if t.Delimiter == text.Space && len(owners) == len(rows) && len(widths) > 2 && (widths[1] || len(widths) > 3) {
		return errors.New("the file seems to be " + adjacency + orEdges)
	}
	return nil
}
