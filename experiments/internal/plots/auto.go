package plots

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/script"
)

const openedRatio = "opened_ratio"

// Lines declares a line plot for each measure, and stacks them. The bounds stand beside opened, which they are about.
// If no point can be drawn it has no rows, and its subtitle says why.
func (p Plan) Lines() figure.Lines {
	figures := p.declare()
	first := figures[0]
	plot := figure.Lines{X: first.xAxis(), BoundLabel: first.boundName() + " of each series, with hollow markers"}
	plot.Title = prose.Either(first.measure.PerOptimum, "Ratios", "Results")
	if side, _, isParameter := strings.Cut(p.Axis, "."); isParameter {
		plot.Title += fmt.Sprintf(" of %s %s by its parameter “%s”", side, p.Subject, p.Parameter())
	} else {
		plot.Title += " by policy"
	}
	if xs := numbersOf(first.xs); xs != nil { // values that crowd the low end were chosen by multiplying
		lowest, middle, highest := xs[0], xs[(len(xs)-1)/2], xs[len(xs)-1]
		plot.X.Log = lowest > 0 && highest >= 16*lowest && highest >= 4*middle
	}
	for _, column := range p.columns {
		plot.Columns = append(plot.Columns, p.name(first, first.groupOf(column[0]), true))
	}
	var measured [][][]figure.Series // of each row, without the bounds
	for _, f := range figures {
		frames := prose.Map(p.columns, func(curves []curve) []figure.Series { return p.frame(f, curves) })
		same := slices.IndexFunc(measured, func(row [][]figure.Series) bool { return reflect.DeepEqual(row, frames) })
		if same >= 0 && f.measure.PerOptimum {
			plot.Rows[same].Y.Label = strings.Replace(plot.Rows[same].Y.Label, "/ optimum", "= "+f.measure.Label, 1)
		} else if len(heights(frames)) > 0 {
			measured, plot.Rows = append(measured, frames), append(plot.Rows, p.row(f, slices.Clone(frames)))
		}
	}
	plot.Subtitle = strings.Join(p.notes(figures), " ")
	return plot
}

// declare makes a view for each measure. Its x is the plan's axis, and its series are the traits in which the cells differ.
func (p Plan) declare() []*Figure {
	cells := slices.Concat(slices.Concat(p.columns...)...)
	series := differingKeys(cells)
	for i, c := range cells {
		cells[i].group = prose.Map(series, c.trait)
	}
	return prose.Map(measuresFor(cells), func(m measure) *Figure {
		v := &view.View{Kind: view.Line, Measure: m.Metric, Stat: view.Mean, X: view.Dimension{p.Axis}, Groups: series}
		if v.Intervals = true; !m.HigherIsBetter && !slices.ContainsFunc(cells, func(c placed) bool { return !c.Hard }) {
			v.Stat = view.Max
		}
		return fold(v, cells)
	})
}

// measuresFor gives the three ratios, or the peak if all runs are on given machines. Where runs have no ratio, other measures follow.
func measuresFor(cells []placed) []measure {
	shown := prose.Map([]string{openedRatio, neededRatio, "peak_ratio"}, measureNamed)
	if !slices.ContainsFunc(cells, func(c placed) bool { return c.Machines == nil }) {
		shown = []measure{measureNamed("peak")}
	}
	lacksRatio := slices.ContainsFunc(cells, func(c placed) bool {
		return c.Runs > 0 && c.Stats[openedRatio].Mean == nil && (c.Failed == 0 || c.Missed > 0)
	})
	return append(shown, filter(measures(), func(m measure) bool { return lacksRatio && view.StandsInForRatios(m.Metric) })...)
}

func (f *Figure) groupOf(c curve) int {
	values := prose.Map(f.view.Groups, c[0].trait)
	return slices.IndexFunc(f.groups, func(group []string) bool { return slices.Equal(group, values) })
}

// name gives a group's heading, or its name in the legend. A plot of several columns has the policy in the headings.
func (p Plan) name(f *Figure, group int, ofHeading bool) string {
	return labelOf(f.view.Groups, f.groups[group], func(key string) bool {
		isHeading := len(p.columns) > 1 && view.IsOfPolicy(key)
		return isHeading == ofHeading
	})
}

// frame gives the means, but the maxima of hard workloads, each of which is a worst case. A lone curve has its maxima beside it.
func (p Plan) frame(f *Figure, curves []curve) (frame []figure.Series) {
	isLone := len(f.groups) == len(p.columns) && !curves[0][0].Hard &&
		slices.ContainsFunc(f.all(), func(p *point) bool { return len(p.instances) > 1 })
	for _, c := range curves {
		group, stat := f.groupOf(c), view.Mean
		name := cmp.Or(p.name(f, group, false), prose.Either(isLone, "mean", "measured"))
		if c[0].Hard && !f.measure.HigherIsBetter {
			stat = view.Max
		}
		if c[0].Hard && slices.ContainsFunc(f.cells, func(c placed) bool { return !c.Hard }) {
			name += " (hard)"
		}
		frame = append(frame, f.series(name, group, stat))
		if isLone && !f.measure.HigherIsBetter {
			frame = append(frame, f.series("worst instance", group, view.Max))
		}
	}
	return frame
}

