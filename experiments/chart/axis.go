package chart

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"

	"github.com/machmin/machmin/experiments/internal/figure"
)

// apply makes an axis of about that length span the values, with a little room at both ends.
func (a Axis) apply(axis *plot.Axis, values []float64, length float64, mostTicks int) {
	axis.Label.Text = strings.Join(figure.Font{Size: plotText}.Wrap(a.Label, length), "\n")
	if a.Log {
		values = slices.DeleteFunc(values, func(v float64) bool { return v <= 0 }) // an interval may reach below zero
	}
	low, high := slices.Min(values), slices.Max(values)
	if a.Log {
		room := max(math.Pow(high/low, 0.04), 1.02)
		figure.SetLogScale(axis, low/room, high*room, mostTicks)
		return
	}
	if a.FromZero {
		low = min(low, 0)
	}
	room := 0.04 * (high - low)
	if room <= 1e-9*math.Abs(high) {
		room = max(0.1*math.Abs(high), 0.1)
	}
	axis.Min, axis.Max = low-room, high+room
	if low >= 0 && a.FromZero {
		axis.Min = 0
	}
	axis.Tick.Marker = linearTicks(axis.Min, axis.Max, mostTicks, !slices.ContainsFunc(values, hasFraction))
}

func hasFraction(value float64) bool { return value != math.Trunc(value) }

// linearTicks gives counts, such as machines, whole ticks alone; and fewer where labels are long.
func linearTicks(low, high float64, mostTicks int, whole bool) plot.ConstantTicks {
	ticks := figure.LinearTicks(low, high, mostTicks+1)
	if slices.ContainsFunc(ticks, func(t plot.Tick) bool { return len(t.Label) > 6 }) {
		ticks = figure.LinearTicks(low, high, mostTicks/2+2)
	}
	if whole {
		ticks = slices.DeleteFunc(ticks, func(t plot.Tick) bool { return strings.Contains(t.Label, ".") && t.Value < 1e9 })
	}
	return ticks
}

// uprightRoom is the height that names take if they must stand upright so as not to collide, and else 0.
func uprightRoom(names []string) float64 {
	const longest = 160.0
	widest := 0.0
	for _, name := range names {
		widest = max(widest, figure.Font{Size: plotText}.Width(figure.Printable(name)))
	}
	if (widest+4)*float64(len(names)) <= plotWidth-70 {
		return 0
	}
	return min(widest, longest)
}

// nameCategories labels 0, 1, 2 and so on.
func nameCategories(axis *plot.Axis, names []string) {
	const most = 28
	font, room := figure.Font{Size: plotText}, uprightRoom(names)
	if room > 0 {
		axis.Tick.Label.Rotation = math.Pi / 2
		axis.Tick.Label.XAlign, axis.Tick.Label.YAlign = text.XRight, text.YCenter
	} else {
		room = plotWidth
	}
	var ticks plot.ConstantTicks
	for i := 0; i < len(names); i += 1 + len(names)/most {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: font.Fit(names[i], room)})
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = -0.5, float64(len(names))-0.5, plot.LinearScale{}, ticks
}
