package table1

import (
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/results/columns"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// A Beyond is the second table: in each cell that this project improves, our policy beside the paper's.
type Beyond struct {
	Rows     []Comparison
	Notes    []string
	Measured bool // one of our policies ran in its cell
	// OtherCells says that some run belongs to a cell that only Table 1 shows.
	OtherCells bool
}

// A Comparison is one row of beyond.csv. The means of its two sides are over the random instances that both ran.
type Comparison struct {
	Paper, Ours Row
	Cell        policies.Improvement
	// Hindsight says that the paper's side is a plain rule, run on the fewest machines on which it misses nothing.
	Hindsight bool
	// What our policy was forced to. Needed is empty for one that sizes its pools online.
	Opened, Needed Forced
}

// A Forced is the highest ratio of one count, or a run that missed a deadline and so has none.
type Forced struct {
	Run          *results.Run
	Ratio, Bound *float64
	Optimum      *int // nil where Ratio divides by a lower bound
	Workload     string
	Seed         *uint64
	// Instance is a jobs file, relative to the folder, on which Command gives Ratio. It is "" if it could not be made again.
	Instance, Command string
}

// ourCells are the improved cells, each with our policy and its bound in place of the paper's.
func ourCells(improved []policies.Improvement) []policies.Cell {
	return prose.Map(improved, func(ours policies.Improvement) policies.Cell {
		ours.Policy, ours.PaperUpper = ours.Ours, ours.OurUpper
		return ours.Cell
	})
}

// compare pairs each of our cells with the paper's.
func compare(improved []policies.Improvement, papers, ourCells []*cell) *Beyond {
	table, others, leftOut := &Beyond{}, slices.Clone(papers), false
	var sides []Row
	for i, ours := range ourCells {
		isPapers := func(c *cell) bool { return c.paper == improved[i].Cell }
		paper := papers[slices.IndexFunc(papers, isPapers)]
		others = slices.DeleteFunc(others, isPapers)
		pair := []*cell{paper, ours}
		row := Comparison{Paper: paper.row(pair), Ours: ours.row(pair), Cell: improved[i]}
		row.Hindsight = row.Paper.SizedInHindsight()
		row.Opened, row.Needed = ours.forced(row.Ours)
		table.Rows = append(table.Rows, row)
		if ours.ran() {
			table.Measured, sides = true, append(sides, row.Paper, row.Ours)
			leftOut = leftOut || paper.leavesOut(pair) || ours.leavesOut(pair)
		}
	}
	table.OtherCells = slices.ContainsFunc(others, (*cell).ran)
	table.Notes = rowNotes(sides, leftOut, "comparison", "both its policies")
	return table
}

func (c *cell) ran() bool { return c.tally.Tried() > 0 }

func (c *cell) forced(row Row) (opened, needed Forced) {
	switch {
	case c.worst == nil:
		return opened, needed
	case row.OpenedWorst == nil: // a run missed a deadline
		opened = forced(c.worst, nil)
	default:
		opened = forced(c.worstOpened, row.OpenedWorst)
	}
	if c.basis == experiments.BasisNeeded {
		needed = forced(c.worst, row.Worst)
	}
	return opened, needed
}

func forced(run *results.Run, ratio *float64) Forced {
	f := Forced{Run: run, Ratio: ratio, Bound: run.Figures.Bound, Optimum: run.Figures.Optimum}
	f.Workload, f.Seed = origin(run)
	return f
}

// BeyondColumns are those of beyond.csv.
func BeyondColumns() columns.List[Comparison] {
	type row = Comparison
	side := func(prefix string, of func(*row) *Row) columns.List[row] {
		return columns.List[row]{
			columns.Int(prefix+"random_instances", func(r *row) *int { return &of(r).RandomInstances }),
			columns.OptionalFloat(prefix+"opened_mean", func(r *row) **float64 { return &of(r).OpenedMean }),
			columns.OptionalFloat(prefix+"peak_mean", func(r *row) **float64 { return &of(r).PeakMean }),
			columns.Int(prefix+"instances", func(r *row) *int { return &of(r).Instances }),
			columns.Int(prefix+"inexact_instances", func(r *row) *int { return &of(r).Inexact }),
			columns.Int(prefix+"missed_instances", func(r *row) *int { return &of(r).Missed }),
			columns.Int(prefix+"failed_instances", func(r *row) *int { return &of(r).Failed }),
			columns.Text(prefix+"verdict", func(r *row) *experiments.Verdict { return &of(r).Verdict }),
		}
	}
	worst := func(name string, of func(*row) *Forced) columns.List[row] {
		return columns.List[row]{
			columns.OptionalFloat(name, func(r *row) **float64 { return &of(r).Ratio }),
			columns.OptionalInt(name+"_optimum", func(r *row) **int { return &of(r).Optimum }),
			columns.OptionalFloat(name+"_bound", func(r *row) **float64 { return &of(r).Bound }),
			columns.Text(name+"_workload", func(r *row) *string { return &of(r).Workload }),
			columns.OptionalUint(name+"_seed", func(r *row) **uint64 { return &of(r).Seed }),
			columns.Text(name+"_instance", func(r *row) *string { return &of(r).Instance }),
			columns.Text(name+"_command", func(r *row) *string { return &of(r).Command }),
		}
	}
	return slices.Concat(columns.List[row]{
		columns.Text("class", func(r *row) *sim.Class { return &r.Ours.Class }),
		columns.Bool("preemptive", func(r *row) *bool { return &r.Ours.Preemptive }),
		columns.Bool("optimum_known", func(r *row) *bool { return &r.Ours.OptimumKnown }),
		columns.Text("paper_policy", func(r *row) *string { return &r.Paper.Policy }),
		columns.Text("paper_upper", func(r *row) *string { return &r.Paper.PaperUpper }),
		columns.Text("policy", func(r *row) *string { return &r.Ours.Policy }),
		columns.Text("upper", func(r *row) *string { return &r.Cell.OurUpper }),
		columns.Bool("paper_sized_in_hindsight", func(r *row) *bool { return &r.Hindsight }),
		columns.Bool("unmatched", func(r *row) *bool { return &r.Ours.Unmatched }),
	},
		side("", func(r *row) *Row { return &r.Ours }), side("paper_", func(r *row) *Row { return &r.Paper }),
		worst("opened_worst", func(r *row) *Forced { return &r.Opened }),
		worst("needed_worst", func(r *row) *Forced { return &r.Needed }),
		columns.List[row]{
			columns.OptionalFloat("paper_needed_mean", func(r *row) **float64 { return new(r.Paper.NeededMean()) }),
			columns.IntOrEmpty("upper_constant", func(r *row) *int { return &r.Cell.OurConstant }),
		},
	)
}
