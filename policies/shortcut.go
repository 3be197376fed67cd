package policies

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/sim"
)

// Shortcut returns a test of whether a Fixed plan would miss none of the jobs on that many machines. It needs no run, and serves
// one goroutine. It knows only plans whose Rule builds the policy of NonPreemptiveEDF or of Budgets, and not always the latter.
func Shortcut(plan sim.Plan, jobs []sim.Job) func(ctx context.Context, machines int) (suffices, known bool) {
	applies := !plan.Whole
	placer := sync.OnceValue(func() *placer { return newPlacer(jobs) })
	byRelease := sync.OnceValue(func() []sim.Job {
		sorted := slices.Clone(jobs)
		sortByRelease(sorted)
		return sorted
	})
	return func(ctx context.Context, machines int) (suffices, known bool) {
		if !applies {
			return false, false
		}
		plan.Machines = machines
		switch builtBy(ctx, plan).(type) {
		case *budgets:
			if !plan.NonPreemptive {
				return placer().suffices(ctx, machines)
			}
		case *nonPreemptiveEDF:
			return startInTime(ctx, byRelease(), machines), ctx.Err() == nil
		}
		applies = false
		return false, false
	}
}

// builtBy has the plan build its policy, in a run without jobs. It returns nil if that fails.
// A mark in the plan would not be safe, since a program may copy a plan and replace its Rule.
func builtBy(ctx context.Context, plan sim.Plan) (policy sim.Policy) {
	rule := plan.Rule
	plan.Rule = func(pool *sim.Pool) sim.Policy {
		policy = rule(pool)
		return sim.DecideFunc(func() {})
	}
	if _, err := sim.Run(ctx, plan, sim.List(nil), sim.Options{}); err != nil {
		return nil
	}
	return policy
}

func sortByRelease(jobs []sim.Job) {
	slices.SortStableFunc(jobs, func(a, b sim.Job) int { return cmp.Compare(a.Release, b.Release) })
}

// startInTime reports whether NonPreemptiveEDF starts each job by its latest start. They are in order of release.
func startInTime(ctx context.Context, jobs []sim.Job, machines int) bool {
	var waiting minheap.Heap[int] // by deadline, then by index
	free := make(minheap.Heap[int], min(machines, len(jobs)))
	var now int64
	for started, released := 0, 0; started < len(jobs); started++ {
		if len(free) == 0 || started%1024 == 0 && ctx.Err() != nil {
			return false
		}
		now = max(now, free[0].Major, jobs[started].Release)
		for ; released < len(jobs) && jobs[released].Release <= now; released++ {
			waiting.Push(minheap.Entry[int]{Key: minheap.Key{Major: jobs[released].Deadline, Minor: int64(released)}})
		}
		job := jobs[waiting.Pop().Minor]
		if now+job.Processing > job.Deadline {
			return false
		}
		free.ReplaceMin(minheap.At(now+job.Processing, 0))
	}
	return true
}
