package render

import (
	"math"
	"slices"
	"strconv"

	"github.com/machmin/machmin/experiments/internal/figure"
)

// A scale maps the values from low to high onto the page, between from and to.
type scale struct {
	low, high float64
	log       bool
	ticks     []tick
	from, to  float64
}

type tick struct {
	value float64
	label string
	lines []string // of the label, on a vertical axis
}

// at is the place of a value on the page. A value beyond the scale lies at the nearer end.
func (s scale) at(value float64) float64 {
	value = min(max(value, s.low), s.high)
	if s.log {
		return s.from + (s.to-s.from)*math.Log(value/s.low)/math.Log(s.high/s.low)
	}
	return s.from + (s.to-s.from)*(value-s.low)/(s.high-s.low)
}

// scaleOf spans the values, of which there is at least one, with a little room at both ends.
func scaleOf(a figure.Axis, values []float64, mostTicks int) scale {
	if len(a.Names) > 0 {
		s := scale{low: -0.5, high: float64(len(a.Names)) - 0.5}
		for i, name := range a.Names {
			s.ticks = append(s.ticks, tick{value: float64(i), label: name})
		}
		return s
	}
	if a.Log {
		values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v <= 0 }) // an interval may reach below zero
	}
	low, high := slices.Min(values), slices.Max(values)
	if a.Log {
		room := max(math.Pow(high/low, 0.05), 1.02)
		return scale{low: low / room, high: high * room, log: true, ticks: logTicks(low/room, high*room, mostTicks)}
	}
	if a.FromZero {
		low = min(low, 0)
	}
	room := 0.05 * (high - low)
	if room <= 1e-9*math.Abs(high) {
		room = max(0.1*math.Abs(high), 0.1)
	}
	s := scale{low: low - room, high: high + room}
	if low >= 0 && a.FromZero {
		s.low = 0
	}
	s.ticks = linearTicks(s.low, s.high, mostTicks+1)
	if slices.ContainsFunc(s.ticks, func(t tick) bool { return len(t.label) > 6 }) {
		s.ticks = linearTicks(s.low, s.high, mostTicks/2+2)
	}
	if !slices.ContainsFunc(values, hasFraction) { // whole values, such as machines, get whole ticks
		s.ticks = slices.DeleteFunc(s.ticks, func(t tick) bool { return math.Abs(t.value-math.Round(t.value)) > 1e-9 })
	}
	return s
}

func hasFraction(value float64) bool { return value != math.Trunc(value) }

// logTicks marks at most limit round values between low and high, which are positive.
func logTicks(low, high float64, limit int) (kept []tick) {
	var ticks []tick
	for _, digits := range [][]float64{{1, 1.5, 2, 3, 5, 7}, {1, 2, 5}, {1, 3}, {1}} {
		ticks = ticks[:0]
		for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
			for _, digit := range digits {
				if value := digit * math.Pow10(power); low <= value && value <= high {
					ticks = append(ticks, tick{value: value, label: number(value)})
				}
			}
		}
		if len(ticks) <= limit {
			break
		}
	}
	if len(ticks) < 2 {
		return linearTicks(low, high, limit)
	}
	for i := 0; i < len(ticks); i += (len(ticks) + limit - 1) / limit {
		kept = append(kept, ticks[i])
	}
	return kept
}

// linearTicks marks at most limit round values between low and high > low.
func linearTicks(low, high float64, limit int) (ticks []tick) {
	step := roundStep((high - low) / float64(limit-1))
	for i := range limit {
		if value := (math.Ceil(low/step) + float64(i)) * step; value <= high {
			ticks = append(ticks, tick{value: value, label: number(value)})
		}
	}
	return ticks
}

// roundStep is the least of 1, 2 and 5 times a power of ten that is not below least, which is positive.
func roundStep(least float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(least))))
	for _, digit := range []float64{1, 2, 5} {
		if digit*power >= least {
			return digit * power
		}
	}
	return 10 * power
}

// number writes a tick's value without the noise of binary fractions.
func number(value float64) string { return strconv.FormatFloat(value+0, 'g', 10, 64) }

// canSpan reports whether any of the values has a place on the axis.
func canSpan(a figure.Axis, values []float64) bool {
	return slices.ContainsFunc(values, func(v float64) bool { return v > 0 || !a.Log })
}
