package sweep

import (
	"path/filepath"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep/internal/columns"
	"github.com/machmin/machmin/sim"
)

// A Table1Row is one row of table1.csv: a cell of the paper's Table 1, and what a sweep measured in it.
type Table1Row struct {
	Class                    sim.Class
	Preemptive, OptimumKnown bool
	Policy                   string
	PaperLower, PaperUpper   string // as the paper prints them; "" where it has none

	Instances       int // of the class, on which the policy ran with its defaults
	RandomInstances int // those of them that random generators made
	// Of each, those whose ratio divides by a lower bound of the optimum.
	Inexact, RandomInexact int

	// The ratio on random instances, and on all; nil where there are none.
	RandomMean, RandomWorst, Worst *float64
	// Bound is the proved ratio on the worst instance, as a number; nil where there is none.
	Bound   *float64
	Verdict experiments.Verdict

	// WorstInstance is a jobs file, relative to the folder, on which run gives
	// Worst with Policy. It is "" if the instance could not be made again.
	WorstInstance string
	WorstWorkload string  // where it came from
	WorstSeed     *uint64 // nil unless that is a random generator
	WorstInexact  bool    // Worst divides by a lower bound of the optimum
}

func table1Columns() columns.List[Table1Row] {
	type row = Table1Row
	return columns.List[row]{
		columns.Text("class", func(r *row) *sim.Class { return &r.Class }),
		columns.Bool("preemptive", func(r *row) *bool { return &r.Preemptive }),
		columns.Bool("optimum_known", func(r *row) *bool { return &r.OptimumKnown }),
		columns.Text("policy", func(r *row) *string { return &r.Policy }),
		columns.Text("paper_lower", func(r *row) *string { return &r.PaperLower }),
		columns.Text("paper_upper", func(r *row) *string { return &r.PaperUpper }),
		columns.Int("instances", func(r *row) *int { return &r.Instances }),
		columns.OptionalFloat("random_mean", func(r *row) **float64 { return &r.RandomMean }),
		columns.OptionalFloat("random_worst", func(r *row) **float64 { return &r.RandomWorst }),
		columns.OptionalFloat("worst", func(r *row) **float64 { return &r.Worst }),
		columns.Text("worst_instance", func(r *row) *string { return &r.WorstInstance }),
		columns.Text("verdict", func(r *row) *experiments.Verdict { return &r.Verdict }),
		columns.OptionalFloat("bound", func(r *row) **float64 { return &r.Bound }),
		columns.Int("random_instances", func(r *row) *int { return &r.RandomInstances }),
		columns.Int("inexact_instances", func(r *row) *int { return &r.Inexact }),
		columns.Int("random_inexact_instances", func(r *row) *int { return &r.RandomInexact }),
		columns.Text("worst_workload", func(r *row) *string { return &r.WorstWorkload }),
		columns.OptionalUint("worst_seed", func(r *row) **uint64 { return &r.WorstSeed }),
		columns.Bool("worst_inexact", func(r *row) *bool { return &r.WorstInexact }),
	}
}

// ReadTable1 reads the table1.csv of a folder. If there is none, its error is an fs.ErrNotExist.
func ReadTable1(dir string) ([]Table1Row, error) {
	var rows []Table1Row
	err := table1Columns().ReadFile(filepath.Join(dir, table1CSV), []string{"class", "policy", "worst"}, func(row *Table1Row) error {
		rows = append(rows, *row)
		return nil
	})
	return rows, err
}
