package report

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg/draw"

	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/show"
	"github.com/machmin/machmin/experiments/sweep"
)

// Sizes of the plot of Table 1, in points.
const (
	rangesText  = 9.0
	rangesLine  = 13.0
	numberWidth = 42.0
	axisHeight  = 30.0
)

// A ranges plots, for each cell of Table 1, the measured ratios between the paper's two bounds.
type ranges struct {
	cells   []sweep.Table1Row
	compact bool // for a phone: shorter labels, and the worst ratio as the only number
}

func (r ranges) layout() (width, labels, numbers float64) {
	if r.compact {
		return 360, 116, numberWidth + 4
	}
	return 640, 160, 4*numberWidth + 4
}

// A rangeLine is one line of that plot: a class's name, or else a cell.
type rangeLine struct {
	heading string
	cell    sweep.Table1Row
}

func (r ranges) draw(w io.Writer, format chart.Format) error {
	width, labelsWidth, numbersWidth := r.layout()
	var lines []rangeLine
	for _, class := range groupBy(r.cells, func(row sweep.Table1Row) string { return string(row.Class) }) {
		lines = append(lines, rangeLine{heading: string(class[0].Class)})
		for _, row := range class {
			lines = append(lines, rangeLine{cell: row})
		}
	}
	head := r.head(width)
	p := figure.NewPlot(rangesText)
	p.HideY()
	p.Y.Min, p.Y.Max, p.Y.Padding = -float64(len(lines))+0.5, 0.5, 0
	low, high := rangeOf(r.cells)
	figure.SetLogScale(&p.X, low, high, 9)
	p.X.Label.Text = "machines ÷ optimum (logarithmic)"
	p.Add(figure.Layer(func(s *figure.Sketch, at func(x, y float64) figure.Point) { shadeHeadings(s, lines, width, at) }))
	p.Add(figure.NewGrid())
	p.Add(figure.Layer(func(s *figure.Sketch, at func(x, y float64) figure.Point) {
		for i, line := range lines {
			r.label(s, line, at(1, -float64(i)).Y)
			if line.heading == "" {
				drawRange(s, line.cell, func(ratio float64) figure.Point { return at(ratio, -float64(i)) })
			}
		}
	}))

	height := head.Height + rangesLine*float64(len(lines)) + axisHeight + figure.Margin
	return figure.Write(w, string(format), width, height, func(page draw.Canvas) {
		head.Paint(page, 0)
		p.Draw(figure.Inset(page, figure.Margin+labelsWidth, head.Height, figure.Margin+numbersWidth, figure.Margin))
	})
}

func gapStyle() figure.Style {
	return figure.Style{Stroke: figure.Muted, Width: 0.6, Dash: []float64{1, 1.5}}
}

func (r ranges) head(width float64) *figure.Sketch {
	head := &figure.Sketch{Width: width, Height: figure.Margin}
	head.Paragraph(figure.Font{Size: rangesText + 2, Bold: true}, "Table 1: measured ratios between the paper's bounds")
	head.Legend(figure.Font{Size: rangesText},
		figure.Key{Text: "lower bound", Marker: figure.PointRight, Colour: figure.Orange},
		figure.Key{Text: "random instances, from mean to worst", Swatch: figure.Sky},
		figure.Key{Text: "worst of all instances", Marker: figure.Circle, Colour: figure.Blue},
		figure.Key{Text: "upper bound", Marker: figure.PointLeft, Colour: figure.Ink})
	note := ""
	if slices.ContainsFunc(r.cells, func(row sweep.Table1Row) bool { return math.IsInf(lowerBound(row), 0) }) {
		note += "A lower bound of n lies off the scale. "
	}
	if slices.ContainsFunc(r.cells, func(row sweep.Table1Row) bool { return math.IsInf(paperValue(row.PaperUpper), 0) }) {
		note += "O(log n) stands at its value for the worst instance. "
	}
	if slices.ContainsFunc(r.cells, func(row sweep.Table1Row) bool { return row.WorstInexact || row.RandomInexact > 0 }) {
		note += "A ratio marked ≤ divides by a lower bound of the optimum."
	}
	head.Paragraph(figure.Font{Size: rangesText - 1, Colour: figure.Muted}, note)
	head.Height += 2 + rangesLine
	r.writeNumbers(head, figure.Font{Size: rangesText, Colour: figure.Muted}, head.Height-rangesLine/2, "lower", "mean", "worst", "upper")
	return head
}

