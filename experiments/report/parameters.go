package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/experiments/internal/show"
	"github.com/machmin/machmin/experiments/sweep"
)

const (
	mostCurves = 6   // in one plot: there are six colours
	mostPlots  = 120 // of one sweep
)

// axisPlots are the plots along one swept parameter.
type axisPlots struct {
	Name  string
	Plots []*picture
}

// A plotPlan is the curves of one plot.
type plotPlan struct {
	axis    string // such as "policy.alpha"; policySide compares whole policies
	subject string // the policy or workload that has the parameter
	curves  []curve
	folded  bool // over the workloads' other parameters
}

func (b *builder) parameterPlots(f *folder) (axes []axisPlots, notes []string, err error) {
	plans := planPlots(f.manifest.Axes, f.summary)
	if len(plans) > mostPlots {
		notes = append(notes, fmt.Sprintf("These are %d of %d plots; summary.csv has the figures for all.", mostPlots, len(plans)))
		plans = fairShare(plans, mostPlots)
	}
	for _, group := range groupBy(plans, func(p plotPlan) string { return p.axis }) {
		plots := axisPlots{Name: strings.Replace(group[0].axis, ".", " ", 1)}
		for _, plan := range group {
			plot := plan.linePlot()
			words := []string{f.name(), plan.subject, "by", plan.parameter()}
			picture, err := b.gallery.add(plot.Title, words, func(w io.Writer, format chart.Format) error { return chart.Lines(w, format, plot) })
			if err != nil {
				return nil, nil, err
			}
			plots.Plots = append(plots.Plots, picture)
		}
		axes = append(axes, plots)
	}
	return axes, notes, nil
}

// fairShare keeps about that many plans, the first few of each axis.
func fairShare(plans []plotPlan, most int) (kept []plotPlan) {
	groups := groupBy(plans, func(p plotPlan) string { return p.axis })
	for round := 0; len(kept) < most; round++ {
		for _, group := range groups {
			if round < len(group) && len(kept) < most {
				kept = append(kept, group[round])
			}
		}
	}
	return kept
}

// planPlots gives each swept parameter a plot for each policy or workload that has
// it. Policies that have no swept parameter are set side by side.
func planPlots(axes []string, rows []sweep.SummaryRow) (plans []plotPlan) {
	swept := map[string]bool{}
	for _, axis := range slices.Sorted(slices.Values(axes)) { // the policies' first
		if !namesKind(axis) {
			plans = append(plans, planAxis(axis, rows)...)
		}
	}
	for _, plan := range plans {
		swept[plan.subject] = swept[plan.subject] || strings.HasPrefix(plan.axis, policySide)
	}
	unswept := func(c sweep.Cell) string { return show.Either(swept[kindOf(c.Policy)], "", c.Policy) }
	samples := samplesOf(rows, unswept, func(t trait) bool { return strings.HasPrefix(t.key, policySide) })
	return append(plans, plotPlan{axis: policySide}.pages(samples)...)
}

func planAxis(axis string, rows []sweep.SummaryRow) (plans []plotPlan) {
	var samples []sample
	for _, c := range curvesOf(samplesOf(rows, func(c sweep.Cell) string { return c.Axes[axis] }, func(t trait) bool { return t.key == axis })) {
		if len(c.byValue()) > 1 {
			samples = append(samples, c...)
		}
	}
	subject := func(s sample) string {
		return show.Either(strings.HasPrefix(axis, policySide), kindOf(s.Policy), s.WorkloadName)
	}
	for _, group := range groupBy(samples, subject) {
		plans = append(plans, plotPlan{axis: axis, subject: subject(group[0])}.pages(group)...)
	}
	return plans
}

// samplesOf takes the cells that have a ratio and a value on the axis.
func samplesOf(rows []sweep.SummaryRow, value func(sweep.Cell) string, onAxis func(trait) bool) (samples []sample) {
	for i, row := range rows {
		if at := value(row.Cell); at != "" && row.RatioMean != nil {
			samples = append(samples, sample{&rows[i], at, slices.DeleteFunc(traitsOf(row.Cell), onAxis)})
		}
	}
	return samples
}

// pages keeps plots legible. While there are too many curves it keeps one setting
// of each policy along a workload's axis, then folds each workload's parameters, and last deals the curves out evenly.
func (p plotPlan) pages(samples []sample) (plans []plotPlan) {
	if len(curvesOf(samples)) > mostCurves && strings.HasPrefix(p.axis, workloadSide) {
		samples = middleSettings(samples)
	}
	curves := curvesOf(samples)
	if fewer := overWorkloads(samples); len(curves) > mostCurves && len(fewer) < len(curves) {
		curves, p.folded = fewer, true
	}
	count := (len(curves) + mostCurves - 1) / mostCurves
	for page := range count {
		p.curves = curves[page*len(curves)/count : (page+1)*len(curves)/count]
		plans = append(plans, p)
	}
	return plans
}

func (p plotPlan) parameter() string { return p.axis[strings.Index(p.axis, ".")+1:] }
