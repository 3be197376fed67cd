// Package results reads and writes the folder of a sweep: its manifest, its runs
// and their summary. It simulates nothing.
package results

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results/columns"
)

// A Source says where an instance comes from.
type Source string

// The sources.
const (
	Random       Source = "random"
	Construction Source = "construction" // a hard family or a find
	Adversary    Source = "adversary"
	File         Source = "file"
)

// A Run is one row of runs.csv.
type Run struct {
	Cell
	Seed *uint64 // 0 for a construction; nil for an adversary or a file
	// PolicySeed is nil unless the policy is randomized.
	PolicySeed *uint64
	Repeat     int // from 1
	Source     Source
	Classes    string // all that hold the instance, with spaces between; loose means α = 1/2
	Skipped    int    // rows of a file
	Outside    int    // jobs that break the policy's class
	Figures    experiments.Figures
	Err        string // why the run failed; it then has no figures

	content string // see Manifest.contentOf
}

// As returns the run under the names and spellings of place, which describes the same run in another experiment.
func (r *Run) As(place *Run) *Run {
	moved := *r
	moved.Cell, moved.Repeat = place.Cell, place.Repeat
	return &moved
}

// Value is nil if the run failed, or lacks the measure.
func (r *Run) Value(metric experiments.Metric) *float64 {
	if r.Err != "" {
		return nil
	}
	return metric.Of(&r.Figures)
}

// InstanceName names the instance in a message.
func (r *Run) InstanceName() string {
	if r.Source == Random && r.Seed != nil {
		return fmt.Sprintf("%s with seed %d", r.Workload, *r.Seed)
	}
	return strings.TrimSpace(r.Workload + " " + r.ReaderFlags)
}

// Rank orders runs by how badly they did. It is the ratio; +Inf for a run that has none
// because it missed a deadline; and 0 for any other run without one, such as one of whole jobs.
func (r *Run) Rank() float64 {
	switch {
	case r.Figures.Ratio != nil:
		return *r.Figures.Ratio
	case r.Figures.Dropped():
		return math.Inf(1)
	}
	return 0
}

// WorseThan compares by Rank, and other may be nil. Among equals it prefers an
// exact optimum, and then the instance with fewer jobs.
func (r *Run) WorseThan(other *Run) bool {
	switch {
	case r.Rank() == 0 || other == nil:
		return r.Rank() > 0
	case r.Rank() != other.Rank():
		return r.Rank() > other.Rank()
	case r.Figures.Inexact() != other.Figures.Inexact():
		return other.Figures.Inexact()
	}
	return r.Figures.Jobs < other.Figures.Jobs
}

// RunColumns write runs.csv: the stored columns, and the measures that follow from them.
func RunColumns(axes []string) columns.List[Run] {
	list := append(releasedColumns(axes), columns.OptionalText("ratio_basis", func(r *Run) **experiments.Basis { return &r.Figures.RatioBasis }))
	for _, metric := range experiments.Metrics() {
		if !slices.Contains(list.Names(), metric.Name) {
			list = append(list, columns.OptionalFloat(metric.Name, func(r *Run) **float64 { return new(r.Value(metric)) }))
		}
	}
	return append(list, laterColumns()...)
}

// StoredColumns are those of the journal.
func StoredColumns(axes []string) columns.List[Run] {
	return slices.Concat(releasedColumns(axes), laterColumns(), wholeColumns())
}

// wholeColumns are the measures that follow from no other column. In runs.csv they stand among the measures.
func wholeColumns() columns.List[Run] {
	return columns.List[Run]{
		columns.OptionalFloat("on_time", func(r *Run) **float64 { return &r.Figures.OnTime }),
		columns.OptionalFloat("mean_wait", func(r *Run) **float64 { return &r.Figures.MeanWait }),
		columns.OptionalFloat("mean_bounded_slowdown", func(r *Run) **float64 { return &r.Figures.MeanBoundedSlowdown }),
		columns.OptionalFloat("utilization", func(r *Run) **float64 { return &r.Figures.Utilization }),
	}
}

func laterColumns() columns.List[Run] {
	return append(policyColumns(func(r *Run) *Cell { return &r.Cell }),
		columns.OptionalUint("policy_seed", func(r *Run) **uint64 { return &r.PolicySeed }))
}

// releasedColumns are those of the first release, which keep their places.
func releasedColumns(axes []string) columns.List[Run] {
	type row = Run
	return slices.Concat(columns.List[row]{
		columns.Text("workload", func(r *row) *string { return &r.Workload }),
		columns.OptionalUint("seed", func(r *row) **uint64 { return &r.Seed }),
		columns.Text("policy", func(r *row) *string { return &r.Policy }),
	}, columns.Keyed(axes, func(r *row) *map[string]string { return &r.Axes }), figureColumns(), columns.List[row]{
		columns.Text("workload_name", func(r *row) *string { return &r.WorkloadName }),
		columns.Int("repeat", func(r *row) *int { return &r.Repeat }),
		columns.Text("source", func(r *row) *Source { return &r.Source }),
		columns.Text("classes", func(r *row) *string { return &r.Classes }),
		readerColumn(func(r *row) *Cell { return &r.Cell }),
		columns.Text("error", func(r *row) *string { return &r.Err }),
	})
}

// figureColumns are empty for a run that failed, where a 0 would pass for a result.
func figureColumns() columns.List[Run] {
	type row = Run
	list := columns.List[row]{
		columns.Int("jobs", func(r *row) *int { return &r.Figures.Jobs }),
		columns.OptionalInt("optimum", func(r *row) **int { return &r.Figures.Optimum }),
		columns.OptionalInt("optimum_lower", func(r *row) **int { return &r.Figures.OptimumLower }),
		columns.OptionalInt("optimum_upper", func(r *row) **int { return &r.Figures.OptimumUpper }),
		columns.Int("opened", func(r *row) *int { return &r.Figures.Opened }),
		columns.Int("peak", func(r *row) *int { return &r.Figures.Peak }),
		columns.OptionalInt("needed", func(r *row) **int { return &r.Figures.Needed }),
		columns.Int("missed", func(r *row) *int { return &r.Figures.Missed }),
		columns.OptionalBig("preemptions", func(r *row) **big.Int { return &r.Figures.Preemptions }),
		columns.OptionalFloat("ratio", func(r *row) **float64 { return &r.Figures.Ratio }),
		columns.OptionalFloat("bound", func(r *row) **float64 { return &r.Figures.Bound }),
		columns.Text("verdict", func(r *row) *experiments.Verdict { return &r.Figures.Verdict }),
		columns.Bool("needed_bisected", func(r *row) *bool { return &r.Figures.NeededBisected }),
		columns.Int("outside", func(r *row) *int { return &r.Outside }),
		columns.Int("skipped", func(r *row) *int { return &r.Skipped }),
	}
	for i, column := range list {
		list[i].Format = func(r *row) string {
			if r.Err != "" {
				return ""
			}
			return column.Format(r)
		}
	}
	return list
}
