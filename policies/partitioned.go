package policies

import (
	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/policies/internal/firstfit"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func partitionedEntry() Entry {
	return Entry{
		Name: "partitioned", Summary: "EDF on each machine, by first fit; no job ever migrates",
		Params: []spec.Param{
			spec.Int("max-machines", "the most machines to open; the last takes the jobs that fit nowhere", sim.MaxJobs, 1, sim.MaxJobs),
		},
		Online: func(v spec.Values) sim.Plan {
			return sim.Plan{Name: "partitioned", Sizing: sim.OnDemand, Rule: func(pool *sim.Pool) sim.Policy {
				return &partitioned{pool: pool, limit: int(v.Int("max-machines")), places: map[sim.JobID]place{}}
			}}
		},
	}
}

// partitioned gives each job, at its release and for good, to the first machine on which EDF then still meets every deadline.
type partitioned struct {
	pool     *sim.Pool
	limit    int
	arrivals int64
	machines []edfMachine
	index    firstfit.Index
	places   map[sim.JobID]place
	changed  []int // machines that a job has left in this instant
}

type place struct {
	machine int
	key     minheap.Key
}

type edfMachine struct {
	busy    bool
	running firstfit.Job
	since   int64
	waiting *firstfit.Queue
}

func (p *partitioned) Remove(task sim.Task) {
	at := p.places[task.ID]
	delete(p.places, task.ID)
	if m := &p.machines[at.machine]; m.busy && m.running.ID == task.ID {
		m.busy = false
	} else {
		m.waiting = m.waiting.Without(at.key)
	}
	p.changed = append(p.changed, at.machine)
}

func (p *partitioned) Release(batch []sim.Task) {
	p.Decide()
	for _, task := range batch {
		p.arrivals++
		job := firstfit.Job{ID: task.ID, Key: minheap.Key{Major: task.Deadline, Minor: p.arrivals}, Work: task.Processing}
		machine := min(p.index.First(task.Job, func(machine int) bool { return p.admits(machine, job) }), p.limit-1)
		if machine == len(p.machines) {
			p.pool.Open(1)
			p.machines = append(p.machines, edfMachine{})
		}
		p.places[task.ID] = place{machine, job.Key}
		p.machines[machine].waiting = p.machines[machine].waiting.With(job)
		p.runFirst(machine)
	}
}

func (p *partitioned) Decide() {
	for _, machine := range p.changed {
		p.runFirst(machine)
	}
	p.changed = p.changed[:0]
}

func (p *partitioned) admits(machine int, job firstfit.Job) bool {
	if machine >= len(p.machines) || !p.machines[machine].busy {
		return true
	}
	m := &p.machines[machine]
	end := p.pool.Now() + p.pool.Remaining(m.running.ID)
	if job.Key.Less(m.running.Key) {
		if settings := p.pool.Settings(); m.since < p.pool.Now() { // the job would preempt
			end += settings.Overhead * settings.Parts()
		}
		return end+job.Work <= min(m.running.Key.Major, m.waiting.LatestStart())
	}
	return m.waiting.Admits(end, job)
}

// runFirst runs the machine's earliest deadline, and notes the room that is left.
func (p *partitioned) runFirst(machine int) {
	m := &p.machines[machine]
	if m.busy && m.waiting != nil && m.waiting.First().Key.Less(m.running.Key) {
		p.pool.Stop(m.running.ID)
		m.running.Work = p.pool.Remaining(m.running.ID)
		m.busy, m.waiting = false, m.waiting.With(m.running)
	}
	if !m.busy && m.waiting != nil {
		m.busy, m.running, m.since = true, m.waiting.First(), p.pool.Now()
		m.waiting = m.waiting.Without(m.running.Key)
		p.pool.StartOn(m.running.ID, machine)
	}
	var first, last firstfit.Room
	if m.busy {
		end := p.pool.Now() + p.pool.Remaining(m.running.ID)
		first = firstfit.Room{End: end, Slack: m.running.Key.Major - end}
		if last = first; m.waiting != nil {
			end += m.waiting.Work()
			last = firstfit.Room{End: end, Slack: m.waiting.Last().Key.Major - end}
		}
	}
	p.index.Set(machine, first, last)
}
