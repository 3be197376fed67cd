package sim

import (
	"fmt"

	"github.com/machmin/machmin/internal/wide"
)

// A standing says how far behind a job is. It only worsens.
type standing uint8

const (
	inTime  standing = iota
	late             // it has been counted as missed, and its deadline is still ahead
	overdue          // under LateFinish, its deadline has come
)

// Under LateFinish no deadline ends a run, so these limits do.
const (
	maxFutilePreemptions = 2_000_000 // of late jobs, while no job comes closer to its end
	maxIdleInstants      = 100_000   // after the last deadline, with no machine busy
)

// setNextEvent gives a job the one event that comes unless it is moved.
func (e *engine) setNextEvent(s slot) {
	job := &e.jobs.slots[s]
	remaining, deadline := job.remainingAt(e.now), min(job.Deadline, job.due)
	switch runs := job.ranIn != nil; {
	case runs && (e.now+remaining <= deadline || e.whole != nil):
		e.events.set(event{e.now + remaining, completion, s})
	case e.whole != nil: // it never expires
	case job.standing == inTime: // an overhead may have used up its laxity in this instant
		e.events.set(event{max(deadline-remaining, e.now) + 1, expiry, s})
	case job.standing == late && (!runs || e.now+remaining > job.due):
		e.events.set(event{job.due, expiry, s})
	case !runs:
		e.events.cancel(expiry, s)
	case e.now+remaining > MaxTime:
		e.fail(settingsErrorf("under --late finish a job would end past the limit of 2^60"))
	default:
		e.events.set(event{e.now + remaining, completion, s})
	}
}

// expire handles a job whose laxity has turned negative, or a late one whose deadline has come.
func (e *engine) expire(s slot) {
	job, rule := &e.jobs.slots[s], e.options.Settings.Late
	if job.standing == inTime {
		e.recordMiss(job)
	}
	if rule == LateDrop || e.now >= job.due {
		e.recordLostWork(job, job.remainingAt(e.now))
		if rule != LateFinish {
			e.depart(s, false)
			return
		}
		job.standing = overdue
	}
	e.setNextEvent(s)
}

func (e *engine) recordMiss(job *jobState) {
	job.standing = late
	job.pool.missed++
	e.counters.misses = append(e.counters.misses, Miss{job.ID, e.now})
	e.emit(JobMissed, job.ID, job.pool, noMachine)
}

func (e *engine) recordLostWork(job *jobState, remaining int64) {
	e.counters.lostWork = e.counters.lostWork.Add(wide.From(min(job.ownWork, remaining)))
}

// chargeOverhead adds the overhead to a job that has just been preempted.
func (e *engine) chargeOverhead(job *jobState) {
	switch {
	case job.remaining < job.ownWork:
		job.ownWork, e.futile = job.remaining, 0
	case job.standing != inTime && e.lastNews < e.now:
		e.futile++
	}
	job.remaining += e.overhead
	switch rule := e.options.Settings.Late; {
	case rule == LateFinish && e.futile > maxFutilePreemptions:
		e.fail(settingsErrorf("the run does not end: in 2 million preemptions the overhead has undone all the work between them; " +
			"lower --overhead, or use --late deadline"))
	case rule != LateDrop && job.remaining > MaxTime:
		e.fail(settingsErrorf("--overhead takes what a job has left past the limit of 2^60"))
	}
}

// refuseStranded ends a run in which jobs that never expire are left waiting.
func (e *engine) refuseStranded() {
	if e.counters.busy > 0 || e.jobs.active() == 0 {
		e.idleInstants = 0
		return
	}
	if e.whole == nil && e.now > e.lastDeadline && e.events.nextRelease == never {
		e.idleInstants++
	}
	if e.events.first().time != never && e.idleInstants <= maxIdleInstants {
		return
	}
	if pool := e.pools[0]; e.whole != nil {
		id := pool.Active()[0].ID
		e.refuse(id, fmt.Sprintf("is never started: its width is %d, all %d machines are idle, and no event is left",
			pool.Width(id), pool.Machines()))
		return
	}
	e.fail(settingsErrorf("the run does not end: the policy has given up %d late jobs, and runs none; use --late deadline",
		e.jobs.active()))
}
