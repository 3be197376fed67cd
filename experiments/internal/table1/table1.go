// Package table1 folds runs into the paper's Table 1, the cells that we improve, and each cell's best parameters.
// It touches no file.
package table1

import (
	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/results/columns"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// A Table is the paper's table with what one sweep measured.
type Table struct {
	Rows []Row
	// Worst holds the run behind each row's worst instance, or nil. A duel has the figures of its jobs alone.
	Worst []*results.Run
	// Beyond sets our policies beside the paper's.
	Beyond *Beyond
	// Notes are what a reader must know about Rows, such as that the sweep is not finished. AllNotes cover Beyond too.
	Notes, AllNotes   []string
	Holding, Violated int // runs that kept or broke a bound, in a cell or not
	Counted           int // runs that belong to one of Rows
}

// A Row is one row of table1.csv: a cell of the paper's Table 1, and what a sweep measured in it.
// A mean or a worst is nil unless every run that it covers has the ratio.
// A plain rule, which is sized in hindsight, has only needed.
type Row struct {
	Class                    sim.Class
	Preemptive, OptimumKnown bool
	Policy                   string
	PaperLower, PaperUpper   string // as the paper prints them; "" where it has none

	Instances int // of the class, on which the policy ran with its defaults
	// RandomInstances are the random ones among them that the other cells of the class have too.
	RandomInstances int
	// Of each, those whose ratio divides by a lower bound of the optimum.
	Inexact, RandomInexact int

	// The ratio on the random instances, and on all.
	RandomMean, RandomWorst, Worst *float64
	// Bound is the proved ratio on the worst instance, as a number; nil where there is none.
	Bound   *float64
	Verdict experiments.Verdict

	// WorstInstance is a jobs file, relative to the folder, on which WorstCommand gives
	// Worst, or misses a deadline. It is "" if the instance could not be made again.
	WorstInstance string
	WorstWorkload string  // where it came from
	WorstSeed     *uint64 // nil unless that is a random generator
	WorstInexact  bool    // Worst divides by a lower bound of the optimum

	RatioBasis           experiments.Basis // what RandomMean, RandomWorst and Worst divide
	OpenedMean, PeakMean *float64          // over the optimum, on the random instances
	OpenedWorst          *float64          // over the optimum, on all instances
	OpenedWorstInexact   bool
	Missed, Failed       int  // instances on which the run missed a deadline, or ended in an error
	Unmatched            bool // the cells of the class share no random instance, so each has its own
	WorstCommand         string
}

// Columns are those of table1.csv.
func Columns() columns.List[Row] {
	type row = Row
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
		columns.Text("ratio_basis", func(r *row) *experiments.Basis { return &r.RatioBasis }),
		columns.OptionalFloat("opened_mean", func(r *row) **float64 { return &r.OpenedMean }),
		columns.OptionalFloat("peak_mean", func(r *row) **float64 { return &r.PeakMean }),
		columns.OptionalFloat("opened_worst", func(r *row) **float64 { return &r.OpenedWorst }),
		columns.Bool("opened_worst_inexact", func(r *row) *bool { return &r.OpenedWorstInexact }),
		columns.Int("missed_instances", func(r *row) *int { return &r.Missed }),
		columns.Int("failed_instances", func(r *row) *int { return &r.Failed }),
		columns.Bool("unmatched", func(r *row) *bool { return &r.Unmatched }),
		columns.Text("worst_command", func(r *row) *string { return &r.WorstCommand }),
	}
}

// NeededMean is the mean of needed over the optimum on the random instances. A policy that sizes its pools online has none.
func (r Row) NeededMean() *float64 {
	if r.RatioBasis != experiments.BasisNeeded {
		return nil
	}
	return r.RandomMean
}

// SizedInHindsight reports whether the policy is a plain rule, which ran on the fewest machines on which it misses nothing.
func (r Row) SizedInHindsight() bool { return isRule(policies.Builtin(), r.Policy) }

func isRule(catalog *policies.Catalog, policy string) bool {
	choice, err := catalog.Choose(policy)
	return err == nil && choice.IsRule()
}
