package sim

import (
	"context"
	"fmt"

	"github.com/machmin/machmin/internal/panics"
)

// Run plays the plan against the source until no job and no event is left. The
// same plan and jobs give the same result. A missed deadline is a result; an
// illegal move (a *Fault where it concerns a job) or a panic is an error.
func Run(ctx context.Context, plan Plan, source Source, options Options) (*Result, error) {
	e := &engine{source: source, options: options}
	if plan.Whole {
		e.whole = &WholeJobs{} // each of width 1, with its true length as its estimate
	}
	return run(ctx, plan, e)
}

func run(ctx context.Context, plan Plan, e *engine) (result *Result, err error) {
	settings := e.options.Settings
	if err := settings.Validate(); err != nil {
		return nil, err
	}
	if e.whole != nil && !settings.IsPlain() {
		return nil, settingsErrorf("whole jobs have no speed, overhead or rule for late jobs")
	}
	e.ctx, e.now, e.parts, e.overhead = ctx, -1, settings.Parts(), settings.Overhead*settings.Parts()
	e.scales = e.parts != settings.partsPerWork()
	if e.options.Observer != nil {
		e.observe = e.options.Observer.Observe
	}
	defer func() {
		if cause := recover(); cause != nil {
			result, err = nil, e.explainPanic(cause)
		}
	}()
	if fixed, ok := e.source.(*list); ok {
		e.jobs.slotOf = make([]slot, 0, len(fixed.jobs))
	}
	e.askSource()
	if e.now = e.events.nextRelease; e.now == never {
		e.now = 0
	}
	e.spawn(plan, nil)
	for more := true; more && e.err == nil; {
		if more = e.step(); ctx.Err() != nil { // at every instant, since each may be slow
			return nil, context.Cause(ctx)
		}
	}
	if e.err != nil {
		return nil, e.err
	}
	result = e.result()
	result.Randomized = e.randomized
	return result, nil
}

// maxIdleActs is how often in a row a source may act while there is no job to watch.
const maxIdleActs = 1_000_000

type engine struct {
	ctx     context.Context
	source  Source
	options Options
	whole   *WholeJobs // nil unless the plan is Whole
	observe func(Event)
	watch   *watch // nil but for Blockers

	parts, overhead int64 // the parts in a tick, and in the overhead
	scales          bool  // the speed is not 1

	now    int64
	events eventQueue
	jobs   jobTable
	pools  []*Pool
	due    []*Pool // to be called in this instant, oldest first
	acting *Pool   // whose policy has control
	moved  []slot  // jobs started, stopped or handed over in this instant

	lastNews, lastDeadline int64 // when a job last came or left, and the latest deadline so far
	futile, idleInstants   int   // held against maxFutilePreemptions and maxIdleInstants

	wakeUps    int // asked for since a job last came or left
	idleActs   int // of the source, since it last saw an active job
	counters   counters
	randomized bool
	err        error
}

// step plays one instant, and reports whether the run goes on.
func (e *engine) step() bool {
	next := e.events.first()
	if next.time == never {
		return false
	}
	for e.now = next.time; next.time == e.now; next = e.events.first() {
		e.events.remove(next)
		e.apply(next)
	}
	// A pool hands jobs only to younger pools, so one pass serves all.
	for i := 0; i < len(e.due) && e.err == nil; i++ {
		e.due[i].handleEvents()
	}
	e.due = e.due[:0]
	e.commitMoves()
	e.closeInstant()
	e.askSource()
	if e.whole != nil || e.options.Settings.Late == LateFinish {
		e.refuseStranded()
	}
	if e.options.EveryTick && e.jobs.active() > 0 {
		e.events.set(event{time: e.now + 1, kind: tick})
	}
	return !e.options.StopAtMiss || len(e.counters.misses) == 0
}

func (e *engine) apply(event event) {
	switch event.kind {
	case completion:
		e.depart(event.subject, true)
	case expiry:
		e.expire(event.subject)
	case llfChange:
		e.pools[event.subject].advanceLLF()
	case release:
		e.letSourceAct()
	case wakeUp:
		e.pools[event.subject].wake()
	case tick:
		for _, pool := range e.pools {
			e.call(pool)
		}
	}
}

// depart ends a job that completed or is dropped.
func (e *engine) depart(s slot, completed bool) {
	job := &e.jobs.slots[s]
	pool := job.pool
	if completed {
		e.recordCompletion(job)
	} else if job.machine != noMachine {
		e.emit(JobStopped, job.ID, pool, job.machine)
	}
	if job.machine != noMachine {
		e.recordSlice(job)
		pool.vacate(job)
	}
	e.wakeUps, e.lastNews = 0, e.now
	pool.departed = append(pool.departed, job.Task)
	pool.forget(job)
	e.jobs.remove(s)
	e.call(pool)
}

// call queues the pool, so that its policy is called in this instant.
func (e *engine) call(pool *Pool) {
	if pool.isDue {
		return
	}
	pool.isDue = true
	e.due = append(e.due, pool)
	for i := len(e.due) - 1; i > 0 && e.due[i-1].index > pool.index; i-- {
		e.due[i-1], e.due[i] = pool, e.due[i-1]
	}
}

// commitMoves records what the policies decided. Only the net move of an instant
// counts: to stop a job and start it again on its machine is no preemption.
func (e *engine) commitMoves() {
	for _, s := range e.moved {
		job := &e.jobs.slots[s]
		job.moved = false
		if job.hasLostMachine() {
			e.preempt(job)
		}
		if job.pool.llf != nil {
			e.events.cancel(expiry, s)
			continue
		}
		if job.machine != noMachine && job.ranIn == nil {
			if job.started && (job.lastPool != job.pool.index || job.ranOn != job.machine) {
				e.counters.migrations++
			}
			job.ranIn, job.lastPool, job.ranOn, job.since, job.started = job.pool, job.pool.index, job.machine, e.now, true
		}
		e.setNextEvent(s)
	}
	for i := 0; e.observe != nil && i < len(e.moved); i++ { // after all stops, so that no machine seems to have two jobs
		if job := &e.jobs.slots[e.moved[i]]; job.ranIn != nil && job.since == e.now {
			e.emit(JobStarted, job.ID, job.pool, job.machine)
		}
	}
	e.moved = e.moved[:0]
}

func (e *engine) preempt(job *jobState) {
	if job.ranIn.plan.NonPreemptive {
		e.refuse(job.ID, "is preempted by a non-preemptive policy")
	}
	e.counters.preemptions++
	e.recordSlice(job)
	e.emit(JobStopped, job.ID, job.ranIn, job.ranOn)
	job.remaining, job.ranIn = job.remainingAt(e.now), nil
	if e.overhead > 0 {
		e.chargeOverhead(job)
	}
}

func (e *engine) noteMove(s slot) {
	if job := &e.jobs.slots[s]; !job.moved {
		job.moved = true
		e.moved = append(e.moved, s)
	}
}

// refuse ends the run for an illegal move with a job.
func (e *engine) refuse(id JobID, problem string) {
	if e.err == nil {
		e.err = &Fault{Job: id, Time: e.tick(), Problem: problem}
	}
}

// fail ends the run for any other cause.
func (e *engine) fail(cause error) {
	if e.err == nil {
		e.err = fmt.Errorf("at time %d, %w", e.tick(), cause)
	}
}

// abort is the panic of Pool.Fail and of an illegal move. It unwinds the policy,
// which might otherwise repeat the refused move for ever.
type abort struct{}

func (e *engine) explainPanic(cause any) error {
	if _, deliberate := cause.(abort); !deliberate {
		e.fail(panics.Error(cause))
	}
	return e.err
}
