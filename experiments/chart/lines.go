package chart

import (
	"errors"
	"fmt"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/machmin/machmin/experiments/internal/figure"
)

// A LinePlot is any number of series over two axes.
type LinePlot struct {
	Title, Subtitle string
	X, Y            Axis
	Series          []Series
}

// An Axis is linear and spans the data, unless set otherwise.
type Axis struct {
	Label    string
	Log      bool // every value must then be positive
	FromZero bool
	// Names makes a horizontal axis one of categories, at 0, 1, 2 and so on. Points are then not joined.
	Names []string
}

// A Series is a line through its points, in their order.
type Series struct {
	Name   string // in the legend, unless empty
	Points []Point
	// Reference draws a dark dashed line, for a bound beside the measurements.
	Reference bool
}

// A Point has an interval from Low to High if High is the greater.
type Point struct {
	X, Y      float64
	Low, High float64
}

// Sizes in points. The width suits a column of a paper, or a phone.
const (
	plotWidth    = 360.0
	plotHeight   = 190.0
	plotText     = 9.0
	mostMarkers  = 40 // on one line; more would hide it
	markerRadius = 2.6
)

// Lines draws the plot, with its legend below the axes.
func Lines(w io.Writer, format Format, in LinePlot) error {
	if err := in.validate(); err != nil {
		return fmt.Errorf("plot %q: %w", in.Title, err)
	}
	head := figure.Sketch{Width: plotWidth, Height: figure.Margin}
	head.Paragraph(figure.Font{Size: plotText + 1.5, Bold: true}, in.Title)
	head.Paragraph(figure.Font{Size: plotText, Colour: figure.Muted}, in.Subtitle)
	keys := in.keys()
	foot := figure.Sketch{Width: plotWidth, Height: 4}
	foot.Legend(figure.Font{Size: plotText}, keys...)

	p := figure.NewPlot(plotText)
	in.setAxes(p)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = figure.Grid, figure.Grid
	grid.Vertical.Width, grid.Horizontal.Width = 0.4, 0.4
	p.Add(grid)
	for i := range in.Series {
		p.Add(in.layer(i, keys[i], p.Y.Min))
	}

	top, bottom := head.Height+6, foot.Height+figure.Margin
	return figure.Write(w, string(format), plotWidth, top+plotHeight+bottom, func(page draw.Canvas) {
		head.Paint(page, 0)
		p.Draw(figure.Inset(page, figure.Margin, top, figure.Margin, bottom))
		foot.Paint(page, top+plotHeight)
	})
}

func (in LinePlot) validate() error {
	points := 0
	for _, series := range in.Series {
		for _, p := range series.Points {
			if sum := p.X + p.Y + p.Low + p.High; math.IsNaN(sum) || math.IsInf(sum, 0) {
				return fmt.Errorf("series %q has the point %v, which is not finite", series.Name, p)
			}
			if in.X.Log && p.X <= 0 || in.Y.Log && p.Y <= 0 {
				return fmt.Errorf("series %q has the point (%v, %v), but a logarithmic axis needs positive values", series.Name, p.X, p.Y)
			}
			points++
		}
	}
	if points == 0 {
		return errors.New("there are no points to draw")
	}
	return nil
}

// keys gives each series its look.
func (in LinePlot) keys() []figure.Key {
	dashes := [][]float64{{5, 3}, {1.2, 2}, {7, 2, 1.2, 2}, {2.5, 2.5}, {10, 4}}
	var keys []figure.Key
	measured, references := 0, 0
	for _, series := range in.Series {
		key := figure.Key{Text: series.Name}
		if series.Reference {
			key.Line = figure.Style{Stroke: figure.Ink, Width: 1, Dash: dashes[references%len(dashes)]}
			references++
		} else {
			key.Colour = figure.LineColour(measured)
			key.Line = figure.Style{Stroke: key.Colour, Width: 1.2}
			key.Marker = figure.SeriesMarker(measured)
			measured++
		}
		keys = append(keys, key)
	}
	return keys
}

// layer draws the i-th series. An interval is cut off at floor.
func (in LinePlot) layer(i int, key figure.Key, floor float64) figure.Layer {
	series, categories := in.Series[i], len(in.X.Names) > 0
	return func(s *figure.Sketch, at func(x, y float64) figure.Point) {
		var line figure.Path
		var bars, markers, levels []figure.Path
		for n, p := range series.Points {
			if categories && !series.Reference { // side by side, so that none hides another
				p.X += 0.4 * ((float64(i)+0.5)/float64(len(in.Series)) - 0.5)
			}
			centre := at(p.X, p.Y)
			line = append(line, centre)
			levels = append(levels, figure.Segment(centre.X-14, centre.Y, centre.X+14, centre.Y))
			if p.High > p.Low {
				bars = append(bars, errorBar(at(p.X, max(p.Low, floor)), at(p.X, p.High))...)
			}
			if key.Marker != figure.NoMarker && n%(1+len(series.Points)/mostMarkers) == 0 {
				markers = append(markers, key.Marker.At(centre.X, centre.Y, markerRadius))
			}
		}
		switch {
		case len(line) > 1 && !categories:
			s.Add(key.Line, line)
		case series.Reference:
			s.Add(key.Line, levels...)
		}
		s.Add(figure.Style{Stroke: key.Line.Stroke, Width: 0.8}, bars...)
		s.Add(figure.Style{Fill: key.Colour}, markers...)
	}
}

func errorBar(low, high figure.Point) []figure.Path {
	const serif = 2.5
	return []figure.Path{
		{low, high},
		figure.Segment(low.X-serif, low.Y, low.X+serif, low.Y),
		figure.Segment(high.X-serif, high.Y, high.X+serif, high.Y),
	}
}

func (in LinePlot) setAxes(p *plot.Plot) {
	var xs, ys []float64
	for _, series := range in.Series {
		for _, point := range series.Points {
			xs, ys = append(xs, point.X), append(ys, point.Y)
			if point.High > point.Low {
				ys = append(ys, point.Low, point.High)
			}
		}
	}
	in.X.apply(&p.X, xs, plotWidth-60)
	in.Y.apply(&p.Y, ys, plotHeight-30)
	if len(in.X.Names) > 0 {
		nameCategories(&p.X, in.X.Names)
	}
}
