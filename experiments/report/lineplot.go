package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/experiments/internal/show"
	"github.com/machmin/machmin/spec"
)

// linePlot sets the curves' ratios beside their bounds.
func (p plotPlan) linePlot() chart.LinePlot {
	samples := slices.Concat(p.curves...)
	shared := sharedTraits(p.curves)
	horizontal, x := p.horizontalAxis(samples)
	plot := chart.LinePlot{
		Title:    p.title(),
		Subtitle: p.caption(samples, shared), X: horizontal, Y: chart.Axis{Label: "measured ratio"},
	}
	var ratios, bounds []chart.Point
	for _, c := range p.curves {
		series := chart.Series{Name: cmp.Or(c.label(shared), show.Either(len(p.curves) == 1, "measured", "defaults"))}
		if isHard(c) && !isHard(samples) {
			series.Name += " (hard)"
		}
		series.Points, series.Bound = c.points(x)
		plot.Series = append(plot.Series, series)
		ratios, bounds = append(ratios, series.Points...), append(bounds, series.Bound...)
	}
	if worst := p.curves[0].worstPoints(x); len(p.curves) == 1 && !slices.EqualFunc(worst, ratios, func(a, b chart.Point) bool { return a.Y == b.Y }) {
		plot.Series[0].Name = "mean"
		plot.Series, ratios = append(plot.Series, chart.Series{Name: "worst run", Points: worst}), append(ratios, worst...)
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
	plot.Series = p.withSharedBound(plot.Series, samples)
	return plot
}

func (p plotPlan) title() string {
	if p.axis == policySide {
		return "Ratio by policy"
	}
	return fmt.Sprintf("%s %s: ratio by %s", show.Either(strings.HasPrefix(p.axis, policySide), "Policy", "Workload"), p.subject, p.parameter())
}

func byY(a, b chart.Point) int { return cmp.Compare(a.Y, b.Y) }

func extremes(points []chart.Point) (lowest, highest float64) {
	return slices.MinFunc(points, byY).Y, slices.MaxFunc(points, byY).Y
}

func spansMagnitudes(points []chart.Point) bool {
	lowest, highest := extremes(points)
	return lowest > 0 && highest > 8*lowest
}

// withSharedBound draws a bound that all curves share once, under its formula.
func (p plotPlan) withSharedBound(series []chart.Series, samples []sample) []chart.Series {
	bound := chart.Series{Name: "bound", Points: series[0].Bound, Reference: true}
	if slices.ContainsFunc(series[:len(p.curves)], func(s chart.Series) bool { return !slices.Equal(s.Bound, bound.Points) }) {
		return series
	}
	for i := range series {
		series[i].Bound = nil
	}
	bounded := slices.DeleteFunc(slices.Clone(samples), func(s sample) bool { return s.Bound == nil })
	if formulas := groupBy(bounded, func(s sample) string { return s.BoundFormula }); len(formulas) == 1 {
		// The typeface has no ceiling brackets.
		formula := strings.NewReplacer("⌈", " ceil(", "⌉", ")").Replace(bounded[0].BoundFormula)
		bound.Name = strings.Join(strings.Fields("bound "+formula), " ")
	}
	if lowest, highest := extremes(bound.Points); lowest < highest {
		if at := slices.IndexFunc(bounded, func(s sample) bool { return *s.Bound == lowest }); at >= 0 {
			bound.Name += fmt.Sprintf("; lowest here is %.2f, at %s", lowest, bounded[at].at)
		}
	}
	return append(series, bound)
}

// horizontalAxis is one of numbers if every value is a number, and else one of names.
func (p plotPlan) horizontalAxis(samples []sample) (axis chart.Axis, x func(value string) float64) {
	// The letters are those of the bounds' formulas.
	axis.Label = p.parameter() + map[string]string{"policy.alpha": " (α)", "policy.factor": " (β)"}[p.axis]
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
	var common []string
	for _, t := range shared {
		switch side, parameter, _ := strings.Cut(t.key, "."); {
		case parameter == p.parameter(): // both sides have one of that name
			common = append(common, side+" "+t.String())
		case parameter != "":
			common = append(common, t.String())
		case !strings.HasPrefix(p.axis, side): // else the title names it
			common = append(common, side+" "+t.value)
		}
	}
	say(common != nil, "With "+strings.Join(common, ", "))
	say(some(func(s sample) bool { return s.RatioLow != nil }), "Means with 95% intervals")
	say(p.folded && !isHard(samples), "Random workloads are averaged over their other parameters")
	say(p.folded && some(func(s sample) bool { return s.Hard }), "Hard workloads show their worst instance")
	say(some(func(s sample) bool { return s.Inexact > 0 }), "Some ratios divide by a lower bound of the optimum, and may be too high")
	say(some(func(s sample) bool { return s.Missed > 0 }), "Some runs missed deadlines")
	say(some(func(s sample) bool { return s.Outside > 0 }), "Some instances are outside the policy's class, where no bound holds")
	return strings.Join(sentences, " ")
}
