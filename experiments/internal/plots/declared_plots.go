package plots

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
)

// IsEmpty says that there is no point to draw.
func (f *Figure) IsEmpty() bool {
	return !slices.ContainsFunc(f.all(), func(p *point) bool {
		if f.view.Kind == view.CDF || f.view.Kind == view.Box {
			return f.isShown(p) && (!f.view.LogX || slices.Max(p.values) > 0)
		}
		return f.isShown(p) && !f.isOffScale(p)
	})
}

// Plot lays out a [[plot]]. One without points says why it has none.
func (f *Figure) Plot() figure.Plot {
	paper := figure.Paper{Width: f.view.Width, Notes: f.Notes}
	if f.IsEmpty() {
		return figure.Empty{Title: f.Description(), Paper: paper}
	}
	if !f.view.Notes {
		paper.Notes = nil
	}
	switch f.view.Kind {
	case view.Heatmap:
		return f.heatmap(paper)
	case view.CDF:
		return f.cdf(paper)
	case view.Box:
		return f.boxes(paper)
	}
	return f.lines(paper)
}

// categories is the axis of a dimension's values.
func (f *Figure) categories(d view.Dimension, values [][]string, text string) figure.Axis {
	axis := figure.Axis{Label: text}
	if slices.ContainsFunc(d, view.IsParameter) && len(d) == 1 { // names, and values with their keys, need no label
		axis.Label = cmp.Or(text, f.heading(d))
	}
	for _, value := range values {
		axis.Names = append(axis.Names, label(d, value, false))
	}
	return axis
}

// seriesName adds the basis to a group's label, where the ratios of the groups have different ones.
func (f *Figure) seriesName(group int, withKey bool) string {
	name := label(f.view.Groups, f.groups[group], withKey)
	bases := f.basesOf(slices.DeleteFunc(f.all(), func(p *point) bool { return p.group != group }))
	if len(bases) == 1 && len(f.basesOf(f.all())) > 1 {
		name += " (" + bases[0] + ")"
	}
	return name
}

func (f *Figure) lines(paper figure.Paper) figure.Lines {
	v := f.view
	x, places := f.categories(v.X, f.xs, v.XLabel), numbersOf(v.X, f.xs)
	if places != nil {
		x.Names, x.Log = nil, v.LogX
	}
	for i := range x.Names {
		places = append(places, float64(i))
	}
	var all []figure.Series
	for group := range f.groups {
		series := figure.Series{Name: f.seriesName(group, true)}
		for i, at := range places {
			switch p := f.points[i][group]; {
			case p.cells == nil:
			case p.value == nil || f.isOffScale(p):
				series.Gaps = append(series.Gaps, at)
			case v.Intervals:
				series.Points = append(series.Points, pointOf(at, results.Stat{Mean: p.value, Low: p.low, High: p.high}, false))
			default:
				series.Points = append(series.Points, figure.Point{X: at, Y: *p.value})
			}
		}
		if series.Points != nil { // else the notes name it
			all = append(all, series)
		}
	}
	y := figure.Axis{Label: cmp.Or(v.YLabel, f.valueLabel()), Log: v.LogY}
	return figure.Lines{Title: v.Title, X: x, Rows: []figure.LineRow{{Y: y, Height: cmp.Or(v.Height, 130), Frames: [][]figure.Series{all}}}, Paper: paper}
}

func (f *Figure) heatmap(paper figure.Paper) figure.Heatmap {
	v, digits := f.view, f.digits(false)
	plot := figure.Heatmap{
		Title: v.Title, X: f.categories(v.X, f.xs, v.XLabel), Y: f.categories(v.Groups, f.groups, v.YLabel), Height: v.Height, Paper: paper,
		Value: figure.Axis{Label: cmp.Or(v.ValueLabel, f.valueLabel()), Log: v.LogValue}, Entries: make([][]figure.Entry, len(f.xs)),
	}
	for x, points := range f.points {
		for _, p := range points {
			plot.Entries[x] = append(plot.Entries[x], p.entry(digits, false))
		}
	}
	if numbersOf(v.Groups, f.groups) == nil { // numbers rise, but names read from the top down
		slices.Reverse(plot.Y.Names)
		for _, column := range plot.Entries {
			slices.Reverse(column)
		}
	}
	return plot
}

// steps gives the share of all the point's runs that have at most each value. Those that lack the measure count as the worst.
func (f *Figure) steps(p *point) (steps figure.Steps) {
	before := 0
	if f.measure.HigherIsBetter {
		before = p.runs - len(p.values)
	}
	steps.Start = float64(before) / float64(p.runs)
	for i, value := range p.values {
		if i+1 == len(p.values) || p.values[i+1] > value {
			steps.Points = append(steps.Points, figure.Point{X: value, Y: float64(before+i+1) / float64(p.runs)})
		}
	}
	return steps
}

func (f *Figure) valueAxis() figure.Axis {
	return figure.Axis{Label: cmp.Or(f.view.XLabel, f.valueLabel()), Log: f.view.LogX}
}

func (f *Figure) cdf(paper figure.Paper) figure.CDF {
	v := f.view
	plot := figure.CDF{Title: v.Title, X: f.valueAxis(), Y: figure.Axis{Label: cmp.Or(v.YLabel, "share of runs at or below")}, Height: v.Height, Paper: paper}
	for _, p := range f.all() {
		if steps := f.steps(p); steps.Points != nil {
			steps.Name = f.seriesName(p.group, true)
			plot.Series = append(plot.Series, steps)
		}
	}
	return plot
}

// box is nil unless every run has the measure.
func (p *point) box() *figure.Box {
	if p.value == nil {
		return nil
	}
	return &figure.Box{Min: p.quantile(0), Lower: p.quantile(0.25), Median: p.quantile(0.5), Upper: p.quantile(0.75), Max: p.quantile(1)}
}

func (f *Figure) boxes(paper figure.Paper) figure.Boxes {
	v := f.view
	plot := figure.Boxes{Title: v.Title, X: f.valueAxis(), Y: f.categories(v.Groups, f.groups, v.YLabel), Height: v.Height, Paper: paper}
	for _, p := range f.all() {
		plot.Y.Names[p.group], plot.Boxes = f.seriesName(p.group, false), append(plot.Boxes, p.box())
	}
	return plot
}
