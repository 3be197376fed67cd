package render

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/spec"
)

// Sizes in the plot of Table 1, in points.
const (
	cellHeight  = 13.0
	numberWidth = 40.0
)

// A table1Panel is one logarithmic scale, with a mark and a column of numbers for each value of a cell.
type table1Panel struct {
	title  string
	values []table1Value
}

type table1Value struct {
	heading  string // above its numbers
	key      canvas.Key
	of       func(table1.Row) (value float64, text string) // a value of 0 or +Inf has no mark
	fromLast bool                                          // a line joins its mark to the one before
	isBound  bool
}

// table1Panels has one panel for the machines opened, which the paper's bounds are about, and one for the machines used.
func table1Panels() []table1Panel {
	key := func(text string, marker canvas.Marker, colour canvas.Colour) canvas.Key {
		return canvas.Key{Text: text, Marker: marker, Colour: colour}
	}
	ratio := func(value *float64, inexact bool) (float64, string) {
		return *cmp.Or(value, new(0.0)), ratioText(value, inexact)
	}
	type row = table1.Row
	opened := []table1Value{{
		heading: "lower", key: key("the paper's lower bound", canvas.OpenBracket, canvas.Orange), isBound: true,
		of: func(r row) (float64, string) { return paperBound(r.PaperLower) },
	}, {
		heading: "mean", key: key("opened, mean", canvas.Diamond, canvas.Sky),
		of: func(r row) (float64, string) { return ratio(r.OpenedMean, r.RandomInexact > 0) },
	}, {
		heading: "worst", key: key("opened, worst", canvas.Circle, canvas.Blue), fromLast: true,
		of: func(r row) (float64, string) { return ratio(r.OpenedWorst, r.OpenedWorstInexact) },
	}, {
		heading: "upper", key: key("the paper's upper bound", canvas.CloseBracket, canvas.Ink), isBound: true,
		of: func(r row) (float64, string) { return paperBound(r.PaperUpper) },
	}}
	used := []table1Value{{
		heading: "peak", key: key("peak, mean", canvas.Square, canvas.Green),
		of: func(r row) (float64, string) { return ratio(r.PeakMean, r.RandomInexact > 0) },
	}, {
		heading: "needed", key: key("needed, mean", canvas.Diamond, canvas.Purple),
		of: func(r row) (float64, string) { return ratio(r.NeededMean(), r.RandomInexact > 0) },
	}, {
		heading: "worst", key: key("needed, worst", canvas.Circle, canvas.Vermillion), fromLast: true,
		of: func(r row) (float64, string) { return ratio(neededWorst(r), r.WorstInexact) },
	}}
	return []table1Panel{{"opened / optimum", opened}, {"peak and needed / optimum", used}}
}

func neededWorst(r table1.Row) *float64 {
	if r.RatioBasis != experiments.BasisNeeded {
		return nil
	}
	return r.Worst
}

// paperBound reads a bound as the paper prints it. It is 0 where there is none, and infinite where it grows with n.
func paperBound(printed string) (value float64, text string) {
	if ratio, err := spec.ParseRatio(printed); err == nil {
		value = ratio.Float()
	}
	return cmp.Or(value, map[string]float64{"e": math.E, "n": math.Inf(1), "O(log n)": math.Inf(1)}[printed]), cmp.Or(printed, absent)
}

// Setting names a cell within its class.
func Setting(row table1.Row) string {
	return prose.Either(row.Preemptive, "preemptive", "non-preemptive") + ", optimum " + prose.Either(row.OptimumKnown, "known", "unknown")
}

// Table1Plot draws a line for each cell. The compact form, for a phone, puts one panel below the other.
func Table1Plot(cells []table1.Row, compact bool) *canvas.Drawing {
	d, panels := &canvas.Drawing{Width: 820, Height: canvas.Margin}, table1Panels()
	if compact {
		d.Width = plotWidth
	}
	const title = "Table 1: the machines opened beside the paper's bounds, and the machines used"
	d.Paragraph(canvas.Font{Size: plotText + 2, Bold: true}, title)
	note := "Means are over the random instances, and the worst is over all. " +
		"A policy that sizes its pools online has no needed. Bounds that grow with n have no mark."
	if slices.ContainsFunc(cells, func(row table1.Row) bool { return row.Inexact > 0 }) {
		note += " A ratio marked ≤ divides by a lower bound of the optimum."
	}
	if slices.ContainsFunc(cells, table1.Row.SizedInHindsight) {
		note += " Where the paper has no policy for a known optimum, edf-np is sized in hindsight, and has only needed."
	}
	if slices.ContainsFunc(cells, func(row table1.Row) bool { return row.Unmatched }) {
		note += " Cells marked * have random instances of their own."
	}
	if slices.ContainsFunc(cells, func(row table1.Row) bool { return row.Missed+row.Failed > 0 }) {
		note += " A value is left out where a run missed a deadline or failed."
	}
	d.Paragraph(canvas.Font{Size: plotText, Colour: canvas.Muted}, note)
	var keys []canvas.Key
	for _, value := range slices.Concat(panels[0].values, panels[1].values) {
		keys = append(keys, value.key)
	}
	d.Legend(canvas.Font{Size: plotText}, keys...)
	if compact {
		panels[0].draw(d, cells, drawCellNames(d, cells, true), 128, d.Width-canvas.Margin, true)
		panels[1].draw(d, cells, drawCellNames(d, cells, true), 128, d.Width-canvas.Margin, true)
	} else {
		ys := drawCellNames(d, cells, false)
		panels[0].draw(d, cells, ys, 172, 540, false)
		panels[1].draw(d, cells, ys, 556, d.Width-canvas.Margin, false)
	}
	d.Height += canvas.Margin
	return d
}

