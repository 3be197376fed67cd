package plots

import (
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/view"
)

// What one plot holds.
const (
	mostCurves   = 6 // in a frame: there are six colours
	mostColumns  = 3
	mostPolicies = 12 // side by side
)

// A Plan says which cells go into one automatic plot.
type Plan struct {
	Axis    string // such as "policy.alpha"; "policy" compares whole policies
	Subject string // the policy or workload that has the parameter

	columns [][]curve
	thinned bool // to one setting of each policy
	pooled  bool // over the workloads' other parameters
}

// A curve is the cells that differ only along the plot's axis, or also in the parameters that were pooled.
type curve []placed

func curvesOf(cells []placed) (curves []curve) {
	for _, group := range groupBy(cells, func(c placed) string { return fmt.Sprintf("%#v", c.traits) }) {
		curves = append(curves, group)
	}
	return curves
}

func (c curve) byValue() [][]placed { return groupBy(c, func(c placed) string { return c.x[0] }) }

// Parameter is the axis without its side.
func (p Plan) Parameter() string { return p.Axis[strings.Index(p.Axis, ".")+1:] }

// Plans gives each swept parameter a plot for each policy or workload that has it, and then sets the policies side by side.
func Plans(axes []string, cells []*Cell) (plans []Plan) {
	for _, axis := range slices.Sorted(slices.Values(axes)) { // the policies' first
		if !namesKind(axis) {
			plans = append(plans, planAxis(axis, cells)...)
		}
	}
	all := place(cells, func(c *Cell) string { return view.PolicyLabel(&c.Cell) }, func(t trait) bool { return t.isOf(policySide) })
	plan := Plan{Axis: policySide}
	if len(curve(all).byValue()) > mostPolicies {
		all, plan.thinned = middleSettings(all)
	}
	for _, policies := range splitEvenly(curve(all).byValue(), 2*mostPolicies) {
		plans = append(plans, plan.split(slices.Concat(policies...))...)
	}
	return plans
}

func planAxis(axis string, cells []*Cell) (plans []Plan) {
	var swept []placed
	onAxis := place(cells, func(c *Cell) string { return c.Axes[axis] }, func(t trait) bool { return t.key == axis })
	for _, c := range curvesOf(onAxis) {
		if len(c.byValue()) > 1 {
			swept = append(swept, c...)
		}
	}
	subject := func(c placed) string {
		if strings.HasPrefix(axis, policySide) {
			return nameOf(&c.Summary.Cell)
		}
		return c.WorkloadName
	}
	shareAPlot := func(c placed) string {
		if axis == "policy.machines" && c.Machines != nil { // it means the same for every policy
			return ""
		}
		return subject(c)
	}
	for _, group := range groupBy(swept, shareAPlot) {
		plan := Plan{Axis: axis, Subject: strings.Join(distinct(group, subject), ", ")}
		if strings.HasPrefix(axis, workloadSide) && len(curvesOf(group)) > mostCurves {
			group, plan.thinned = middleSettings(group)
		}
		plans = append(plans, plan.split(group)...)
	}
	return plans
}

// place takes the cells that have a value on the axis.
func place(cells []*Cell, value func(*Cell) string, onAxis func(trait) bool) (on []placed) {
	for _, cell := range cells {
		if at := value(cell); at != "" {
			on = append(on, placed{Cell: cell, x: []string{at}, traits: slices.DeleteFunc(traitsOf(cell.Cell), onAxis)})
		}
	}
	return on
}

// middleSettings keeps, of each policy that has a swept parameter, the setting that comes halfway through its grid.
func middleSettings(cells []placed) (kept []placed, dropped bool) {
	grid := func(c placed) string {
		for axis, value := range c.Axes {
			if strings.HasPrefix(axis, policySide) && !namesKind(axis) && value != "" {
				return "swept " + view.GivenName(&c.Summary.Cell) + c.PolicyKind()
			}
		}
		return c.PolicyText()
	}
	for _, kind := range groupBy(cells, grid) {
		settings := groupBy(kind, func(c placed) string { return c.PolicyText() })
		kept = append(kept, settings[len(settings)/2]...)
	}
	return kept, len(kept) < len(cells)
}

// split makes as many plots as keep the curves legible. Along a policy's parameter, each setting of its
// other parameters gets a column. Too many curves for a frame are pooled, and then dealt out to further frames.
func (p Plan) split(cells []placed) (plans []Plan) {
	groups := [][]placed{cells}
	if strings.HasPrefix(p.Axis, policySide) && len(curvesOf(cells)) > mostCurves/2 {
		groups = groupBy(cells, func(c placed) string {
			return fmt.Sprintf("%#v", filter(c.traits, func(t trait) bool { return t.isOf(policySide) }))
		})
	}
	isCrowded := slices.ContainsFunc(groups, func(group []placed) bool { return len(curvesOf(group)) > mostCurves })
	var frames [][]curve
	for _, group := range groups {
		curves, most := curvesOf(group), mostCurves
		if fewer := poolWorkloads(group); isCrowded && len(fewer) < len(curves) {
			curves, p.pooled = fewer, true
		}
		if strings.HasPrefix(p.Axis, workloadSide) && slices.ContainsFunc(group, func(c placed) bool { return c.Bound != nil }) {
			most = 4 // each policy brings its own bound
		}
		frames = append(frames, splitEvenly(curves, most)...)
	}
	for _, p.columns = range splitEvenly(frames, min(len(groups), mostColumns)) {
		plans = append(plans, p)
	}
	return plans
}

// poolWorkloads joins the curves that differ only in the parameters of their workloads, which are of one kind.
func poolWorkloads(cells []placed) []curve {
	cells = slices.Clone(cells)
	for i, c := range cells {
		cells[i].traits = filter(c.traits, func(t trait) bool { return !t.isOf(workloadSide+".") || namesKind(t.key) })
	}
	return curvesOf(cells)
}

// splitEvenly cuts items into the fewest parts of at most that size, as evenly as it can.
func splitEvenly[T any](items []T, most int) (parts [][]T) {
	count := (len(items) + most - 1) / most
	for i := range count {
		parts = append(parts, items[i*len(items)/count:(i+1)*len(items)/count])
	}
	return parts
}
