package policies

import "github.com/machmin/machmin/sim"

// EarlyFit starts every job at its release (Section 4.1).
func EarlyFit() sim.Plan {
	return Fit("earlyfit", func(job sim.Job) int64 { return job.Release })
}

// MediumFit runs every job in the middle of its window (Section 3.2). It rounds
// the start down to a tick, r + ⌊ℓ/2⌋, where the paper allows halves.
func MediumFit() sim.Plan {
	return Fit("mediumfit", func(job sim.Job) int64 { return job.Release + job.Laxity()/2 })
}

// Fit starts each job at the time that start gives, and runs it to its end. It opens a machine when none is idle.
func Fit(name string, start func(job sim.Job) int64) sim.Plan {
	return fitInTurn(name, func() func(sim.Job) int64 { return start })
}

// fitInTurn is Fit with a function for each run, which sees the jobs by release and then by row.
func fitInTurn(name string, newStart func() func(job sim.Job) int64) sim.Plan {
	return sim.Plan{Name: name, Sizing: sim.OnDemand, NonPreemptive: true, Rule: func(pool *sim.Pool) sim.Policy {
		return &fit{timers: timers{pool: pool}, start: newStart()}
	}}
}

type fit struct {
	timers
	start func(sim.Job) int64
}

func (f *fit) Release(batch []sim.Task) {
	for _, task := range batch {
		f.add(task.ID, f.start(task.Job))
	}
}

func (f *fit) Decide() { f.startDue() }

// startDue starts the jobs whose time has come, and asks to be woken for the next.
func (t *timers) startDue() {
	for id, ok := t.nextDue(); ok; id, ok = t.nextDue() {
		startOnDemand(t.pool, id)
	}
	t.wakeForNext()
}

func startOnDemand(pool *sim.Pool, id sim.JobID) {
	if pool.Idle() == 0 {
		pool.Open(1)
	}
	pool.Start(id)
}
