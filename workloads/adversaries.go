package workloads

import (
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func adversaryEntries() []Entry {
	return []Entry{
		wavesEntry("equal-p-waves", sim.EqualP, "Theorem 9, which claims only 8/7",
			"jobs of two ticks; forces 7/6 of the preemptive optimum", 2),
		wavesEntry("waves", sim.General, "Table 1, the lower bound 5/4", "jobs of one and two ticks; forces 5/4 of the optimum", 1),
		nestedEntry(),
		ambushEntry(),
	}
}

// A numbering gives the jobs of an adversary their IDs, from 0, in order of release.
type numbering struct {
	released int
}

func (n *numbering) release(count int64, job sim.Job) []sim.Task {
	batch := make([]sim.Task, count)
	for i := range batch {
		batch[i] = sim.Task{ID: sim.JobID(n.released), Job: job}
		n.released++
	}
	return batch
}

// maxNested is the most jobs whose first deadline, (3^(n+1) − 3)/2, is within sim.MaxTime.
const maxNested = 37

func nestedEntry() Entry {
	return Entry{
		Name: "nested", Class: sim.Loose, Theorem: "Table 1, the lower bound n",
		Summary: "optimum 1, and any deterministic non-preemptive policy needs n; every job is 1/3-loose",
		Params:  []spec.Param{spec.Int("n", "number of jobs; more would pass times of 2^60", 10, 1, maxNested)},
		Hard:    true,
		Adversary: func(values spec.Values) Adversary {
			first := (power(3, values.Int("n")) - 1) / 2
			return Adversary{Optimum: 1, NonPreemptiveOnly: true, Source: func() sim.Source { return &nested{size: first} }}
		},
	}
}

// nested reconstructs the bound n, which the paper only cites. Whenever the
// newest job starts, it releases one whose whole window lies within that run.
// Offline, each job fits before or after all the later ones.
type nested struct {
	numbering
	size int64 // of the next job
}

func (n *nested) Next(run sim.View) (int64, bool) {
	return run.Now() + 1, n.released == 0 || n.size > 0 && run.Started(sim.JobID(n.released-1))
}

func (n *nested) Release(run sim.View) []sim.Task {
	next := job(run.Now(), n.size, run.Now()+3*n.size)
	n.size = (n.size - 1) / 3
	return n.release(1, next)
}

func ambushEntry() Entry {
	return Entry{
		Name: "ambush", Class: sim.EqualP, Theorem: "Table 1, the non-preemptive lower bound 8/7",
		Summary: "equal jobs with optimum m, and any deterministic non-preemptive policy needs 2m",
		Params:  []spec.Param{spec.Int("m", "the optimum", 4, 1, 64)},
		Hard:    true,
		Adversary: func(values spec.Values) Adversary {
			m := values.Int("m")
			return Adversary{Optimum: int(m), NonPreemptiveOnly: true, Source: func() sim.Source { return &ambush{m: m} }}
		},
	}
}

// ambush is not in the paper. It releases 4m² jobs of size p = 2m that leave
// just under 2p ticks free on each of m machines. Any policy must at some tick
// carry m of them over from the tick before; then m jobs with no laxity come.
// Offline those cost each machine less than 2p, wherever they fall.
type ambush struct {
	numbering
	m      int64
	struck bool
}

func (a *ambush) Next(run sim.View) (int64, bool) {
	return run.Now() + 1, a.released == 0 || !a.struck && a.committed(run) >= a.m
}

// committed counts the jobs that will still hold a machine at the next tick.
func (a *ambush) committed(run sim.View) int64 {
	var count int64
	for id := range sim.JobID(a.released) {
		if run.Started(id) && run.Remaining(id) > 1 {
			count++
		}
	}
	return count
}

func (a *ambush) Release(run sim.View) []sim.Task {
	p, each := 2*a.m, 4*a.m
	if a.struck = a.released > 0; a.struck {
		return a.release(a.m, job(run.Now(), p, run.Now()+p))
	}
	return a.release(a.m*each, job(0, p, (each+2)*p-1))
}
