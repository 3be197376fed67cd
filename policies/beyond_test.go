package policies_test

import (
	"cmp"
	"flag"
	"fmt"
	"iter"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/internal/publicdata"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
	"github.com/machmin/machmin/workloads/jobfile"
)

var extraJobs = flag.Int("extra-jobs", 0, "try all instances with this many more jobs") //nolint:gochecknoglobals // a test flag

// A space is all instances of a class with at most so many jobs and no deadline after the horizon.
type space struct {
	class   sim.Class
	horizon int64
	jobs    int
	p       int64 // of equal jobs
}

// all yields each instance once, in order of release. The classes are closed under subsets, so one that leaves its class is not extended.
func (s space) all() iter.Seq[[]sim.Job] {
	var kinds []sim.Job
	for r := range s.horizon {
		for d := r + 1; d <= s.horizon; d++ {
			for p := int64(1); p <= d-r; p++ {
				if (s.p == 0 || p == s.p) && (s.class != sim.CommonDeadline || d == s.horizon) {
					kinds = append(kinds, job(r, p, d))
				}
			}
		}
	}
	return func(yield func([]sim.Job) bool) {
		var extend func(jobs []sim.Job, from int) bool
		extend = func(jobs []sim.Job, from int) bool {
			for i := from; i < len(kinds) && len(jobs) < s.jobs+*extraJobs; i++ {
				more := append(jobs, kinds[i])
				if len(workloads.Outside(s.class, spec.NewRatio(1, 2), more)) == 0 && (!yield(more) || !extend(more, i)) {
					return false
				}
			}
			return true
		}
		extend(nil, 0)
	}
}

// crowds yields seeded instances of few kinds of job in many copies, where rounding to whole machines hides nothing.
func (s space) crowds(count int) iter.Seq[[]sim.Job] {
	return func(yield func([]sim.Job) bool) {
		random := rand.New(rand.NewPCG(uint64(s.horizon), 1))
		for range count {
			var jobs []sim.Job
			horizon := s.horizon * (1 + random.Int64N(6))
			for range 1 + random.IntN(30) {
				p := 1 + random.Int64N(1+random.Int64N(horizon))
				if s.p > 0 {
					p = s.p
				}
				r := random.Int64N(horizon - p + 1)
				d := r + p + random.Int64N(horizon-p-r+1)
				if s.class == sim.CommonDeadline {
					d = horizon
				}
				if len(workloads.Outside(s.class, spec.NewRatio(1, 2), append(jobs, job(r, p, d)))) == 0 {
					jobs = append(jobs, slices.Repeat([]sim.Job{job(r, p, d)}, 1+random.IntN(8))...)
				}
			}
			if len(jobs) > 0 && !yield(jobs) {
				return
			}
		}
	}
}

// A claim is a plan for each optimum, and its bound on some jobs.
type claim struct {
	plan          func(m int) sim.Plan
	bound         func(jobs []sim.Job) *big.Rat
	nonPreemptive bool
	// As in policies.Entry.
	againstPreemptive bool
	constant          int
}

func claimOf(t *testing.T, text string) claim {
	t.Helper()
	choice := choose(t, text)
	plans, bound := map[int]sim.Plan{}, choice.Bound(1) // exact arithmetic would take half of the time
	entry := choice.Entry()
	c := claim{func(m int) sim.Plan {
		if _, built := plans[m]; !built {
			plans[m] = choice.Plan(m)
		}
		return plans[m]
	}, func([]sim.Job) *big.Rat { return bound }, entry.NonPreemptive, entry.HoldsAgainstPreemptive(), entry.BoundConstant}
	if entry.BoundOn != nil {
		c.bound = choice.BoundOn
	}
	return c
}

func (c claim) withPlan(plan func(m int) sim.Plan) claim {
	c.plan = plan
	return c
}

func (c claim) withBound(num, den int64) claim {
	c.bound = func([]sim.Job) *big.Rat { return big.NewRat(num, den) }
	return c
}