// rangeOf spans every finite value, with room for the markers.
func rangeOf(cells []sweep.Table1Row) (low, high float64) {
	low, high = 1, 2
	for _, row := range cells {
		for _, ratio := range []float64{lowerBound(row), upperBound(row), valueOf(row.RandomMean), valueOf(row.Worst)} {
			if ratio > 0 && ratio < 1e100 {
				low, high = min(low, ratio), max(high, ratio)
			}
		}
	}
	room := math.Pow(high/low, 0.035)
	return low / room, high * room
}

func valueOf(ratio *float64) float64 {
	if ratio == nil {
		return 0
	}
	return *ratio
}

func shadeHeadings(s *figure.Sketch, lines []rangeLine, width float64, at func(x, y float64) figure.Point) {
	for i, line := range lines {
		if y := at(1, -float64(i)).Y; line.heading != "" {
			s.Add(figure.Style{Fill: figure.Paper}, figure.Box(figure.Margin, y-rangesLine/2, width-figure.Margin, y+rangesLine/2))
		}
	}
}

func (r ranges) label(s *figure.Sketch, line rangeLine, y float64) {
	font, row := figure.Font{Size: rangesText, Bold: line.heading != ""}, line.cell
	if line.heading != "" {
		s.Label(font, figure.Margin+3, y, font.Fit(line.heading, 200))
		return
	}
	s.Label(font, figure.Margin+9, y, show.Either(r.compact, strings.Replace(setting(row), "optimum ", "", 1), setting(row)))
	r.writeNumbers(s, font, y, cmp.Or(row.PaperLower, show.Absent), show.Ratio(row.RandomMean, row.RandomInexact > 0),
		show.Ratio(row.Worst, row.WorstInexact), cmp.Or(row.PaperUpper, show.Absent))
}

func drawRange(s *figure.Sketch, row sweep.Table1Row, place func(ratio float64) figure.Point) {
	y, lower, upper := place(1).Y, lowerBound(row), upperBound(row)
	s.Add(gapStyle(), figure.Path{place(1), place(max(lower, upper, 1))})
	if row.RandomMean != nil && row.RandomWorst != nil && row.Worst != nil {
		s.Add(figure.Style{Stroke: figure.Blue, Width: 1}, figure.Path{place(*row.RandomWorst), place(*row.Worst)})
		s.Add(figure.Style{Fill: figure.Sky}, figure.Box(place(*row.RandomMean).X-0.5, y-4, place(*row.RandomWorst).X+0.5, y+4))
	}
	if lower > 0 {
		drawBound(s, place(lower), figure.PointRight, figure.Orange, math.IsInf(lower, 0))
	}
	if upper > 0 {
		drawBound(s, place(upper), figure.PointLeft, figure.Ink, math.IsInf(upper, 0))
	}
	if row.Worst != nil {
		s.Add(figure.Style{Fill: figure.Blue, Stroke: figure.White, Width: 0.5}, figure.Circle.At(place(*row.Worst).X, y, 2.8))
	}
}

// drawBound points at a post, which shows even behind a measurement. A bound that grows with n lies off the scale.
func drawBound(s *figure.Sketch, at figure.Point, marker figure.Marker, colour figure.Colour, offScale bool) {
	const radius, tip, post = 3.2, 4.3, 5.7
	centre := at.X + tip
	switch {
	case offScale:
		centre += tip
	case marker == figure.PointRight:
		centre = at.X - tip
	}
	s.Add(figure.Style{Fill: colour}, marker.At(centre, at.Y, radius))
	if !offScale {
		s.Add(figure.Style{Stroke: colour, Width: 0.9}, figure.Segment(at.X, at.Y-post, at.X, at.Y+post))
	}
}

// writeNumbers fills the columns to the right of the scale.
func (r ranges) writeNumbers(s *figure.Sketch, font figure.Font, y float64, lower, mean, worst, upper string) {
	texts := []string{lower, mean, worst, upper}
	if r.compact {
		texts = []string{worst}
	}
	width, _, _ := r.layout()
	font.Anchor = figure.End
	for i, text := range texts {
		s.Label(font, width-figure.Margin-3-numberWidth*float64(len(texts)-1-i), y, font.Fit(text, numberWidth-2))
	}
}
