package policies

import (
	"fmt"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// Fixed is a pool of that many machines under one rule. They open whether or not a job reaches them.
func Fixed(name string, rule sim.Rule, machines int) sim.Plan {
	return sim.Plan{Name: name, Rule: rule, Sizing: sim.Fixed, Machines: machines}
}

// Split hands each job, at its release, to the pool whose index route returns.
func Split(route func(job sim.Job) int, plans ...sim.Plan) sim.Plan {
	return sim.Plan{Name: "split", Rule: func(pool *sim.Pool) sim.Policy {
		pools := make([]*sim.Pool, len(plans))
		for i, plan := range plans {
			pools[i] = pool.Spawn(plan)
		}
		return router(func(batch []sim.Task) {
			for _, task := range batch {
				to := route(task.Job)
				if to < 0 || to >= len(pools) {
					pool.Fail(fmt.Errorf("the job %v is routed to pool %d; expected 0 to %d", task.Job, to, len(pools)-1))
				}
				pool.Hand(task.ID, pools[to])
			}
		})
	}}
}

// SplitByTightness sends α-loose jobs, those with p ≤ α(d − r), to one pool and α-tight jobs to another.
func SplitByTightness(alpha spec.Ratio, loose, tight sim.Plan) sim.Plan {
	return Split(func(job sim.Job) int {
		if job.Processing <= alpha.Floor(job.Window()) {
			return 0
		}
		return 1
	}, named("loose", loose), named("tight", tight))
}

// named puts a pool's role before its name.
func named(role string, plan sim.Plan) sim.Plan {
	plan.Name = role + ": " + plan.Name
	return plan
}

// A router is a policy that hands on every job at its release, and so has nothing to decide.
type router func(batch []sim.Task)

func (r router) Release(batch []sim.Task) { r(batch) }
func (router) Remove(sim.Task)            {}
func (router) Decide()                    {}
