package sweep

import (
	"math/big"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep/internal/columns"
)

// A source says where an instance comes from.
type source string

const (
	fromRandom       source = "random"
	fromConstruction source = "construction" // a hard family or a find
	fromAdversary    source = "adversary"
	fromFile         source = "file"
)

// A runRow is one row of runs.csv.
type runRow struct {
	Cell
	seed    *uint64 // 0 for a construction; nil for an adversary or a file
	repeat  int     // from 1
	source  source
	classes string // all that hold the instance, with spaces between; loose means α = 1/2
	skipped int    // rows of a file
	outside int    // jobs that break the policy's class
	figures experiments.Figures
	err     string // why the run failed; it then has no figures
}

// inexact reports whether the ratio divides by a mere lower bound of the optimum.
func (r *runRow) inexact() bool { return r.figures.Ratio != nil && r.figures.Optimum == nil }

func runColumns(axes []string) columns.List[runRow] {
	type row = runRow
	return slices.Concat(columns.List[row]{
		columns.Text("workload", func(r *row) *string { return &r.Workload }),
		columns.OptionalUint("seed", func(r *row) **uint64 { return &r.seed }),
		columns.Text("policy", func(r *row) *string { return &r.Policy }),
	}, columns.Keyed(axes, func(r *row) *map[string]string { return &r.Axes }), figureColumns(), columns.List[row]{
		columns.Text("workload_name", func(r *row) *string { return &r.WorkloadName }),
		columns.Int("repeat", func(r *row) *int { return &r.repeat }),
		columns.Text("source", func(r *row) *source { return &r.source }),
		columns.Text("classes", func(r *row) *string { return &r.classes }),
		readerColumn(func(r *row) *Cell { return &r.Cell }),
		columns.Text("error", func(r *row) *string { return &r.err }),
	})
}

// figureColumns are empty for a run that failed, where a 0 would pass for a result.
func figureColumns() columns.List[runRow] {
	type row = runRow
	list := columns.List[row]{
		columns.Int("jobs", func(r *row) *int { return &r.figures.Jobs }),
		columns.OptionalInt("optimum", func(r *row) **int { return &r.figures.Optimum }),
		columns.OptionalInt("optimum_lower", func(r *row) **int { return &r.figures.OptimumLower }),
		columns.OptionalInt("optimum_upper", func(r *row) **int { return &r.figures.OptimumUpper }),
		columns.Int("opened", func(r *row) *int { return &r.figures.Opened }),
		columns.Int("peak", func(r *row) *int { return &r.figures.Peak }),
		columns.OptionalInt("needed", func(r *row) **int { return &r.figures.Needed }),
		columns.Int("missed", func(r *row) *int { return &r.figures.Missed }),
		columns.OptionalBig("preemptions", func(r *row) **big.Int { return &r.figures.Preemptions }),
		columns.OptionalFloat("ratio", func(r *row) **float64 { return &r.figures.Ratio }),
		columns.OptionalFloat("bound", func(r *row) **float64 { return &r.figures.Bound }),
		columns.Text("verdict", func(r *row) *experiments.Verdict { return &r.figures.Verdict }),
		columns.Bool("needed_bisected", func(r *row) *bool { return &r.figures.NeededBisected }),
		columns.Int("outside", func(r *row) *int { return &r.outside }),
		columns.Int("skipped", func(r *row) *int { return &r.skipped }),
	}
	for i, column := range list {
		list[i].Format = func(r *row) string {
			if r.err != "" {
				return ""
			}
			return column.Format(r)
		}
	}
	return list
}
