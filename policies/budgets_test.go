package policies_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// plainBudgets scans every active job at every tick.
func plainBudgets(pool *sim.Pool) sim.Policy {
	m := &model{machines: pool.Machines(), spent: map[[2]int]int64{}, givenUp: map[int]bool{}}
	return sim.DecideFunc(func() {
		var active []int
		for _, task := range pool.Active() {
			m.jobs = append(m.jobs, make([]sim.Job, max(0, int(task.ID)+1-len(m.jobs)))...)
			m.jobs[task.ID], active = task.Job, append(active, int(task.ID))
		}
		chosen := modelBudgets(m, active) // which also puts active in the order of the scan
		for _, job := range active {
			if pool.Running(sim.JobID(job)) && !slices.Contains(chosen, job) {
				pool.Stop(sim.JobID(job))
			}
		}
		for _, job := range chosen {
			if !pool.Running(sim.JobID(job)) {
				pool.Start(sim.JobID(job))
			}
		}
	})
}

// queuedJobs draws bursts of jobs, some in copies, of which up to hundreds wait at once.
func queuedJobs(random *rand.Rand) (jobs []sim.Job) {
	horizon, laxity, copies := int64(8)<<random.IntN(7), int64(4)<<random.IntN(9), 1<<random.IntN(5)
	for size := 1 + random.IntN(4<<random.IntN(8)); len(jobs) < size; {
		job := sim.Job{Release: random.Int64N(horizon) + 3*horizon*random.Int64N(2), Processing: 1 + random.Int64N(6)}
		job.Deadline = job.Release + job.Processing + laxity - random.Int64N(laxity+1)>>random.IntN(4)
		jobs = append(jobs, slices.Repeat([]sim.Job{job}, 1+random.IntN(copies))...)
	}
	return jobs
}

func TestBudgetsMakesTheMovesOfThePlainScan(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		jobs, machines := queuedJobs(random), 1+random.IntN(2<<random.IntN(5))
		want := run(t, policies.Fixed("plain", plainBudgets, machines), jobs, sim.Options{RecordSchedule: true, EveryTick: true})
		for _, everyTick := range []bool{false, true} {
			got := run(t, choose(t, "budgets").Plan(machines), jobs, sim.Options{RecordSchedule: true, EveryTick: everyTick})
			if got.Pools, want.Pools = nil, nil; !reflect.DeepEqual(got, want) {
				t.Fatalf("%v on %d machines, every tick %v:\n got %v\nwant %v", jobs, machines, everyTick, got, want)
			}
		}
	}
}

func TestTheShortcutAgreesWithTheRuns(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"budgets", "edf-np"} {
		t.Run(name, func(t *testing.T) { holdShortcutAgainstRuns(t, choose(t, name)) })
	}
}

func holdShortcutAgainstRuns(t *testing.T, policy policies.Choice) {
	random := rand.New(rand.NewPCG(5, 6))
	answers := map[string]int{}
	for range 400 {
		jobs := queuedJobs(random)
		for factor, i := int64(1)<<(47*random.IntN(2)), 0; i < len(jobs); i++ {
			jobs[i] = sim.Job{
				Release: jobs[i].Release * factor, Processing: jobs[i].Processing * factor, Deadline: jobs[i].Deadline * factor,
			}
		}
		forecast := policies.Shortcut(policy.Plan(1), jobs)
		for machines := 1; machines < 40; machines += 1 + random.IntN(1+machines/2) {
			suffices, known := forecast(t.Context(), machines)
			answers[fmt.Sprint(suffices, known)]++
			misses := run(t, policy.Plan(machines), jobs, sim.Options{StopAtMiss: true}).Misses
			if known && suffices != (len(misses) == 0) {
				t.Fatalf("%v on %d machines: the forecast is %v, and the misses are %v", jobs, machines, suffices, misses)
			}
		}
	}
	if answers["true true"] < 500 || answers["false true"] < 500 {
		t.Errorf("too few forecasts of one kind, by suffices and known: %v", answers)
	}
}

func TestTheShortcutFollowsThePolicyThatAPlanBuilds(t *testing.T) {
	t.Parallel()
	copied := choose(t, "budgets").Plan(1)
	copied.Rule = plainBudgets
	bySize := policies.Fixed("by size", func(pool *sim.Pool) sim.Policy {
		if pool.Machines() == 1 {
			return policies.Budgets(pool)
		}
		return plainBudgets(pool)
	}, 1)
	for name, c := range map[string]struct {
		plan sim.Plan
		want []bool // known, on one and on two machines
	}{
		"budgets":                  {choose(t, "budgets").Plan(1), []bool{true, true}},
		"a copy with another rule": {copied, []bool{false, false}},
		"a rule that goes by size": {bySize, []bool{true, false}},
	} {
		forecast := policies.Shortcut(c.plan, []sim.Job{job(0, 1, 2)})
		for i, want := range c.want {
			if _, known := forecast(t.Context(), i+1); known != want {
				t.Errorf("%s on %d machines: known is %v", name, i+1, known)
			}
		}
	}
}
