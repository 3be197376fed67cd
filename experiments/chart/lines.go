package chart

import (
	"io"
	"slices"

	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/internal/lists"
)

// A LinePlot is any number of series over two axes.
type LinePlot struct {
	Title, Subtitle string
	X, Y            Axis
	Series          []Series
	// Above, if set, gives the references and bounds a panel of their own with this vertical axis.
	Above *Axis
	// BoundLabel says in the legend what the series' Bound lines are. By default they are bounds.
	BoundLabel string
}

// An Axis is linear and spans the data, unless set otherwise.
type Axis struct {
	Label    string
	Log      bool // every value must then be positive
	FromZero bool
	// Names makes it an axis of categories, at 0, 1, 2 and so on. Points are then not joined.
	Names []string
}

// A Series is a line through its points, in their order.
type Series struct {
	Name   string // in the legend, unless empty
	Points []Point
	// Reference draws a dark dashed line, for a bound beside the measurements.
	Reference bool
	// Bound is a dashed line in the colour and with the marker of this series, where series have different bounds.
	Bound []Point
}

// A Point has an interval from Low to High if High is the greater.
type Point struct {
	X, Y      float64
	Low, High float64
}

// Lines draws the plot, with its legend below the axes.
func Lines(w io.Writer, format Format, in LinePlot) error {
	// Both panels list every series, even without points, so that a series has the same style in both.
	var all, solid, dashed []render.Series
	for _, s := range in.Series {
		whole := render.Series{Name: s.Name, Points: renderPoints(s.Points), Bound: renderPoints(s.Bound), Reference: s.Reference}
		below, above := render.Series{Name: s.Name, Reference: s.Reference}, whole
		if !s.Reference {
			below.Points, above.Points = whole.Points, nil
		}
		all, solid, dashed = append(all, whole), append(solid, below), append(dashed, above)
	}
	row := func(y Axis, height float64, series []render.Series) render.LineRow {
		return render.LineRow{Y: render.Axis(y), Height: height, Frames: [][]render.Series{series}}
	}
	rows := []render.LineRow{row(in.Y, 150, all)}
	if in.Above != nil && slices.ContainsFunc(solid, hasPoints) && slices.ContainsFunc(dashed, hasPoints) {
		rows = []render.LineRow{row(*in.Above, 70, dashed), row(in.Y, 170, solid)}
	}
	plot := render.Lines{Title: in.Title, Subtitle: in.Subtitle, X: render.Axis(in.X), BoundLabel: in.BoundLabel, Rows: rows}
	drawing, err := plot.Draw()
	if err != nil {
		return err
	}
	return drawing.Write(w, string(format))
}

func hasPoints(s render.Series) bool { return len(s.Points)+len(s.Bound) > 0 }

func renderPoints(points []Point) []render.Point {
	return lists.Map(points, func(p Point) render.Point { return render.Point(p) })
}
