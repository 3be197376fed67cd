package shrink_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/shrink"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads"
)

func TestAFailureKeepsItsClassAndItsOptimumAndBecomesSmall(t *testing.T) {
	catalog := experiments.Builtin()
	for _, c := range []struct {
		workload, policy string
		machines         int
		latest           int64
	}{
		{"packed:class=general,m=3,n=300", "edf", 3, 10},
		{"packed:class=loose,m=2,n=100", "edf:augment=1", 0, 20},
		{"packed:class=equal-p,m=3,n=100", "edf:augment=1", 0, 10},
		{"packed:class=general,m=2,n=40", "edf-np:augment=1", 0, 10},
		{"llf-rounds-short:c=3", "edzl:augment=3/2", 0, 60},
	} {
		workload, workloadErr := catalog.Workloads.Choose(c.workload)
		policy, policyErr := catalog.Policies.Choose(c.policy)
		if err := errors.Join(workloadErr, policyErr); err != nil {
			t.Fatal(err)
		}
		given, err := workload.Generate(1)
		if err != nil {
			t.Fatal(err)
		}
		for row, job := range given.Jobs {
			const scale = 1_000_000_007
			given.Jobs[row] = sim.Job{Release: scale * job.Release, Processing: scale * job.Processing, Deadline: scale * job.Deadline}
		}
		instance := func(jobs []sim.Job) *experiments.Instance {
			return experiments.NewInstance(jobs, experiments.InstanceOptions{})
		}
		options := experiments.MeasureOptions{Machines: c.machines}
		play := func(jobs []sim.Job) (missed bool, optimum int) {
			m, err := experiments.Measure(t.Context(), instance(jobs), policy, options)
			solution, optimumErr := instance(jobs).Preemptive(t.Context())
			if err := errors.Join(err, optimumErr); err != nil {
				t.Fatal(err)
			}
			return m.Missed > 0, solution.Machines
		}
		small, err := shrink.Failure(t.Context(), instance(given.Jobs), policy, options)
		if err != nil {
			t.Fatalf("%s on %s: %v", c.policy, c.workload, err)
		}
		_, before := play(given.Jobs)
		missed, after := play(small)
		late := slices.ContainsFunc(small, func(job sim.Job) bool { return job.Deadline > c.latest })
		if !missed || after > before || late || len(workloads.Outside(workload.Class(), policy.Alpha(), small)) > 0 {
			t.Errorf("%s on %s: %v, with the optimum %d for %d; missed: %t", c.policy, c.workload, small, after, before, missed)
		}
		for row := range small {
			if missed, _ := play(slices.Delete(slices.Clone(small), row, row+1)); missed {
				t.Errorf("%s: job %d of %v can be dropped", c.policy, row, small)
			}
		}
	}
}

func TestAnErrorComesWithTheSimplestJobsSoFar(t *testing.T) {
	stop := errors.New("stop")
	given := slices.Repeat([]sim.Job{{Processing: 5, Deadline: 9}}, 64)
	jobs, err := shrink.Jobs(given, shrink.Thorough, func(jobs []sim.Job) (bool, error) {
		if len(jobs) < 10 {
			return true, stop
		}
		return true, nil
	})
	if !errors.Is(err, stop) || len(jobs) != 16 {
		t.Errorf("%d jobs, and %v", len(jobs), err)
	}
}
