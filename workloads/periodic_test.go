package workloads

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/internal/periodic"
)

func taskSetOf(t *testing.T, args string, seed uint64) taskSet {
	t.Helper()
	return newTaskSet(choose(t, "periodic:%s", args).Values(), newRandom(seed))
}

// volume is in proportion to the chance that n numbers, uniform in [0, 1], sum to at most total (Irwin and Hall).
func volume(n int, total float64) (sum float64) {
	for k := 0; float64(k) < total && k <= n; k++ {
		choices := float64(new(big.Int).Binomial(int64(n), int64(k)).Int64())
		sum += math.Pow(-1, float64(k)) * choices * math.Pow(total-float64(k), float64(n))
	}
	return sum
}

func TestUtilizationsAreUniformOverTheValidOnes(t *testing.T) {
	for _, c := range []struct {
		tasks int
		total float64
	}{{3, 0.9}, {5, 2}, {4, 2}, {6, 4.5}} {
		set := taskSetOf(t, fmt.Sprintf("tasks=%d,utilization=%g", c.tasks, c.total), 1)
		tilted := func() []float64 {
			shares := make([]float64, c.tasks)
			set.drawTilted(shares)
			return shares
		}
		for name, draw := range map[string]func() []float64{"UUniFast-Discard": set.utilizations, "tilted": tilted} {
			set.random = newRandom(1)
			draws := make([][]float64, 6000)
			for i := range draws {
				draws[i] = draw()
				expectNear(t, name+": the mean share", meanOf(draws[i], func(u float64) float64 { return u }),
					c.total/float64(c.tasks), 1e-12)
			}
			upTo := func(u float64) float64 { return volume(c.tasks-1, c.total) - volume(c.tasks-1, c.total-u) }
			for _, task := range []int{0, c.tasks - 1} {
				for _, u := range []float64{0.25, 0.5, 0.75, 1} {
					got := shareOf(draws, func(shares []float64) bool { return shares[task] <= u })
					if want := upTo(u) / upTo(1); math.Abs(got-want) > 0.025 {
						t.Errorf("%s, %+v: task %d is at most %g in %.3f of the draws, want %.3f", name, c, task, u, got, want)
					}
				}
			}
		}
	}
}

func TestWholeTicksStayJustBelowTheUtilization(t *testing.T) {
	for _, args := range []string{
		"tasks=16", "tasks=1,utilization=1", "tasks=8,utilization=8", "tasks=8,utilization=7.99", "tasks=200,utilization=100",
		"utilization=0.08", "min-period=10,max-period=10", "min-period=1,max-period=1e10,horizon=9,utilization=2",
		"tasks=32,min-period=3,max-period=90",
	} {
		for seed := range uint64(20) {
			set := taskSetOf(t, args, seed)
			tasks, err := set.draw()
			short := set.utilization.Rat()
			for _, task := range tasks {
				short.Sub(short, big.NewRat(task.Size, task.Period))
				if task.Size < 1 || task.Size > task.Period || task.Period < set.minPeriod || task.Period > set.maxPeriod {
					t.Fatalf("%s, seed %d: task %+v", args, seed, task)
				}
			}
			if err != nil || short.Sign() < 0 || short.Cmp(big.NewRat(1, set.minPeriod)) >= 0 {
				t.Fatalf("%s, seed %d: short by %s; error %v", args, seed, short.FloatString(6), err)
			}
		}
	}
}

func TestPeriodsAreLogUniform(t *testing.T) {
	tasks, err := taskSetOf(t, "tasks=5000,utilization=500,min-period=100,max-period=10000", 1).draw()
	if err != nil {
		t.Fatal(err)
	}
	expectNear(t, "the share below 1000", shareOf(tasks, func(task periodicTask) bool { return task.Period < 1000 }), 0.5, 0.05)
}

func TestDivisorsMakeARunOneHyperperiod(t *testing.T) {
	set := taskSetOf(t, "periods=divisors,horizon=3600,min-period=60,max-period=150,tasks=200,utilization=50", 1)
	tasks, err := set.draw()
	seen := map[int64]bool{}
	for _, task := range tasks {
		seen[task.Period] = true
	}
	if got := slices.Sorted(maps.Keys(seen)); err != nil || !slices.Equal(got, []int64{60, 72, 75, 80, 90, 100, 120, 144, 150}) {
		t.Errorf("periods %v, error %v", got, err)
	}
	for _, job := range generate(t, choose(t, "periodic:periods=divisors"), 1) {
		if job.Deadline > 5000 {
			t.Fatalf("%v is due after the horizon", job)
		}
	}
}

func TestTasksReleaseAJobEachPeriod(t *testing.T) {
	jobs, err := taskSet{end: 8}.unroll([]periodicTask{{Task: periodic.Task{Size: 1, Period: 4, Window: 4}},
		{Task: periodic.Task{Size: 2, Period: 3, Window: 2, Offset: 1}}, {Task: periodic.Task{Size: 1, Period: 20, Window: 9, Offset: 8}}})
	if want := []sim.Job{job(0, 1, 4), job(1, 2, 3), job(4, 1, 8), job(4, 2, 6), job(7, 2, 9)}; err != nil || !slices.Equal(jobs, want) {
		t.Errorf("got %v and error %v", jobs, err)
	}
	tasks, _ := taskSetOf(t, "tasks=2000,utilization=400,deadlines=constrained,offsets=random", 1).draw()
	expectNear(t, "the mean offset", meanOf(tasks, func(k periodicTask) float64 { return float64(k.Offset) / float64(k.Period) }),
		0.5, 0.05)
	expectNear(t, "the mean laxity", meanOf(tasks, func(k periodicTask) float64 { return float64(k.Window-k.Size) / float64(k.Period) }),
		0.4, 0.05)
}

func TestImplicitDeadlinesFitOnAsManyMachinesAsTheUtilization(t *testing.T) {
	for seed := range uint64(20) {
		best, err := optimum.Preemptive(t.Context(), generate(t, choose(t, "periodic:utilization=5,horizon=20000"), seed))
		if err != nil || best.Machines != 5 {
			t.Errorf("seed %d: optimum %d, error %v", seed, best.Machines, err)
		}
	}
}

func TestImpossibleTaskSetsAreRefused(t *testing.T) {
	for args, want := range map[string]string{
		"tasks=3,utilization=3.1": "at most tasks", "max-period=50": "at least min-period",
		"utilization=0.01": "jobs of one tick", "horizon=1e12": "at most 20000000 jobs",
		"periods=divisors,horizon=1009": "a multiple of some period from 100 to 1000",
	} {
		if _, err := Builtin().Choose("periodic:" + args); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", args, err)
		}
	}
}
