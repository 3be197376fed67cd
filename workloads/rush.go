package workloads

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/machmin/machmin/internal/staircase"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// A rushPlan releases stages of equal jobs with one deadline, a gap apart. As soon as the policy
// carries enough started jobs over a time, a rush of jobs with no laxity comes, and nothing more.
// None of these is in the paper; docs/lower-bounds.md has the arguments.
type rushPlan struct {
	stages              []rushStage
	size, gap, deadline int64
	lastRush            int64 // the latest time for it
	lastsToDeadline     bool  // its jobs run until the deadline, and else for size ticks
}

type rushStage struct {
	jobs    int64
	carried int64 // how many started jobs bring on the rush, until the next stage
	rush    int64 // its jobs
}

func rushEntries() []Entry {
	return []Entry{
		rushing(Entry{
			Name: "ambush", Class: sim.EqualP, Theorem: "Table 1, the non-preemptive lower bound 8/7",
			Summary: "equal jobs; any non-preemptive policy needs 2m",
			Params:  []spec.Param{spec.Int("m", "the optimum", 4, 1, 64)},
		}, ambush),
		rushing(Entry{
			Name: "stream-rush", Class: sim.CommonDeadline, Theorem: ourLowerBound,
			Summary: "one deadline; any non-preemptive policy needs 2m − 1",
			Params:  []spec.Param{spec.Int("m", "the optimum", 4, 2, 32)},
		}, streamRush),
		rushing(Entry{
			Name: "stair-rush", Class: sim.EqualP, Theorem: ourLowerBound,
			Summary: "equal jobs; towards e + 1 for non-preemptive online policies",
			Params: []spec.Param{
				spec.Int("n", "steps, as in staircase", 10, 1, maxStaircase),
				spec.Int("k", "jobs for each job of staircase", 10, 1, sim.MaxJobs/2),
				spec.Int("p", "ticks of a job; one of a single tick is never carried", 20, 2, 1_000_000),
			},
			Check: checkStairRush,
		}, stairRush),
	}
}

// ambush leaves just under 2p ticks free on each of m machines. Offline, a job of the rush costs its machine less than that.
func ambush(values spec.Values) (rushPlan, int64) {
	m := values.Int("m")
	p, each := 2*m, 4*m
	return rushPlan{stages: []rushStage{{m * each, m, m}}, size: p, deadline: (each+2)*p - 1, lastRush: sim.MaxTime}, m
}

// streamRush keeps m machines busy. Offline, one of them can take the whole last stage, and the others the rush.
func streamRush(values spec.Values) (rushPlan, int64) {
	m := values.Int("m")
	p, n := 2*m, 4*m*m
	stages := slices.Repeat([]rushStage{{m, m, m - 1}}, int(n))
	return rushPlan{stages: stages, size: p, gap: p, deadline: (n + m) * p, lastRush: n * p, lastsToDeadline: true}, m
}

// stairRush is staircase with k jobs in a row for each unit job, and with the free time of ambush.
func stairRush(values spec.Values) (rushPlan, int64) {
	n, k, p := values.Int("n"), values.Int("k"), values.Int("p")
	plan := rushPlan{size: p, gap: k * p, deadline: (n*k+2)*p - 1, lastRush: sim.MaxTime}
	optima, _, _ := staircase.Optima(n)
	theta := staircase.Carried(n, k, p)
	for t, m := range optima {
		floor := new(big.Int).Mul(theta.Num(), big.NewInt(-m))
		floor.Div(floor, theta.Denom()) // of −θ·m, and so minus the ceiling of θ·m
		plan.stages = append(plan.stages, rushStage{k * staircase.Step(n, int64(t)), -floor.Int64(), m})
	}
	return plan, optima[n-1]
}

func checkStairRush(values spec.Values) error {
	n := values.Int("n")
	optima, _, jobs := staircase.Optima(n)
	most := (sim.MaxJobs - optima[n-1]) / jobs
	if most < 1 {
		return badKey(values, "n", fmt.Sprintf("fewer steps, so that there are at most %d jobs", sim.MaxJobs))
	}
	if values.Int("k") > most {
		return badKey(values, "k", fmt.Sprintf("1 to %d at this n, so that there are at most %d jobs", most, sim.MaxJobs))
	}
	return nil
}

func rushing(entry Entry, planFor func(spec.Values) (plan rushPlan, optimum int64)) Entry {
	entry.Hard = true
	entry.Adversary = func(values spec.Values) Adversary {
		plan, optimum := planFor(values)
		return Adversary{Optimum: int(optimum), NonPreemptiveOnly: true, Source: func() sim.Source { return &rush{rushPlan: plan} }}
	}
	return entry
}

type rush struct {
	numbering
	rushPlan
	played     int // stages
	unfinished []sim.JobID
	due, over  bool // the rush is the next act, or was the last
}

func (r *rush) Next(run sim.View) (int64, bool) {
	if r.due = !r.over && r.played > 0 && run.Now() < r.lastRush && r.carries(run, r.stages[r.played-1].carried); r.due {
		return run.Now() + 1, true
	}
	return int64(r.played) * r.gap, !r.over && r.played < len(r.stages)
}

// carries reports whether that many jobs will still hold a machine at the next tick.
func (r *rush) carries(run sim.View, count int64) bool {
	if int64(run.Opened()) < count {
		return false
	}
	r.unfinished = slices.DeleteFunc(r.unfinished, func(id sim.JobID) bool { return run.Remaining(id) == 0 })
	for _, id := range r.unfinished {
		if run.Started(id) && run.Remaining(id) > 1 {
			count--
		}
	}
	return count <= 0
}

func (r *rush) Release(run sim.View) []sim.Task {
	now := run.Now()
	if r.over = r.due; r.over {
		end := now + r.size
		if r.lastsToDeadline {
			end = r.deadline
		}
		return r.release(r.stages[r.played-1].rush, job(now, end-now, end))
	}
	batch := r.release(r.stages[r.played].jobs, job(now, r.size, r.deadline))
	for _, task := range batch {
		r.unfinished = append(r.unfinished, task.ID)
	}
	r.played++
	return batch
}
