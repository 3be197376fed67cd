package sim

import "github.com/machmin/machmin/sim/internal/laxity"

// DelegateLLF asks the engine to run this pool's jobs least laxity first. Under
// ties that rule changes its mind every tick; the engine skips those ticks in closed
// form, with the same completions, misses and counts.
//
// Call it while the policy is being built. The engine declines when the run wants
// every tick, a schedule or events, has a setting other than a speed, or forbids preemption. If it accepts, the policy
// still hears of events and may open machines, but moves no job.
func (p *Pool) DelegateLLF() (accepted bool) {
	p.mustAct()
	options := p.engine.options
	if p.policy == nil && !options.EveryTick && options.Settings.OnlyScales() && !p.plan.NonPreemptive {
		p.engine.counters.migrationsUnknown = true // also if the moves are recorded, so that a record changes no figure
		if !options.RecordSchedule && options.Observer == nil {
			p.llf = laxity.NewQueue()
		}
	}
	return p.llf != nil
}

// advanceLLF brings a delegated pool up to now.
func (p *Pool) advanceLLF() {
	e := p.engine
	if e.watch != nil {
		e.watch.followLLF(p)
	}
	for _, left := range p.llf.Advance(p.Now()) {
		if job := &e.jobs.slots[left.Slot]; !left.Completed {
			e.recordMiss(job)
			e.recordLostWork(job, job.Deadline-e.now+1) // its laxity is −1
		}
		e.depart(left.Slot, left.Completed)
	}
	e.call(p)
}

func (p *Pool) addArrivalsToLLF() {
	p.advanceLLF()
	for _, task := range p.arrived {
		p.llf.Add(p.engine.jobs.find(task.ID), task.Processing, task.Deadline)
	}
}

func (p *Pool) settleLLF() {
	if until := p.llf.Settle(p.machines.opened); until != laxity.Never {
		p.engine.events.set(event{until, llfChange, p.index})
	} else {
		p.engine.events.cancel(llfChange, p.index)
	}
	p.addBusy(p.llf.Busy() - p.busy)
}