// drawCellNames appends a line for each cell, under the name of its class, and returns the y of each line.
func drawCellNames(d *canvas.Drawing, cells []table1.Row, short bool) (ys []float64) {
	d.Height += 1.5 * cellHeight
	for i, row := range cells {
		if i == 0 || row.Class != cells[i-1].Class {
			d.Add(canvas.Style{Fill: canvas.Paper}, canvas.Box(canvas.Margin, d.Height, d.Width-canvas.Margin, d.Height+cellHeight))
			d.Label(canvas.Font{Size: plotText, Bold: true}, canvas.Margin+3, d.Height+cellHeight/2, string(row.Class))
			d.Height += cellHeight
		}
		name := prose.Either(short, strings.Replace(Setting(row), "optimum ", "", 1), Setting(row)) + prose.If(row.Unmatched, "*")
		d.Label(canvas.Font{Size: plotText}, canvas.Margin+6, d.Height+cellHeight/2, name)
		ys, d.Height = append(ys, d.Height+cellHeight/2), d.Height+cellHeight
	}
	d.Height += 2.2 * cellHeight // for the axis
	return ys
}

// draw puts the panel between left and right. The compact form has no numbers for the bounds.
func (p table1Panel) draw(d *canvas.Drawing, cells []table1.Row, ys []float64, left, right float64, compact bool) {
	printed := slices.DeleteFunc(slices.Clone(p.values), func(v table1Value) bool { return compact && v.isBound })
	top, bottom := ys[0]-1.5*cellHeight, ys[len(ys)-1]+cellHeight/2
	x := p.scale(cells)
	x.from, x.to = left, right-numberWidth*float64(len(printed))
	frame{x, scale{from: bottom, to: top}}.drawGrid(d)
	d.Label(canvas.Font{Size: plotText, Anchor: canvas.Middle}, (x.from+x.to)/2, drawHorizontalTicks(d, x, bottom)+lineHeight/2, p.title)
	for i, v := range printed {
		end := x.to + numberWidth*float64(i+1) - 2
		d.Label(canvas.Font{Size: plotText, Anchor: canvas.End, Colour: canvas.Muted}, end, top-cellHeight/2, v.heading)
		for line, row := range cells {
			font := canvas.Font{Size: plotText, Anchor: canvas.End}
			_, text := v.of(row)
			d.Label(font, end, ys[line], font.Fit(text, numberWidth-2))
		}
	}
	for line, row := range cells {
		last := 0.0
		for _, v := range p.values {
			value, _ := v.of(row)
			if hasMark(value) {
				v.drawMark(d, x, last, value, ys[line])
			}
			last = value
		}
	}
}

func hasMark(value float64) bool { return value > 0 && !math.IsInf(value, 0) }

func (p table1Panel) scale(cells []table1.Row) scale {
	values := []float64{0.9, 2}
	for _, row := range cells {
		for _, v := range p.values {
			if value, _ := v.of(row); hasMark(value) {
				values = append(values, value)
			}
		}
	}
	return scaleOf(figure.Axis{Log: true}, values, 6)
}

// drawMark draws the mark of a value. The later marks of a line are smaller, so that equal values all show.
func (v table1Value) drawMark(d *canvas.Drawing, x scale, last, value, y float64) {
	at, radius := x.at(value), 3.4
	switch {
	case v.key.Marker == canvas.Diamond:
		radius = 2.7
	case v.fromLast:
		if radius = 2; last > 0 {
			d.Add(canvas.Style{Stroke: v.key.Colour, Width: 0.9}, canvas.Segment(x.at(last), y, at, y))
		}
	}
	d.Add(canvas.Style{Fill: v.key.Colour}, v.key.Marker.At(at, y, radius))
}
