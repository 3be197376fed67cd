package size

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/internal/overlap"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// plotSteps is how many equal steps the plot takes over its range, at most.
const plotSteps = 24

// PlotOptions are what a plot shows beside the curves. Each may be left out.
type PlotOptions struct {
	Title, Subtitle string
	Share           *spec.Ratio // of jobs on time, which the answers reach
	ObservedPeak    int
	// ObservedMachines is the size of the machine on which the log's record was made.
	ObservedMachines int
}

// Plot measures the answers' policies on more and fewer machines, and plots the share on time.
func Plot(ctx context.Context, instance *experiments.Instance, answers []Answer, options PlotOptions) (chart.LinePlot, error) {
	plot := chart.LinePlot{
		Title: options.Title, Subtitle: options.Subtitle,
		X: chart.Axis{Label: "machines"}, Y: chart.Axis{Label: "jobs on time (%)"},
	}
	if len(instance.Jobs()) == 0 {
		return plot, errors.New("there are no jobs to plot")
	}
	counts, lowest := plotCounts(instance, answers, options.ObservedPeak), 100.0
	for i, answer := range answers {
		isAlike := func(other Answer) bool { return other.Policy.String() == answer.Policy.String() }
		if slices.IndexFunc(answers, isAlike) < i {
			continue
		}
		series, own := chart.Series{Name: seriesName(answer, options)}, slices.Clone(counts)
		for _, other := range answers {
			if isAlike(other) && !other.Unreached {
				own = append(own, other.Figures.Opened)
			}
		}
		slices.Sort(own)
		for _, machines := range slices.Compact(own) {
			on, err := On(ctx, instance, answer.Policy, machines)
			if err != nil {
				return plot, err
			}
			point := chart.Point{X: float64(machines), Y: 100 * *on.Figures.OnTime}
			series.Points, lowest = append(series.Points, point), min(lowest, point.Y)
		}
		plot.Series = append(plot.Series, series)
	}
	if options.Share != nil {
		plot.Series = append(plot.Series, target(*options.Share, counts[0], counts[len(counts)-1]))
		lowest = min(lowest, 100*options.Share.Float())
	}
	if x := float64(options.ObservedPeak); x > 0 {
		name, line := fmt.Sprint("the log's own peak: ", options.ObservedPeak), []chart.Point{{X: x, Y: lowest}, {X: x, Y: 100}}
		plot.Series = append(plot.Series, chart.Series{Name: name, Points: line, Reference: true})
	}
	return plot, nil
}

func seriesName(answer Answer, options PlotOptions) string {
	return answer.Policy.String() + prose.If(options.Share != nil && !answer.Unreached, ": "+prose.Count(answer.Figures.Opened, "machine"))
}

func target(share spec.Ratio, from, to int) chart.Series {
	line := []chart.Point{{X: float64(from), Y: 100 * share.Float()}, {X: float64(to), Y: 100 * share.Float()}}
	return chart.Series{Name: "target: " + Percent(share), Points: line, Reference: true}
}

// plotCounts lists the numbers of machines to measure. They start at the width of the widest job, and pass the largest
// answer and the log's peak by a quarter. That margin ends one past the number on which no job waits.
func plotCounts(instance *experiments.Instance, answers []Answer, observedPeak int) (counts []int) {
	_, first := instance.Whole().Widest()
	noWait, last := noWaitMachines(instance.Whole()), max(first, observedPeak)
	for _, answer := range answers {
		if answer.Unreached {
			last = max(last, noWait)
		} else {
			last = max(last, answer.Figures.Opened)
		}
	}
	last = max(last, min(last+max(last/4, 4), noWait+1))
	step := max((last-first+plotSteps-1)/plotSteps, 1)
	for machines := first; machines < last; machines += step {
		counts = append(counts, machines)
	}
	return append(counts, last)
}

// Percent writes a share as "95%" or "99.9%".
func Percent(share spec.Ratio) string { return fmt.Sprintf("%.12g%%", 100*share.Float()) }

// noWaitMachines is the number of machines on which every job can start at its release.
func noWaitMachines(jobs *sim.WholeJobs) int {
	return overlap.Peak(len(jobs.Jobs), sim.MaxMachines, func(id int) (int64, int64, int) {
		job := jobs.Jobs[id]
		return job.Release, job.Release + job.Processing, jobs.Width(sim.JobID(id))
	})
}
