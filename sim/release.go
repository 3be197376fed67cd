package sim

import (
	"errors"
	"fmt"

	"github.com/machmin/machmin/internal/wide"
)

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
