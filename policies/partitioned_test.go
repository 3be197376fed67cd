package policies_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// firstFitByTicks gives each job's machine. It plays every tick, and scans every machine and every job.
func firstFitByTicks(jobs []sim.Job) []int {
	placed := make([]int, len(jobs))
	var machines [][]sim.Job // by deadline, with the work that is left
	for now := int64(0); now <= jobs[len(jobs)-1].Release; now++ {
		for row, job := range jobs {
			for machine := 0; job.Release == now; machine++ {
				if machine == len(machines) {
					machines = append(machines, nil)
				}
				queue := append(slices.Clone(machines[machine]), job)
				slices.SortStableFunc(queue, func(a, b sim.Job) int { return cmp.Compare(a.Deadline, b.Deadline) })
				end := now
				if !slices.ContainsFunc(queue, func(j sim.Job) bool { end += j.Processing; return end > j.Deadline }) {
					machines[machine], placed[row] = queue, machine
					break
				}
			}
		}
		for machine, queue := range machines {
			if len(queue) > 0 {
				queue[0].Processing--
				machines[machine] = slices.DeleteFunc(queue, func(j sim.Job) bool { return j.Processing == 0 })
			}
		}
	}
	return placed
}

func runPartitioned(t *testing.T, policy string, jobs []sim.Job) *sim.Result {
	t.Helper()
	choice, err := policies.Builtin().Choose(policy)
	if err != nil {
		t.Fatal(err)
	}
	run, err := sim.Run(t.Context(), choice.Plan(0), sim.List(jobs), sim.Options{RecordSchedule: true})
	if err != nil {
		t.Fatalf("%s on %v: %v", policy, jobs, err)
	}
	return run
}

func TestPartitionedKeepsEachJobOnTheFirstMachineThatFits(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		jobs, release := make([]sim.Job, 1+random.IntN(120)), int64(0)
		for i := range jobs {
			release += random.Int64N(4) / 2
			size := 1 + random.Int64N(1<<random.IntN(6))
			jobs[i] = sim.Job{Release: release, Processing: size, Deadline: release + size + random.Int64N(1<<random.IntN(9))}
		}
		run, want := runPartitioned(t, "partitioned", jobs), firstFitByTicks(jobs)
		if err := run.Schedule.Check(jobs, true); err != nil || run.Opened != slices.Max(want)+1 {
			t.Fatalf("seed %d: opened %d, want %d; %v", seed, run.Opened, slices.Max(want)+1, err)
		}
		for _, slice := range run.Schedule {
			if slice.Machine != want[slice.Job] {
				t.Fatalf("seed %d: job %d runs on machine %d, want %d", seed, slice.Job, slice.Machine, want[slice.Job])
			}
		}
		for _, limit := range []int{1, 3} {
			limited := runPartitioned(t, "partitioned:max-machines="+strconv.Itoa(limit), jobs)
			if limited.Opened != min(limit, run.Opened) || len(limited.Misses) > 0 != (run.Opened > limit) {
				t.Fatalf("seed %d, limit %d: opened %d and missed %d; it needs %d",
					seed, limit, limited.Opened, len(limited.Misses), run.Opened)
			}
		}
	}
}
