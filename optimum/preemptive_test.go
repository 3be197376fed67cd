package optimum_test

import (
	"bytes"
	"encoding/json"
	"os"
	"testing"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

// provedOptimum solves the jobs and verifies both proofs.
func provedOptimum(t testing.TB, jobs []sim.Job) int {
	t.Helper()
	solution, err := optimum.Preemptive(t.Context(), jobs)
	if err != nil {
		t.Fatal(err)
	}
	schedule, err := solution.Schedule()
	if err == nil {
		err = schedule.Check(jobs, true)
	}
	if err == nil {
		err = optimum.CheckWitness(jobs, solution.Witness, solution.Machines)
	}
	if err != nil {
		t.Fatalf("%v on %d machines: %v", jobs[:min(len(jobs), 60)], solution.Machines, err)
	}
	if used := schedule.Machines(); used != solution.Machines {
		t.Fatalf("the schedule uses %d machines, the optimum is %d", used, solution.Machines)
	}
	return solution.Machines
}

func TestPreemptiveMatchesTheReferenceCases(t *testing.T) {
	text, err := os.ReadFile("../testdata/cases/optima.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(text) {
		var reference struct {
			Jobs       [][3]int64
			Preemptive int
		}
		if err := json.Unmarshal(line, &reference); err != nil {
			t.Fatal(err)
		}
		var jobs []sim.Job
		for _, job := range reference.Jobs {
			jobs = append(jobs, sim.Job{Release: job[0], Processing: job[1], Deadline: job[2]})
		}
		if got := provedOptimum(t, jobs); got != reference.Preemptive {
			t.Errorf("%v: optimum %d, want %d", jobs, got, reference.Preemptive)
		}
	}
}

func TestPreemptiveProvesVariedInstances(t *testing.T) {
	for size, seeds := range map[int]uint64{8: 3000, 60: 1500, 600: 150, 8000: 40} {
		for seed := range seeds {
			provedOptimum(t, variedJobs(seed, size))
		}
	}
}
