package versus

import (
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/internal/prose"
)

type fold struct {
	*Comparison
	question Question
	selector *view.Selector
	settings *settings
	sides    [2]*Side
	meetings map[results.InstanceKey]*meeting
	common   []*meeting // those to which both sides came, in that order

	onGivenMachines            bool // some run lacks a ratio for that
	read                       int  // runs of the sweep
	duels, fixed, optimaDiffer int  // pairs
	shared                     int  // instances that several workloads have
}

// A meeting is what the two sides did on one instance.
type meeting struct {
	instance  results.InstanceKey
	workloads []string
	settings  [2]*setting
	runs      [2]*results.Run // one of each side, until the instance is counted
	isCounted bool
}

func (f *fold) choose(side *Side, text string) error {
	found, err := f.settings.find(strings.TrimSpace(text))
	if err != nil {
		return err
	}
	side.Name, side.Policies, side.settings = view.PolicyLabel(found[0].cell), specsOf(found), found
	if len(side.Policies) > 1 {
		side.Name = text
	}
	return nil
}

func (f *fold) addRun(run *results.Run) error {
	f.read++
	if !f.selector.Keeps(&run.Cell) {
		return nil
	}
	c := f.settings.of(run)
	for i, side := range f.sides {
		if slices.Contains(side.settings, c) {
			if err := f.meet(i, c, run); err != nil {
				return err
			}
		}
	}
	return nil
}

// meet adds a run of side i to the meeting on its instance.
func (f *fold) meet(i int, c *setting, run *results.Run) error {
	side, key, measure := f.sides[i], run.Key(), f.question.Measure
	m := f.meetings[key.Instance]
	if m == nil {
		m = &meeting{instance: key.Instance}
		f.meetings[key.Instance] = m
	}
	if !slices.Contains(m.workloads, run.WorkloadName) {
		m.workloads = append(m.workloads, run.WorkloadName)
	}
	side.values.Add(key, run.Value(measure))
	if earlier := m.settings[i]; earlier != nil {
		if earlier.spelling != c.spelling {
			return fmt.Errorf("%s stands for several policies on one instance: %s. Give one of these, or narrow it with --where",
				side.Name, strings.Join(prose.Few(side.Policies, 12), "; "))
		}
		// Of several seeds, one that went wrong is the one to report and replay.
		if !m.isCounted && m.runs[i].Value(measure) != nil && (run.Value(measure) == nil || run.Figures.Dropped()) {
			m.runs[i] = run
		}
		return nil
	}
	if m.settings[i], m.runs[i] = c, run; m.settings[1-i] != nil {
		f.common = append(f.common, m)
		if run.Source == results.Random { // it has one run a policy, and there may be millions, so none is kept for later
			f.count(m)
		}
	}
	return nil
}

// values are each side's mean on the instance.
func (f *fold) values(m *meeting) [2]*float64 {
	return [2]*float64{f.A.values.Mean(m.instance), f.B.values.Mean(m.instance)}
}

// tally sums up the instances that both met, once all runs are read.
func (f *fold) tally() {
	for _, m := range f.common {
		if !m.isCounted {
			f.count(m)
		}
		values := f.values(m)
		f.add(values)
		for _, workload := range m.workloads {
			f.group(workload).add(values)
		}
		countIf(&f.shared, len(m.workloads) > 1)
	}
	f.finish()
	for _, group := range f.Workloads {
		group.finish()
	}
	for _, side := range f.sides {
		side.Alone = side.values.Len() - len(f.common)
	}
}

func (f *fold) group(workload string) *Group {
	i := slices.IndexFunc(f.Workloads, func(g *Group) bool { return g.Workload == workload })
	if i < 0 {
		i, f.Workloads = len(f.Workloads), append(f.Workloads, &Group{Workload: workload})
	}
	return f.Workloads[i]
}

func countIf(n *int, applies bool) {
	if applies {
		*n++
	}
}

// count enters an instance in what is known of each side, and lets go of its runs.
func (f *fold) count(m *meeting) {
	runs, values := m.runs, f.values(m)
	m.runs, m.isCounted = [2]*results.Run{}, true
	isPair := values[0] != nil && values[1] != nil
	for i, side := range f.sides {
		run := runs[i]
		instance := &Instance{
			Policy: side.Name, Instance: run.InstanceName(), Workload: run.Workload, Seed: run.Seed,
			A: values[0], B: values[1], Run: run,
		}
		side.averaged = side.averaged || side.values.Runs(m.instance) > 1 && run.PolicySeed != nil
		if values[i] == nil {
			f.countWithout(side, instance)
		}
		if !isPair {
			continue
		}
		side.countPaired(run, f.question.Measure)
		own, other := f.settings.of(run), f.settings.of(runs[1-i])
		countIf(&side.nonPreemptive, own.nonPreemptive && !other.nonPreemptive)
		countIf(&side.flattered, own.readsDeadlines && run.DeadlinesTellRunTimes())
		countIf(&side.isRule, own.isRule && !other.isRule)
		if f.deficit(i, instance) > f.deficit(i, side.Worst) {
			side.Worst = instance
		}
	}
	if isPair {
		a, b, isDuel := runs[0].Figures.OptimumLower, runs[1].Figures.OptimumLower, runs[0].Source == results.Adversary
		countIf(&f.duels, isDuel)
		countIf(&f.fixed, runs[0].Source != results.Random)
		countIf(&f.optimaDiffer, !isDuel && a != nil && b != nil && *a != *b)
	}
}

// deficit is by how much side i does worse on a pair, which may be nil.
func (f *fold) deficit(i int, pair *Instance) float64 {
	switch {
	case pair == nil || results.Compare(*pair.A, *pair.B) == 0:
		return 0
	case (i == 1) != f.question.Measure.HigherIsBetter:
		return *pair.B - *pair.A
	}
	return *pair.A - *pair.B
}

func (s *Side) countPaired(run *results.Run, measure experiments.Metric) {
	figures := &run.Figures
	countIf(&s.Missed, run.DroppedJobs() && !view.CountsMisses(measure.Name))
	countIf(&s.inexact, figures.Inexact())
	countIf(&s.outside, run.Outside > 0)
	countIf(&s.bisected, figures.NeededBisected)
	if measure.Name == "ratio" && figures.RatioBasis != nil && !slices.Contains(s.Bases, *figures.RatioBasis) {
		s.Bases = append(s.Bases, *figures.RatioBasis)
	}
}

func (f *fold) countWithout(side *Side, instance *Instance) {
	switch run := instance.Run; {
	case run.Err != "":
		side.Failed++
		instance.Reason = "failed: " + run.Err
	case run.Machines != nil && f.question.Measure.PerOptimum:
		f.onGivenMachines, instance.Reason = true, "ran on a given number of machines"
	case run.Machines == nil && run.Figures.Missed > 0:
		side.missedWithout++
		instance.Reason = fmt.Sprintf("missed %d of %d deadlines", run.Figures.Missed, run.Figures.Jobs)
	default:
		instance.Reason = "has no value of " + f.Measure
	}
	if side.Without++; side.Without <= mostNamed {
		f.Without = append(f.Without, instance)
	}
}
