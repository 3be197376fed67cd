package results

import (
	"math/big"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results/columns"
)

// RunColumns write runs.csv. Released columns keep their places, so a new measure comes last.
func RunColumns(axes []string) columns.List[Run] {
	basis := columns.OptionalText("ratio_basis", func(r *Run) **experiments.Basis { return &r.Figures.RatioBasis })
	released, added := splitMetrics()
	list := withMeasures(append(firstReleaseColumns(axes), basis), released)
	return withMeasures(append(list, laterColumns()...), added)
}

// StoredColumns are those of the journal, and those that are read from runs.csv.
func StoredColumns(axes []string) columns.List[Run] {
	onTime := columns.OptionalFloat("on_time", func(r *Run) **float64 { return &r.Figures.OnTime }) // Figures.Dropped needs it
	preemptive := columns.OptionalInt("preemptive_optimum", func(r *Run) **int { return &r.Figures.PreemptiveOptimum })
	list := append(slices.Concat(firstReleaseColumns(axes), laterColumns()), onTime, preemptive)
	return withMeasures(list, slices.DeleteFunc(experiments.Metrics(), followsFromFigures))
}

// followsFromFigures reports whether the columns that are read into Run.Figures give the measure.
func followsFromFigures(metric experiments.Metric) bool {
	read := []string{"ratio", "opened", "peak", "needed", "missed", "preemptions", "on_time", "preemptive_optimum"}
	return metric.Derived || slices.Contains(read, metric.Name)
}

// splitMetrics gives the measures whose columns stand before policy_name, as they were released, and those added since.
func splitMetrics() (released, added []experiments.Metric) {
	names := []string{
		"ratio", "opened_ratio", "peak_ratio", "opened", "peak", "needed", "missed", "preemptions",
		"on_time", "mean_wait", "mean_bounded_slowdown", "utilization",
	}
	for _, metric := range experiments.Metrics() {
		if slices.Contains(names, metric.Name) {
			released = append(released, metric)
		} else {
			added = append(added, metric)
		}
	}
	return released, added
}

// withMeasures adds a column for each of the measures that the list lacks.
func withMeasures(list columns.List[Run], metrics []experiments.Metric) columns.List[Run] {
	for _, metric := range metrics {
		if slices.Contains(list.Names(), metric.Name) {
			continue
		}
		get := func(r *Run) *float64 { return r.Value(metric) }
		set := func(r *Run, value *float64) {
			if r.measures == nil {
				r.measures = map[string]*float64{}
			}
			r.measures[metric.Name] = value
		}
		list = append(list, columns.FloatBy(metric.Name, get, set))
	}
	return list
}

// laterColumns are those of the second release, then the settings, and the bound's constant term.
func laterColumns() columns.List[Run] {
	cell := func(r *Run) *Cell { return &r.Cell }
	seed := columns.OptionalUint("policy_seed", func(r *Run) **uint64 { return &r.PolicySeed })
	constant := columns.IntOrEmpty("bound_constant", func(r *Run) *int { return &r.Figures.BoundConstant })
	return append(slices.Concat(policyColumns(cell), columns.List[Run]{seed}, settingColumns(cell)), constant)
}

func firstReleaseColumns(axes []string) columns.List[Run] {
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