// counterexample describes the first instance on which the claim fails, or is "". It also counts the instances tried.
func (c claim) counterexample(t *testing.T, instances iter.Seq[[]sim.Job]) (failure string, tried int) {
	t.Helper()
	for jobs := range instances {
		m := preemptiveOptimum(t, jobs)
		if !c.againstPreemptive {
			best, err := optimum.NonPreemptive(t.Context(), jobs, optimum.Budget{Steps: 100_000})
			if err != nil {
				t.Fatal(err)
			}
			if m = best.Upper; !best.Exact() {
				continue
			}
		}
		tried++
		plan := c.plan(m)
		plan.NonPreemptive = c.nonPreemptive
		result := run(t, plan, jobs, sim.Options{})
		pools := 0
		for _, pool := range result.Pools {
			pools += min(pool.Opened, 1)
		}
		allowed := new(big.Rat).Mul(c.bound(jobs), big.NewRat(int64(m), 1))
		if len(result.Misses) > 0 || big.NewRat(int64(result.Opened-cmp.Or(c.constant, pools)), 1).Cmp(allowed) >= 0 {
			return fmt.Sprintf("at optimum %d it opens %d and misses %d of %v", m, result.Opened, len(result.Misses), jobs), tried
		}
	}
	return "", tried
}

func constantPlan(plan sim.Plan) func(int) sim.Plan { return func(int) sim.Plan { return plan } }

func edfOn(num, den int64) func(m int) sim.Plan {
	return func(m int) sim.Plan {
		return policies.Fixed("edf", policies.EDF, int(spec.NewRatio(num, den).Ceil(int64(m))))
	}
}

// Each policy keeps its bound on every small instance and on seeded crowds, and the same instances catch it with a weaker constant.
func TestOurBoundsHoldAndWeakerOnesFail(t *testing.T) {
	one := big.NewRat(1, 1)
	agreeable, loose := []space{{sim.Agreeable, 5, 4, 0}}, []space{{sim.Loose, 6, 4, 0}}
	common, general := []space{{sim.CommonDeadline, 5, 5, 0}}, []space{{sim.General, 6, 3, 0}}
	equal := []space{{sim.EqualP, 6, 5, 2}, {sim.EqualP, 8, 4, 3}}
	longer := append(common, space{sim.CommonDeadline, 8, 3, 0})
	bound := func(num, den int64) func(claim) claim { return func(c claim) claim { return c.withBound(num, den) } }
	plan := func(plan func(int) sim.Plan) func(claim) claim {
		return func(c claim) claim { return c.withPlan(plan) }
	}
	for _, c := range []struct {
		policy string
		spaces []space
		weaker []func(claim) claim
	}{
		{"agreeable-fit", agreeable, []func(claim) claim{bound(4, 1)}},
		{"agreeable-fit-online", agreeable, []func(claim) claim{bound(4, 1)}},
		{"agreeable-np-lean", agreeable, []func(claim) claim{bound(7, 2)}},
		{"agreeable-np-lean-online", agreeable, []func(claim) claim{bound(4, 1)}},
		{"agreeable-lean", agreeable, []func(claim) claim{bound(4, 1)}},
		{"agreeable-lean-online", agreeable, []func(claim) claim{bound(4, 1)}},
		{"common-deadline-np-lean-online", common, []func(claim) claim{bound(4, 1)}},
		{"common-deadline-grow", common, []func(claim) claim{bound(5, 2), plan(constantPlan(policies.GrowLLF(one)))}},
		{"common-deadline-np-lean", common, []func(claim) claim{bound(7, 2)}},
		{"equal-p-np-shared", equal, []func(claim) claim{
			bound(2, 1), plan(func(m int) sim.Plan { return policies.ShareSlots(2*m-1, nil) }),
		}},
		{"equal-p-np-shared-online", equal, []func(claim) claim{bound(2, 1), plan(constantPlan(policies.ShareSlots(0, one)))}},
		{"size-classes", general, []func(claim) claim{bound(3, 1), plan(constantPlan(policies.SizeClasses(one)))}},
		{"loose-lean", loose, []func(claim) claim{plan(edfOn(5, 4))}},
		{"loose-lean-online", loose, []func(claim) claim{bound(8, 1)}},
		{"agreeable-core-online", agreeable, []func(claim) claim{bound(2, 1)}},
		{"agreeable-np-core-online", agreeable, []func(claim) claim{bound(2, 1)}},
		{"equal-p-lean", equal, []func(claim) claim{plan(edfOn(1, 1))}},
		{"equal-p-np-paced", equal, []func(claim) claim{bound(3, 2)}},
		{"equal-p-np-paced-online", equal, []func(claim) claim{bound(5, 2), plan(constantPlan(policies.PacedEDF(0, big.NewRat(5, 1))))}},
		{"common-deadline-np-half", longer, []func(claim) claim{bound(2, 1), plan(constantPlan(policies.LongestFirst(0)))}},
		{"common-deadline-np-lanes-online", longer, []func(claim) claim{bound(2, 1)}},
		{"follow-first:of=equal-p-np-paced-online,limit=1", equal, []func(claim) claim{bound(2, 1)}},
		{"follow-first:of=common-deadline-grow,limit=1", common, []func(claim) claim{bound(2, 1)}},
		{"follow-first:of=agreeable-fit-online,limit=1", agreeable, []func(claim) claim{bound(2, 1)}},
	} {
		t.Run(c.policy, func(t *testing.T) {
			t.Parallel()
			var sets []iter.Seq[[]sim.Job]
			for _, s := range c.spaces {
				sets = append(sets, s.all(), s.crowds(400))
			}
			stated := claimOf(t, c.policy)
			for _, set := range sets {
				failure, tried := stated.counterexample(t, set)
				if t.Log(tried, "instances"); failure != "" || tried < 300 {
					t.Errorf("after %d instances: %s", tried, failure)
				}
			}
			for i, weaken := range c.weaker {
				if !slices.ContainsFunc(sets, func(set iter.Seq[[]sim.Job]) bool {
					failure, _ := weaken(stated).counterexample(t, set)
					return failure != ""
				}) {
					t.Errorf("the weaker constant %d passes too, so these instances test too little", i)
				}
			}
		})
	}
}

