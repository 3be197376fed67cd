package sim

import "github.com/machmin/machmin/sim/internal/laxity"

// DelegateLLF asks the engine to run this pool's jobs least laxity first. Under
// ties that rule changes its mind every tick; the engine advances such a stretch
// at once, to the same completions, misses and counts.
//
// Call it while the policy is being built. The engine declines when the run wants
// every tick or a schedule, or forbids preemption. If it accepts, the policy
// still hears of events and may open machines, but moves no job.
func (p *Pool) DelegateLLF() (accepted bool) {
	p.mustAct()
	options := p.engine.options
	if p.policy == nil && !options.EveryTick && !options.RecordSchedule && !p.plan.NonPreemptive {
		p.stretch = laxity.NewQueue()
	}
	return p.stretch != nil
}

// advanceStretch brings a delegated pool up to now.
func (p *Pool) advanceStretch() {
	for _, left := range p.stretch.Advance(p.Now()) {
		p.engine.depart(left.Seat, left.Completed)
	}
	p.engine.call(p)
}

func (p *Pool) beginStretch() {
	p.advanceStretch()
	for _, task := range p.arrived {
		p.stretch.Add(p.engine.jobs.find(task.ID), task.Processing, task.Deadline)
	}
}

func (p *Pool) settleStretch() {
	if until := p.stretch.Settle(p.machines.opened); until != laxity.Never {
		p.engine.events.set(event{until, stretchEnd, p.index})
	} else {
		p.engine.events.cancel(stretchEnd, p.index)
	}
	p.addBusy(p.stretch.Busy() - p.busy)
}
