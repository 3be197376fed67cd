package sim

import (
	"context"
	"errors"
	"fmt"

	"github.com/machmin/machmin/internal/panics"
	"github.com/machmin/machmin/internal/wide"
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

// askSource asks only at whole ticks, so that an adversary keeps its own unit of time. A list has nothing to see.
func (e *engine) askSource() {
	if _, fixed := e.source.(*list); e.scales && !fixed && e.now > 0 && e.now%e.parts != 0 {
		e.events.set(event{time: (e.tick() + 1) * e.parts, kind: look})
		return
	}
	time, ok := e.source.Next(view{e})
	switch {
	case !ok:
		time = never
	case time <= e.tick() || time > MaxTime:
		e.fail(fmt.Errorf("the next release is at %d; expected a time from %d to 2^60", time, e.tick()+1))
	case e.scales && time > MaxTime/e.parts:
		e.fail(e.options.Settings.pastLimit())
	default:
		time *= e.parts
	}
	e.events.nextRelease = time
}

// tick is the tick in which the present part lies.
func (e *engine) tick() int64 {
	if !e.scales || e.now < 0 {
		return e.now
	}
	return e.now / e.parts
}

func (e *engine) letSourceAct() {
	batch := e.source.Release(view{e})
	e.jobs.makeRoom(len(batch))
	for _, task := range batch {
		e.admit(task)
	}
	if e.jobs.active() > 0 {
		e.idleActs = 0
	} else if e.idleActs++; e.idleActs > maxIdleActs {
		e.fail(errors.New("the source acts for ever, though it releases nothing and no job is left; it must stop asking to be woken"))
	}
}

func (e *engine) admit(task Task) {
	switch err := task.Validate(); {
	case err != nil:
		e.refuse(task.ID, "is not valid: "+err.Error())
	case task.Release != e.tick():
		e.refuse(task.ID, fmt.Sprintf("is released, though its release is %d", task.Release))
	case task.ID < 0 || task.ID >= MaxJobs:
		e.refuse(task.ID, fmt.Sprintf("is past the limit of %d jobs", MaxJobs))
	case e.jobs.find(task.ID) != unreleased:
		e.refuse(task.ID, "is released twice")
	case e.scales && e.options.Settings.Validate(task.Job) != nil:
		e.fail(e.options.Settings.pastLimit())
	default:
		e.add(task)
	}
}

func (e *engine) add(task Task) {
	if e.scales {
		task.Job = e.options.Settings.InParts(task.Job)
	}
	e.counters.released++
	e.counters.work = e.counters.work.Add(wide.From(task.Processing))
	e.wakeUps, e.lastNews, e.lastDeadline = 0, e.now, max(e.lastDeadline, task.Deadline)
	s := e.jobs.add(task)
	e.emit(JobReleased, task.ID, e.pools[0], noMachine)
	if e.whole != nil {
		e.hideLength(s)
	}
	if job := &e.jobs.slots[s]; task.Laxity() < 0 { // the machines are too slow for it
		job.pool = e.pools[0]
		if e.recordMiss(job); e.options.Settings.Late == LateDrop {
			e.recordLostWork(job, task.Processing)
			e.jobs.remove(s)
			return
		}
	}
	e.pools[0].receive(s)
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
