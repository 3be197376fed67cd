package results

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results/columns"
)

// A Summary is one row of summary.csv: the runs of one cell.
type Summary struct {
	Cell
	Tally
	Hard  bool               // a construction, an adversary or a find
	Stats map[string]Stat    // by the name of each of experiments.Metrics
	Basis *experiments.Basis // of the ratio; nil if no run has one
	Worst *Run               // by Run.WorseThan; nil if no run has a rank
	// Bound is the largest of the runs' bounds; nil if any finished run has none.
	Bound         *float64
	BoundFormula  string
	BoundConstant int // as in experiments.Figures
}

// Summarise visits the cells of a folder in grid order, one at a time. It computes
// them from the runs, since an earlier release's summary.csv may average other runs.
func (m *Manifest) Summarise(runs Runs, visit func(*Summary) error) error {
	s := summariser{formulas: m.Formulas, metrics: experiments.Metrics(), visit: visit}
	if err := runs(s.add); err != nil {
		return err
	}
	return s.flush()
}

type summariser struct {
	formulas map[string]string
	metrics  []experiments.Metric
	visit    func(*Summary) error

	cell       *Summary
	samples    []Sample // one for each metric
	lastRepeat int
	unbounded  bool
	isRandom   bool
}

func (s *summariser) add(run *Run) error {
	if s.cell == nil || run.Repeat <= s.lastRepeat || !run.equal(s.cell.Cell) {
		if err := s.flush(); err != nil {
			return err
		}
		s.cell = &Summary{Cell: run.Cell, Hard: run.Source == Construction || run.Source == Adversary, Stats: map[string]Stat{}}
		s.samples, s.unbounded, s.isRandom = make([]Sample, len(s.metrics)), false, run.Source == Random
	}
	cell := s.cell
	cell.Add(run)
	for i, metric := range s.metrics {
		s.samples[i].Add(run.Value(metric))
	}
	if run.WorseThan(cell.Worst) {
		cell.Worst = run
	}
	cell.Basis, cell.Bound = cmp.Or(cell.Basis, run.Figures.RatioBasis), larger(cell.Bound, run.Figures.Bound)
	cell.BoundConstant = max(cell.BoundConstant, run.Figures.BoundConstant)
	s.lastRepeat, s.unbounded = run.Repeat, s.unbounded || run.Err == "" && run.Figures.Bound == nil
	return nil
}

func (s *summariser) flush() error {
	cell := s.cell
	if cell == nil {
		return nil
	}
	for i, metric := range s.metrics {
		stat := s.samples[i].StatOf(metric)
		if !s.isRandom { // all the runs are on one instance, which is no sample
			stat.Low, stat.High = nil, nil
		}
		cell.Stats[metric.Name] = stat
	}
	if s.unbounded {
		cell.Bound, cell.BoundConstant = nil, 0
	} else if cell.Bound != nil {
		cell.BoundFormula = s.formulas[FormulaKey(cell.Policy)]
	}
	return s.visit(cell)
}

func summaryColumns(axes []string) columns.List[Summary] {
	type row = Summary
	list := slices.Concat(columns.List[row]{
		columns.Text("workload_name", func(r *row) *string { return &r.WorkloadName }),
		columns.Text("workload", func(r *row) *string { return &r.Workload }),
		columns.Text("policy", func(r *row) *string { return &r.Policy }),
	}, columns.Keyed(axes, func(r *row) *map[string]string { return &r.Axes }), columns.List[row]{
		columns.Int("runs", func(r *row) *int { return &r.Runs }),
	}, statColumns("ratio"), columns.List[row]{
		columns.OptionalFloat("bound", func(r *row) **float64 { return &r.Bound }),
		columns.Text("bound_formula", func(r *row) *string { return &r.BoundFormula }),
		columns.Text("verdict", func(r *row) *experiments.Verdict { return new(r.Verdict()) }),
		columns.Int("inexact_runs", func(r *row) *int { return &r.Inexact }),
		columns.Int("outside_runs", func(r *row) *int { return &r.Outside }),
		columns.Int("missed_runs", func(r *row) *int { return &r.Missed }),
		columns.Int("failed_runs", func(r *row) *int { return &r.Failed }),
		columns.Bool("hard", func(r *row) *bool { return &r.Hard }),
		readerColumn(func(r *row) *Cell { return &r.Cell }),
		columns.OptionalText("ratio_basis", func(r *row) **experiments.Basis { return &r.Basis }),
	})
	released, added := splitMetrics()
	for _, metric := range released {
		if metric.Name != "ratio" {
			list = append(list, statColumns(metric.Name)...)
		}
	}
	cell := func(r *row) *Cell { return &r.Cell }
	list = slices.Concat(list, policyColumns(cell), settingColumns(cell))
	list = append(list, columns.IntOrEmpty("bound_constant", func(r *row) *int { return &r.BoundConstant }))
	for _, metric := range added {
		list = append(list, statColumns(metric.Name)...)
	}
	return list
}

func statColumns(name string) columns.List[Summary] {
	return columns.List[Summary]{
		columns.OptionalFloat(name+"_mean", func(r *Summary) **float64 { return new(r.Stats[name].Mean) }),
		columns.OptionalFloat(name+"_low", func(r *Summary) **float64 { return new(r.Stats[name].Low) }),
		columns.OptionalFloat(name+"_high", func(r *Summary) **float64 { return new(r.Stats[name].High) }),
		columns.OptionalFloat(name+"_max", func(r *Summary) **float64 { return new(r.Stats[name].Max) }),
	}
}
