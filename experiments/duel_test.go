package experiments_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

func pairing(t *testing.T, catalog experiments.Catalog, workload, policy string) (workloads.Choice, policies.Choice) {
	t.Helper()
	w, err := catalog.Workloads.Choose(workload)
	if err != nil {
		t.Fatal(err)
	}
	p, err := catalog.Policies.Choose(policy)
	if err != nil {
		t.Fatal(err)
	}
	return w, p
}

// duel plays, and checks that the jobs beat a plain rule on one machine fewer than it needed.
func duel(t *testing.T, catalog experiments.Catalog, adversary, policy string) *experiments.DuelResult {
	t.Helper()
	w, p := pairing(t, catalog, adversary, policy)
	result, err := experiments.Duel(t.Context(), w, p)
	if err != nil {
		t.Fatal(err)
	}
	if outside := workloads.Outside(w.Class(), spec.NewRatio(1, 3), result.Jobs); len(outside) > 0 {
		t.Errorf("%s released jobs outside its class: %v", adversary, outside)
	}
	if p.IsRule() && result.LostOn > 0 {
		run, err := sim.Run(t.Context(), p.Plan(result.Forced-1), sim.List(result.Jobs), sim.Options{})
		if err != nil || len(run.Misses) == 0 {
			t.Errorf("%s: its jobs do not beat %s on %d machines (%v)", adversary, policy, result.Forced-1, err)
		}
	}
	return result
}

func wantForced(t *testing.T, adversary string, result *experiments.DuelResult, forced, optimum int) {
	t.Helper()
	if result.Forced != forced || result.Optimum == nil || *result.Optimum != optimum {
		t.Errorf("%s forced %s to %d machines at an optimum from %d to %d; want %d at %d",
			adversary, result.Policy, result.Forced, *result.OptimumLower, *result.OptimumUpper, forced, optimum)
	}
}

func TestWavesForceTheKnownCounts(t *testing.T) {
	for name, forced := range map[string][]int{"equal-p-waves": {5, 14, 33, 66}, "waves": {5, 15, 35, 70}} {
		for i, m := range []int{4, 12, 28, 56} {
			for _, policy := range []string{"edf", "llf", "edf:augment=3"} {
				adversary := fmt.Sprintf("%s:m=%d", name, m)
				wantForced(t, adversary, duel(t, experiments.Builtin(), adversary, policy), forced[i], m)
			}
		}
	}
}

func TestNestedForcesAMachineForEachJob(t *testing.T) {
	for _, policy := range []string{"edf-np", "earlyfit", "mediumfit"} {
		for _, n := range []int{1, 2, 9, 37} {
			adversary := fmt.Sprintf("nested:n=%d", n)
			result := duel(t, experiments.Builtin(), adversary, policy)
			wantForced(t, adversary, result, n, 1)
			if result.Beaten != (n > 1) {
				t.Errorf("%s against %s: beaten is %t", adversary, policy, result.Beaten)
			}
		}
	}
}

// paced is a user's non-preemptive rule. It starts a job only when it must, or while fewer than a limit run.
func paced(limit func(machines int) int) policies.Entry {
	return policies.Entry{Name: "paced", NonPreemptive: true, Rule: func(spec.Values) sim.Rule {
		return func(pool *sim.Pool) sim.Policy {
			return sim.DecideFunc(func() {
				for _, task := range slices.Backward(pool.Active()) {
					eager := pool.Machines()-pool.Idle() < limit(pool.Machines())
					if !pool.Running(task.ID) && pool.Idle() > 0 && (eager || pool.Laxity(task.ID) == 0) {
						pool.Start(task.ID)
					}
				}
				if pool.Pending() > 0 {
					pool.WakeNextTick()
				}
			})
		}
	}}
}

func catalogWith(t *testing.T, policy policies.Entry) experiments.Catalog {
	t.Helper()
	catalog := experiments.Builtin()
	if err := catalog.Policies.Add(policy); err != nil {
		t.Fatal(err)
	}
	return catalog
}

func TestAmbushForcesTwiceTheOptimum(t *testing.T) {
	catalog := catalogWith(t, paced(func(machines int) int { return machines / 2 }))
	for m := 1; m <= 5; m++ {
		adversary := fmt.Sprintf("ambush:m=%d", m)
		for _, policy := range []string{"equal-p-np", "agreeable-np", "paced"} {
			wantForced(t, adversary, duel(t, catalog, adversary, policy), 2*m, m)
		}
	}
}

