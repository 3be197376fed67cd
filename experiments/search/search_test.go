package search_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/search"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

// options chooses from the built-in policies and any of the test's own.
func options(t *testing.T, policy string, class sim.Class, optimum int, budget int64, own ...policies.Entry) search.Options {
	t.Helper()
	catalog := policies.Builtin()
	for _, entry := range own {
		if err := catalog.Add(entry); err != nil {
			t.Fatal(err)
		}
	}
	choice, err := catalog.Choose(policy)
	if err != nil {
		t.Fatal(err)
	}
	withoutFinds := workloads.Builtin() // so that the search must reach their records by itself
	return search.Options{Policy: choice, Class: class, Optimum: optimum, Budget: budget, Seed: 1, Families: withoutFinds}
}

func measure(t *testing.T, o search.Options, jobs []sim.Job) experiments.Figures {
	t.Helper()
	m, err := experiments.Measure(t.Context(), experiments.NewInstance(jobs, experiments.InstanceOptions{}),
		o.Policy, experiments.MeasureOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return m.Figures
}

// run searches, and checks that the find lies in the space and replays.
func run(ctx context.Context, t *testing.T, o search.Options) *search.Find {
	t.Helper()
	find, err := search.Run(ctx, o)
	if err != nil {
		t.Fatal(err)
	}
	again, outside := measure(t, o, find.Instance), workloads.Outside(o.Class, o.Policy.Alpha(), find.Instance)
	if len(outside) > 0 || *again.Optimum != o.Optimum || *again.Ratio != *find.Ratio {
		t.Fatalf("%s on %v: optimum %d, ratio %g for %g, outside: %v",
			o.Policy, find.Instance, *again.Optimum, *again.Ratio, *find.Ratio, outside)
	}
	return find
}

func TestReachesKnownRecordsAndShrinksThem(t *testing.T) {
	type record struct {
		options  search.Options
		machines float64
	}
	records := []record{
		{options(t, "edf", sim.EqualP, 2, 1000), 3},
		{options(t, "edf", sim.EqualP, 3, 2000), 5},
		{options(t, "edf", sim.EqualP, 4, 2000), 7},
		{options(t, "edf", sim.Loose, 2, 100), 4},
		{options(t, "edf", sim.Loose, 3, 100), 6},
		{options(t, "edf", sim.Loose, 4, 100), 9},
		{options(t, "llf", sim.Agreeable, 2, 2000), 3},
		{options(t, "equal-p-np", sim.EqualP, 1, 2000), 4},
		{options(t, "common-deadline-np", sim.CommonDeadline, 1, 3000), 4},
		{options(t, "loose-online", sim.Loose, 7, 100), 88},
		{options(t, "unit", sim.Unit, 3, 300), 3},
	}
	if !testing.Short() { // the budget of the shipped find; 10,000 instances reach only 6
		records = append(records, record{options(t, "agreeable", sim.Agreeable, 2, 50_000), 7})
	}
	for _, c := range records {
		o := c.options
		find := run(t.Context(), t, o)
		if *find.Ratio < c.machines/float64(o.Optimum) || find.Evaluations != o.Budget {
			t.Errorf("%s on %s at optimum %d: ratio %g after %d instances", o.Policy, o.Class, o.Optimum, *find.Ratio, find.Evaluations)
		}
		for row := range find.Instance {
			less := measure(t, o, slices.Delete(slices.Clone(find.Instance), row, row+1))
			if *less.Optimum == o.Optimum && *less.Ratio >= *find.Ratio {
				t.Errorf("%s: job %d of %v can be dropped", o.Policy, row, find.Instance)
			}
		}
	}
}

func TestTheSeedDecidesTheFindAndTheWorkersDoNot(t *testing.T) {
	o := options(t, "agreeable-np", sim.Agreeable, 2, 1500)
	o.Workers = 1
	first := run(t.Context(), t, o).Instance
	o.Workers = 5
	if second := run(t.Context(), t, o).Instance; !slices.Equal(first, second) {
		t.Errorf("one worker found %v, and five %v", first, second)
	}
	o.Seed++
	if slices.Equal(first, run(t.Context(), t, o).Instance) {
		t.Errorf("two seeds found %v", first)
	}
}

func TestAnInterruptedSearchGivesItsBestSoFar(t *testing.T) {
	for _, after := range []int64{1, 1500, 2900} { // at each small optimum, and in the main search
		ctx, cancel := context.WithCancel(t.Context())
		o := options(t, "edf", sim.Loose, 3, 4000)
		o.Progress = func(tried, _ int64) {
			if tried >= after {
				cancel()
			}
		}
		if find := run(ctx, t, o); !find.Interrupted || find.Evaluations >= o.Budget || *find.Needed < 6 {
			t.Errorf("interrupted: %t, after %d instances, with %d machines", find.Interrupted, find.Evaluations, *find.Needed)
		}
		cancel()
	}
}

// newestFirst is a user's rule that wakes at every tick, and claims to be optimal.
func newestFirst(before func(*sim.Pool)) policies.Entry {
	optimal, _ := policies.Builtin().Choose("unit")
	return policies.Entry{Name: "newest", Bound: optimal.Entry().Bound, Rule: func(spec.Values) sim.Rule {
		return func(pool *sim.Pool) sim.Policy {
			return sim.DecideFunc(func() {
				before(pool)
				active := pool.Active()
				if pool.RunOnly(active[max(0, len(active)-pool.Machines()):]); len(active) > 0 {
					pool.WakeNextTick()
				}
			})
		}
	}}
}

func TestRefutesAFalseBound(t *testing.T) {
	find := run(t.Context(), t, options(t, "newest", sim.General, 1, 300, newestFirst(func(*sim.Pool) {})))
	late := slices.ContainsFunc(find.Instance, func(job sim.Job) bool { return job.Deadline > 10 })
	if find.Verdict != experiments.Violated || late {
		t.Errorf("verdict %s on %v", find.Verdict, find.Instance)
	}
}

func TestFalseClaimsFallToSmallCounterexamples(t *testing.T) {
	for _, o := range []search.Options{
		options(t, "edzl:augment=3/2", sim.General, 2, 0),
		options(t, "edf-np:augment=3", sim.General, 1, 0),
		options(t, "llf:augment=1", sim.Agreeable, 3, 0),
		options(t, "newest", sim.General, 1, 0, newestFirst(func(*sim.Pool) {})),
	} {
		for _, o.Families = range []*workloads.Catalog{o.Families, {}} { // the annealers alone must find one too
			o.Refute = true
			find := run(t.Context(), t, o)
			late := slices.ContainsFunc(find.Instance, func(job sim.Job) bool { return job.Deadline > 60 })
			if again := measure(t, o, find.Instance); !again.Fails() || !find.Fails() || late || find.Evaluations >= find.Limits.Budget {
				t.Errorf("%s after %d instances: %v", o.Policy, find.Evaluations, find.Instance)
			}
		}
	}
}

func TestANewFamilyIsAStart(t *testing.T) {
	rounds, err := workloads.Builtin().Choose("llf-rounds-short:c=3")
	if err != nil {
		t.Fatal(err)
	}
	o := options(t, "llf", sim.General, 2, 1)
	o.Families = &workloads.Catalog{}
	without := run(t.Context(), t, o)
	err = o.Families.Add(workloads.Entry{
		Name: "mine", Hard: true, Params: []spec.Param{spec.Int("depth", "the one size that is hard", 1, 1, 1000)},
		Generate: func(v spec.Values, _ *rand.Rand) (workloads.Instance, error) {
			if depth := v.Int("depth"); depth != 5 {
				return workloads.Instance{Jobs: []sim.Job{{Processing: 1, Deadline: 1 << (3 * depth)}}}, nil
			}
			return rounds.Generate(0)
		},
	})
	if with := run(t.Context(), t, o); err != nil || *without.Needed >= 4 || *with.Needed != 4 {
		t.Errorf("%d machines without the family, and %d with it; %v", *without.Needed, *with.Needed, err)
	}
}

func TestARandomizedPolicyGetsItsMeanOnOtherSeeds(t *testing.T) {
	o := options(t, "random-double:of=unit", sim.Unit, 2, 200)
	find, err := search.Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	const seeds = 2000
	var mean float64
	for seed := range uint64(seeds) {
		o.Policy = o.Policy.WithSeed(1<<40 + seed)
		mean += *measure(t, o, find.Instance).Ratio / seeds
	}
	if width := *find.Fresh.High - *find.Fresh.Low; math.Abs(*find.Ratio-mean) > width || width > 0.2 {
		t.Errorf("it reports %g, from %g to %g, and other seeds give %g", *find.Ratio, *find.Fresh.Low, *find.Fresh.High, mean)
	}
}

func TestAnInterruptedSearchAveragesOverTheSeedsThatItNames(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o := options(t, "random-double:of=unit", sim.Unit, 2, 2000)
	o.Progress = func(_, _ int64) { cancel() }
	find, err := search.Run(ctx, o)
	if err != nil {
		t.Fatal(err)
	}
	var mean float64
	for seed := range uint64(find.Fresh.Seeds) {
		o.Policy = o.Policy.WithSeed(1 + seed)
		mean += *measure(t, o, find.Instance).Ratio / float64(find.Fresh.Seeds)
	}
	if !find.Interrupted || find.Fresh.Seeds != 32 || math.Abs(*find.Ratio-mean) > 1e-9 {
		t.Errorf("it reports %g on %d seeds, which give %g", *find.Ratio, find.Fresh.Seeds, mean)
	}
}

func TestAPanicNamesThePolicyAndTheJobs(t *testing.T) {
	fragile := newestFirst(func(pool *sim.Pool) {
		if pool.Pending() == 5 {
			panic("five is too many")
		}
	})
	_, err := search.Run(t.Context(), options(t, "newest", sim.General, 1, 300, fragile))
	for _, want := range []string{"newest", "five is too many", "(release,processing,deadline): [(0,"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestKeepsWithinTightLimits(t *testing.T) {
	for _, class := range sim.Classes() {
		for _, horizon := range []int64{2, 1 << 29} {
			o := options(t, "earlyfit", class, 3, 300)
			o.MaxJobs, o.Horizon = 6, horizon
			find := run(t.Context(), t, o)
			if len(find.Instance) > 6 || slices.ContainsFunc(find.Instance, func(job sim.Job) bool { return job.Deadline > horizon }) {
				t.Errorf("%s within %d: %v", class, horizon, find.Instance)
			}
		}
	}
}

func TestAParameterAlphaThatIsNoFractionLeavesTheLooseClassAlone(t *testing.T) {
	weighted := policies.Entry{
		Name: "weighted", Params: []spec.Param{spec.AtLeast("alpha", "a weight", "0", 0)},
		Rule: func(spec.Values) sim.Rule { return policies.EDF },
	}
	for _, policy := range []string{"weighted", "weighted:alpha=3"} {
		if find := run(t.Context(), t, options(t, policy, sim.Loose, 2, 50, weighted)); *find.Needed != 4 {
			t.Errorf("%s needs %d machines; EDF needs 4 on 1/2-loose jobs", policy, *find.Needed)
		}
	}
}
