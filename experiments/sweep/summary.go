package sweep

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep/internal/columns"
)

// A Cell is one point of the grid: a workload and a policy, each with all its values.
type Cell struct {
	WorkloadName string // the name in the spec
	Workload     string // a spec for gen or duel, or a file's path as the experiment gives it
	ReaderFlags  string // for a file, the flags with which run reads it
	Policy       string // a spec for run
	// Axes gives the cell's value on each axis that it has, by column name, such as "policy.alpha".
	Axes map[string]string
}

// A SummaryRow is one row of summary.csv: the runs of one cell.
type SummaryRow struct {
	Cell
	Hard   bool // a construction, an adversary or a find
	Runs   int  // that finished
	Failed int  // runs that ended in an error, and count nowhere else

	// The ratio over the runs; nil if there is none. The 95% interval of the mean
	// is Student's, and needs two runs.
	RatioMean, RatioLow, RatioHigh, RatioMax *float64
	// Bound is the largest of the runs' bounds; nil if any run has none.
	Bound        *float64
	BoundFormula string
	Verdict      experiments.Verdict

	Inexact int // runs whose ratio divides by a lower bound of the optimum, and may be too high
	Outside int // runs on jobs outside the policy's class
	Missed  int // runs that missed a deadline
}

func summaryColumns(axes []string) columns.List[SummaryRow] {
	type row = SummaryRow
	return slices.Concat(columns.List[row]{
		columns.Text("workload_name", func(r *row) *string { return &r.WorkloadName }),
		columns.Text("workload", func(r *row) *string { return &r.Workload }),
		columns.Text("policy", func(r *row) *string { return &r.Policy }),
	}, columns.Keyed(axes, func(r *row) *map[string]string { return &r.Axes }), columns.List[row]{
		columns.Int("runs", func(r *row) *int { return &r.Runs }),
		columns.OptionalFloat("ratio_mean", func(r *row) **float64 { return &r.RatioMean }),
		columns.OptionalFloat("ratio_low", func(r *row) **float64 { return &r.RatioLow }),
		columns.OptionalFloat("ratio_high", func(r *row) **float64 { return &r.RatioHigh }),
		columns.OptionalFloat("ratio_max", func(r *row) **float64 { return &r.RatioMax }),
		columns.OptionalFloat("bound", func(r *row) **float64 { return &r.Bound }),
		columns.Text("bound_formula", func(r *row) *string { return &r.BoundFormula }),
		columns.Text("verdict", func(r *row) *experiments.Verdict { return &r.Verdict }),
		columns.Int("inexact_runs", func(r *row) *int { return &r.Inexact }),
		columns.Int("outside_runs", func(r *row) *int { return &r.Outside }),
		columns.Int("missed_runs", func(r *row) *int { return &r.Missed }),
		columns.Int("failed_runs", func(r *row) *int { return &r.Failed }),
		columns.Bool("hard", func(r *row) *bool { return &r.Hard }),
		readerColumn(func(r *row) *Cell { return &r.Cell }),
	})
}

// ReadSummary returns the cells of a results folder, in grid order. Of a sweep
// that is not finished it summarises the runs so far.
func ReadSummary(dir string) ([]SummaryRow, error) {
	m, err := ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	var rows []SummaryRow
	collect := func(row *SummaryRow) error {
		rows = append(rows, *row)
		return nil
	}
	err = summaryColumns(m.Axes).ReadFile(filepath.Join(dir, summaryFile), []string{"policy", "runs"}, collect)
	if errors.Is(err, fs.ErrNotExist) {
		cells := summariser{formulas: m.Formulas, put: collect}
		if err = m.readRuns(dir, cells.add); err == nil {
			err = cells.flush()
		}
	}
	return rows, err
}
