package table1

import (
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// Fold counts in each cell the runs of its policy, with default parameters, on instances of its class.
// AsFixedJobs gives a duel the figures of its jobs alone, since only those can be kept in a file.
func Fold(m *results.Manifest, runs results.Runs, catalog *policies.Catalog, asFixedJobs func(*results.Run) *results.Run) (*Table, error) {
	withDefaults, improved := defaultsWriter(catalog), policies.Beyond()
	newCell := func(setting policies.Cell) *cell {
		return &cell{paper: setting, policy: withDefaults(setting.Policy), seen: map[results.InstanceKey]bool{}}
	}
	papers, ours := prose.Map(policies.Table1(), newCell), prose.Map(ourCells(improved), newCell)
	for i, c := range ours {
		c.neverPreempts = improved[i].NeverPreempts
	}
	var all results.Tally
	table, stray := &Table{}, 0
	err := runs.Counting(&all)(func(run *results.Run) error {
		policy := withDefaults(run.Policy)
		if offer(run, policy, papers) {
			table.Counted++
		} else if !offer(run, policy, ours) {
			stray++
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, c := range slices.Concat(papers, ours) {
		c.findWorst(asFixedJobs)
	}

	leftOut := false
	for _, c := range papers {
		table.Rows, table.Worst = append(table.Rows, c.row(papers)), append(table.Worst, c.worst)
		leftOut = leftOut || c.leavesOut(papers)
	}
	table.Violated, table.Holding, table.Beyond = all.Violated, all.Holding, compare(improved, papers, ours)
	first, last := m.Warnings(all), strayNote(stray, all.Tried())
	ofPapers, ofOurs := rowNotes(table.Rows, leftOut, "class", "all its cells"), table.Beyond.Notes
	table.Notes, table.Beyond.Notes = slices.Concat(first, ofPapers, last), slices.Concat(first, ofOurs, last)
	table.AllNotes = distinct(slices.Concat(first, ofPapers, ofOurs, last))
	return table, nil
}

// defaultsWriter returns a function that writes out a spec's defaults, so that two spellings of a policy are equal.
func defaultsWriter(catalog *policies.Catalog) func(policy string) string {
	full := map[string]string{}
	return func(policy string) string {
		if full[policy] == "" {
			full[policy] = policy
			if choice, err := catalog.Choose(policy); err == nil {
				full[policy] = choice.Values().Full().String()
			}
		}
		return full[policy]
	}
}

// offer adds the run to the cells that it belongs to, and reports whether there is one.
func offer(run *results.Run, fullSpec string, cells []*cell) (taken bool) {
	for _, c := range cells {
		if c.policy == fullSpec && run.Counts() == nil && isOfClass(run, c.paper.Class) {
			c.add(c.measured(run))
			taken = true
		}
	}
	return taken
}

// isOfClass leaves out an instance without jobs, on which no policy has a ratio.
// A failed duel left no jobs to classify, so it counts against every cell of its policy.
func isOfClass(run *results.Run, class sim.Class) bool {
	if run.Err != "" && run.Source == results.Adversary {
		return true
	}
	return (run.Err != "" || run.Figures.Jobs > 0) && slices.Contains(strings.Fields(run.Classes), string(class))
}

type cell struct {
	paper  policies.Cell
	policy string // with its defaults written out
	seen   map[results.InstanceKey]bool
	tally  results.Tally
	basis  experiments.Basis
	random []randomRun
	duels  []*results.Run

	neverPreempts bool // as in policies.Improvement

	opened             results.Sample
	worst, worstOpened *results.Run
}

// A randomRun is what the means need of a run. It is kept until the other cells' instances are known.
type randomRun struct {
	key                 results.InstanceKey
	ratio, opened, peak *float64
	inexact             bool
}

// measured holds the run of a non-preemptive policy in a preemptive cell against the preemptive optimum.
func (c *cell) measured(run *results.Run) *results.Run {
	if c.neverPreempts {
		return run.AgainstPreemptive()
	}
	return run
}

// add takes one run for each instance. The policy of a cell is deterministic, so a second would give the same figures.
func (c *cell) add(run *results.Run) {
	key, f := run.InstanceKey(), &run.Figures
	if c.seen[key] {
		return
	}
	c.seen[key] = true
	c.tally.Add(run)
	c.opened.Add(f.OpenedRatio)
	if f.OpenedRatio != nil && (c.worstOpened == nil || *f.OpenedRatio > *c.worstOpened.Figures.OpenedRatio) {
		c.worstOpened = run
	}
	if f.RatioBasis != nil {
		c.basis = *f.RatioBasis
	}
	if run.Source == results.Random {
		c.random = append(c.random, randomRun{key, f.Ratio, f.OpenedRatio, f.PeakRatio, f.Inexact()})
	}
	if run.Source == results.Adversary {
		c.duels = append(c.duels, run)
	} else if run.WorseThan(c.worst) {
		c.worst = run
	}
}

// findWorst replays only the duels that could be the worst. Sweeps tend to end with their largest, so it goes backward.
func (c *cell) findWorst(asFixedJobs func(*results.Run) *results.Run) {
	if c.tally.Failed > 0 { // the run that failed may have been the worst
		c.worst = nil
		return
	}
	for _, duel := range slices.Backward(c.duels) {
		if !duel.WorseThan(c.worst) {
			continue
		}
		if duel.Figures.Ratio != nil { // a duel with a miss is kept as it is
			duel = c.measured(asFixedJobs(duel))
		}
		if duel.WorseThan(c.worst) {
			c.worst = duel
		}
	}
}

// shared returns the random runs on instances that every cell of the class ran. Cells without random runs are ignored.
func (c *cell) shared(cells []*cell) []randomRun {
	return slices.DeleteFunc(slices.Clone(c.random), func(run randomRun) bool {
		return slices.ContainsFunc(cells, func(other *cell) bool {
			return other.paper.Class == c.paper.Class && len(other.random) > 0 && !other.seen[run.key]
		})
	})
}

// leavesOut reports whether the means cover only some of the cell's random runs.
func (c *cell) leavesOut(cells []*cell) bool {
	shared := len(c.shared(cells))
	return 0 < shared && shared < len(c.random)
}

func (c *cell) row(cells []*cell) Row {
	row := Row{
		Class: c.paper.Class, Preemptive: c.paper.Preemptive, OptimumKnown: c.paper.OptimumKnown, Policy: c.paper.Policy,
		PaperLower: c.paper.PaperLower, PaperUpper: c.paper.PaperUpper, RatioBasis: c.basis,
		Instances: c.tally.Tried(), Inexact: c.tally.Inexact, Missed: c.tally.Missed, Failed: c.tally.Failed, Verdict: c.tally.Verdict(),
	}
	random := c.shared(cells)
	if len(random) == 0 {
		random, row.Unmatched = c.random, len(c.random) > 0
	}
	var ratio, opened, peak results.Sample
	for _, run := range random {
		ratio.Add(run.ratio)
		opened.Add(run.opened)
		peak.Add(run.peak)
		if run.inexact {
			row.RandomInexact++
		}
	}
	row.RandomInstances, row.RandomMean, row.RandomWorst = len(random), ratio.Stat().Mean, ratio.Stat().Max
	if !row.SizedInHindsight() {
		row.OpenedMean, row.PeakMean, row.OpenedWorst = opened.Stat().Mean, peak.Stat().Mean, c.opened.Stat().Max
		row.OpenedWorstInexact = row.OpenedWorst != nil && c.worstOpened.Figures.Inexact()
	}
	if worst := c.worst; worst != nil {
		row.Worst, row.Bound, row.WorstInexact = worst.Figures.Ratio, worst.Figures.Bound, worst.Figures.Inexact()
		row.WorstWorkload, row.WorstSeed = origin(worst)
	}
	return row
}

// origin names a run's instance. The seed is nil unless the workload is random.
func origin(run *results.Run) (workload string, seed *uint64) {
	if run.Source == results.Random {
		seed = run.Seed
	}
	return strings.TrimSpace(run.Workload + " " + run.ReaderFlags), seed
}
