package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/maxcut/maxcut/bnb"
)

// A Console shows the trace as it arrives. Other lines, such as warnings, go
// through its Write so that they do not run into the progress. Its methods are
// safe for concurrent use. Failures to show progress are ignored.
type Console interface {
	io.Writer
	// Add shows a point.
	Add(bnb.Progress)
	// Finish leaves the last point standing. Later writes pass straight through.
	Finish()
}

// NewConsole returns a live line if w is a terminal, and otherwise a table
// with a row for each point.
func NewConsole(w io.Writer) Console {
	f, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(f.Fd())) || os.Getenv("TERM") == "dumb" {
		return &table{w: w}
	}
	return newLiveLine(w, func() int {
		if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
			return width
		}
		return 80
	})
}

type table struct {
	mu    sync.Mutex
	w     io.Writer
	trace []bnb.Progress
}

func (t *table) Write(line []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.w.Write(line)
}

func (t *table) Add(p bnb.Progress) {
	const layout = "%10v %16v %16v %9v %10v %9v %9v\n"
	t.mu.Lock()
	defer t.mu.Unlock()
	t.trace = append(t.trace, p)
	if len(t.trace) == 1 {
		fmt.Fprintf(t.w, layout, "time", "best", "bound", "gap", "nodes", "open", "left")
	}
	fmt.Fprintf(t.w, layout, Clock(p.Elapsed), Number(p.Value), Number(p.Bound), Percent(p.Gap), p.Nodes, p.Open, cmp.Or(RoughTimeLeft(t.trace), "-"))
}

func (t *table) Finish() {}

// redrawEvery is the pace of the live line, whose clock runs on between points.
const redrawEvery = 100 * time.Millisecond

// A liveLine redraws one line in place. It needs only the carriage return,
// which every terminal has.
type liveLine struct {
	w     io.Writer
	width func() int

	mu       sync.Mutex
	timer    *time.Timer // nil until the first point and after Finish
	finished bool
	drawn    int // columns in use
	trace    []bnb.Progress
	arrived  time.Time
	root     *bnb.Progress // the first point after the root node, or the first with a solution
}

func newLiveLine(w io.Writer, width func() int) *liveLine {
	return &liveLine{w: w, width: width}
}

func (l *liveLine) Add(p bnb.Progress) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.trace, l.arrived = append(l.trace, p), time.Now()
	if l.root == nil && p.Nodes > 0 || l.root != nil && math.IsInf(l.root.Value, 0) {
		l.root = &p
	}
	if l.timer == nil && !l.finished {
		l.draw(0)
		l.timer = time.AfterFunc(redrawEvery, l.tick)
	}
}

func (l *liveLine) tick() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timer != nil {
		l.draw(time.Since(l.arrived))
		l.timer.Reset(redrawEvery)
	}
}

func (l *liveLine) Write(line []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timer != nil {
		fmt.Fprintf(l.w, "\r%*s\r", min(l.drawn, l.width()-1), "")
		l.drawn = 0
	}
	return l.w.Write(line)
}

func (l *liveLine) Finish() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.finished = true
	if l.timer != nil {
		l.timer.Stop()
		l.timer = nil
		l.draw(0)
		fmt.Fprintln(l.w)
		l.drawn = 0
	}
}

// draw overwrites the line. A line that wrapped could not be overwritten, so
// a narrow terminal gets only the fields that fit, the most telling first.
func (l *liveLine) draw(since time.Duration) {
	p := l.trace[len(l.trace)-1]
	fields := []string{Clock(p.Elapsed + since), "best " + Number(p.Value), "bound " + Number(p.Bound), "gap " + Percent(p.Gap)}
	if left := RoughTimeLeft(l.trace); left != "" {
		fields = append(fields, left+" left")
	}
	if l.root == nil {
		fields = append(fields, "at the root")
	} else {
		fields = append(fields, fmt.Sprintf("closed %d%%", int(100*rootGapClosed(*l.root, p))),
			fmt.Sprint("nodes ", p.Nodes), fmt.Sprint("open ", p.Open))
	}
	room := l.width() - 1
	line := strings.Join(fields, "  ")
	for len(line) > room {
		fields = fields[:len(fields)-1]
		line = strings.Join(fields, "  ")
		if line == "" {
			break
		}
	}
	// Two more columns wipe the "^C" that the terminal echoes.
	fmt.Fprintf(l.w, "\r%-*s", min(max(l.drawn, len(line))+2, room), line)
	l.drawn = len(line)
}

// rootGapClosed returns the share, from 0 to 1, of the gap left by the root
// node that is gone at p. Better cuts and better bounds both count.
func rootGapClosed(root, p bnb.Progress) float64 {
	switch {
	case root.Bound == root.Value:
		return 1
	case math.IsInf(root.Value, 0):
		return 0
	}
	return min(max(1-(p.Bound-p.Value)/(root.Bound-root.Value), 0), 1)
}
