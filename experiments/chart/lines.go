package chart

import (
	"io"
	"slices"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/internal/prose"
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
	// Below are panels of bars. A series there looks like the line of the same name.
	Below []Bars
}

// Bars are frames, one below the other, over an axis with Names.
type Bars struct {
	X    Axis
	Rows []BarRow
}

// A BarRow is one frame of bars. A Reference is a level line at the height of its first point.
type BarRow struct {
	Y      Axis
	Series []Series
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
	var all, solid, dashed []figure.Series
	for _, s := range in.Series {
		whole := figureSeries(s)
		below, above := figure.Series{Name: s.Name, Reference: s.Reference}, whole
		if !s.Reference {
			below.Points, above.Points = whole.Points, nil
		}
		all, solid, dashed = append(all, whole), append(solid, below), append(dashed, above)
	}
	row := func(y Axis, height float64, series []figure.Series) figure.LineRow {
		return figure.LineRow{Y: figure.Axis(y), Height: height, Frames: [][]figure.Series{series}}
	}
	rows := []figure.LineRow{row(in.Y, 150, all)}
	if in.Above != nil && slices.ContainsFunc(solid, hasPoints) && slices.ContainsFunc(dashed, hasPoints) {
		rows = []figure.LineRow{row(*in.Above, 70, dashed), row(in.Y, 170, solid)}
	}
	plot := figure.Lines{Title: in.Title, Subtitle: in.Subtitle, X: figure.Axis(in.X), BoundLabel: in.BoundLabel, Rows: rows}
	for _, panel := range in.Below {
		plot.Below = append(plot.Below, figure.Bars{X: figure.Axis(panel.X), Rows: prose.Map(panel.Rows, func(row BarRow) figure.BarRow {
			return figure.BarRow{Y: figure.Axis(row.Y), Series: prose.Map(row.Series, figureSeries)}
		})})
	}
	drawing, err := render.Draw(plot)
	if err != nil {
		return err
	}
	return drawing.Write(w, string(format))
}

func hasPoints(s figure.Series) bool { return len(s.Points)+len(s.Bound) > 0 }

func figureSeries(s Series) figure.Series {
	return figure.Series{Name: s.Name, Points: figurePoints(s.Points), Bound: figurePoints(s.Bound), Reference: s.Reference}
}

func figurePoints(points []Point) []figure.Point {
	return prose.Map(points, func(p Point) figure.Point { return figure.Point(p) })
}
