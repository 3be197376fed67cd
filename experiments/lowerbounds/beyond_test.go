package lowerbounds

import (
	"fmt"
	"slices"
	"testing"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

func TestThePileMeetsMediumFitsBound(t *testing.T) {
	for _, alpha := range []spec.Ratio{
		spec.NewRatio(1, 4), spec.NewRatio(3, 10), spec.NewRatio(3, 8), spec.NewRatio(1, 2), spec.NewRatio(9, 10),
	} {
		for _, m := range []int{1, 2, 3, 7, 15} {
			num, den := alpha.Fraction()
			jobs := generate(t, fmt.Sprintf("fit-pile:m=%d,alpha=%s", m, alpha))
			tight := slices.DeleteFunc(slices.Clone(jobs), func(job sim.Job) bool { return job.Processing <= alpha.Floor(job.Window()) })
			run, err := sim.Run(t.Context(), policies.MediumFit(), sim.List(tight), sim.Options{})
			if err != nil {
				t.Fatal(err)
			}
			solution, err := optimum.Preemptive(t.Context(), jobs)
			want := int(spec.NewRatio(den, num).Ceil(int64(m))) + 2*m - 1
			if err != nil || solution.Machines != m || run.Opened != want || len(workloads.Outside(sim.Agreeable, alpha, jobs)) > 0 {
				t.Errorf("m = %d, α = %s: MediumFit opens %d at optimum %d (%v), want %d on agreeable jobs",
					m, alpha, run.Opened, solution.Machines, err, want)
			}
		}
	}
}

func TestTheSlotsAndTheClassesAreForced(t *testing.T) {
	for m, eTimes := range map[int]struct{ two, five int }{1: {6, 14}, 2: {11, 28}, 7: {39, 96}} { // ⌈2e·m⌉ and ⌈5e·m⌉
		rush := fmt.Sprintf("slot-rush:m=%d", m)
		wantForced(t, rush, "equal-p-np-shared", point{9 * m, m, 3 * m})
		wantForced(t, rush, "equal-p-np-shared-online", point{9 * m, m, m + eTimes.two})
		wantForced(t, fmt.Sprintf("size-ladder:m=%d,classes=3", m), "size-classes", point{27 * m, m, 3 * (4*m + eTimes.five)})
	}
	wantForced(t, "size-ladder:m=1,classes=52", "size-classes", point{9 * 52, 1, 18 * 52})
}

func TestThePileAttacksEveryPool(t *testing.T) {
	// MediumFit opens 59. EDF needs 29 for the burst, and Double opens 4·(2 + 6 + 14 + 30).
	for policy, want := range map[string]int{"agreeable-fit:alpha=1/2": 59 + 29, "agreeable-fit-online:alpha=1/2": 59 + 208} {
		got, err := force(t.Context(), "fit-pile:m=15,alpha=1/2", policy, false)
		if err != nil || got.optimum != 15 || got.machines != want {
			t.Errorf("%s: got %+v (%v), want %d machines", policy, got, err, want)
		}
	}
}

func generate(t *testing.T, family string) []sim.Job {
	t.Helper()
	choice, err := workloads.Builtin().Choose(family)
	if err != nil {
		t.Fatal(err)
	}
	instance, err := choice.Generate(0)
	if err != nil {
		t.Fatal(err)
	}
	return instance.Jobs
}
