package policies_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

func job(r, p, d int64) sim.Job { return sim.Job{Release: r, Processing: p, Deadline: d} }

func TestBudgetsOnTheWorkedExample(t *testing.T) {
	jobs := []sim.Job{job(0, 6, 9), job(1, 3, 7), job(2, 2, 4)}
	if result := run(t, choose(t, "budgets").Plan(1), jobs, sim.Options{}); len(result.Misses) == 0 {
		t.Error("one machine was enough")
	}
	var times []string
	for _, slice := range run(t, choose(t, "budgets").Plan(2), jobs, sim.Options{RecordSchedule: true}).Schedule {
		times = append(times, fmt.Sprintf("%c[%d,%d)", 'A'+slice.Job, slice.Start, slice.End))
	}
	if want := []string{"A[1,2)", "C[2,4)", "B[3,6)", "A[4,9)"}; !slices.Equal(times, want) {
		t.Errorf("got %v; want %v", times, want)
	}
}

func TestHybridRoutesByRelativeLaxity(t *testing.T) {
	const window = 1 << 10
	var jobs []sim.Job
	for _, laxity := range []int64{256, 255, 65, 64, 5, 4, 3, 2, 0} {
		jobs = append(jobs, job(0, window-laxity, window))
	}
	got := map[string]int{}
	for _, pool := range run(t, choose(t, "hybrid").Plan(512), jobs, sim.Options{RecordPoolJobs: true}).Pools[1:] {
		got[pool.Plan.Name] = len(pool.Jobs)
	}
	want := "map[laxity up to 1/16: sjf:2 laxity up to 1/256: sjf:2 laxity up to 1/4: sjf:2 loose: edf:1 very tight: budgets:2]"
	if fmt.Sprint(got) != want {
		t.Errorf("got %v", got)
	}
}

func TestFollowNeverMisses(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, text := range []string{"follow", "follow:headroom=1", "follow:headroom=1.25"} {
		plan := choose(t, text).Plan(0)
		for range 2000 {
			if jobs := crowdedJobs(random); len(run(t, plan, jobs, sim.Options{}).Misses) > 0 {
				t.Fatalf("%s misses on %v", text, jobs)
			}
		}
	}
}

func TestFollowOpensTheOptimumOfOneBatch(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	plan := choose(t, "follow:headroom=1").Plan(0)
	for range 300 {
		jobs := crowdedJobs(random)
		for i := range jobs {
			jobs[i] = job(0, jobs[i].Processing<<50, jobs[i].Window()<<50)
		}
		if result := run(t, plan, jobs, sim.Options{}); result.Opened != preemptiveOptimum(t, jobs) || len(result.Misses) > 0 {
			t.Fatalf("%v: opened %d and missed %v", jobs, result.Opened, result.Misses)
		}
	}
}

func preemptiveOptimum(t *testing.T, jobs []sim.Job) int {
	t.Helper()
	best, err := optimum.Preemptive(t.Context(), jobs)
	if err != nil {
		t.Fatal(err)
	}
	return best.Machines
}

// With 2k equal jobs on k machines, the two halves take turns until the last two ticks.
func TestLLFCountsPreemptionsPastSixtyFourBits(t *testing.T) {
	const k, p = 100, sim.MaxTime / 2
	result := run(t, choose(t, "llf").Plan(k), slices.Repeat([]sim.Job{job(0, p, 2*p)}, 2*k), sim.Options{RecordCompletions: true})
	want := new(big.Int).Mul(big.NewInt(2*k), big.NewInt(p-1))
	if result.Preemptions.Cmp(want) != 0 || result.Completions[0] != 2*p-1 || result.Completions[2*k-1] != 2*p {
		t.Errorf("%v preemptions, want %v; completions from %d to %d",
			result.Preemptions, want, result.Completions[0], result.Completions[2*k-1])
	}
}

// Double's phases are recomputed here from the optimum of every prefix.
func TestDoubleStartsAPhaseWhenTheOptimumOutgrowsItsGuess(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for text, nonPreemptive := range map[string]bool{"double:of=equal-p,factor=1.3": false, "double:of=equal-p-np,factor=1.3": true} {
		for range 200 {
			jobs := crowdedJobs(random)
			for i, j := range jobs {
				jobs[i] = job(j.Release, 7, j.Release+7+j.Laxity()%9)
			}
			var got []int64
			for _, pool := range run(t, choose(t, text).Plan(0), jobs, sim.Options{}).Pools {
				if pool.Parent == 0 {
					got = append(got, pool.Created)
				}
			}
			if want := phaseStarts(t, jobs, nonPreemptive); !slices.Equal(got, want) {
				t.Fatalf("%s on %v: phases start at %v; want %v", text, jobs, got, want)
			}
		}
	}
}

func phaseStarts(t *testing.T, jobs []sim.Job, nonPreemptive bool) (starts []int64) {
	t.Helper()
	sorted := slices.SortedFunc(slices.Values(jobs), func(a, b sim.Job) int { return int(a.Release - b.Release) })
	last := 0
	for i, j := range sorted {
		if i+1 < len(sorted) && sorted[i+1].Release == j.Release {
			continue
		}
		m := preemptiveOptimum(t, sorted[:i+1])
		if nonPreemptive {
			best, err := optimum.NonPreemptive(t.Context(), sorted[:i+1], optimum.Budget{})
			if err != nil {
				t.Fatal(err)
			}
			m = best.Upper
		}
		if 10*m > 13*last {
			starts, last = append(starts, j.Release), m
		}
	}
	return starts
}

func TestTheSteadyStateAllocatesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	jobs := make([]sim.Job, 40_000)
	for i := range jobs {
		p := 1 + random.Int64N(100)
		jobs[i] = job(int64(2*i), p, int64(2*i)+p+random.Int64N(3*p))
	}
	for _, rule := range []sim.Rule{policies.EDF, policies.LLF, policies.NonPreemptiveEDF, policies.EDZL} {
		allocations := func(jobs []sim.Job) float64 {
			return testing.AllocsPerRun(1, func() { run(t, policies.Fixed("", rule, 26), jobs, sim.Options{}) })
		}
		// Only the few slices that are indexed by job still grow.
		if more := allocations(jobs) - allocations(jobs[:len(jobs)/2]); more > 50 {
			t.Errorf("20,000 more jobs took %v more allocations", more)
		}
	}
}
