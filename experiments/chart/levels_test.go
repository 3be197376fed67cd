package chart

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

// Sampled or not, every point of the curve is the optimum of the jobs released by then.
func TestOptimaOverTimeAreExactWhereTheyAreDrawn(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, count := range []int{1, 60, 2 * mostJobs} {
		jobs := make([]sim.Job, count)
		for i := range jobs {
			release, processing := random.Int64N(int64(count)), 1+random.Int64N(20)
			jobs[i] = sim.Job{Release: release, Processing: processing, Deadline: release + processing + random.Int64N(10)}
		}
		optimumAt := func(time int64) int {
			solution, err := optimum.Preemptive(t.Context(), slices.DeleteFunc(slices.Clone(jobs), func(j sim.Job) bool { return j.Release > time }))
			if err != nil {
				t.Fatal(err)
			}
			return solution.Machines
		}
		optima, sampled, err := optimaOverTime(t.Context(), jobs)
		if err != nil || sampled != (count > mostJobs) || optima[len(optima)-1].machines != optimumAt(sim.MaxTime) {
			t.Fatalf("%d jobs: got %v, sampled %v, %v", count, optima, sampled, err)
		}
		for _, level := range optima {
			if level.machines != optimumAt(level.time) || !sampled && optimumAt(level.time-1) == level.machines {
				t.Errorf("%d jobs: m(t) does not rise to %d at %d", count, level.machines, level.time)
			}
		}
	}
}

func TestColumnsKeepThePeakAndTheMean(t *testing.T) {
	g := gantt{scale: timeScale{left: 0, right: 2}}
	peaks, means := g.columns([]step{{0, 2}, {0.5, 10}, {0.75, 0}, {1.5, 4}})
	if !slices.Equal(peaks, []step{{0, 10}, {1, 4}}) || !slices.Equal(means, []step{{0, 3.5}, {1, 2}}) {
		t.Errorf("got peaks %v and means %v", peaks, means)
	}
}
