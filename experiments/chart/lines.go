package chart

import (
	"errors"
	"fmt"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"github.com/machmin/machmin/experiments/internal/figure"
)

// A LinePlot is any number of series over two axes.
type LinePlot struct {
	Title, Subtitle string
	X, Y            Axis
	Series          []Series
	// Above, if set, gives the references and bounds a panel of their own with this
	// vertical axis. Bounds far above the measurements would otherwise flatten them.
	Above *Axis
	// BoundLabel says in the legend what the series' Bound lines are. By default they are bounds.
	BoundLabel string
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
	// Bound is a dashed line in the colour and with the marker of this series, where series have different bounds.
	Bound []Point
}

// A Point has an interval from Low to High if High is the greater.
type Point struct {
	X, Y      float64
	Low, High float64
}

// Sizes in points. The width suits a column of a paper, or a phone.
const (
	plotWidth   = 360.0
	plotHeight  = 180.0
	aboveHeight = 85.0
	plotText    = 9.0
)

// Lines draws the plot, with its legend below the axes.
func Lines(w io.Writer, format Format, in LinePlot) error {
	traces, keys := in.traces()
	panels := in.panels(traces)
	if err := in.validate(panels); err != nil {
		return fmt.Errorf("plot %q: %w", in.Title, err)
	}
	head := figure.Sketch{Width: plotWidth, Height: figure.Margin}
	head.Paragraph(figure.Font{Size: plotText + 1.5, Bold: true}, in.Title)
	head.Paragraph(figure.Font{Size: plotText, Colour: figure.Muted}, in.Subtitle)
	foot := figure.Sketch{Width: plotWidth, Height: 4}
	foot.Legend(figure.Font{Size: plotText}, keys...)

	top, bottom := head.Height+6, foot.Height+figure.Margin
	mainHeight := plotHeight + uprightRoom(in.X.Names)
	height := top + mainHeight + aboveHeight*float64(len(panels)-1) + bottom
	return figure.Write(w, string(format), plotWidth, height, func(page draw.Canvas) {
		head.Paint(page, 0)
		foot.Paint(page, height-bottom)
		area := figure.Inset(page, figure.Margin, top, figure.Margin, bottom)
		main := panels[0].plot(in.X, traces, plotHeight)
		if len(panels) == 1 {
			main.Draw(area)
			return
		}
		above := panels[1].plot(in.X, traces, aboveHeight)
		drawStacked(above, main, figure.Inset(area, 0, 0, 0, mainHeight+8), figure.Inset(area, 0, aboveHeight, 0, 0))
	})
}

// A panel is the traces that share a vertical axis.
type panel struct {
	axis   Axis
	traces []trace
}

// panels returns the main panel, and then the one above it, if any.
func (in LinePlot) panels(traces []trace) []panel {
	var measured, dashed []trace
	for _, t := range traces {
		if t.isBound {
			dashed = append(dashed, t)
		} else {
			measured = append(measured, t)
		}
	}
	if in.Above == nil || measured == nil || dashed == nil {
		return []panel{{in.Y, traces}}
	}
	return []panel{{in.Y, measured}, {*in.Above, dashed}}
}

func (in LinePlot) validate(panels []panel) error {
	for _, panel := range panels {
		if len(panel.traces) == 0 {
			return errors.New("there are no points to draw")
		}
		for _, t := range panel.traces {
			for _, p := range t.points {
				if !(math.Abs(p.X)+math.Abs(p.Y)+math.Abs(p.Low)+math.Abs(p.High) < 1e150) { // true of NaN too
					return fmt.Errorf("the point %v is too large, or not a number", p)
				}
				if in.X.Log && p.X <= 0 || panel.axis.Log && p.Y <= 0 {
					return fmt.Errorf("the point (%v, %v) is not positive, as a logarithmic axis needs", p.X, p.Y)
				}
			}
		}
	}
	return nil
}

// plot spans its horizontal axis over all traces, so that panels agree.
func (panel panel) plot(horizontal Axis, all []trace, height float64) *plot.Plot {
	var xs, ys []float64
	for _, t := range all {
		for _, point := range t.points {
			xs = append(xs, point.X)
		}
	}
	for _, t := range panel.traces {
		for _, point := range t.points {
			ys = append(ys, point.Y)
			if point.High > point.Low {
				ys = append(ys, point.Low, point.High)
			}
		}
	}
	p := figure.NewPlot(plotText)
	horizontal.apply(&p.X, xs, plotWidth-60, 8)
	panel.axis.apply(&p.Y, ys, height-15, int(height/20))
	if len(horizontal.Names) > 0 {
		nameCategories(&p.X, horizontal.Names)
	}
	p.Add(figure.NewGrid())
	for _, t := range panel.traces {
		p.Add(figure.Layer(t.draw))
	}
	return p
}

// drawStacked draws one plot above another, their data aligned over the lower one's horizontal axis.
func drawStacked(upper, lower *plot.Plot, upperArea, lowerArea draw.Canvas) {
	var blank plot.ConstantTicks
	for _, tick := range lower.X.Tick.Marker.Ticks(lower.X.Min, lower.X.Max) {
		blank = append(blank, plot.Tick{Value: tick.Value, Label: "\n"}) // no text, yet a line of the grid
	}
	upper.X.Label.Text, upper.X.Tick.Marker, upper.X.Tick.Label.Font.Size = "", blank, 0.01
	for range 3 { // the room that labels take depends a little on the width
		above, below := upper.DataCanvas(upperArea), lower.DataCanvas(lowerArea)
		upperArea.Min.X += max(below.Min.X-above.Min.X, 0)
		lowerArea.Min.X += max(above.Min.X-below.Min.X, 0)
		upperArea.Max.X += below.Max.X - above.Max.X
	}
	upper.Draw(upperArea)
	lower.Draw(lowerArea)
}
