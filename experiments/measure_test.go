package experiments_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func measure(t *testing.T, policy string, jobs []sim.Job, options experiments.MeasureOptions) *experiments.Measurement {
	t.Helper()
	m, err := tryMeasure(t, policies.Builtin(), policy, jobs, options)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func tryMeasure(
	t *testing.T, catalog *policies.Catalog, policy string, jobs []sim.Job, options experiments.MeasureOptions,
) (*experiments.Measurement, error) {
	t.Helper()
	choice, err := catalog.Choose(policy)
	if err != nil {
		t.Fatal(err)
	}
	return experiments.Measure(t.Context(), experiments.NewInstance(jobs, experiments.InstanceOptions{}), choice, options)
}

func measureOwn(t *testing.T, entry policies.Entry, jobs []sim.Job) (*experiments.Measurement, error) {
	t.Helper()
	var catalog policies.Catalog
	if err := catalog.Add(entry); err != nil {
		t.Fatal(err)
	}
	return tryMeasure(t, &catalog, entry.Name, jobs, experiments.MeasureOptions{})
}

func orMinusOne(n *int) int {
	if n == nil {
		return -1
	}
	return *n
}

func copies(n int, p, d int64) []sim.Job {
	return slices.Repeat([]sim.Job{{Processing: p, Deadline: d}}, n)
}

func ExampleMeasure() {
	job := sim.Job{Release: 0, Processing: 2, Deadline: 3}
	instance := experiments.NewInstance([]sim.Job{job, job, job}, experiments.InstanceOptions{})
	policy, _ := policies.Builtin().Choose("equal-p")
	m, _ := experiments.Measure(context.Background(), instance, policy, experiments.MeasureOptions{})
	fmt.Println(*m.Optimum, m.Opened, *m.Needed, *m.Ratio, *m.Bound, m.Verdict)
	// Output: 2 6 3 1.5 3 holds
}

func TestEDFNeedsThreeWhereTheOptimumIsTwo(t *testing.T) {
	m := measure(t, "edf", copies(3, 2, 3), experiments.MeasureOptions{})
	if *m.Optimum != 2 || *m.Needed != 3 || m.Opened != 3 || m.Verdict != experiments.NoBound {
		t.Errorf("got %+v", m.Figures)
	}
}

func TestTheVerdictCanFail(t *testing.T) {
	jobs := copies(9, 2, 3) // optimum 6
	for told, want := range map[int]experiments.Verdict{2: experiments.Violated, 6: experiments.Holds, 7: experiments.Violated} {
		if m := measure(t, "equal-p", jobs, experiments.MeasureOptions{Tell: told}); m.Verdict != want {
			t.Errorf("told %d: %s, with %d opened and %d missed; want %s", told, m.Verdict, m.Opened, m.Missed, want)
		}
	}
}

func TestEachPoolMayRoundUpOnce(t *testing.T) {
	for opened, want := range map[int]experiments.Verdict{5: experiments.Holds, 6: experiments.Violated} {
		m, err := measureOwn(t, policies.Entry{
			Name:  "mine",
			Told:  func(spec.Values, int) sim.Plan { return policies.Fixed("edf", policies.EDF, opened) },
			Bound: func(spec.Values, int) *big.Rat { return big.NewRat(5, 2) },
		}, copies(3, 2, 3))
		if err != nil || m.Verdict != want {
			t.Errorf("opened %d at bound 5/2 and optimum 2: %v, %v; want %s", opened, m, err, want)
		}
	}
}

func TestNeededIsTheLeastSizeOfARuleThatIsNotMonotone(t *testing.T) {
	jobs := referenceCase{Triples: [][3]int64{{2, 4, 6}, {1, 4, 17}, {0, 1, 1},
		{1, 4, 7}, {0, 4, 17}, {2, 3, 11}, {0, 1, 16}, {0, 1, 14}}}.jobs()
	needed := *measure(t, "edf-np", jobs, experiments.MeasureOptions{}).Needed
	missed := func(machines int) int {
		return measure(t, "edf-np", jobs, experiments.MeasureOptions{Machines: machines}).Missed
	}
	if missed(needed-1) == 0 || missed(needed) > 0 || missed(needed+1) == 0 {
		t.Errorf("needed is %d, with %d, %d and %d missed around it", needed, missed(needed-1), missed(needed), missed(needed+1))
	}
}

func TestBisectionIsReportedUnlessTheRuleIsMonotone(t *testing.T) {
	alsoEDF := policies.Entry{Name: "mine", Rule: func(spec.Values) sim.Rule { return policies.EDF }}
	for _, p := range []int64{63, 64, 65, 66, 300} { // the optimum is 2, and EDF needs p + 1
		jobs := append(copies(int(p), 1, p), sim.Job{Processing: p + 1, Deadline: p + 1})
		scanned, err := measureOwn(t, alsoEDF, jobs)
		if err != nil {
			t.Fatal(err)
		}
		bisected := measure(t, "edf", jobs, experiments.MeasureOptions{})
		if *scanned.Needed != int(p)+1 || *bisected.Needed != int(p)+1 || bisected.NeededBisected || scanned.NeededBisected != (p > 64) {
			t.Errorf("p = %d: needed %d (bisected: %v) and %d (%v)",
				p, *scanned.Needed, scanned.NeededBisected, *bisected.Needed, bisected.NeededBisected)
		}
	}
}

func TestJobsOutsideTheClass(t *testing.T) {
	jobs := append(copies(2, 2, 9), sim.Job{Processing: 3, Deadline: 9})
	m := measure(t, "equal-p", jobs, experiments.MeasureOptions{})
	if m.Bound != nil || m.Verdict != experiments.NoBound || !slices.Equal(m.Outside, []sim.JobID{2}) {
		t.Errorf("got %+v", m)
	}
	for _, policy := range []string{"equal-p-np", "equal-p-np-online", "double:of=equal-p-np"} {
		_, err := tryMeasure(t, policies.Builtin(), policy, jobs, experiments.MeasureOptions{})
		if !errors.Is(err, experiments.ErrUndefined) {
			t.Errorf("%s: got %v", policy, err)
		}
	}
}

func TestEveryPolicyTakesNoJobs(t *testing.T) {
	for _, entry := range slices.DeleteFunc(policies.Builtin().All(), func(e policies.Entry) bool { return e.Whole == nil }) {
		if m := measure(t, entry.Name, nil, experiments.MeasureOptions{Machines: 1}); m.OnTime != nil || m.MeanWait != nil {
			t.Errorf("%s: got %+v", entry.Name, m.Figures)
		}
	}
	for _, entry := range experiments.Builtin().Policies.Entries() {
		m := measure(t, entry.Name, nil, experiments.MeasureOptions{})
		if *m.Optimum != 0 || m.Opened != 0 || m.Ratio != nil || m.Verdict == experiments.Violated {
			t.Errorf("%s: got %+v", entry.Name, m.Figures)
		}
	}
}

func TestAFaultyPolicyIsAnErrorThatNamesIt(t *testing.T) {
	for want, entry := range map[string]policies.Entry{
		"policy mine: panic: no plan": {Told: func(spec.Values, int) sim.Plan { panic("no plan") }},
		`policy mine: panic: mine has no parameter "typo" (measure_test.go:`: {Rule: func(v spec.Values) sim.Rule {
			v.Ratio("typo")
			return policies.EDF
		}},
		"policy mine: at time 0, the job (0,2,3) is routed to pool 1; expected 0 to 0": {Online: func(spec.Values) sim.Plan {
			return policies.Split(func(sim.Job) int { return 1 }, policies.EarlyFit())
		}},
		"policy mine: at time 0, the factor of Double is 1; expected": {Online: func(spec.Values) sim.Plan {
			return policies.Double(spec.NewRatio(1, 1), func(int) sim.Plan { return policies.EarlyFit() })
		}},
		`policy mine: at time 0, the rule of pool "mine" returns no policy`: {Rule: func(spec.Values) sim.Rule {
			return func(*sim.Pool) sim.Policy { return nil }
		}},
		"policy mine: it misses a deadline on every number of machines tried": {Rule: func(spec.Values) sim.Rule {
			return func(*sim.Pool) sim.Policy { return sim.DecideFunc(func() {}) }
		}},
	} {
		entry.Name = "mine"
		if _, err := measureOwn(t, entry, copies(3, 2, 3)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v; want %s", err, want)
		}
	}
}

func TestARunCanRefuteAKnownOptimum(t *testing.T) {
	edf, err := policies.Builtin().Choose("edf")
	if err != nil {
		t.Fatal(err)
	}
	instance := experiments.NewInstance(copies(3, 2, 2), experiments.InstanceOptions{KnownOptimum: 4})
	_, err = experiments.Measure(t.Context(), instance, edf, experiments.MeasureOptions{})
	if err == nil || !strings.Contains(err.Error(), "KnownOptimum of 4 is wrong") {
		t.Errorf("got %v", err)
	}
}

func TestAPoolOnDemandGainsNothingByMissingOrHoarding(t *testing.T) {
	online := func(plan sim.Plan) *experiments.Measurement {
		m, err := measureOwn(t, policies.Entry{Name: "mine", Online: func(spec.Values) sim.Plan { return plan }}, copies(3, 2, 3))
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	tooLate := policies.Fit("late", func(job sim.Job) int64 { return job.Deadline })
	m := online(policies.SplitByTightness(spec.NewRatio(1, 2), policies.EarlyFit(), tooLate))
	if m.Missed != 3 || m.Needed != nil || m.Ratio != nil {
		t.Errorf("a pool that starts no job: missed %d, needed %d", m.Missed, orMinusOne(m.Needed))
	}
	if m := online(sim.Plan{Rule: policies.EDF, Machines: 10}); m.Peak != 3 || *m.Needed != 10 || *m.Ratio != 5 {
		t.Errorf("a pool that opens ahead: peak %d, needed %d, ratio %g", m.Peak, *m.Needed, *m.Ratio)
	}
}

func TestAPlanOfBudgetsWithAnotherRuleHasTheNeedOfThatRule(t *testing.T) {
	budgets, err := policies.Builtin().Choose("budgets")
	if err != nil {
		t.Fatal(err)
	}
	jobs := generate(t, "general:n=200", 1)
	want := *measure(t, "llf", jobs, experiments.MeasureOptions{}).Needed
	if own := *measure(t, "budgets", jobs, experiments.MeasureOptions{}).Needed; own == want {
		t.Fatalf("both rules need %d machines, so these jobs cannot tell them apart", own)
	}
	m, err := measureOwn(t, policies.Entry{Name: "mine", Told: func(_ spec.Values, m int) sim.Plan {
		plan := budgets.Plan(10 * m)
		plan.Rule = policies.LLF
		return plan
	}}, jobs)
	if err != nil {
		t.Fatal(err)
	}
	if *m.Needed != want {
		t.Errorf("needed is %d, but LLF needs %d", *m.Needed, want)
	}
}

func TestAScheduleOfTooManyPreemptionsIsRefusedBeforeItBegins(t *testing.T) {
	jobs, events := copies(3, 1000, 1500), 0
	options := experiments.MeasureOptions{Sim: sim.Options{RecordSchedule: true}}
	recorded := measure(t, "llf", jobs, options).Run
	options.Sim.MaxSlices = len(recorded.Schedule)
	measure(t, "llf", jobs, options)

	options.Sim.MaxSlices, options.Sim.Observer = int(recorded.Preemptions.Int64())-1, sim.ObserverFunc(func(sim.Event) { events++ })
	if _, err := tryMeasure(t, policies.Builtin(), "llf", jobs, options); !errors.Is(err, sim.ErrScheduleTooLong) || events > 0 {
		t.Errorf("after %d events the error is %v", events, err)
	}
}
