package sim

import (
	"cmp"
	"context"
	"slices"
)

// An EventKind says what happened. Its text is the one that a trace has.
type EventKind string

// The kinds of event. In one instant, jobs leave and miss, then come, then machines open, then jobs stop, then start.
const (
	JobReleased    EventKind = "release"
	JobStarted     EventKind = "start"
	JobStopped     EventKind = "stop" // it is preempted, or dropped while it runs
	JobFinished    EventKind = "finish"
	JobMissed      EventKind = "miss" // it can no longer finish in time; for a whole job, it has ended late
	MachinesOpened EventKind = "open"
)

// An Event is what Options.Observer is told.
type Event struct {
	Time    int64
	Kind    EventKind
	Job     JobID // −1 for MachinesOpened
	Pool    int   // its index in Result.Pools
	Machine int   // counted from 0 in the pool; −1 for a release, a miss, or a whole job
	Opened  int   // for MachinesOpened: how many, from Machine up
}

// An Observer is told the events of a run. It is no plain function, so that Options stay comparable.
type Observer interface{ Observe(Event) }

// ObserverFunc makes an Observer of a function.
type ObserverFunc func(Event)

// Observe calls f.
func (f ObserverFunc) Observe(event Event) { f(event) }

func (e *engine) emit(kind EventKind, job JobID, pool *Pool, machine int) {
	if e.observe != nil {
		e.tell(kind, job, pool, machine)
	}
}

// tell is apart from emit so that emit is inlined, and costs a run without an observer no call.
func (e *engine) tell(kind EventKind, job JobID, pool *Pool, machine int) {
	if e.whole != nil {
		machine = noMachine
	}
	e.observe(Event{Time: e.now, Kind: kind, Job: job, Pool: int(pool.index), Machine: machine})
}

// A Blocker is a job that ran for so long while another waited.
type Blocker struct {
	Job  JobID
	Time int64
}

// maxBlockerSteps limits the cost of Blockers under the closed form of LLF, which visits every active job at each change.
const maxBlockerSteps = 5_000_000

// Blockers plays a run again up to its first miss, which must be that of the given job. It returns the jobs that ran in the pool
// of the miss while that job waited, longest first, then by row. Under DelegateLLF known is false if that would cost
// too much; with Options.EveryTick it is always true. Only a Whole plan uses the widths and estimates of the jobs.
func Blockers(ctx context.Context, plan Plan, jobs WholeJobs, options Options, job JobID) (blockers []Blocker, known bool, err error) {
	w := &watch{job: job, startedAt: map[inPool]int64{}, ran: map[inPool]int64{}}
	options = Options{StopAtMiss: true, EveryTick: options.EveryTick, Settings: options.Settings}
	e := &engine{source: List(jobs.Jobs), options: options, watch: w, observe: w.observe}
	w.engine = e
	if plan.Whole {
		e.whole = &jobs
	}
	if _, err := run(ctx, plan, e); err != nil || w.steps > maxBlockerSteps {
		return nil, false, err
	}
	for _, pool := range e.pools {
		for _, s := range pool.slots {
			if other := &e.jobs.slots[s]; other.ranIn != nil {
				w.endSlice(inPool{other.ID, int(pool.index)})
			}
		}
	}
	for other, time := range w.ran {
		if other.pool == w.missedIn && time > 0 {
			blockers = append(blockers, Blocker{other.job, time})
		}
	}
	slices.SortFunc(blockers, func(a, b Blocker) int { return cmp.Or(cmp.Compare(b.Time, a.Time), cmp.Compare(a.Job, b.Job)) })
	return blockers, true, nil
}

// A watch times all jobs by a clock that runs only while one job waits.
type watch struct {
	engine         *engine
	job            JobID
	waits, missed  bool
	missedIn       int
	now, waited    int64
	startedAt, ran map[inPool]int64
	steps          int
}

type inPool struct {
	job  JobID
	pool int
}

func (w *watch) observe(e Event) {
	if w.waits {
		w.waited += e.Time - w.now
	}
	w.now = e.Time
	if e.Job == w.job && !w.missed {
		w.waits, w.missed, w.missedIn = e.Kind == JobReleased || e.Kind == JobStopped, e.Kind == JobMissed, e.Pool
	}
	switch key := (inPool{e.Job, e.Pool}); {
	case w.waited == 0 || w.engine.pools[e.Pool].llf != nil: // a start that is not noted is at 0
	case e.Kind == JobStarted:
		w.startedAt[key] = w.waited
	case e.Kind == JobStopped || e.Kind == JobFinished:
		w.endSlice(key)
	}
}

func (w *watch) endSlice(key inPool) {
	w.ran[key] += w.waited - w.startedAt[key]
	delete(w.startedAt, key)
}

// followLLF covers the time up to now in a delegated pool, whose starts and stops are no events.
func (w *watch) followLLF(p *Pool) {
	jobs := &p.engine.jobs
	s := jobs.find(w.job)
	if s <= unreleased || jobs.slots[s].pool != p || jobs.slots[s].Release == p.Now() || w.steps > maxBlockerSteps {
		return
	}
	w.steps += p.llf.RanWithout(s, p.Now(), func(other slot, time int64) { w.ran[inPool{jobs.slots[other].ID, int(p.index)}] += time })
}
