package experiments_test

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

func generate(t *testing.T, workload string, seed uint64) []sim.Job {
	t.Helper()
	choice, err := workloads.Builtin().Choose(workload)
	if err != nil {
		t.Fatal(err)
	}
	instance, err := choice.Generate(seed)
	if err != nil {
		t.Fatal(err)
	}
	return instance.Jobs
}

// measures words every measure that a run has.
func measures(f experiments.Figures) string {
	var parts []string
	for _, metric := range experiments.Metrics() {
		if value := metric.Of(&f); value != nil {
			parts = append(parts, fmt.Sprint(metric.Name, "=", *value))
		}
	}
	if f.RatioBasis != nil {
		parts = append(parts, "on "+string(*f.RatioBasis))
	}
	return strings.Join(parts, " ")
}

func TestEachMeasureOfSmallRuns(t *testing.T) {
	const clean = "no_miss=1 work_done=1"
	var plain experiments.MeasureOptions
	for _, c := range []struct {
		policy  string
		options experiments.MeasureOptions
		want    string
	}{ // three jobs (0,2,3), whose optimum is 2
		{
			"equal-p", plain,
			"ratio=1.5 opened_ratio=3 peak_ratio=1.5 opened=6 peak=3 needed=3 missed=0 preemptions=0 " + clean + " migrations=0 on needed",
		},
		{"llf", plain, "ratio=1 opened_ratio=1 peak_ratio=1 opened=2 peak=2 needed=2 missed=0 preemptions=1 " + clean + " on needed"},
		{
			"common-deadline-online", plain,
			"ratio=2 opened_ratio=2 peak_ratio=1.5 opened=4 peak=3 missed=0 preemptions=0 " + clean + " on opened",
		},
		{
			"edf:augment=1", plain,
			"ratio=1.5 opened=2 peak=2 needed=3 missed=1 preemptions=0 no_miss=0 work_done=0.6666666666666666 migrations=0 on needed",
		},
		{"double:of=edf,augment=0.1", plain, "opened=1 peak=1 missed=2 preemptions=0 no_miss=0 work_done=0.3333333333333333 migrations=0"},
		{"edf", experiments.MeasureOptions{Machines: 5}, "opened=5 peak=3 missed=0 preemptions=0 " + clean + " migrations=0"},
		{
			"llf", experiments.MeasureOptions{Machines: 2, Sim: sim.Options{EveryTick: true}},
			"opened=2 peak=2 missed=0 preemptions=1 " + clean + " migrations=1",
		},
		{ // a job takes 4/3, so the third runs from 8/3 to 4
			"edf", experiments.MeasureOptions{Machines: 1, Settings: under(t, "speed=3/2 late=finish")},
			"opened=1 peak=1 missed=1 preemptions=0 no_miss=0 work_done=0.75 max_tardiness=1 migrations=0",
		},
		{
			"edf", experiments.MeasureOptions{Settings: under(t, "speed=2")},
			"ratio=0.5 opened_ratio=0.5 peak_ratio=0.5 opened=1 peak=1 needed=1 missed=0 preemptions=0 " +
				clean + " migrations=0 on needed",
		},
		{
			"equal-p", experiments.MeasureOptions{Settings: under(t, "tell_factor=1.1")},
			"ratio=4.5 opened_ratio=4.5 peak_ratio=1.5 opened=9 peak=3 missed=0 preemptions=0 " + clean + " migrations=0 on opened",
		},
	} {
		figures := measure(t, c.policy, copies(3, 2, 3), c.options).Figures
		stored := figures
		stored.RatioBasis, stored.OpenedRatio, stored.PeakRatio = nil, nil, nil
		if stored.Ratio == nil && stored.Optimum != nil {
			stored.Ratio = new(0.5) // as the first release gave a run that missed
		}
		if stored.Complete(); measures(figures) != c.want || measures(stored) != c.want {
			t.Errorf("%s:\n got %s\nthen %s\nwant %s", c.policy, measures(figures), measures(stored), c.want)
		}
	}
}

