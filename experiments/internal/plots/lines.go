package plots

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/spec"
)

// A linePlot is a plan being turned into points.
type linePlot struct {
	Plan
	cells   []placed
	shared  []trait
	x       map[string]float64 // the place of each value on the axis
	leftOut []string           // for each curve, the points at which some run lacks a measure
}

// Lines gives each measure a row of its own, and puts the bounds beside opened, which they are about.
// If no point can be drawn it has no rows, and its subtitle says why.
func (p Plan) Lines() figure.Lines {
	l := &linePlot{Plan: p, cells: slices.Concat(slices.Concat(p.columns...)...)}
	l.shared = sharedTraits(l.cells)
	shown, what := l.measures(), "Ratios"
	if !slices.ContainsFunc(shown, func(m measure) bool { return m.PerOptimum }) {
		what = "Results"
	}
	plot := figure.Lines{Title: what + " by policy", X: l.horizontalAxis(), BoundLabel: "proved bound of each series, with hollow markers"}
	if side, _, isParameter := strings.Cut(p.Axis, "."); isParameter {
		plot.Title = fmt.Sprintf("%s of %s %s by its parameter “%s”", what, side, p.Subject, p.Parameter())
	}
	for _, column := range p.columns {
		plot.Columns = append(plot.Columns, l.name(column[0], l.isHeading))
	}
	var measured [][][]figure.Series // of each row, without the bounds
	for _, m := range shown {
		var frames [][]figure.Series
		for _, column := range p.columns {
			frames = append(frames, l.series(column, m))
		}
		if i := slices.IndexFunc(measured, func(row [][]figure.Series) bool { return reflect.DeepEqual(row, frames) }); i >= 0 && m.PerOptimum {
			plot.Rows[i].Y.Label = strings.Replace(plot.Rows[i].Y.Label, "/ optimum", "= "+m.Label, 1)
		} else if len(heights(frames)) > 0 {
			measured = append(measured, frames)
			plot.Rows = append(plot.Rows, l.row(m, frames))
		}
	}
	plot.Subtitle = l.caption()
	return plot
}

const openedRatio = "opened_ratio"

// measures are the three ratios, each under its own name. Where runs miss deadlines or have
// no ratio, the measures that then matter follow: all but the counts that the ratios divide.
func (l *linePlot) measures() []measure {
	shown := []measure{measureNamed(openedRatio), measureNamed(neededRatio), measureNamed("peak_ratio")}
	lacksRatio := slices.ContainsFunc(l.cells, func(c placed) bool {
		return c.Runs > 0 && c.Stats[openedRatio].Mean == nil && (c.Failed == 0 || c.Missed > 0)
	})
	if !slices.ContainsFunc(l.cells, func(c placed) bool { return c.Machines == nil }) {
		shown = []measure{measureNamed("peak")}
	}
	for _, m := range measures() {
		if lacksRatio && view.StandsInForRatios(m.Metric) {
			shown = append(shown, m)
		}
	}
	return shown
}

// isHeading says whether a trait stands above a column, and so not in the legend.
func (l *linePlot) isHeading(t trait) bool { return len(l.columns) > 1 && t.isOf(policySide) }

func (l *linePlot) name(c curve, keep func(trait) bool) string {
	return joinTraits(only(c[0].traits, func(t trait) bool { return keep(t) && !slices.Contains(l.shared, t) }))
}

// series gives the means of one frame. A lone curve has its worst runs beside it.
func (l *linePlot) series(curves []curve, m measure) (all []figure.Series) {
	worst := figure.Series{Name: "worst run"}
	for _, c := range curves {
		label := l.name(c, func(t trait) bool { return !l.isHeading(t) })
		series := figure.Series{Name: cmp.Or(label, "measured")}
		if c[0].Hard && slices.ContainsFunc(l.cells, func(c placed) bool { return !c.Hard }) {
			series.Name += " (hard)"
		}
		var gaps []string
		for _, cells := range l.inOrder(c) {
			x := l.x[cells[0].at]
			if stat := pool(cells, m); stat.Mean != nil {
				series.Points = append(series.Points, pointOf(x, stat, c[0].Hard && !m.HigherIsBetter))
				worst.Points = append(worst.Points, pointOf(x, stat, true))
			} else if lacksByFault(cells, m) {
				series.Gaps, gaps = append(series.Gaps, x), append(gaps, cells[0].at)
			}
		}
		if gaps != nil && m.Name == l.measures()[0].Name { // a run that lacks any measure by its fault lacks the first
			l.leftOut = append(l.leftOut, strings.TrimSpace(l.name(c, func(trait) bool { return true })+" at "+strings.Join(gaps, ", ")))
		}
		all = append(all, series)
	}
	if len(curvesOf(l.cells)) == len(l.columns) && !curves[0][0].Hard && (l.folded || len(curves[0][0].runs) > 1) {
		all[0].Name, worst.Gaps = strings.Replace(all[0].Name, "measured", "mean", 1), all[0].Gaps
		if !m.HigherIsBetter { // else the highest run is the best
			all = append(all, worst)
		}
	}
	return all
}