func generated(t *testing.T, text string, seed uint64) []sim.Job {
	t.Helper()
	choice, err := workloads.Builtin().Choose(text)
	if err != nil {
		t.Fatal(err)
	}
	instance, err := choice.Generate(seed)
	if err != nil {
		t.Fatal(err)
	}
	return instance.Jobs
}

func TestHardFamiliesBreakConstantsThatAreNearOurs(t *testing.T) {
	for _, c := range []struct {
		policy, family string
		weaker         func(int) sim.Plan
	}{
		{"common-deadline-grow", "staircase:n=300", constantPlan(policies.GrowLLF(big.NewRat(2, 1)))},
		{"equal-p-np-shared-online", "staircase:n=100", constantPlan(policies.ShareSlots(0, big.NewRat(19, 10)))},
		{"size-classes", "staircase:n=100", constantPlan(policies.SizeClasses(big.NewRat(19, 10)))},
		{"loose-lean", "edf-lag:m=56", edfOn(9, 4)},
		{"equal-p-lean", "edf-burst:m=20", edfOn(19, 10)},
		{"equal-p-np-paced", "forcing:of=equal-p-np-paced-online,m=12", func(m int) sim.Plan { return policies.PacedEDF(m+1, nil) }},
		{"equal-p-np-paced-online", "forcing:of=equal-p-np-paced-online,m=12", constantPlan(policies.PacedEDF(0, big.NewRat(14, 5)))},
	} {
		stated, jobs := claimOf(t, c.policy), slices.Values([][]sim.Job{generated(t, c.family, 0)})
		failure, _ := stated.counterexample(t, jobs)
		if weaker, _ := stated.withPlan(c.weaker).counterexample(t, jobs); failure != "" || weaker == "" {
			t.Errorf("%s on %s: %.80q, and with the weaker constant %.80q", c.policy, c.family, failure, weaker)
		}
	}
}

