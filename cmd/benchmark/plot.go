package main

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
)

// provedBy returns, against time, the number of instances that a column had proved by then.
func provedBy(rows []row, column int) (curve plotter.XYs) {
	var seconds []float64
	for _, r := range rows {
		if c := r.cells[column]; c.err == nil && !c.limited {
			seconds = append(seconds, c.wall.Seconds())
		}
	}
	slices.Sort(seconds)
	for i, s := range seconds {
		curve = append(curve, plotter.XY{X: s, Y: float64(i + 1)})
	}
	return curve
}

// plotProved draws provedBy for each column, in the format that the path's extension names.
func plotProved(path string, rows []row, columns []column) error {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = "seconds for one instance", fmt.Sprintf("instances proved, of %d", len(rows))
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0.01, 1, 0, float64(len(rows))
	p.Legend.Top, p.Legend.Left = true, true
	p.Add(plotter.NewGrid())
	for i, c := range columns {
		curve := provedBy(rows, i)
		line, points, err := plotter.NewLinePoints(curve)
		if err != nil {
			return err
		}
		colour := plotutil.DarkColors[i%len(plotutil.DarkColors)]
		line.StepStyle, line.Color, points.Color, points.Shape = plotter.PostStep, colour, colour, plotutil.Shape(i)
		p.Legend.Add(fmt.Sprintf("%s (%d)", c.name, len(curve)), line, points)
		if len(curve) > 0 {
			p.Add(line, points)
		}
	}
	return p.Save(6*vg.Inch, 4*vg.Inch, path)
}
