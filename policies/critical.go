package policies

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// criticalAndSafe is the algorithm of Section 6. A job is critical for as long
// as its remaining work is above α(d − t); then its residue goes to the safe
// pool. At each release time the critical jobs are put into chains, and each
// chain is dealt over μ groups. A group holds one machine and runs its earliest deadline.
func criticalAndSafe(alpha spec.Ratio, safe sim.Plan) sim.Plan {
	return sim.Plan{Name: "critical", Sizing: sim.OnDemand, Rule: func(pool *sim.Pool) sim.Policy {
		return newCritical(pool, alpha, safe)
	}}
}

type critical struct {
	timers // when each running job becomes safe; a waiting job only gets tighter
	safe   *sim.Pool
	alpha  spec.Ratio
	// windowPerLaxity is 1/(1−α). A job with laxity ℓ is safe once d − t ≤ ℓ/(1−α).
	windowPerLaxity spec.Ratio

	released   int
	deadlines  minheap.Indexed[sim.JobID]
	latest     int64 // no deadline is after it
	regroupDue bool
	chains     chains
	behind     map[sim.JobID]sim.JobID // the next job of the same group
	promoted   []sim.JobID             // to the head of their groups, in this instant
	jobs       []sim.Task
	heads      []sim.JobID
}

func newCritical(pool *sim.Pool, alpha spec.Ratio, safe sim.Plan) *critical {
	num, den := alpha.Fraction()
	return &critical{
		timers: timers{pool: pool}, safe: pool.Spawn(named("safe", safe)),
		alpha: alpha, windowPerLaxity: spec.NewRatio(den, den-num),
		behind: map[sim.JobID]sim.JobID{},
	}
}

func (c *critical) Release(batch []sim.Task) {
	c.released += len(batch)
	c.regroupDue = true
	for _, task := range batch {
		if c.safeFrom(task.ID) <= task.Release {
			c.pool.Hand(task.ID, c.safe)
			continue
		}
		c.deadlines.Set(task.ID, minheap.Key{Major: task.Deadline})
		c.latest, c.promoted = max(c.latest, task.Deadline), append(c.promoted, task.ID)
	}
}

// Remove is called only for the heads of groups, since by Lemma 13 no critical job expires. With an overhead any job may.
func (c *critical) Remove(task sim.Task) {
	c.regroupDue = c.regroupDue || !c.times.Has(task.ID)
	c.timers.Remove(task)
	c.promoteNext(task.ID)
}

func (c *critical) Decide() {
	for id, ok := c.nextDue(); ok; id, ok = c.nextDue() {
		c.pool.Hand(id, c.safe)
		c.promoteNext(id)
	}
	if c.regroupDue && (len(c.behind) > 0 || c.chainsMayBeLong()) {
		c.regroup()
	} else {
		for _, id := range c.promoted {
			c.start(id)
		}
	}
	c.regroupDue, c.promoted = false, c.promoted[:0]
	c.wakeForNext()
}

func (c *critical) promoteNext(head sim.JobID) {
	c.deadlines.Remove(head)
	if next, ok := c.behind[head]; ok {
		c.promoted = append(c.promoted, next)
	}
}

// chainsMayBeLong reports whether a chain could have more than μ jobs. If none has, each job is a group of its own.
// Along a chain the windows d − t shrink by the factor 1 − α at least, so over μ + 1 jobs by more than |J(t)|².
func (c *critical) chainsMayBeLong() bool {
	if c.deadlines.Len() == 0 {
		return false
	}
	_, first := c.deadlines.Min()
	now, jobs := c.pool.Now(), int64(c.released)
	return wide.Mul(max(first.Major-now, 0), jobs*jobs).Cmp(wide.From(max(c.latest-now, 1))) < 0
}

// safeFrom is when a job becomes safe if it runs from now on. A late job never does.
func (c *critical) safeFrom(id sim.JobID) int64 {
	laxity := c.pool.Laxity(id)
	if laxity < 0 {
		return sim.MaxTime + 1
	}
	return c.pool.Task(id).Deadline - c.windowPerLaxity.Floor(laxity)
}

func (c *critical) start(id sim.JobID) {
	startOnDemand(c.pool, id)
	c.add(id, c.safeFrom(id))
}

// regroup costs O(a log a) for a critical jobs.
func (c *critical) regroup() {
	c.jobs = c.pool.AppendActive(c.jobs[:0])
	slices.SortFunc(c.jobs, func(a, b sim.Task) int {
		return cmp.Or(cmp.Compare(b.Deadline, a.Deadline), cmp.Compare(a.ID, b.ID))
	})
	if len(c.jobs) > 0 {
		c.latest = c.jobs[0].Deadline
	}
	groups := groupsPerChain(c.alpha, c.released)
	clear(c.behind)
	c.heads = c.heads[:0]
	for _, chain := range c.chains.build(c.pool, c.jobs) {
		for i, id := range chain {
			if i >= groups {
				c.behind[id] = chain[i-groups]
			}
			if i >= len(chain)-groups {
				c.heads = append(c.heads, id)
			} else if c.pool.Running(id) {
				c.pool.Stop(id)
				c.times.Remove(id)
			}
		}
	}
	for _, head := range c.heads {
		if !c.pool.Running(head) {
			c.start(head)
		}
	}
}
