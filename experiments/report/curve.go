package report

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/experiments/internal/show"
	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/internal/shell"
	"github.com/machmin/machmin/spec"
)

// The two sides of a cell, which also start the names of its axes.
const (
	workloadSide = "workload"
	policySide   = "policy"
)

// A trait is one thing that sets a cell apart: {"policy", "llf"} or {"workload.n", "100"}.
type trait struct{ key, value string }

func (t trait) String() string {
	if _, parameter, ok := strings.Cut(t.key, "."); ok {
		return parameter + "=" + t.value
	}
	return t.value
}

// A sample is a cell seen along one axis.
type sample struct {
	*sweep.SummaryRow
	at     string  // its value on that axis
	traits []trait // all others
}

// A curve is the samples that differ along one axis alone.
type curve []sample

func kindOf(policy string) string {
	kind, _, _ := strings.Cut(policy, ":")
	return kind
}

// traitsOf lists the policy with its parameters, and then the workload with its own.
func traitsOf(c sweep.Cell) (traits []trait) {
	for _, side := range []struct{ key, name, text string }{
		{policySide, kindOf(c.Policy), c.Policy}, {workloadSide, c.WorkloadName, c.Workload},
	} {
		values := map[string]string{}
		parsed, _ := spec.Parse(side.text) // a file's path has no parameters
		for _, arg := range parsed.Args {
			values[side.key+"."+arg.Key] = arg.Value
		}
		if side.key == workloadSide {
			maps.Copy(values, readerKeys(c))
		}
		for axis, value := range c.Axes {
			if strings.HasPrefix(axis, side.key+".") && value != "" && (value != side.name || !namesKind(axis)) {
				values[axis] = value
			}
		}
		traits = append(traits, trait{side.key, side.name})
		for _, key := range slices.Sorted(maps.Keys(values)) {
			traits = append(traits, trait{key, values[key]})
		}
	}
	return traits
}

// readerKeys gives a file's flags that are on no axis. They alone may tell two readings of it apart.
func readerKeys(c sweep.Cell) map[string]string {
	values := map[string]string{}
	for _, flag := range shell.Split(c.ReaderFlags) {
		key, value, _ := strings.Cut(strings.TrimPrefix(flag, "--"), "=")
		values[workloadSide+"."+key] = value
	}
	for axis, value := range c.Axes {
		if value != "" {
			delete(values, strings.ReplaceAll(axis, "_", "-"))
		}
	}
	return values
}

func namesKind(axis string) bool { return strings.HasSuffix(axis, ".kind") }

// curvesOf groups samples by their traits.
func curvesOf(samples []sample) (curves []curve) {
	for _, group := range groupBy(samples, func(s sample) string { return joinTraits(s.traits, true) }) {
		curves = append(curves, group)
	}
	return curves
}

func joinTraits(traits []trait, withKeys bool) string {
	var words []string
	for _, t := range traits {
		words = append(words, show.Either(withKeys, t.key+"\x00"+t.value, t.String()))
	}
	return strings.Join(words, ", ")
}

// overWorkloads joins the curves that differ only in their workloads' parameters.
func overWorkloads(samples []sample) []curve {
	samples = slices.Clone(samples)
	for i, s := range samples {
		samples[i].traits = slices.DeleteFunc(slices.Clone(s.traits), func(t trait) bool { return strings.HasPrefix(t.key, workloadSide+".") })
	}
	return curvesOf(samples)
}

// middleSettings keeps, of each kind of policy, the parameters that come halfway through the grid.
func middleSettings(samples []sample) (kept []sample) {
	for _, kind := range groupBy(samples, func(s sample) string { return kindOf(s.Policy) }) {
		settings := groupBy(kind, func(s sample) string { return s.Policy })
		kept = append(kept, settings[len(settings)/2]...)
	}
	return kept
}

// sharedTraits are those that all curves have, and so tell none apart.
func sharedTraits(curves []curve) []trait {
	return slices.DeleteFunc(slices.Clone(curves[0][0].traits), func(t trait) bool {
		return slices.ContainsFunc(curves, func(c curve) bool { return !slices.Contains(c[0].traits, t) })
	})
}

func (c curve) label(shared []trait) string {
	return joinTraits(slices.DeleteFunc(slices.Clone(c[0].traits), func(t trait) bool { return slices.Contains(shared, t) }), false)
}

func (c curve) byValue() [][]sample { return groupBy(c, func(s sample) string { return s.at }) }

// points gives the measured ratios and the bounds, by rising x. Where cells share
// a point, it is the mean of their means, within the mean of their intervals.
// That interval is wide enough however the cells are correlated. Hard instances
// are each a worst case, so they give their highest ratio. The bound is the largest.
func (c curve) points(x func(value string) float64) (measured, bounds []chart.Point) {
	for _, cells := range c.byValue() {
		point := chart.Point{X: x(cells[0].at)}
		bound, count := chart.Point{X: point.X}, float64(len(cells))
		for _, s := range cells {
			point.Y += *s.RatioMean / count
			point.Low += valueOf(s.RatioLow) / count
			point.High += valueOf(s.RatioHigh) / count
			bound.Y = max(bound.Y, valueOf(s.Bound))
		}
		if slices.ContainsFunc(cells, func(s sample) bool { return s.RatioLow == nil || s.RatioHigh == nil }) {
			point.Low, point.High = 0, 0
		}
		if isHard(cells) {
			point = chart.Point{X: point.X, Y: highestRatio(cells)}
		}
		point.Low = max(point.Low, 0) // Student's interval of a few runs can reach below any ratio
		measured = append(measured, point)
		if !slices.ContainsFunc(cells, func(s sample) bool { return s.Bound == nil }) {
			bounds = append(bounds, bound)
		}
	}
	slices.SortStableFunc(measured, byX)
	slices.SortStableFunc(bounds, byX)
	return measured, bounds
}

// worstPoints gives the highest ratio of any run, by rising x.
func (c curve) worstPoints(x func(value string) float64) (points []chart.Point) {
	for _, cells := range c.byValue() {
		points = append(points, chart.Point{X: x(cells[0].at), Y: highestRatio(cells)})
	}
	slices.SortStableFunc(points, byX)
	return points
}

func highestRatio(cells []sample) (highest float64) {
	for _, s := range cells {
		highest = max(highest, valueOf(s.RatioMax))
	}
	return highest
}

func isHard(cells []sample) bool {
	return !slices.ContainsFunc(cells, func(s sample) bool { return !s.Hard })
}

func byX(a, b chart.Point) int { return cmp.Compare(a.X, b.X) }
