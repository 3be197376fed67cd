package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/machmin/machmin/internal/grow"
	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/sim/internal/laxity"
)

// A Pool is a set of machines with the jobs that were given to it, and a
// policy's handle on both. Any method that names a job which is not active in
// this pool, and any illegal move, ends the run at once.
type Pool struct {
	engine  *engine
	plan    Plan
	policy  Policy
	index   int32
	parent  int
	created int64
	spawned int64 // pools
	random  *rand.Rand

	machines   machines
	busy, peak int
	missed     int
	active     []Task
	slots      []slot // of active
	wakeTimes  minheap.Heap[int64]
	lastAsked  int64         // the last wake-up asked for, which policies tend to repeat
	llf        *laxity.Queue // set by DelegateLLF

	// What the policy has yet to hear of.
	isDue    bool
	arrived  []Task
	departed []Task

	received []Job
	schedule Schedule
}

// Now is the current time.
func (p *Pool) Now() int64 { return p.engine.now }

// Settings are those of the run.
func (p *Pool) Settings() Settings { return p.engine.options.Settings }

// Machines counts the machines that the pool has opened.
func (p *Pool) Machines() int { return p.machines.opened }

// Idle counts the opened machines that have no job.
func (p *Pool) Idle() int { return p.machines.opened - p.busy }

// Active returns the pool's unfinished jobs in order of release, then of row,
// so a stable sort of it breaks ties as every built-in rule does. The slice is
// the caller's. It costs O(n log n); AppendActive is the quick way.
func (p *Pool) Active() []Task {
	tasks := slices.Clone(p.active)
	slices.SortFunc(tasks, func(a, b Task) int { return cmp.Or(cmp.Compare(a.Release, b.Release), cmp.Compare(a.ID, b.ID)) })
	return tasks
}

// AppendActive appends the pool's unfinished jobs to tasks, in no order that a policy may rely on.
func (p *Pool) AppendActive(tasks []Task) []Task { return append(tasks, p.active...) }

// Pending counts the pool's unfinished jobs.
func (p *Pool) Pending() int { return len(p.active) }

// Task returns an active job as it was when it reached this pool.
func (p *Pool) Task(id JobID) Task { return p.engine.jobs.slots[p.slotOf(id)].Task }

// Remaining is the work that a job has left, with the overhead of a stop in this instant.
// For a whole job it is what is left of its estimate.
func (p *Pool) Remaining(id JobID) int64 {
	if p.engine.whole != nil {
		return p.engine.jobs.slots[p.slotOf(id)].estimateLeft(p.Now())
	}
	remaining, _ := p.state(p.slotOf(id))
	return remaining
}

// Laxity is how much longer a job can wait. It stays the same while the job runs, and is negative for a late job.
func (p *Pool) Laxity(id JobID) int64 { return p.Task(id).Deadline - p.Now() - p.Remaining(id) }

// Running reports whether a job has a machine.
func (p *Pool) Running(id JobID) bool {
	_, running := p.state(p.slotOf(id))
	return running
}

// Fail ends the run with err. It does not return.
func (p *Pool) Fail(err error) {
	p.engine.fail(err)
	panic(abort{})
}

// Context is that of the run, for a policy that calls a long computation.
func (p *Pool) Context() context.Context { return p.engine.ctx }

// EndIfCancelled ends the run if its context is done, as after Ctrl-C. The engine
// looks only between instants, so this is for a policy that may think long in one call.
func (p *Pool) EndIfCancelled() {
	if e := p.engine; e.ctx.Err() != nil {
		e.err = context.Cause(e.ctx)
		panic(abort{})
	}
}

func (p *Pool) refuse(id JobID, problem string) {
	p.engine.refuse(id, problem)
	panic(abort{})
}

func (p *Pool) slotOf(id JobID) slot {
	s := p.engine.jobs.find(id)
	switch {
	case s == unreleased:
		p.refuse(id, "is not released")
	case s == gone:
		p.refuse(id, "has already completed or been dropped")
	case p.engine.jobs.slots[s].pool != p:
		p.refuse(id, fmt.Sprintf("is not in pool %q", p.plan.Name))
	}
	return s
}

func (p *Pool) state(s slot) (remaining int64, running bool) {
	job := &p.engine.jobs.slots[s]
	if p.llf != nil {
		return p.llf.State(s, p.Now())
	}
	remaining = job.remainingAt(p.Now())
	if job.hasLostMachine() {
		remaining += p.engine.overhead
	}
	return remaining, job.machine != noMachine
}

func (e *engine) spawn(plan Plan, parent *Pool) *Pool {
	pool := &Pool{engine: e, plan: plan, index: int32(len(e.pools)), parent: -1, created: e.now}
	if parent != nil {
		pool.parent = int(parent.index)
		pool.plan.NonPreemptive = plan.NonPreemptive || parent.plan.NonPreemptive
		pool.plan.Seed = parent.nextSeed()
	}
	if plan.Whole || e.whole != nil {
		pool.checkWhole(parent)
		pool.plan.NonPreemptive = true
	}
	if plan.Rule == nil {
		pool.Fail(errors.New("a plan has no rule"))
	}
	e.pools = append(e.pools, pool)
	pool.reserve(plan.Machines)
	e.acting = pool
	if pool.policy = plan.Rule(pool); pool.policy == nil {
		pool.Fail(fmt.Errorf("the rule of pool %q returns no policy", plan.Name))
	}
	e.acting = parent
	return pool
}

// receive makes the job this pool's. Its policy hears of it in this instant.
func (p *Pool) receive(s slot) {
	job := &p.engine.jobs.slots[s]
	if p.plan.Sizing != Fixed && p.engine.whole == nil {
		// A pool that sizes itself needs jobs that some number of machines can meet.
		job.Deadline = max(job.Deadline, job.Release+job.Processing)
	}
	job.pool, job.place = p, int32(len(p.active))
	p.active, p.slots = append(grow.Room(p.active, 1), job.Task), append(p.slots, s)
	p.arrived = append(p.arrived, job.Task)
	p.engine.noteMove(s)
	p.engine.call(p)
}

func (p *Pool) forget(job *jobState) {
	last := len(p.active) - 1
	p.engine.jobs.slots[p.slots[last]].place = job.place
	p.active[job.place], p.slots[job.place] = p.active[last], p.slots[last]
	p.active, p.slots = p.active[:last], p.slots[:last]
}

// handleEvents tells the policy what happened in this instant, and lets it decide.
func (p *Pool) handleEvents() {
	if len(p.arrived) > 1 {
		slices.SortFunc(p.arrived, func(a, b Task) int { return cmp.Compare(a.ID, b.ID) })
	}
	if p.engine.options.RecordPoolJobs && p.plan.Sizing == Fixed {
		for _, task := range p.arrived {
			p.received = append(grow.Room(p.received, 1), task.Job)
		}
	}
	if p.llf != nil {
		p.addArrivalsToLLF()
	}
	p.engine.acting = p
	for _, task := range p.departed {
		p.policy.Remove(task)
	}
	if len(p.arrived) > 0 {
		p.policy.Release(p.arrived)
	}
	p.policy.Decide()
	p.engine.acting = nil
	if p.llf != nil {
		p.settleLLF()
	}
	p.arrived, p.departed, p.isDue = p.arrived[:0], p.departed[:0], false
	p.peak = max(p.peak, p.busy)
}

func (p *Pool) addBusy(change int) {
	p.busy += change
	p.engine.counters.busy += change
}
