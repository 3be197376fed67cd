package reportdir

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

// Sampled or not, every point of the curve is the optimum of the jobs released by then.
func TestOptimaOverTimeAreExactWhereTheyAreDrawn(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, count := range []int{1, 60, 2 * render.MostJobs} {
		jobs := make([]sim.Job, count)
		for i := range jobs {
			release, processing := random.Int64N(int64(count)), 1+random.Int64N(20)
			jobs[i] = sim.Job{Release: release, Processing: processing, Deadline: release + processing + random.Int64N(10)}
		}
		optimumAt := func(time int64) int {
			released := slices.DeleteFunc(slices.Clone(jobs), func(j sim.Job) bool { return j.Release > time })
			solution, err := optimum.Preemptive(t.Context(), released)
			if err != nil {
				t.Fatal(err)
			}
			return solution.Machines
		}
		curve, err := optimaOverTime(t.Context(), jobs)
		optima, sampled := curve.Rises, curve.Sampled
		if err != nil || sampled != (count > render.MostJobs) || optima[len(optima)-1].Machines != optimumAt(sim.MaxTime) {
			t.Fatalf("%d jobs: got %v, sampled %v, %v", count, optima, sampled, err)
		}
		for _, level := range optima {
			if level.Machines != optimumAt(level.Time) || !sampled && optimumAt(level.Time-1) == level.Machines {
				t.Errorf("%d jobs: m(t) does not rise to %d at %d", count, level.Machines, level.Time)
			}
		}
	}
}
