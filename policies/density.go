package policies

import (
	"math/big"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
)

// followDensity runs a rule on ⌈scale·ρ(t)⌉ machines, where ρ(t) is the density
// of the jobs that have reached the pool (Section 4.1).
func followDensity(name string, rule sim.Rule, scale *big.Rat) sim.Plan {
	return sim.Plan{Name: name, Sizing: sim.Online, Rule: func(pool *sim.Pool) sim.Policy {
		return &densityFollower{rule(pool), pool, optimum.NewDensityContext(pool.Context(), scale)}
	}}
}

type densityFollower struct {
	sim.Policy
	pool    *sim.Pool
	density *optimum.Density
}

func (d *densityFollower) Release(batch []sim.Task) {
	for _, task := range batch {
		d.density.Add(task.Job)
	}
	d.pool.Open(d.density.Machines() - d.pool.Machines())
	d.Policy.Release(batch)
}