func (p Plan) row(f *Figure, frames [][]figure.Series) figure.LineRow {
	if f.measure.Name == openedRatio {
		for i, curves := range p.columns {
			frames[i] = p.withBounds(f, slices.Clone(frames[i]), curves)
		}
	}
	ys := heights(frames)
	isLog := !f.measure.HigherIsBetter && slices.Min(ys) > 0 && slices.Max(ys) > 6*slices.Min(ys)
	return figure.LineRow{Y: figure.Axis{Label: f.measure.Label, Log: isLog}, Height: 100, Frames: frames}
}

func heights(frames [][]figure.Series) (ys []float64) {
	for _, series := range slices.Concat(frames...) {
		for _, p := range slices.Concat(series.Points, series.Bound) {
			ys = append(ys, p.Y)
		}
	}
	return ys
}

// withBounds gives each point the largest bound of its cells. A bound that all curves share is drawn once, under its formula.
func (p Plan) withBounds(f *Figure, frame []figure.Series, curves []curve) []figure.Series {
	positions := f.positions()
	for i, c := range curves {
		group := f.groupOf(c)
		for x, at := range positions {
			if p := f.points[x][group]; p.cells != nil && !p.has(func(c placed) bool { return c.Bound == nil }) {
				largest := slices.Max(prose.Map(p.cells, func(c placed) float64 { return *c.Bound }))
				frame[i].Bound = append(frame[i].Bound, figure.Point{X: at, Y: largest})
			}
		}
	}
	shared := frame[0].Bound
	if shared == nil || slices.ContainsFunc(frame[:len(curves)], func(s figure.Series) bool { return !slices.Equal(s.Bound, shared) }) {
		return frame
	}
	for i := range frame {
		frame[i].Bound = nil
	}
	name := f.boundName()
	bounded := filter(f.cells, func(c placed) bool { return c.Bound != nil })
	if formulas := distinct(bounded, func(c placed) string { return c.BoundFormula }); len(formulas) == 1 && !f.hasClaim() {
		formula := strings.NewReplacer("⌈", " ceil(", "⌉", ")").Replace(formulas[0]) // the typeface has no ceiling brackets
		name = strings.Join(strings.Fields(name+" "+formula), " ")
	}
	lowest := slices.MinFunc(shared, func(a, b figure.Point) int { return cmp.Compare(a.Y, b.Y) })
	if len(p.columns) == 1 && slices.ContainsFunc(shared, func(p figure.Point) bool { return p.Y > lowest.Y }) {
		name += fmt.Sprintf("; lowest here is %.2f, at %s", lowest.Y, f.xs[slices.Index(positions, lowest.X)][0])
	}
	return append(frame, figure.Series{Name: name, Points: shared, Reference: true})
}

func (f *Figure) hasClaim() bool {
	return slices.ContainsFunc(f.cells, func(c placed) bool { return script.IsClaim(c.BoundFormula) })
}

func (f *Figure) boundName() string { return prose.If(!f.hasClaim(), "proved ") + "bound" }

// notes are those of a declared plot, each said once for all the measures, and what the plan chose.
func (p Plan) notes(figures []*Figure) prose.Notes {
	first := figures[0]
	some := func(test func(c placed) bool) bool { return slices.ContainsFunc(first.cells, test) }
	poolsHard := p.pooled && some(func(c placed) bool { return c.Hard })
	notes := prose.Notes{first.summary(slices.ContainsFunc(figures, (*Figure).hasIntervals))}
	notes.AddIf(p.thinned, "A swept policy stands at the middle of its grid.")
	notes.AddIf(p.pooled, "A workload is pooled over its other parameters.")
	notes.AddIf(poolsHard && first.view.Stat == view.Mean, "Hard workloads show their worst instance.")
	notes.AddIf(poolsHard && slices.ContainsFunc(figures, func(f *Figure) bool { return f.measure.HigherIsBetter && !f.IsEmpty() }),
		"Where higher is better, hard workloads show their mean.")
	notes.AddIf(some(func(c placed) bool { return c.Outside > 0 }), "%s.", results.OutsideClass.Sentence())
	constant := slices.Max(prose.Map(first.cells, func(c placed) int { return c.BoundConstant }))
	notes.AddIf(constant > 0, "A bound is drawn without its constant term, which adds up to %d/m.", constant)
	notes.AddIf(first.hasClaim(), "A script's bound is only claimed, not proved.")
	const longestPlaces = 50 // letters; a longer list would crowd the plot
	said := map[results.Caveat]bool{}
	for _, f := range figures {
		for _, found := range f.findings() {
			sentence := f.sentence(found)
			if len(sentence) > len(found.caveat)+longestPlaces {
				sentence = "At some points, " + string(found.caveat) + "."
			}
			notes.AddIf(!said[found.caveat], "%s", sentence)
			said[found.caveat] = true
		}
	}
	first.sayFaults(&notes) // a run that lacks any measure by its fault lacks the first
	return notes
}
