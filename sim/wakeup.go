package sim

import (
	"errors"
	"fmt"

	"github.com/machmin/machmin/internal/minheap"
)

// How many wake-ups may be asked for while no job comes or leaves.
const (
	maxWakeUpsInARow   = 50_000_000
	maxWakeUpsAfterEnd = 1000
)

// WakeAt has Decide called at a later time, whatever else happens before. A run
// ends with an error if its policies go on asking after the last job has left,
// or ask 50 million times while no job comes or leaves.
func (p *Pool) WakeAt(time int64) {
	p.mustAct()
	e := p.engine
	// Under EveryTick it is the run, not the policy, that wants each tick. But whole jobs may wait for ever.
	if !e.options.EveryTick || e.jobs.active() == 0 || e.whole != nil && p.busy == 0 {
		e.wakeUps++
	}
	switch {
	case time <= e.now:
		p.Fail(fmt.Errorf("pool %q asks for a wake-up at %d, which is not in the future", p.plan.Name, time))
	case e.wakeUps > maxWakeUpsAfterEnd && e.jobs.active() == 0 && e.events.nextRelease == never:
		p.Fail(errors.New("the policy asks for wake-ups for ever, though no job is left; ask only while Pending is above 0"))
	case e.wakeUps > maxWakeUpsInARow:
		p.Fail(errors.New("the policy asks for wake-ups for ever: " +
			"50 million while no job came or left; ask for the time of its next change"))
	case time > MaxTime:
		return // every job has left by then
	}
	if time != p.lastAsked {
		p.lastAsked = time
		p.wakeTimes.Push(minheap.At(time, time))
	}
	e.events.set(event{p.wakeTimes[0].Item, wakeUp, p.index})
}

// WakeNextTick has Decide called one tick from now.
func (p *Pool) WakeNextTick() { p.WakeAt(p.Now() + 1) }

func (p *Pool) wake() {
	for len(p.wakeTimes) > 0 && p.wakeTimes[0].Item <= p.Now() {
		p.wakeTimes.Pop()
	}
	if len(p.wakeTimes) > 0 {
		p.engine.events.set(event{p.wakeTimes[0].Item, wakeUp, p.index})
	}
	p.engine.call(p)
}
