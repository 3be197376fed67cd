package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// NewPlot is an empty plot in the charts' common look, with text of that size.
func NewPlot(textSize float64) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		Font{Size: textSize}.Restyle(&axis.Label.TextStyle)
		Font{Size: textSize, Colour: Muted}.Restyle(&axis.Tick.Label)
		axis.Color, axis.Tick.Color = Muted, Muted
		axis.Tick.Length, axis.Label.Padding, axis.Padding = 3, 4, 3
	}
	return p
}

// NewGrid rules a plot lightly at its labelled ticks.
func NewGrid() *plotter.Grid {
	line := Style{Stroke: Grid, Width: 0.4}.LineStyle()
	return &plotter.Grid{Vertical: line, Horizontal: line}
}

// logUnits marks an axis that holds logarithms. With plot.LogScale, gonum reserves
// room for the axis's label in the wrong place, and squeezes the data.
type logUnits struct{ plot.LinearScale }

// SetLogScale makes an axis logarithmic from low to high, with at most that many ticks. Only a Layer can draw on it.
func SetLogScale(axis *plot.Axis, low, high float64, mostTicks int) {
	ticks := logTicks(low, high, mostTicks)
	for i := range ticks {
		ticks[i].Value = math.Log(ticks[i].Value)
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = math.Log(low), math.Log(high), logUnits{}, ticks
}

// A Layer is a plot.Plotter that sketches. It is given the place on the page of
// any data point; one that is beyond an axis is put at its end.
type Layer func(s *Sketch, at func(x, y float64) Point)

// Plot paints the layer.
func (l Layer) Plot(area draw.Canvas, p *plot.Plot) {
	share := func(axis *plot.Axis, value float64) float64 {
		if _, isLog := axis.Scale.(logUnits); isLog {
			value = math.Log(max(value, 0))
		}
		return axis.Norm(min(max(value, axis.Min), axis.Max))
	}
	var sketch Sketch
	l(&sketch, func(x, y float64) Point {
		return Point{float64(area.X(share(&p.X, x))), float64(area.Max.Y - area.Y(share(&p.Y, y)))}
	})
	sketch.Paint(area, 0)
}

// Inset is the part of a page within these distances of its edges.
func Inset(page draw.Canvas, left, top, right, bottom float64) draw.Canvas {
	return draw.Crop(page, vg.Length(left), -vg.Length(right), vg.Length(bottom), -vg.Length(top))
}

// logTicks marks at most limit round values between low and high, which are positive.
func logTicks(low, high float64, limit int) plot.ConstantTicks {
	var ticks []plot.Tick
	for _, digits := range [][]float64{{1, 1.5, 2, 3, 5, 7}, {1, 2, 5}, {1, 3}, {1}} {
		ticks = ticks[:0]
		for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
			for _, digit := range digits {
				if value := digit * math.Pow10(power); low <= value && value <= high {
					ticks = append(ticks, plot.Tick{Value: value, Label: Number(value)})
				}
			}
		}
		if len(ticks) <= limit {
			break
		}
	}
	if len(ticks) < 2 {
		return LinearTicks(low, high, limit)
	}
	return everyNth(ticks, (len(ticks)+limit-1)/limit)
}

func everyNth(ticks []plot.Tick, n int) []plot.Tick {
	var kept []plot.Tick
	for i := 0; i < len(ticks); i += n {
		kept = append(kept, ticks[i])
	}
	return kept
}

// LinearTicks marks about limit round values, and no more, between low and high > low.
func LinearTicks(low, high float64, limit int) plot.ConstantTicks {
	step := RoundStep((high - low) / float64(limit-1))
	var ticks []plot.Tick
	for i := range limit {
		if value := (math.Ceil(low/step) + float64(i)) * step; value <= high {
			ticks = append(ticks, plot.Tick{Value: value, Label: Number(value)})
		}
	}
	return ticks
}

// RoundStep is the least of 1, 2 and 5 times a power of ten that reaches a positive least.
func RoundStep(least float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(least))))
	for _, digit := range []float64{1, 2, 5} {
		if digit*power >= least {
			return digit * power
		}
	}
	return 10 * power
}

// Number writes a tick's value without the noise of binary fractions.
func Number(value float64) string { return strconv.FormatFloat(value+0, 'g', 10, 64) }