// Each family fits its m machines without preemption, and refutes a ratio just below the one that it forces.
func TestForcingFamiliesBreakRatiosThatAreNearOurs(t *testing.T) {
	const m = 20
	for _, c := range []struct {
		policy, of string
		opened     int
		tenths     int64
	}{
		{"agreeable-core-online", "", 94, 46},
		{"agreeable-np-core-online", "", 146, 71},
		{"equal-p-np-paced", "equal-p-np-paced-online", 40, 19},
		{"equal-p-np-paced-online", "", 75, 37},
		{"common-deadline-np-half", "", 75, 37},
		{"common-deadline-np-lanes-online", "", 89, 43},
	} {
		jobs := generated(t, fmt.Sprintf("forcing:of=%s,m=%d", cmp.Or(c.of, c.policy), m), 0)
		best, err := optimum.NonPreemptive(t.Context(), jobs, optimum.Budget{Steps: 100_000})
		if err != nil || best.Upper != m || preemptiveOptimum(t, jobs) != m {
			t.Fatalf("%s: the optimum without preemption is at most %d; want %d; %v", c.policy, best.Upper, m, err)
		}
		stated, once := claimOf(t, c.policy), slices.Values([][]sim.Job{jobs})
		failure, _ := stated.counterexample(t, once)
		weaker, _ := stated.withBound(c.tenths, 10).counterexample(t, once)
		if opened := run(t, stated.plan(m), jobs, sim.Options{}).Opened; opened != c.opened || failure != "" || weaker == "" {
			t.Errorf("%s opens %d; want %d; %.80q, and with the weaker ratio %.80q", c.policy, opened, c.opened, failure, weaker)
		}
	}
}

func TestOurBoundsFollowTheirFormulas(t *testing.T) {
	var got []string
	for _, cell := range policies.Beyond() {
		got = append(got, cell.PaperUpper+">"+cell.OurUpper)
	}
	const none = ">O(log(p_max/p_min)) >O(log(p_max/p_min)) "
	want := none + "4>2.89 16>11.54 " + none +
		"18>11.73 18>6.74 18>4.78 72>18.83 72>12.50 72>4.78 9>6.74 16>12.50 16>9.55 " +
		"4>e 5.25>4.89 5.25>3.80 11.11>10.50 11.11>5.53 3>2 9.38>e+1 4>3 4>2 10>6.44 10>e+1"
	if strings.Join(got, " ") != want {
		t.Errorf("got %v", got)
	}
	jobs := []sim.Job{job(0, 1, 9), job(0, 3, 9), job(0, 4, 9), job(0, 5, 9), job(0, 8, 9)}
	for text, want := range map[string]string{
		"loose-lean": "2.8854", "loose-lean:alpha=1/3": "1.9364", "loose-lean:alpha=0.9": "18.7196", "loose-lean:alpha=1e-17": "1.0001",
		"size-classes": "66.9291", "follow-first:of=agreeable-fit-online,limit=3": "21.8299", "random-double:of=equal-p": "12.9008",
	} {
		if got := choose(t, text).BoundOn(jobs).FloatString(4); got != want {
			t.Errorf("%s: bound %s; want %s", text, got, want)
		}
	}
}

// The proof of c(α) uses α only through p ≤ α(d − r), so it must hold at the far values too.
func TestLeanEDFAcrossAlpha(t *testing.T) {
	for _, alpha := range []int64{1, 3, 7, 9} {
		random := rand.New(rand.NewPCG(uint64(alpha), 0))
		instances := func(yield func([]sim.Job) bool) {
			for range 400 {
				var jobs []sim.Job
				for range 2 + random.IntN(8) {
					window := 10 + random.Int64N(90)
					p := []int64{1, window * alpha / 10}[random.IntN(2)]
					d := 100 + random.Int64N(3)
					jobs = append(jobs, slices.Repeat([]sim.Job{job(100-window, p, d)}, 1+random.IntN(int(200/p)))...)
				}
				if !yield(jobs) {
					return
				}
			}
		}
		stated := claimOf(t, fmt.Sprintf("loose-lean:alpha=%d/10", alpha))
		failure, _ := stated.counterexample(t, instances)
		if weaker, _ := stated.withPlan(edfOn(1, 1)).counterexample(t, instances); failure != "" || weaker == "" {
			t.Errorf("α = %d/10: %.200q, and on m machines %.80q", alpha, failure, weaker)
		}
	}
}

func TestFollowFirstCostsLittleOnOrdinaryJobs(t *testing.T) {
	const seeds = 30
	total := 0.0
	for seed := range uint64(seeds) {
		jobs := generated(t, "agreeable:n=300", seed+1)
		opened := run(t, choose(t, "follow-first:of=agreeable-fit-online").Plan(0), jobs, sim.Options{}).Opened
		total += float64(opened) / float64(preemptiveOptimum(t, jobs))
	}
	if t.Log(total / seeds); total/seeds > 1.5 {
		t.Errorf("it opens %.2f times the optimum", total/seeds)
	}
}