func TestAnOpenBracketIsToldFromAboveAndDividesFromBelow(t *testing.T) {
	instance := experiments.NewInstance(generate(t, "packed:n=300", 1), experiments.InstanceOptions{Steps: 1})
	bracket, err := instance.NonPreemptive(t.Context())
	if err != nil || bracket.Exact() {
		t.Fatalf("got %+v, %v; the test needs an open bracket", bracket, err)
	}
	told := 0
	var catalog policies.Catalog
	err = catalog.Add(policies.Entry{
		Name: "mine", NonPreemptive: true,
		Told: func(_ spec.Values, m int) sim.Plan {
			told = m
			return policies.Fixed("edf-np", policies.NonPreemptiveEDF, 300*m)
		},
		Bound: func(spec.Values, int) *big.Rat { return big.NewRat(300, 1) },
	})
	choice, fault := catalog.Choose("mine")
	if err != nil || fault != nil {
		t.Fatal(err, fault)
	}
	m, err := experiments.Measure(t.Context(), instance, choice, experiments.MeasureOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if told != bracket.Upper || m.Verdict != experiments.Holds || m.Optimum != nil || !m.Inexact() {
		t.Errorf("in the bracket %d to %d it is told %d, with the verdict %s", bracket.Lower, bracket.Upper, told, m.Verdict)
	}
	for count, ratio := range map[int]float64{*m.Needed: *m.Ratio, m.Opened: *m.OpenedRatio, m.Peak: *m.PeakRatio} {
		if ratio != float64(count)/float64(bracket.Lower) {
			t.Errorf("%d machines give the ratio %g, at the lower end %d", count, ratio, bracket.Lower)
		}
	}
	for _, line := range m.Lines() {
		if strings.HasSuffix(line.Name, "ratio") != (line.AtMost != "") {
			t.Errorf("got the line %+v", line)
		}
	}
}

func TestTheAllowanceIsOneMachineForEachPoolThatOpened(t *testing.T) {
	for _, c := range []struct {
		second int
		bound  *big.Rat
		want   experiments.Verdict
	}{ // at optimum 2 the first pool has 5 machines
		{0, big.NewRat(2, 1), experiments.Violated},
		{0, big.NewRat(201, 100), experiments.Holds},
		{1, big.NewRat(2, 1), experiments.Violated},
		{1, big.NewRat(201, 100), experiments.Holds},
	} {
		m, err := measureOwn(t, policies.Entry{
			Name: "mine",
			Told: func(spec.Values, int) sim.Plan {
				first, second := policies.Fixed("a", policies.EDF, 5), policies.Fixed("b", policies.EDF, c.second)
				return policies.Split(func(sim.Job) int { return 0 }, first, second)
			},
			Bound: func(spec.Values, int) *big.Rat { return c.bound },
		}, copies(3, 2, 3))
		if err != nil || m.Verdict != c.want {
			t.Errorf("%+v: got %+v, %v", c, m, err)
		}
	}
}

func TestNeededIsBisectedIfAnyPoolIs(t *testing.T) {
	const p = 100 // EDF needs p + 1 machines for the first p + 1 jobs, and one for the last
	jobs := append(copies(p, 1, p), sim.Job{Processing: p + 1, Deadline: p + 1}, sim.Job{Release: 200, Processing: 1, Deadline: 201})
	for hard := range 2 {
		m, err := measureOwn(t, policies.Entry{Name: "mine", Told: func(spec.Values, int) sim.Plan {
			pool := policies.Fixed("edf", policies.EDF, 200)
			return policies.Split(func(job sim.Job) int { return hard ^ int(job.Release/200) }, pool, pool)
		}}, jobs)
		if err != nil || *m.Needed != p+2 || !m.NeededBisected || !strings.Contains(m.Summary(), "needed at most 102") {
			t.Errorf("with the hard jobs in pool %d: %+v, %v", hard, m, err)
		}
	}
}

func TestAnOnlinePolicyIsNotResizedInHindsight(t *testing.T) {
	pool := policies.Fixed("edf", policies.EDF, 10)
	for name, plan := range map[string]sim.Plan{"alone": pool, "spawned": policies.Split(func(sim.Job) int { return 0 }, pool)} {
		var catalog policies.Catalog
		if err := catalog.Add(policies.Entry{Name: "mine", Online: func(spec.Values) sim.Plan { return plan }}); err != nil {
			t.Fatal(err)
		}
		m, err := tryMeasure(t, &catalog, "mine", copies(3, 2, 3), experiments.MeasureOptions{})
		if err != nil || m.Needed != nil || *m.Ratio != 5 || *m.RatioBasis != experiments.BasisOpened {
			t.Errorf("%s: got %+v, %v", name, m, err)
		}
		mine, _ := catalog.Choose("mine")
		waves, _ := workloads.Builtin().Choose("waves:m=4")
		duel, err := experiments.Duel(t.Context(), waves, mine)
		if err != nil || duel.Needed != nil || duel.Forced != 10 || duel.LostOn != 0 {
			t.Errorf("%s, in a duel: got %+v, %v", name, duel, err)
		}
	}
}

// watched tells when its policy gets jobs, since one may be built and never run.
type watched struct {
	sim.Policy
	onRelease func()
}

func (w watched) Release(batch []sim.Task) {
	w.onRelease()
	w.Policy.Release(batch)
}

func TestAReplayThatDisagreesIsAnError(t *testing.T) {
	// On the jobs below LLF needs two machines, and EDF three.
	turns := func(rules ...sim.Rule) sim.Rule {
		runs := 0
		return func(pool *sim.Pool) sim.Policy {
			turn := runs
			return watched{rules[min(turn, len(rules)-1)](pool), func() { runs = turn + 1 }}
		}
	}
	told := func(rule sim.Rule, machines int) func(spec.Values, int) sim.Plan {
		return func(spec.Values, int) sim.Plan { return policies.Fixed("mine", rule, machines) }
	}
	rule := turns(policies.LLF, policies.EDF)
	idle := func(*sim.Pool) sim.Policy { return sim.DecideFunc(func() {}) }
	for name, entry := range map[string]policies.Entry{
		"a rule that then misses":        {Rule: func(spec.Values) sim.Rule { return rule }},
		"a pool that then misses":        {Told: told(turns(policies.LLF, policies.EDF), 2)},
		"a pool that then does not":      {Told: told(turns(policies.EDF, policies.LLF), 2)},
		"a pool that then does on fewer": {Told: told(turns(idle, policies.LLF), 3)},
	} {
		entry.Name = "mine"
		if _, err := measureOwn(t, entry, copies(3, 2, 3)); !errors.Is(err, experiments.ErrNotDeterministic) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestBuiltInPoliciesAgreeWithTheirReplaysWhenToldTooLittle(t *testing.T) {
	catalog, missed := policies.Builtin(), 0
	for seed := range uint64(12) {
		jobs := generate(t, []string{"general:n=60,load=12", "equal-p:n=60,load=12"}[seed%2], seed)
		rand.New(rand.NewPCG(seed, 0)).Shuffle(len(jobs), func(i, j int) { jobs[i], jobs[j] = jobs[j], jobs[i] })
		instance := experiments.NewInstance(jobs, experiments.InstanceOptions{Steps: 1000})
		for _, entry := range slices.DeleteFunc(catalog.Entries(), func(e policies.Entry) bool { return e.Told == nil }) {
			choice, _ := catalog.Choose(entry.Name)
			m, err := experiments.Measure(t.Context(), instance, choice, experiments.MeasureOptions{Tell: 1 + int(seed%3)})
			if err == nil {
				missed += m.Missed
			} else if !errors.Is(err, experiments.ErrUndefined) {
				t.Errorf("seed %d: %v", seed, err)
			}
		}
	}
	if missed == 0 {
		t.Error("no run missed a deadline, so none was put to the test")
	}
}

func TestNeededMayLieBelowTheUpperEndOfABracket(t *testing.T) {
	jobs := generate(t, "packed:n=40", 1)
	best, err := experiments.NewInstance(jobs, experiments.InstanceOptions{}).NonPreemptive(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	followBest := func(pool *sim.Pool) sim.Policy {
		return sim.DecideFunc(func() {
			for _, slice := range best.Schedule {
				if slice.Start == pool.Now() && pool.Idle() > 0 {
					pool.Start(slice.Job)
				}
			}
			if pool.Pending() > 0 {
				pool.WakeNextTick()
			}
		})
	}
	var catalog policies.Catalog
	entry := policies.Entry{Name: "best", NonPreemptive: true, Rule: func(spec.Values) sim.Rule { return followBest }}
	if err := catalog.Add(entry); err != nil {
		t.Fatal(err)
	}
	for _, policy := range []string{"best", "best:augment=2"} {
		choice, _ := catalog.Choose(policy)
		instance := experiments.NewInstance(jobs, experiments.InstanceOptions{Steps: 1})
		m, err := experiments.Measure(t.Context(), instance, choice, experiments.MeasureOptions{})
		if err != nil || *m.Needed != best.Upper || *m.OptimumUpper <= best.Upper {
			t.Errorf("%s: got %v, %v; want %d needed, below the upper end", policy, m.Summary(), err, best.Upper)
		}
	}
}

func TestTheBoundIsThatForTheNumberOfJobs(t *testing.T) {
	m, err := measureOwn(t, policies.Entry{
		Name:  "mine",
		Rule:  func(spec.Values) sim.Rule { return policies.EDF },
		Bound: func(_ spec.Values, jobs int) *big.Rat { return big.NewRat(int64(jobs), 1) },
	}, copies(3, 2, 3))
	if err != nil || *m.Bound != 3 {
		t.Errorf("got %+v, %v", m, err)
	}
}

func TestAPoolMayMissAboveItsNeedUnlessItIsMonotone(t *testing.T) {
	jobs := referenceCase{Triples: [][3]int64{
		{2, 4, 6}, {1, 4, 17}, {0, 1, 1}, {1, 4, 7}, {0, 4, 17}, {2, 3, 11}, {0, 1, 16}, {0, 1, 14},
	}}.jobs()
	needed := *measure(t, "edf-np", jobs, experiments.MeasureOptions{}).Needed
	for _, monotone := range []bool{false, true} {
		m, err := measureOwn(t, policies.Entry{Name: "mine", Told: func(spec.Values, int) sim.Plan {
			plan := policies.Fixed("edf-np", policies.NonPreemptiveEDF, needed+1)
			plan.Monotone = monotone
			return plan
		}}, jobs)
		if monotone && (err == nil || !strings.Contains(err.Error(), "should not set Monotone")) {
			t.Errorf("a false claim gives %v", err)
		}
		if !monotone && (err != nil || *m.Needed != needed || m.Missed == 0) {
			t.Errorf("got %+v, %v", m, err)
		}
	}
}

func TestARandomizedPolicyDrawsTheSameNumbersWhenReplayed(t *testing.T) {
	draws := map[string]map[uint64]bool{}
	pool := func(name string) sim.Plan {
		return policies.Fixed(name, func(pool *sim.Pool) sim.Policy {
			draws[name][pool.Random().Uint64()] = true
			return policies.ByPriority(func(sim.Job) int64 { return pool.Random().Int64() })(pool)
		}, 3)
	}
	entry := policies.Entry{Name: "mine", Told: func(spec.Values, int) sim.Plan {
		return policies.Split(func(job sim.Job) int { return int(job.Processing % 2) }, pool("even"), pool("odd"))
	}}
	jobs := generate(t, "general:n=60", 1)
	draws["even"], draws["odd"] = map[uint64]bool{}, map[uint64]bool{}
	if _, err := measureOwn(t, entry, jobs); err == nil || !strings.Contains(err.Error(), "must set Randomized") {
		t.Errorf("an entry that does not say so gives %v", err)
	}
	var catalog policies.Catalog
	entry.Randomized = true
	if err := catalog.Add(entry); err != nil {
		t.Fatal(err)
	}
	mine, _ := catalog.Choose("mine")
	for seed := range uint64(5) {
		instance := experiments.NewInstance(jobs, experiments.InstanceOptions{})
		if _, err := experiments.Measure(t.Context(), instance, mine.WithSeed(seed), experiments.MeasureOptions{}); err != nil {
			t.Fatal(err)
		}
	}
	for draw := range draws["even"] {
		if draws["odd"][draw] || len(draws["even"]) != 5 || len(draws["odd"]) != 5 {
			t.Fatalf("five seeds gave the first draws %v", draws)
		}
	}
}

// The three jobs fit two machines with preemption and three without, and EarlyFit opens three.
func TestTheVerdictUsesExactlyTheConstantTermAndTheRightOptimum(t *testing.T) {
	jobs := slices.Repeat([]sim.Job{{Processing: 2, Deadline: 3}}, 3)
	for _, c := range []struct {
		hundredths        int64
		constant          int
		againstPreemptive bool
		want              experiments.Verdict
		line              string
	}{
		{34, 2, false, experiments.Holds, "0.34, plus 2 machines"},
		{33, 2, false, experiments.Violated, "0.33, plus 2 machines"},
		{51, 2, true, experiments.Holds, "0.51 times the preemptive optimum of 2, plus 2 machines"},
		{50, 2, true, experiments.Violated, "0.5 times the preemptive optimum of 2, plus 2 machines"},
		{101, 0, true, experiments.Holds, "1.01 times the preemptive optimum of 2"},
		{100, 0, true, experiments.Violated, "1 times the preemptive optimum of 2"},
	} {
		m, err := measureOwn(t, policies.Entry{
			Name: "own", NonPreemptive: true, AgainstPreemptive: c.againstPreemptive, BoundConstant: c.constant,
			Online: func(spec.Values) sim.Plan { return policies.EarlyFit() },
			Bound:  func(spec.Values, int) *big.Rat { return big.NewRat(c.hundredths, 100) },
		}, jobs)
		if err != nil {
			t.Fatal(err)
		}
		if m.Verdict != c.want || !slices.Contains(m.Lines(), experiments.Line{Name: "bound", Value: c.line}) {
			t.Errorf("%+v: verdict %s, and the lines %v", c, m.Verdict, m.Lines())
		}
	}
}
