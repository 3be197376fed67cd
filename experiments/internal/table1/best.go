package table1

import (
	"slices"

	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/results/columns"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// A Best compares the swept parameters of each cell's policy by opened_ratio.
type Best struct {
	Rows     []BestRow // of the cells whose policy ran
	Notes    []string
	Violated int // runs that broke a bound, in a cell or not
}

// A BestRow is one row of best.csv. Its figures cover the instances that all the settings ran.
type BestRow struct {
	policies.Cell
	Settings, Instances int
	// Averaged counts the instances behind a mean: the random ones, as in Table 1, or all if none is random.
	Averaged int
	// Each is the zero Setting if there is none, as when the defaults did not run.
	Default, ByMean, ByWorst Setting
}

// A Setting is a policy with one choice of its parameters.
type Setting struct {
	Policy        string   // as in runs.csv
	Mean, Worst   *float64 // nil if a run missed a deadline or failed
	Bound         *float64 // the highest on the compared instances; nil if one of them has none
	BoundConstant int      // as in experiments.Figures
	Inexact       bool     // some ratio divides by a lower bound of the optimum
}

// A contest gathers the runs of one cell's policy, by setting.
type contest struct {
	cell          policies.Cell
	ofRule        bool                // its policy is a plain rule, unless it is given augment
	neverPreempts bool                // as in policies.Improvement
	entrants      map[string]*entrant // by the spec with its defaults written out
	order         []*entrant
	random        map[results.InstanceKey]bool // has every instance, and says whether it is a random one
}

type entrant struct {
	policy        string
	opened, bound results.ByInstance
	constant      int
	inexact       map[results.InstanceKey]bool
}

// FoldBest leaves out duels, in which each setting meets other jobs, and plain rules, which are sized in hindsight.
func FoldBest(m *results.Manifest, runs results.Runs, catalog *policies.Catalog) (*Best, error) {
	papers, improved := policies.Table1(), policies.Beyond()
	contests := prose.Map(slices.Concat(papers, ourCells(improved)), func(cell policies.Cell) *contest {
		return &contest{
			cell: cell, ofRule: isRule(catalog, cell.Policy),
			entrants: map[string]*entrant{}, random: map[results.InstanceKey]bool{},
		}
	})
	for i, ours := range improved {
		contests[len(papers)+i].neverPreempts = ours.NeverPreempts
	}
	var all results.Tally
	withDefaults, stray := defaultsWriter(catalog), 0
	err := runs.Counting(&all)(func(run *results.Run) error {
		kind, entered := run.PolicyKind(), false
		for _, c := range contests {
			fits := c.cell.Policy == kind && run.Source != results.Adversary && isOfClass(run, c.cell.Class)
			if fits && (!c.ofRule || !isRule(catalog, run.Policy)) {
				c.add(withDefaults(run.Policy), run)
				entered = true
			}
		}
		if !entered {
			stray++
		}
		return nil
	})
	if err != nil {
		return nil, err
	}

	best, notes := &Best{Violated: all.Violated}, m.Warnings(all)
	for _, c := range contests {
		if len(c.order) > 0 {
			best.Rows = append(best.Rows, c.row(withDefaults(c.cell.Policy), &notes))
		}
	}
	notes.AddIf(all.Inexact > 0, inexactNote)
	notes.AddIf(stray > 0, "Runs that belong to no cell: %d of %d. A cell takes its own policy on instances of its class, "+
		"without machines, tell or a setting. Duels and rules sized in hindsight are left out; summary.csv has every run.",
		stray, all.Tried())
	best.Notes = distinct(notes) // two cells can have one policy
	return best, nil
}

func (c *contest) add(fullSpec string, run *results.Run) {
	e := c.entrants[fullSpec]
	if e == nil {
		e = &entrant{policy: run.Policy, inexact: map[results.InstanceKey]bool{}}
		c.entrants[fullSpec], c.order = e, append(c.order, e)
	}
	if c.neverPreempts {
		run = run.AgainstPreemptive()
	}
	key := run.Key()
	e.constant = max(e.constant, run.Figures.BoundConstant)
	e.opened.Add(key, run.Figures.OpenedRatio)
	e.bound.Add(key, run.Figures.Bound)
	if run.Figures.Inexact() {
		e.inexact[key.Instance] = true
	}
	c.random[key.Instance] = run.Source == results.Random
}

// shared lists the instances that every setting ran, and those of them that a mean covers.
func (c *contest) shared() (all, averaged []results.InstanceKey) {
	for instance := range c.order[0].opened.Means() {
		if slices.ContainsFunc(c.order, func(e *entrant) bool { return e.opened.Runs(instance) == 0 }) {
			continue
		}
		if all = append(all, instance); c.random[instance] {
			averaged = append(averaged, instance)
		}
	}
	if averaged == nil {
		return all, all
	}
	return all, averaged
}

func (c *contest) row(defaults string, notes *prose.Notes) BestRow {
	instances, averaged := c.shared()
	row := BestRow{Cell: c.cell, Settings: len(c.order), Instances: len(instances), Averaged: len(averaged)}
	if len(instances) == 0 {
		notes.Add("No instance was run by every setting of %s, so they cannot be compared.", c.cell.Policy)
		return row
	}
	var sound []Setting
	for _, e := range c.order {
		setting := e.on(instances, averaged)
		if e == c.entrants[defaults] {
			row.Default = setting
		}
		if setting.Worst != nil {
			sound = append(sound, setting)
		}
	}
	mean, worst := func(s Setting) float64 { return *s.Mean }, func(s Setting) float64 { return *s.Worst }
	row.ByMean, row.ByWorst = least(sound, row.Default, mean, worst), least(sound, row.Default, worst, mean)

	notes.AddIf(len(instances) < len(c.random), "%s: %d of %d instances are left out, as not every setting ran them.",
		c.cell.Policy, len(c.random)-len(instances), len(c.random))
	notes.AddIf(len(sound) < len(c.order), "%s: %d of %d settings missed a deadline or failed, and cannot be the best.",
		c.cell.Policy, len(c.order)-len(sound), len(c.order))
	return row
}

func (e *entrant) on(instances, averaged []results.InstanceKey) Setting {
	over := func(values *results.ByInstance, keys []results.InstanceKey) results.Stat {
		var sample results.Sample
		for _, key := range keys {
			sample.Add(values.Mean(key))
		}
		return sample.Stat()
	}
	return Setting{
		Policy: e.policy, Mean: over(&e.opened, averaged).Mean, Worst: over(&e.opened, instances).Max, Bound: over(&e.bound, instances).Max,
		BoundConstant: e.constant,
		Inexact:       slices.ContainsFunc(instances, func(key results.InstanceKey) bool { return e.inexact[key] }),
	}
}

// least gives a tie to the defaults, then to the lower second figure, then to the earlier setting.
func least(settings []Setting, defaults Setting, first, second func(Setting) float64) Setting {
	if len(settings) == 0 {
		return Setting{}
	}
	best := slices.MinFunc(settings, func(a, b Setting) int {
		if order := results.Compare(first(a), first(b)); order != 0 {
			return order
		}
		return results.Compare(second(a), second(b))
	})
	if defaults.Worst != nil && results.Compare(first(defaults), first(best)) == 0 {
		return defaults
	}
	return best
}

// BestColumns are those of best.csv.
func BestColumns() columns.List[BestRow] {
	type row = BestRow
	return columns.List[row]{
		columns.Text("class", func(r *row) *sim.Class { return &r.Class }),
		columns.Bool("preemptive", func(r *row) *bool { return &r.Preemptive }),
		columns.Bool("optimum_known", func(r *row) *bool { return &r.OptimumKnown }),
		columns.Text("policy", func(r *row) *string { return &r.Policy }),
		columns.OptionalFloat("default_mean", func(r *row) **float64 { return &r.Default.Mean }),
		columns.Text("best_by_mean", func(r *row) *string { return &r.ByMean.Policy }),
		columns.OptionalFloat("best_mean", func(r *row) **float64 { return &r.ByMean.Mean }),
		columns.Text("best_by_worst", func(r *row) *string { return &r.ByWorst.Policy }),
		columns.OptionalFloat("best_worst", func(r *row) **float64 { return &r.ByWorst.Worst }),
	}
}
