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
	if slices.ContainsFunc(d, view.IsParameter) && len(d) == 1 { // else the names explain themselves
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
	bases := f.basesOf(filter(f.all(), func(p *point) bool { return p.group == group }))
	if len(bases) == 1 && len(f.basesOf(f.all())) > 1 {
		name += " (" + bases[0] + ")"
	}
	return name
}

// xAxis is one of numbers if every value is a number, and else one of names.
func (f *Figure) xAxis() figure.Axis {
	axis := f.categories(f.view.X, f.xs, f.view.XLabel)
	if numbersOf(f.xs) != nil {
		axis.Names, axis.Log = nil, f.view.LogX
	}
	return axis
}

// positions are those of the values of x on the xAxis.
func (f *Figure) positions() []float64 {
	positions := numbersOf(f.xs)
	for i := len(positions); i < len(f.xs); i++ {
		positions = append(positions, float64(i))
	}
	return positions
}

// series is the curve of a group. It has a gap at each point without a value.
func (f *Figure) series(name string, group int, stat view.Stat) figure.Series {
	series := figure.Series{Name: name}
	for x, at := range f.positions() {
		p := f.points[x][group]
		switch value := p.stat(stat); {
		case p.cells == nil:
		case value.Mean == nil || f.isOffScale(p):
			series.Gaps = append(series.Gaps, at)
		case value.High == nil || !f.view.Intervals:
			series.Points = append(series.Points, figure.Point{X: at, Y: *value.Mean})
		default: // Student's interval of a few instances can reach below zero, where no measure lies
			series.Points = append(series.Points, figure.Point{X: at, Y: *value.Mean, Low: max(*value.Low, 0), High: *value.High})
		}
	}
	return series
}

func (f *Figure) lines(paper figure.Paper) figure.Lines {
	v := f.view
	var frame []figure.Series
	for group := range f.groups {
		if series := f.series(f.seriesName(group, true), group, v.Stat); series.Points != nil { // else the notes name it
			frame = append(frame, series)
		}
	}
	y := figure.Axis{Label: cmp.Or(v.YLabel, f.valueLabel()), Log: v.LogY}
	row := figure.LineRow{Y: y, Height: cmp.Or(v.Height, 130), Frames: [][]figure.Series{frame}}
	return figure.Lines{Title: v.Title, X: f.xAxis(), Rows: []figure.LineRow{row}, Paper: paper}
}

func (f *Figure) heatmap(paper figure.Paper) figure.Heatmap {
	v, digits := f.view, f.digits()
	plot := figure.Heatmap{
		Title: v.Title, Height: v.Height, Paper: paper,
		X: f.categories(v.X, f.xs, v.XLabel), Y: f.categories(v.Groups, f.groups, v.YLabel),
		Value: figure.Axis{Label: cmp.Or(v.ValueLabel, f.valueLabel()), Log: v.LogValue}, Entries: make([][]figure.Entry, len(f.xs)),
	}
	for x, points := range f.points {
		for _, p := range points {
			plot.Entries[x] = append(plot.Entries[x], f.entry(p, digits))
		}
	}
	if numbersOf(f.groups) == nil { // numbers rise, but names read from the top down
		slices.Reverse(plot.Y.Names)
		for _, column := range plot.Entries {
			slices.Reverse(column)
		}
	}
	return plot
}

// steps gives the share of the point's instances that have at most each value. Those that lack the measure count as the worst.
func (f *Figure) steps(p *point) (steps figure.Steps) {
	before, all := 0, float64(len(p.instances))
	if f.measure.HigherIsBetter {
		before = p.lacking()
	}
	steps.Start = float64(before) / all
	for i, value := range p.values {
		if i+1 == len(p.values) || results.Compare(p.values[i+1], value) > 0 {
			steps.Points = append(steps.Points, figure.Point{X: value, Y: float64(before+i+1) / all})
		}
	}
	return steps
}

func (f *Figure) valueAxis() figure.Axis {
	return figure.Axis{Label: cmp.Or(f.view.XLabel, f.valueLabel()), Log: f.view.LogX}
}

func (f *Figure) cdf(paper figure.Paper) figure.CDF {
	v := f.view
	y := figure.Axis{Label: cmp.Or(v.YLabel, "share of instances at or below")}
	plot := figure.CDF{Title: v.Title, X: f.valueAxis(), Y: y, Height: v.Height, Paper: paper}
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
	if !p.isWhole() {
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
