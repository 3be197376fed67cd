package workloads

import (
	"slices"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// ourLowerBound is the source of an adversary that the paper does not have.
const ourLowerBound = "ours, not peer-reviewed (docs/lower-bounds.md)"

func adversaryEntries() []Entry {
	return slices.Concat(wavesEntries(), []Entry{nestedEntry()}, rushEntries())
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