func (l *linePlot) inOrder(c curve) [][]placed {
	return slices.SortedStableFunc(slices.Values(c.byValue()), func(a, b []placed) int { return cmp.Compare(l.x[a[0].at], l.x[b[0].at]) })
}

func (l *linePlot) row(m measure, frames [][]figure.Series) figure.LineRow {
	row := figure.LineRow{Y: figure.Axis{Label: m.Label}, Height: 100, Frames: slices.Clone(frames)}
	if m.Name == openedRatio {
		for i, column := range l.columns {
			row.Frames[i] = l.withBounds(slices.Clone(frames[i]), column)
		}
	}
	ys := heights(row.Frames)
	row.Y.Log = !m.HigherIsBetter && slices.Min(ys) > 0 && slices.Max(ys) > 6*slices.Min(ys)
	return row
}

func heights(frames [][]figure.Series) (ys []float64) {
	for _, series := range slices.Concat(frames...) {
		for _, p := range slices.Concat(series.Points, series.Bound) {
			ys = append(ys, p.Y)
		}
	}
	return ys
}

// withBounds gives each curve the largest bound of its cells. One that all curves share is drawn once, under its formula.
func (l *linePlot) withBounds(series []figure.Series, curves []curve) []figure.Series {
	for i, c := range curves {
		for _, cells := range l.inOrder(c) {
			if !slices.ContainsFunc(cells, func(c placed) bool { return c.Bound == nil }) {
				largest := slices.MaxFunc(cells, func(a, b placed) int { return cmp.Compare(*a.Bound, *b.Bound) })
				series[i].Bound = append(series[i].Bound, figure.Point{X: l.x[largest.at], Y: *largest.Bound})
			}
		}
	}
	bound := figure.Series{Name: "proved bound", Points: series[0].Bound, Reference: true}
	if bound.Points == nil || slices.ContainsFunc(series[:len(curves)], func(s figure.Series) bool { return !slices.Equal(s.Bound, bound.Points) }) {
		return series
	}
	for i := range series {
		series[i].Bound = nil
	}
	bounded := slices.DeleteFunc(slices.Clone(l.cells), func(c placed) bool { return c.Bound == nil })
	if len(groupBy(bounded, func(c placed) string { return c.BoundFormula })) == 1 {
		// The typeface has no ceiling brackets.
		formula := strings.NewReplacer("⌈", " ceil(", "⌉", ")").Replace(bounded[0].BoundFormula)
		bound.Name = strings.Join(strings.Fields(bound.Name+" "+formula), " ")
	}
	lowest := slices.MinFunc(bound.Points, func(a, b figure.Point) int { return cmp.Compare(a.Y, b.Y) })
	if len(l.columns) == 1 && slices.ContainsFunc(bound.Points, func(p figure.Point) bool { return p.Y > lowest.Y }) {
		at := slices.IndexFunc(bounded, func(c placed) bool { return l.x[c.at] == lowest.X })
		bound.Name += fmt.Sprintf("; lowest here is %.2f, at %s", lowest.Y, bounded[at].at)
	}
	return append(series, bound)
}

// horizontalAxis is one of numbers if every value is a number, and else one of names. It sets l.x.
func (l *linePlot) horizontalAxis() (axis figure.Axis) {
	axis.Label = columnLabel(l.Axis)
	var names []string
	var numbers []float64
	l.x = map[string]float64{}
	for _, group := range curve(l.cells).byValue() {
		name := group[0].at
		names = append(names, name)
		if number, err := spec.ParseRatio(name); err == nil {
			numbers, l.x[name] = append(numbers, number.Float()), number.Float()
		}
	}
	if len(numbers) < len(names) {
		for i, name := range names {
			l.x[name] = float64(i)
		}
		return figure.Axis{Names: names}
	}
	slices.Sort(numbers)
	lowest, middle, highest := numbers[0], numbers[(len(numbers)-1)/2], numbers[len(numbers)-1]
	// Values that crowd the low end were chosen by multiplying.
	axis.Log = lowest > 0 && highest >= 16*lowest && highest >= 4*middle
	return axis
}
