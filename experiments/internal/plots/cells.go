// Package plots folds the runs of a sweep into the points of its plots. It touches no file.
package plots

import (
	"cmp"
	"math"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/policies"
)

// A Cell is one cell of the grid, with what the plots need of its runs.
type Cell struct {
	*results.Summary
	source        results.Source
	nonPreemptive bool
	isRule        bool
	flattered     bool // its policy reads deadlines that were made from the run times
	bisected      bool // some run found needed by bisection
	droppedJobs   bool // some run dropped a job
	runs          []run
}

// A measure is one of experiments.Metrics, or needed over the optimum, with its place in a run's values.
type measure struct {
	experiments.Metric
	index int
}

const neededRatio = "needed_ratio"

func measures() (all []measure) {
	needed := experiments.Metric{Name: neededRatio, Label: experiments.BasisNeeded.Label(), PerOptimum: true, Derived: true}
	needed.Of = func(f *experiments.Figures) *float64 {
		if f.RatioBasis == nil || *f.RatioBasis != experiments.BasisNeeded {
			return nil
		}
		return f.Ratio
	}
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
	key    results.RunKey
	values []float64 // of each measure; NaN where it has none
}

func (r run) value(m measure) *float64 {
	if math.IsNaN(r.values[m.index]) {
		return nil
	}
	return &r.values[m.index]
}

// Cells reads the runs of a folder. The catalogue tells which policies are plain rules, and which do not preempt.
func Cells(m *results.Manifest, runs results.Runs, catalog *policies.Catalog) (cells []*Cell, err error) {
	cell, all, none := &Cell{}, measures(), math.NaN()
	collecting := func(summarise func(*results.Run) error) error {
		return runs(func(r *results.Run) error {
			err := summarise(r) // first, since a run of a new cell completes the last one
			f, values := &r.Figures, make([]float64, len(all))
			for i, m := range all {
				values[i] = *cmp.Or(r.Value(m.Metric), &none)
			}
			cell.source, cell.runs = r.Source, append(cell.runs, run{r.Key(), values})
			cell.droppedJobs = cell.droppedJobs || r.DroppedJobs()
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

// SizedInHindsight reports whether the policy is a plain rule, which ran on the machines that it needed.
func (c *Cell) SizedInHindsight() bool { return c.isRule }
