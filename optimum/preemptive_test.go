package optimum_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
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

func TestPreemptiveFillsMachinesToTheLastTick(t *testing.T) {
	for seed := range uint64(16) {
		machines := 2 + int(seed)/2
		jobs := fullJobs(seed, int64(machines), 4000)
		if got := provedOptimum(t, jobs); got != machines {
			t.Errorf("seed %d: optimum %d, want %d", seed, got, machines)
		}
		// With one more tick of work the overload is as small as it can be.
		jobs = append(jobs, job(0, 1, jobs[len(jobs)/2].Deadline))
		if got := provedOptimum(t, jobs); got != machines+1 {
			t.Errorf("seed %d: with one more tick the optimum is %d, want %d", seed, got, machines+1)
		}
	}
}

func TestPreemptiveWithoutJobs(t *testing.T) {
	if got := provedOptimum(t, nil); got != 0 {
		t.Errorf("optimum %d, want 0", got)
	}
}

func TestPreemptiveDependsOnNeitherCoresNorOrder(t *testing.T) {
	// Enough parts that share no time for several solvers to run side by side.
	var jobs []sim.Job
	random := rand.New(rand.NewPCG(1, 0))
	for part := range int64(5000) {
		for _, j := range tinyJobs(random, 40, 100) {
			jobs = append(jobs, job(j.Release+100*part, j.Processing, j.Deadline+100*part))
		}
	}
	want, err := optimum.Preemptive(t.Context(), jobs)
	if err != nil || want.Machines != provedOptimum(t, jobs) {
		t.Fatal(want, err)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, cores := range []int{1, 4} {
		runtime.GOMAXPROCS(cores)
		random.Shuffle(len(jobs), func(a, b int) { jobs[a], jobs[b] = jobs[b], jobs[a] })
		got, err := optimum.Preemptive(t.Context(), jobs)
		if err != nil || got.Machines != want.Machines || !slices.Equal(got.Witness, want.Witness) {
			t.Errorf("on %d cores the result differs; error %v", cores, err)
		}
	}
}

func TestSolutionOutlivesItsInput(t *testing.T) {
	jobs := variedJobs(1, 50)
	scratch := slices.Clone(jobs)
	solution, err := optimum.Preemptive(t.Context(), scratch)
	if err != nil || !slices.Equal(scratch, jobs) {
		t.Fatalf("the jobs have changed, or error %v", err)
	}
	clear(scratch)
	schedule, err := solution.Schedule()
	if err = cmp.Or(err, schedule.Check(jobs, true)); err != nil {
		t.Error(err)
	}
}

func TestPreemptiveProvesLongJobsThatCompeteAtOnce(t *testing.T) {
	for seed := range uint64(10) {
		jobs := overlappingJobs(seed, 1600)
		provedOptimum(t, slices.Concat(jobs, jobs[:400], jobs[:100]))
	}
}
