package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/spec"
)

// linePlot sets the curves' ratios beside their bounds.
func (p plotPlan) linePlot() chart.LinePlot {
	samples := slices.Concat(p.curves...)
	shared := sharedTraits(p.curves)
	horizontal, x := p.horizontalAxis(samples)
	plot := chart.LinePlot{
		Title:    either(p.subject == "", "Ratio", p.subject+": ratio") + " by " + p.parameter(),
		Subtitle: p.caption(samples, shared), X: horizontal, Y: chart.Axis{Label: "measured ratio"},
	}
	var ratios, bounds []chart.Point
	for _, c := range p.curves {
		series := chart.Series{Name: cmp.Or(c.label(shared), either(len(p.curves) == 1, "measured", "defaults"))}
		series.Points, series.Bound = c.points(x)
		plot.Series = append(plot.Series, series)
		ratios, bounds = append(ratios, series.Points...), append(bounds, series.Bound...)
	}
	plot.Y.Log = spansMagnitudes(ratios)
	if len(bounds) == 0 {
		return plot
	}
	if _, highest := extremes(bounds); highest > 2*slices.MaxFunc(ratios, byY).Y {
		plot.Above = &chart.Axis{Label: "proved bound", Log: spansMagnitudes(bounds)}
	} else {
		plot.Y = chart.Axis{Label: "ratio", Log: spansMagnitudes(slices.Concat(ratios, bounds))}
	}
	plot.Series = withSharedBound(plot.Series, samples)
	return plot
}

func byY(a, b chart.Point) int { return cmp.Compare(a.Y, b.Y) }

func extremes(points []chart.Point) (lowest, highest float64) {
	return slices.MinFunc(points, byY).Y, slices.MaxFunc(points, byY).Y
}

func spansMagnitudes(points []chart.Point) bool {
	lowest, highest := extremes(points)
	return lowest > 0 && highest > 8*lowest
}

// withSharedBound draws a bound that all series share once, under its formula.
func withSharedBound(series []chart.Series, samples []sample) []chart.Series {
	bound := chart.Series{Name: "bound", Points: series[0].Bound, Reference: true}
	if slices.ContainsFunc(series, func(s chart.Series) bool { return !slices.Equal(s.Bound, bound.Points) }) {
		return series
	}
	for i := range series {
		series[i].Bound = nil
	}
	if formulas := groupBy(samples, func(s sample) string { return s.BoundFormula }); len(formulas) == 1 {
		// The typeface has no ceiling brackets.
		bound.Name += " " + strings.NewReplacer("⌈", " ceil(", "⌉", ")").Replace(samples[0].BoundFormula)
	}
	bound.Name = strings.Join(strings.Fields(bound.Name), " ")
	return append(series, bound)
}

// horizontalAxis is one of numbers if every value is a number, and else one of names.
func (p plotPlan) horizontalAxis(samples []sample) (axis chart.Axis, x func(value string) float64) {
	axis.Label = p.parameter()
	var names []string
	var numbers []float64
	places := map[string]float64{}
	for _, group := range curve(samples).byValue() {
		name := group[0].at
		names = append(names, name)
		if number, err := spec.ParseRatio(name); err == nil {
			numbers, places[name] = append(numbers, number.Float()), number.Float()
		}
	}
	if len(numbers) == len(names) {
		lowest := slices.Min(numbers)
		slices.Sort(numbers)
		// Values that mostly crowd the low end were chosen by multiplying.
		axis.Log = lowest > 0 && slices.Max(numbers) >= 16*lowest && 4*numbers[(len(numbers)-1)/2] <= slices.Max(numbers)
	} else {
		axis.Names = names
		for i, name := range names {
			places[name] = float64(i)
		}
	}
	return axis, func(value string) float64 { return places[value] }
}

// caption says what the curves have in common, and what a reader must know of their figures.
func (p plotPlan) caption(samples []sample, shared []trait) string {
	some := func(has func(s sample) bool) bool { return slices.ContainsFunc(samples, has) }
	var sentences []string
	say := func(applies bool, sentence string) {
		if applies {
			sentences = append(sentences, sentence+".")
		}
	}
	common := joinTraits(slices.DeleteFunc(slices.Clone(shared), func(t trait) bool {
		return strings.HasPrefix(p.axis, t.key+".") // the subject, which the title names
	}), false)
	say(common != "", "With "+common)
	say(some(func(s sample) bool { return s.RatioLow != nil }), "Means with 95% intervals")
	say(p.averaged, "Averaged over the other parameters of each workload")
	say(some(func(s sample) bool { return s.Inexact > 0 }), "Some ratios divide by a lower bound of the optimum, and may be too high")
	say(some(func(s sample) bool { return s.Missed > 0 }), "Some runs missed deadlines")
	say(some(func(s sample) bool { return s.Outside > 0 }), "Some instances are outside the policy's class, where no bound holds")
	return strings.Join(sentences, " ")
}