func TestFollowFirstOpensNoMoreThanFollowOnTheChargingLogs(t *testing.T) {
	var options jobfile.Options
	for key, value := range map[string]string{
		"release-column": "arrival", "deadline-column": "departure", "processing-column": "delivered_energy (kWh)",
		"rate": "6.656", "skip-invalid": "true",
	} {
		if err := options.Set(key, value); err != nil {
			t.Fatal(err)
		}
	}
	for site, want := range map[string]int{"caltech": 6, "jpl": 16} {
		file, err := jobfile.Open(publicdata.Path(t, "ev/acn-"+site+"-2019-05-01_2019-08-31.csv.gz"), options)
		if err != nil {
			t.Fatal(err)
		}
		for _, policy := range []string{"follow", "follow-first:of=general-online"} {
			if got := run(t, choose(t, policy).Plan(0), file.Jobs, sim.Options{}); got.Opened != want || len(got.Misses) > 0 {
				t.Errorf("%s on %s: opened %d and missed %d; want %d and none", policy, site, got.Opened, len(got.Misses), want)
			}
		}
	}
}

func TestFollowFirstStaysWithinItsLimitAndHandsOnOnlyWhatItMust(t *testing.T) {
	handedOn := 0
	for jobs := range (space{sim.CommonDeadline, 20, 0, 0}).crowds(200) {
		pools := run(t, choose(t, "follow-first:limit=3/2").Plan(0), jobs, sim.Options{}).Pools
		alone := run(t, choose(t, "follow").Plan(0), jobs, sim.Options{}).Opened
		if limit := (3*preemptiveOptimum(t, jobs) + 1) / 2; pools[1].Opened > limit || len(pools) == 2 && pools[1].Opened != alone {
			t.Fatalf("follow opens %d, and %d alone, at the limit %d: %v", pools[1].Opened, alone, limit, jobs)
		}
		handedOn += min(len(pools)-2, 1)
	}
	if handedOn == 0 || handedOn == 200 {
		t.Errorf("%d of 200 runs reached the fallback", handedOn)
	}
	// With optimum 1, follow takes two machines. That is just the limit 2, and past the limit 1.
	for limit, pools := range map[string]int{"2": 2, "1": 3} {
		plan := choose(t, "follow-first:of=common-deadline-grow,limit="+limit).Plan(0)
		if got := run(t, plan, []sim.Job{job(0, 4, 4)}, sim.Options{}); len(got.Pools) != pools {
			t.Errorf("limit %s: %d pools; want %d", limit, len(got.Pools), pools)
		}
	}
}

// On jobs whose optimum rises by one at a time, the guesses sum to e·m on average, less the rounding and the phases below 1.
func TestRandomDoubleGuessesEOnAverage(t *testing.T) {
	const m, seeds = 200, 1000
	var jobs []sim.Job
	for r := range int64(m) {
		jobs = append(jobs, job(r, m-r, m))
	}
	total, most := 0, 0
	for seed := range uint64(seeds) {
		opened := run(t, choose(t, "random-double:of=edf").WithSeed(seed).Plan(0), jobs, sim.Options{}).Opened
		total, most = total+opened, max(most, opened)
	}
	if mean := float64(total) / seeds / m; mean < 2.62 || mean > 2.78 || most < 4.2*m || most > 4.3*m {
		t.Errorf("the mean is %.3f, and the most %d at optimum %d", mean, most, m)
	}
}

// Lemma 12 alone bounds the optimum of the residues, by ⌈m/b⌉ ≤ 3m.
func TestTheResiduesOfGeneralFitThreeTimesTheOptimum(t *testing.T) {
	handedOver := 0
	for jobs := range (space{sim.General, 30, 0, 0}).crowds(300) {
		m := preemptiveOptimum(t, jobs)
		for _, pool := range run(t, choose(t, "general").Plan(m), jobs, sim.Options{RecordPoolJobs: true}).Pools {
			if handedOver += len(pool.Jobs); preemptiveOptimum(t, pool.Jobs) > 3*m {
				t.Fatalf("the residues of %v need more than 3·%d machines", jobs, m)
			}
		}
	}
	if handedOver == 0 {
		t.Error("no job was handed over")
	}
}
