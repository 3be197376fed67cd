package experiments

import (
	"math/big"

	"github.com/machmin/machmin/internal/suggest"
)

// A Metric is one measure of a run: a number that can be averaged, plotted and compared.
type Metric struct {
	Name  string // in JSON, CSV, specs and flags
	Label string // on an axis, or above a table
	// PerOptimum says that it divides by the optimum, and so may be too high where that is not proved.
	PerOptimum bool
	// HigherIsBetter says which side loses a comparison.
	HigherIsBetter bool
	// ZeroOrOne says that it has no other values, so that its mean is a share, with Wilson's interval.
	ZeroOrOne bool
	// Derived says that Of needs only the counts and the optimum, which every results folder has. Such a measure
	// is computed when a run is read. Any other is stored, and is absent from a run that was stored without it.
	Derived bool
	// Of returns nil if the run does not have this measure.
	Of func(*Figures) *float64
}

// Metrics is the one table of measures. The commands, the journal, the CSV files and the plots all read it.
func Metrics() []Metric {
	return []Metric{
		{Name: "ratio", Label: "needed or opened / optimum", PerOptimum: true, Of: func(f *Figures) *float64 { return f.Ratio }},
		{
			Name: "opened_ratio", Label: "opened / optimum", PerOptimum: true, Derived: true,
			Of: func(f *Figures) *float64 { return f.OpenedRatio },
		},
		{
			Name: "peak_ratio", Label: "peak / optimum", PerOptimum: true, Derived: true,
			Of: func(f *Figures) *float64 { return f.PeakRatio },
		},
		{Name: "opened", Label: "machines opened", Of: func(f *Figures) *float64 { return asFloat(&f.Opened) }},
		{Name: "peak", Label: "machines busy at the peak", Of: func(f *Figures) *float64 { return asFloat(&f.Peak) }},
		{Name: "needed", Label: "machines needed", Of: func(f *Figures) *float64 { return asFloat(f.Needed) }},
		{Name: "missed", Label: "deadlines missed", Of: func(f *Figures) *float64 { return asFloat(&f.Missed) }},
		{Name: "preemptions", Label: "preemptions", Of: func(f *Figures) *float64 { return bigAsFloat(f.Preemptions) }},
		{Name: "on_time", Label: "share of jobs on time", HigherIsBetter: true, Of: func(f *Figures) *float64 { return f.OnTime }},
		{Name: "mean_wait", Label: "mean wait (s)", Of: func(f *Figures) *float64 { return f.MeanWait }},
		{Name: "mean_bounded_slowdown", Label: "mean bounded slowdown", Of: func(f *Figures) *float64 { return f.MeanBoundedSlowdown }},
		{Name: "utilization", Label: "utilization", HigherIsBetter: true, Of: func(f *Figures) *float64 { return f.Utilization }},
		{
			Name: "no_miss", Label: "share of runs without a miss", HigherIsBetter: true, ZeroOrOne: true, Derived: true,
			Of: func(f *Figures) *float64 { return new(float64(f.noMiss())) },
		},
		{Name: "work_done", Label: "share of work done in time", HigherIsBetter: true, Of: func(f *Figures) *float64 { return f.WorkDone }},
		{Name: "max_tardiness", Label: "greatest tardiness", Of: func(f *Figures) *float64 { return f.MaxTardiness }},
		{Name: "migrations", Label: "migrations", Of: func(f *Figures) *float64 { return asFloat(f.Migrations) }},
		{Name: "preemptive_optimum", Label: "preemptive optimum", Of: func(f *Figures) *float64 { return asFloat(f.PreemptiveOptimum) }},
	}
}

// MetricNamed finds a measure. Its error lists the names.
func MetricNamed(name string) (Metric, error) {
	var names []string
	for _, metric := range Metrics() {
		if metric.Name == name {
			return metric, nil
		}
		names = append(names, metric.Name)
	}
	return Metric{}, suggest.Unknown("measure", name, names)
}

// Label is that of a ratio with this basis.
func (b Basis) Label() string { return string(b) + " / optimum" }

func asFloat(count *int) *float64 {
	if count == nil {
		return nil
	}
	return new(float64(*count))
}

func bigAsFloat(count *big.Int) *float64 {
	if count == nil {
		return nil
	}
	value, _ := count.Float64()
	return &value
}