// On two machines this rule starts jobs late, and so gets through the jobs that were aimed at its early starts on five.
func TestNeededIsWhatTheGamesForced(t *testing.T) {
	catalog := catalogWith(t, paced(func(machines int) int { return machines / 3 * machines }))
	result := duel(t, catalog, "nested:n=6", "paced")
	wantForced(t, "nested:n=6", result, 6, 1)
	_, policy := pairing(t, catalog, "nested", "paced")
	fixed, err := experiments.Measure(t.Context(), experiments.NewInstance(result.Jobs, experiments.InstanceOptions{}),
		policy, experiments.MeasureOptions{})
	if err != nil || *fixed.Needed >= 6 || result.Opened != 6 || *result.Ratio != 6 {
		t.Errorf("the fixed jobs need %d (%v); the duel opened %d with ratio %g", *fixed.Needed, err, result.Opened, *result.Ratio)
	}
}

func TestANonPreemptivePolicyMeetsItsOwnOptimum(t *testing.T) {
	result := duel(t, experiments.Builtin(), "equal-p-waves:m=12", "equal-p-np")
	if *result.Optimum <= 12 || result.Verdict != experiments.Holds {
		t.Errorf("optimum %d, verdict %s; want more than the preemptive 12, and holds", *result.Optimum, result.Verdict)
	}
}

func TestADuelCanViolateABound(t *testing.T) {
	boastful, _ := experiments.Builtin().Policies.Choose("common-deadline")
	entry := boastful.Entry()
	entry.Name, entry.Class = "boastful", sim.General
	if result := duel(t, catalogWith(t, entry), "waves:m=12", "boastful"); result.Verdict != experiments.Violated || result.Forced != 15 {
		t.Errorf("LLF on m machines: verdict %s, forced %d", result.Verdict, result.Forced)
	}
}

func TestDuelRefusesWhatCannotBePlayed(t *testing.T) {
	catalog := experiments.Builtin()
	tight := sim.Job{Processing: 1, Deadline: 1}
	for name, source := range map[string]func() sim.Source{
		"liar":     func() sim.Source { return sim.List([]sim.Job{tight, tight}) },
		"shuffler": func() sim.Source { return sim.List([]sim.Job{{Release: 4, Processing: 1, Deadline: 5}, tight}) },
		"panicker": func() sim.Source { panic("no plan") },
		"hollow":   nil,
	} {
		adversary := func(spec.Values) workloads.Adversary { return workloads.Adversary{Optimum: 1, Source: source} }
		if err := catalog.Workloads.Add(workloads.Entry{Name: name, Adversary: adversary}); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range [][3]string{
		{"nested", "edf", "only non-preemptive policies"},
		{"waves", "equal-p-np", "defined only on the class equal-p"},
		{"staircase", "edf", "not an adversary"},
		{"liar", "edf", "promised an optimum of 1, but its jobs need 2"},
		{"shuffler", "edf", "released job 1 where job 0 was due"},
		{"panicker", "edf", "panicker against edf: panic: no plan"},
		{"hollow", "edf", "must have a Source"},
	} {
		w, p := pairing(t, catalog, c[0], c[1])
		if _, err := experiments.Duel(t.Context(), w, p); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s against %s: got %v, want an error with %q", c[0], c[1], err, c[2])
		}
	}
}

// A sizedSource looks at the policy's machines at time 0, and then releases that many jobs of one tick with no laxity.
type sizedSource func(machines int) (jobs int)

func (sizedSource) Next(run sim.View) (int64, bool) { return 0, run.Now() < 0 }

func (s sizedSource) Release(run sim.View) []sim.Task {
	tasks := make([]sim.Task, s(run.Opened()))
	for i := range tasks {
		tasks[i] = sim.Task{ID: sim.JobID(i), Job: sim.Job{Processing: 1, Deadline: 1}}
	}
	return tasks
}

func TestARatioNeverMixesGamesOfDifferentOptima(t *testing.T) {
	picky := policies.Entry{Name: "picky", Rule: func(spec.Values) sim.Rule {
		return func(pool *sim.Pool) sim.Policy {
			if pool.Machines() == 5 {
				return sim.DecideFunc(func() {})
			}
			return policies.EDF(pool)
		}
	}}
	// The rule loses on 4 machines to jobs of optimum 9, and on 5 to jobs with at most the promised optimum of 4.
	for _, onFive := range []int{1, 4} {
		catalog := catalogWith(t, picky)
		source := sizedSource(func(machines int) int { return map[int]int{4: 9, 5: onFive}[machines] })
		err := catalog.Workloads.Add(workloads.Entry{Name: "sized", Adversary: func(spec.Values) workloads.Adversary {
			return workloads.Adversary{Optimum: 4, Source: func() sim.Source { return source }}
		}})
		if err != nil {
			t.Fatal(err)
		}
		adversary, policy := pairing(t, catalog, "sized", "picky")
		result, err := experiments.Duel(t.Context(), adversary, policy)
		if err != nil {
			t.Fatal(err)
		}
		if *result.Ratio != 1 || result.Forced != onFive || result.LostOn != 5 || !result.Beaten {
			t.Errorf("optimum %d: ratio %g, forced %d, lost on %d, beaten: %t",
				onFive, *result.Ratio, result.Forced, result.LostOn, result.Beaten)
		}
	}
}
