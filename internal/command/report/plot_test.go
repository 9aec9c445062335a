package report

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
)

var typical = []bnb.Progress{
	point(0, 0, 2475, 0), point(0.1, 1424, 2475, 0), point(0.3, 1430, 1460, 0),
	point(0.4, 1430, 1437, 1), point(0.8, 1430, 1431, 30), point(1, 1430, 1430, 43),
}

func negated(trace []bnb.Progress) []bnb.Progress {
	trace = slices.Clone(trace)
	for i, p := range trace {
		trace[i].Value, trace[i].Bound = -p.Value, -p.Bound
	}
	return trace
}

var figures = map[string]Figure{
	"typical":    {Title: "größe <1> & 図.mc", Sense: graphio.Maximize, Trace: typical},
	"minimum":    {Kind: graphio.KindQUBO, Sense: graphio.Minimize, Trace: negated(typical)},
	"one point":  {Trace: []bnb.Progress{point(0, 0, 0, 0)}},
	"open point": {Trace: []bnb.Progress{point(2, 10, 12, 0)}},
	"at once":    {Trace: []bnb.Progress{point(0, 25, 40, 0), point(0.001, 31, 31, 1)}},
	"huge":       {Trace: []bnb.Progress{point(0, 7e13, 7e13+30, 0), point(9e4, 7e13+24, 7e13+24, 1)}},
	"tiny":       {Trace: []bnb.Progress{point(0, 3e-8, 4e-8, 0), point(700, 3.41e-8, 3.42e-8, 1)}},
	"crossing":   {Kind: graphio.KindIsing, Trace: []bnb.Progress{point(0, -5, 5, 0), point(1, 0, 0, 1)}},
	"extreme":    {Trace: []bnb.Progress{point(0, 0, 1.5e308, 0), point(1, 1.4e308, 1.4e308, 1)}},
}

func TestPlotFormats(t *testing.T) {
	for name, magic := range map[string]string{"a.svg": "<?xml", "a.PNG": "\x89PNG", "a.pdf": "%PDF"} {
		path := filepath.Join(t.TempDir(), name)
		if err := WritePlot(path, figures["typical"]); err != nil {
			t.Fatal(err)
		}
		if data, err := os.ReadFile(path); err != nil || !bytes.HasPrefix(data, []byte(magic)) {
			t.Errorf("%s does not start with %q (%v)", name, magic, err)
		}
	}
	if CheckPlotName("a.jpg") == nil || WritePlot(filepath.Join(t.TempDir(), "a.svg"), Figure{}) == nil {
		t.Error("an unknown format or an empty trace passed")
	}
}

func TestAwkwardTraceArePlotted(t *testing.T) {
	for name, figure := range figures {
		path := filepath.Join(t.TempDir(), "a.svg")
		if err := WritePlot(path, figure); err != nil {
			t.Fatal(name, err)
		}
		data, err := os.ReadFile(path)
		if err != nil || bytes.Contains(data, []byte("NaN")) || bytes.Contains(data, []byte("Inf")) {
			t.Errorf("%s: the plot has numbers that are not finite (%v)", name, err)
		}
		if lower := bytes.Contains(data, []byte("lower bound")); lower != (figure.Sense == graphio.Minimize) {
			t.Errorf("%s: the bound is on the wrong side", name)
		}

		last := figure.Trace[len(figure.Trace)-1]
		low, high := objectiveRange(figure.Trace)
		if low >= min(last.Value, last.Bound) || high <= max(last.Value, last.Bound) {
			t.Errorf("%s: %v to %v hides the result", name, low, high)
		}
		ticks := linearTicks(low, high)
		if len(ticks) < 3 {
			t.Errorf("%s: too few ticks: %v", name, ticks)
		}
		for _, tick := range ticks {
			if v, err := strconv.ParseFloat(tick.label, 64); err != nil || math.Abs(v-tick.value) > (high-low)/1000 || tick.label == "-0" {
				t.Errorf("%s: tick %v is labelled %s", name, tick.value, tick.label)
			}
		}

		axis := newGapScale(figure.Trace)
		low, high = axis.limits()
		for _, p := range figure.Trace {
			if y := axis.position(p.Gap); y <= low || y >= high || (p.Gap > 0 && y <= axis.position(0)) {
				t.Errorf("%s: gap %v is misplaced at %v", name, p.Gap, y)
			}
		}
	}
}

func TestTrivialStartDoesNotFlattenThePicture(t *testing.T) {
	if low, high := objectiveRange(typical); low < 1400 || low > 1424 || high < 1460 || high > 1480 {
		t.Errorf("maximum: %v to %v", low, high)
	}
	if low, high := objectiveRange(negated(typical)); high > -1400 || high < -1424 || low > -1460 || low < -1480 {
		t.Errorf("minimum: %v to %v", low, high)
	}
}
