package sim

import (
	"errors"
	"fmt"
)

// MaxMachines is the most that one run may open. Counts up to it are exact in JSON.
const MaxMachines = 1 << 53

// Open adds n idle machines to the pool, for good. A Fixed pool may not.
func (p *Pool) Open(n int) {
	p.mustAct()
	if p.plan.Sizing == Fixed && n != 0 {
		p.Fail(fmt.Errorf("pool %q is of fixed size, and opens more machines", p.plan.Name))
	}
	p.reserve(n)
}

func (p *Pool) reserve(n int) {
	if n < 0 || int64(n) > MaxMachines-int64(p.engine.counters.opened) {
		p.Fail(fmt.Errorf("pool %q opens %d machines; a run may open from 0 to 2^53", p.plan.Name, n))
	}
	if n > 0 && p.engine.observe != nil {
		p.engine.observe(Event{Time: p.Now(), Kind: MachinesOpened, Job: -1, Pool: int(p.index), Machine: p.machines.opened, Opened: n})
	}
	p.machines.opened += n
	p.engine.counters.opened += n
}

// Start runs a waiting job on an idle machine, or a whole job on as many as it is wide.
func (p *Pool) Start(id JobID) {
	s := p.movable(id)
	if p.engine.whole != nil {
		p.startWhole(s)
	} else if job := &p.engine.jobs.slots[s]; job.ranIn == p && !p.machines.isBusy(job.ranOn) {
		p.occupy(s, job.ranOn)
	} else {
		p.occupy(s, p.machines.anyIdle())
	}
}

// StartOn runs a waiting job on the pool's machine of that number, counted from 0.
func (p *Pool) StartOn(id JobID, machine int) {
	if p.engine.whole != nil {
		p.refuse(id, "is started on a machine by number, but a whole job's machines have none; use Start")
	}
	p.occupy(p.movable(id), machine)
}

// Stop takes a running job off its machine.
func (p *Pool) Stop(id JobID) {
	s := p.movable(id)
	job := &p.engine.jobs.slots[s]
	if job.machine == noMachine {
		p.refuse(id, "is stopped, but is not running")
	}
	p.vacate(job)
	p.engine.noteMove(s)
}

// RunOnly runs these jobs and stops all others. A job that keeps running keeps
// its machine. It costs one step for each of the pool's active jobs.
func (p *Pool) RunOnly(tasks []Task) {
	slots := p.engine.jobs.slots
	for _, task := range tasks {
		job := &slots[p.movable(task.ID)]
		if job.keep {
			p.refuse(task.ID, "is started on two machines")
		}
		job.keep = true
	}
	for _, s := range p.slots {
		if job := &slots[s]; job.machine != noMachine && !job.keep {
			p.Stop(job.ID)
		}
	}
	for _, task := range tasks {
		job := &slots[p.slotOf(task.ID)]
		if job.keep = false; job.machine == noMachine {
			p.Start(task.ID)
		}
	}
}

// Spawn makes a pool with machines and a policy of its own, to which this pool can hand jobs.
func (p *Pool) Spawn(plan Plan) *Pool {
	p.mustAct()
	return p.engine.spawn(plan, p)
}

// Hand gives a job to a pool that this one spawned, stopping it if it runs. That
// pool gets the residue in this same instant, as a job released now. This pool's
// policy hears no more of it.
func (p *Pool) Hand(id JobID, to *Pool) { p.HandDueBy(id, to, p.Task(id).Deadline) }

// HandDueBy is Hand with a deadline that is no later than the job's own, and that it can still meet.
func (p *Pool) HandDueBy(id JobID, to *Pool, deadline int64) {
	s := p.movable(id)
	job := &p.engine.jobs.slots[s]
	residue := Job{p.Now(), job.remainingAt(p.Now()), deadline}
	switch {
	case to == nil || to.engine != p.engine || to.parent != int(p.index):
		p.refuse(id, fmt.Sprintf("is handed to a pool that %q did not spawn", p.plan.Name))
	case deadline > job.Deadline || deadline < min(job.Deadline, residue.Release+residue.Processing):
		p.refuse(id, fmt.Sprintf("is handed over with deadline %d; expected %d to %d", deadline, p.Now()+residue.Processing, job.Deadline))
	case job.machine != noMachine:
		p.vacate(job)
	}
	if job.ranIn != nil {
		residue.Processing += p.engine.overhead
	}
	residue.Deadline = min(deadline, job.due)
	p.forget(job)
	job.Job = residue
	to.receive(s)
}

func (p *Pool) occupy(s slot, machine int) {
	job := &p.engine.jobs.slots[s]
	switch {
	case job.machine != noMachine:
		p.refuse(job.ID, "is started on two machines")
	case machine < 0 || machine >= p.machines.opened:
		p.refuse(job.ID, fmt.Sprintf("is started on machine %d, which is not open: pool %q has %d, and %d are busy",
			machine, p.plan.Name, p.machines.opened, p.busy))
	case p.machines.isBusy(machine):
		p.refuse(job.ID, fmt.Sprintf("is started on machine %d, which already has a job", machine))
	}
	p.machines.take(machine)
	job.machine = machine
	p.addBusy(1)
	p.engine.noteMove(s)
}

func (p *Pool) vacate(job *jobState) {
	if whole := p.engine.whole; whole != nil {
		p.addBusy(-whole.Width(job.ID))
	} else {
		p.machines.free(job.machine)
		p.addBusy(-1)
	}
	job.machine = noMachine
}

// movable returns the slot of a job that the pool's policy may move now.
func (p *Pool) movable(id JobID) slot {
	p.mustAct()
	if p.llf != nil {
		p.refuse(id, "is moved by a policy that has delegated its pool")
	}
	return p.slotOf(id)
}

func (p *Pool) mustAct() {
	if p.engine.acting != p {
		p.Fail(errors.New("a policy acts on a pool that is not its own"))
	}
}
