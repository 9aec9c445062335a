package report

import (
	"image/color"
	"math"

	"codeberg.org/go-fonts/liberation/liberationserifregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes, in points.
const (
	labelSize  = 11
	numberSize = 10
	tickLength = 4
	spacing    = 5
)

// midDigit aligns text by the middle of a digit, which is above that of its box.
const midDigit text.YAlignment = -0.42

var (
	frameStyle = draw.LineStyle{Color: color.Black, Width: 0.6}
	gridStyle  = draw.LineStyle{Color: color.Gray{Y: 0xe0}, Width: 0.4}
)

// A tick marks a value on an axis. One without a label is minor.
type tick struct {
	value float64
	label string
}

type axis struct {
	label     string
	low, high float64
	ticks     []tick
	breaks    []float64 // where the scale is not continuous
}

// share returns where v lies, from 0 at the low end to 1 at the high one. The
// halves keep the differences finite, and what is far outside is brought near.
func (a axis) share(v float64) float64 {
	return min(max((v/2-a.low/2)/(a.high/2-a.low/2), -1), 2)
}

type corner struct{ x, y float64 }

type curve struct {
	name    string // in the legend
	style   draw.LineStyle
	corners []corner // not empty
}

type panel struct {
	x, y   axis
	curves []curve
}

// A sheet draws panels on a canvas of gonum/plot. That module's root package
// could do so too, but importing it parses twelve fonts at the start of every
// process, which is a good part of the time of a small solve.
type sheet struct {
	canvas draw.Canvas
	base   text.Style
}

func newSheet(canvas draw.Canvas) (*sheet, error) {
	face, err := opentype.Parse(liberationserifregular.TTF)
	if err != nil {
		return nil, err
	}
	serif := font.Font{Typeface: "Liberation", Variant: "Serif"}
	fonts := font.NewCache(font.Collection{{Font: serif, Face: face}})
	return &sheet{canvas, text.Style{Color: color.Black, Font: serif, Handler: text.Plain{Fonts: fonts}}}, nil
}

func (s *sheet) style(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	style := s.base
	style.Font.Size, style.XAlign, style.YAlign = size, x, y
	return style
}

// drawFigure fills the sheet with two panels that share their horizontal axis,
// under a title and the legend of the upper one.
func (s *sheet) drawFigure(title string, upper, lower panel) {
	page := s.canvas.Rectangle
	s.canvas.SetColor(color.White)
	s.canvas.Fill(page.Path())

	var numbers vg.Length
	for _, p := range []panel{upper, lower} {
		for _, t := range p.y.ticks {
			numbers = max(numbers, s.style(numberSize, 0, 0).Width(t.label))
		}
	}
	const row = labelSize + spacing
	area := draw.Crop(s.canvas, row+numbers+2*spacing, -3*spacing, 2*row+spacing, -row-spacing)
	if title != "" {
		style := s.style(labelSize, text.XCenter, text.YTop)
		style.Font.Size *= min(1, area.Size().X/style.Width(title))
		s.canvas.FillText(style, vg.Point{X: area.Center().X, Y: page.Max.Y - spacing}, title)
		area.Max.Y -= row
	}
	s.drawLegend(upper.curves, vg.Point{X: area.Center().X, Y: area.Max.Y + 2*spacing})

	half := area.Size().Y/2 + spacing
	s.drawPanel(draw.Crop(area, 0, 0, half, 0), upper)
	s.drawPanel(draw.Crop(area, 0, 0, 0, -half), lower)
	for _, t := range lower.x.ticks {
		at := vg.Point{X: area.X(lower.x.share(t.value)), Y: area.Min.Y - spacing/2}
		s.canvas.FillText(s.style(numberSize, text.XCenter, text.YTop), at, t.label)
	}
	s.canvas.FillText(s.style(labelSize, text.XCenter, text.YTop), vg.Point{X: area.Center().X, Y: area.Min.Y - row}, lower.x.label)
}

// drawLegend sets the curves' names in a row. Outside the panel it hides no line.
func (s *sheet) drawLegend(curves []curve, centre vg.Point) {
	const sample, apart = 19, 4 * spacing
	style := s.style(numberSize, text.XLeft, midDigit)
	width := vg.Length(-apart)
	for _, c := range curves {
		width += sample + spacing + style.Width(c.name) + apart
	}
	x := centre.X - width/2
	for _, c := range curves {
		s.canvas.StrokeLine2(c.style, x, centre.Y, x+sample, centre.Y)
		x += sample + spacing
		s.canvas.FillText(style, vg.Point{X: x, Y: centre.Y}, c.name)
		x += style.Width(c.name) + apart
	}
}

// drawPanel draws p in area, and the labels of its vertical axis to the left.
func (s *sheet) drawPanel(area draw.Canvas, p panel) {
	left, right, bottom, top := area.Min.X, area.Max.X, area.Min.Y, area.Max.Y
	for _, t := range p.x.ticks {
		x := area.X(p.x.share(t.value))
		area.StrokeLine2(gridStyle, x, bottom, x, top)
		area.StrokeLine2(frameStyle, x, bottom, x, bottom+tickLength)
	}
	for _, t := range p.y.ticks {
		y, length := area.Y(p.y.share(t.value)), vg.Length(tickLength/2)
		if t.label != "" {
			length = tickLength
			area.StrokeLine2(gridStyle, left, y, right, y)
			area.FillText(s.style(numberSize, text.XRight, midDigit), vg.Point{X: left - spacing, Y: y}, t.label)
		}
		area.StrokeLine2(frameStyle, left, y, left+length, y)
	}
	area.SetLineStyle(frameStyle)
	area.Stroke(area.Path())
	for _, at := range p.y.breaks {
		y := area.Y(p.y.share(at))
		area.StrokeLine2(draw.LineStyle{Color: color.White, Width: 2}, left, y-1.5, left, y+1.5)
		for _, y := range []vg.Length{y - 1.5, y + 1.5} {
			area.StrokeLine2(frameStyle, left-3, y-1.5, left+3, y+1.5)
		}
	}
	upright := s.style(labelSize, text.XCenter, text.YTop)
	upright.Rotation = math.Pi / 2
	area.FillText(upright, vg.Point{X: s.canvas.Min.X + spacing, Y: area.Center().Y}, p.y.label)

	for _, c := range p.curves {
		if len(c.corners) == 0 {
			continue
		}
		points := make([]vg.Point, len(c.corners))
		for i, corner := range c.corners {
			points[i] = vg.Point{X: area.X(p.x.share(corner.x)), Y: area.Y(p.y.share(corner.y))}
		}
		area.StrokeLines(c.style, area.ClipLinesXY(points)...)
		// The dot at the end is all there is to see of a series of one.
		area.DrawGlyph(draw.GlyphStyle{Color: c.style.Color, Radius: 2.2, Shape: draw.CircleGlyph{}}, points[len(points)-1])
	}
}
