package report

import (
	"errors"
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/atomicfile"
)

// The figure fills the text width of a one-column paper.
const (
	figureWidth  = 6 * vg.Inch
	figureHeight = 4.5 * vg.Inch
	figureDPI    = 300
)

// The colours stay apart for colour-blind readers, and the dashes in grey print.
var (
	boundStyle = draw.LineStyle{Color: color.RGBA{0x00, 0x72, 0xb2, 0xff}, Width: 1.4}
	valueStyle = draw.LineStyle{Color: color.RGBA{0xd5, 0x5e, 0x00, 0xff}, Width: 1.4, Dashes: []vg.Length{5, 2}}
	gapStyle   = draw.LineStyle{Color: color.Black, Width: 1.4}
)

// canvases holds the formats of a plot by file extension.
var canvases = map[string]func() vg.CanvasWriterTo{
	".svg": func() vg.CanvasWriterTo { return vgsvg.New(figureWidth, figureHeight) },
	".pdf": func() vg.CanvasWriterTo { return pdfCanvas{vgpdf.New(figureWidth, figureHeight)} },
	".png": func() vg.CanvasWriterTo {
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(figureWidth, figureHeight), vgimg.UseDPI(figureDPI))}
	},
}

// A pdfCanvas converts text to Windows-1252, the encoding of vgpdf's fonts.
type pdfCanvas struct{ *vgpdf.Canvas }

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	text, _ = encoding.ReplaceUnsupported(charmap.Windows1252.NewEncoder()).String(text) // it replaces what would fail
	c.Canvas.FillString(face, at, strings.ReplaceAll(text, string(encoding.ASCIISub), "?"))
}

func canvasFor(path string) (func() vg.CanvasWriterTo, error) {
	newCanvas, ok := canvases[strings.ToLower(filepath.Ext(path))]
	if !ok {
		return nil, fmt.Errorf("%s: the name of a plot must end in .svg, .png or .pdf", path)
	}
	return newCanvas, nil
}

// CheckPlotName reports whether the extension of path names a format of WritePlot.
func CheckPlotName(path string) error {
	_, err := canvasFor(path)
	return err
}

// A Figure is what a plot shows: the bound and the best value against time
// and, below them, the gap on a log scale.
type Figure struct {
	Title string
	Kind  graphio.Kind
	Sense graphio.Sense
	Trace []bnb.Progress // in order of time; not empty
}

// WritePlot draws f as SVG, PNG or PDF, by the extension of path.
func WritePlot(path string, f Figure) error {
	newCanvas, err := canvasFor(path)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		if len(f.Trace) == 0 {
			return errors.New("there is no point to plot")
		}
		canvas := newCanvas()
		sheet, err := newSheet(draw.New(canvas))
		if err != nil {
			return err
		}
		sheet.drawFigure(Printable(f.Title), f.objectivePanel(), f.gapPanel())
		_, err = canvas.WriteTo(w)
		return err
	})
}

func (f Figure) objectivePanel() panel {
	label, boundName, valueName := "objective", "upper bound", "best value"
	if f.Sense == graphio.Minimize {
		boundName = "lower bound"
	}
	switch f.Kind {
	case graphio.KindCut:
		label, valueName = "cut weight", "best cut"
	case graphio.KindIsing:
		label = "energy"
	}
	low, high := objectiveRange(finite(f.Trace))
	return panel{
		x: f.timeAxis(),
		y: linearAxis(label, low, high),
		curves: []curve{
			{boundName, boundStyle, f.steps(func(p bnb.Progress) float64 { return p.Bound })},
			{valueName, valueStyle, f.steps(func(p bnb.Progress) float64 { return p.Value })},
		},
	}
}

func (f Figure) gapPanel() panel {
	trace := finite(f.Trace)
	scale := newGapScale(trace[firstTellingBound(trace):])
	low, high := scale.limits()
	return panel{
		x:      f.timeAxis(),
		y:      axis{label: "relative gap", low: low, high: high, ticks: scale.ticks(), breaks: scale.breaks()},
		curves: []curve{{"", gapStyle, f.steps(func(p bnb.Progress) float64 { return scale.position(p.Gap) })}},
	}
}

func (f Figure) timeAxis() axis {
	end, unit := timeRange(f.Trace)
	return linearAxis("time ("+unit.name+")", 0, end)
}

// finite returns a trace to choose the axes by, in which the numbers that are
// infinite for want of a solution are replaced by their neighbours.
func finite(trace []bnb.Progress) []bnb.Progress {
	trace = slices.Clone(trace)
	last := 0.0
	for i := range trace {
		if p := &trace[i]; math.IsInf(p.Bound, 0) {
			p.Bound = last
		}
		last = trace[i].Bound
	}
	for i := range slices.Backward(trace) {
		if p := &trace[i]; math.IsInf(p.Value, 0) {
			p.Value, p.Gap = last, 1
		}
		last = trace[i].Value
	}
	return trace
}

// steps returns the corners of y as a step function of time, where it is finite.
func (f Figure) steps(y func(bnb.Progress) float64) []corner {
	_, unit := timeRange(f.Trace)
	var corners []corner
	for i, p := range f.Trace {
		now := corner{unit.count(p.Elapsed), y(p)}
		switch {
		case math.IsInf(now.y, 0):
			if i > 0 && !math.IsInf(y(f.Trace[i-1]), 0) {
				corners = append(corners, corner{now.x, y(f.Trace[i-1])})
			}
		case len(corners) == 0:
			corners = append(corners, now)
		case now.y != y(f.Trace[i-1]) || i == len(f.Trace)-1:
			corners = append(corners, corner{now.x, y(f.Trace[i-1])}, now)
		}
	}
	return corners
}
