package policies

import (
	"math/big"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func commonDeadlineGrowEntry() Entry {
	return Entry{
		Name: "common-deadline-grow", Class: sim.CommonDeadline, Theorem: proofOf("common-deadline-grow"),
		Summary: "LLF in one pool of ⌈e·m(t)⌉ machines",
		Online:  func(spec.Values) sim.Plan { return growLLF(euler()) },
		Formula: "e", Bound: func(spec.Values, int) *big.Rat { return euler() },
	}
}

// growLLF runs LLF on ⌈scale·m(t)⌉ machines.
func growLLF(scale *big.Rat) sim.Plan {
	return sim.Plan{Name: "llf", Sizing: sim.Online, Rule: func(pool *sim.Pool) sim.Policy {
		return &growingLLF{Policy: LLF(pool), pool: pool, scale: scale, released: preemptiveTracker(pool)}
	}}
}

type growingLLF struct {
	sim.Policy
	pool     *sim.Pool
	scale    *big.Rat
	released tracker
	optimum  int
}

func (g *growingLLF) Release(batch []sim.Task) {
	g.Policy.Release(batch)
	for _, task := range batch {
		g.released.Add(task.Job)
	}
	m, err := g.released.Optimum()
	if err != nil {
		failTracking(g.pool, err)
	}
	if m > g.optimum {
		g.optimum = m
		g.pool.Open(ceilTimes(g.scale, m) - g.pool.Machines())
	}
}
