// Package plots folds the runs of a sweep into the points of its plots. It touches no file.
package plots

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/policies"
)

// A Cell is one cell of the grid, with what the plots need of its runs.
type Cell struct {
	*results.Summary
	source        results.Source
	nonPreemptive bool
	isRule        bool
	flattered     bool // its policy reads deadlines that tell the run times
	bisected      bool // some run found needed by bisection
	droppedJobs   bool // some run did
	runs          []run
}

// A measure is one of experiments.Metrics, or needed over the optimum, with its place in a run's values.
type measure struct {
	experiments.Metric
	index int
}

const neededRatio = "needed_ratio"

func measures() (all []measure) {
	needed := experiments.Metric{Name: neededRatio, Label: experiments.BasisNeeded.Label(), PerOptimum: true, Of: func(f *experiments.Figures) *float64 {
		if f.RatioBasis == nil || *f.RatioBasis != experiments.BasisNeeded {
			return nil
		}
		return f.Ratio
	}}
	for i, metric := range append(experiments.Metrics(), needed) {
		all = append(all, measure{metric, i})
	}
	return all
}

func measureNamed(name string) measure {
	all := measures()
	return all[slices.IndexFunc(all, func(m measure) bool { return m.Name == name })]
}

type run struct {
	instance results.InstanceKey
	seed     uint64    // of a randomized policy
	values   []float64 // of each measure; NaN where it has none
}

func (r run) value(m measure) *float64 {
	if math.IsNaN(r.values[m.index]) {
		return nil
	}
	return &r.values[m.index]
}

// Cells reads the runs of a folder. The catalogue tells which policies are plain rules, and which do not preempt.
func Cells(m *results.Manifest, runs results.Runs, catalog *policies.Catalog) (cells []*Cell, err error) {
	cell, all, none, noSeed := &Cell{}, measures(), math.NaN(), uint64(0)
	collecting := func(summarise func(*results.Run) error) error {
		return runs(func(r *results.Run) error {
			err := summarise(r) // first, as it may close the cell before
			f, values := &r.Figures, make([]float64, len(all))
			for i, m := range all {
				values[i] = *cmp.Or(r.Value(m.Metric), &none)
			}
			cell.source, cell.runs = r.Source, append(cell.runs, run{r.InstanceKey(), *cmp.Or(r.PolicySeed, &noSeed), values})
			cell.droppedJobs = cell.droppedJobs || r.Figures.Dropped()
			cell.bisected = cell.bisected || f.NeededBisected
			return err
		})
	}
	err = m.Summarise(collecting, func(summary *results.Summary) error {
		if policy, unknown := catalog.Choose(summary.Policy); unknown == nil {
			cell.nonPreemptive, cell.isRule = policy.Entry().NonPreemptive, policy.IsRule() && summary.Machines == nil
			cell.flattered = policy.Entry().ReadsDeadlines && summary.DeadlinesTellRunTimes()
		}
		cell.Summary = summary
		cells, cell = append(cells, cell), &Cell{}
		return nil
	})
	return cells, err
}

// byInstance groups the runs of the cells. The instances come in a fixed order.
func byInstance(cells []placed) (instances []results.InstanceKey, runs map[results.InstanceKey][]run) {
	runs = map[results.InstanceKey][]run{}
	for _, cell := range cells {
		for _, r := range cell.runs {
			runs[r.instance] = append(runs[r.instance], r)
		}
	}
	return slices.SortedFunc(maps.Keys(runs), func(a, b results.InstanceKey) int { return slices.Compare(a[:], b[:]) }), runs
}

// pool describes a measure over all runs of the cells, or is empty if any run lacks it.
// Runs on one instance are not independent, so each instance counts once, with their mean.
// Only random instances are a sample, so only they give an interval.
func pool(cells []placed, m measure) results.Stat {
	var means, all results.Sample
	instances, runs := byInstance(cells)
	for _, instance := range instances {
		var same results.Sample
		for _, r := range runs[instance] {
			same.Add(r.value(m))
			all.Add(r.value(m))
		}
		means.Add(same.Stat().Mean)
	}
	stat := means.Stat()
	if stat.Max = all.Stat().Max; slices.ContainsFunc(cells, func(c placed) bool { return c.source != results.Random }) {
		stat.Low, stat.High = nil, nil
	}
	return stat
}

// pointOf gives the mean with its interval. Hard instances are each a worst case, so they give their highest value.
func pointOf(x float64, stat results.Stat, hard bool) figure.Point {
	if hard {
		return figure.Point{X: x, Y: *stat.Max}
	}
	// Student's interval of a few runs can reach below zero, where no measure lies.
	return figure.Point{X: x, Y: *stat.Mean, Low: max(*cmp.Or(stat.Low, new(0.0)), 0), High: *cmp.Or(stat.High, new(0.0))}
}

// lacksByFault tells cells that lack a measure for an error or a miss from those that never have it, as a run on given machines has no ratio.
func lacksByFault(cells []placed, m measure) bool {
	return slices.ContainsFunc(cells, func(c placed) bool { return c.Failed > 0 || m.PerOptimum && c.Machines == nil && c.Missed > 0 })
}
