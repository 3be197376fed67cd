package policies

import (
	"math/big"

	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func pacedEntries() []Entry {
	return []Entry{{
		Name: "equal-p-lean", Class: sim.EqualP, Theorem: proofOf("equal-p-lean"),
		Summary: "EDF on 2m − 1 machines",
		Told:    func(_ spec.Values, m int) sim.Plan { return fixedEDF(max(ceilTimes(whole(2), m)-1, 0)) },
		Formula: "2", Bound: constant(2),
	}, {
		Name: "equal-p-np-paced", Class: sim.EqualP, NonPreemptive: true, Theorem: proofOf("paced"),
		Summary: "start m jobs in every p ticks, and any without laxity",
		Told:    func(_ spec.Values, m int) sim.Plan { return pacedEDF(m, nil) },
		Formula: "2", Bound: constant(2),
	}, {
		Name: "equal-p-np-paced-online", Class: sim.EqualP, NonPreemptive: true, AgainstPreemptive: true, Theorem: proofOf("paced"),
		Summary: "equal-p-np-paced with ⌈e·ρ(t)⌉ in place of m",
		Online:  func(spec.Values) sim.Plan { return pacedEDF(0, euler()) },
		Formula: "e + 1", Bound: func(spec.Values, int) *big.Rat { return sum(euler(), whole(1)) },
	}}
}

// pacedEDF earns pace units of credit a tick, or with a scale ⌈scale·ρ(t)⌉, and saves none. A job starts, and
// costs its p, when there is credit or it has no laxity. The least laxity goes first, which on equal jobs is EDF.
func pacedEDF(pace int, scale *big.Rat) sim.Plan {
	return sim.Plan{Name: "paced", Sizing: sim.OnDemand, NonPreemptive: true, Rule: func(pool *sim.Pool) sim.Policy {
		p := &paced{dispatcher: dispatcher{pool: pool}, pace: max(int64(pace), 1)}
		if scale != nil {
			p.density = optimum.NewDensityContext(pool.Context(), scale)
		}
		return p
	}}
}

type paced struct {
	dispatcher
	density *optimum.Density // nil if the policy is told m
	pace    int64
	// In the tick since, the credit is pace − debt.
	since int64
	debt  wide.Uint
}

func (p *paced) Release(batch []sim.Task) {
	p.payDebt() // at the old pace
	for _, task := range batch {
		p.enqueue(task.ID, task.Deadline-task.Processing)
		if p.density != nil {
			p.density.Add(task.Job)
		}
	}
	if p.density != nil {
		p.pace = max(p.pace, int64(p.density.Machines()))
	}
}

func (p *paced) payDebt() {
	earned := wide.Mul(p.pace, p.pool.Now()-p.since)
	if earned.Cmp(p.debt) > 0 {
		earned = p.debt
	}
	p.since, p.debt = p.pool.Now(), p.debt.Sub(earned)
}

func (p *paced) Decide() {
	p.payDebt()
	for p.waiting.Len() > 0 {
		first, _ := p.waiting.Min()
		untilCredit, _ := p.debt.DivMod(p.pace)
		if wait := min(untilCredit, p.pool.Laxity(first)); wait > 0 {
			p.pool.WakeAt(p.since + wait)
			return
		}
		p.waiting.Remove(first)
		p.debt = p.debt.Add(wide.From(p.pool.Task(first).Processing))
		startOnDemand(p.pool, first)
	}
}
