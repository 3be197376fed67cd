package grid

import (
	"fmt"

	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/memory"
)

// noteSize keeps the number of jobs of a cell, if that is large enough to matter.
func (w *workloadBlock) noteSize(cell, jobs int) {
	if memory.SolvingNonPreemptive.On(jobs).IsSmall() {
		return
	}
	if w.jobs == nil {
		w.jobs = map[int]int{}
	}
	w.jobs[cell] = max(w.jobs[cell], jobs)
}

// Heaviest returns the most memory that one of the shard's remaining runs needs, and names the run whose minimum is highest.
func (g *Grid) Heaviest(shard results.Shard, isDone func(run int) bool) (what string, most memory.Need) {
	for b := range g.Batches(shard) {
		jobs := b.workload.jobs[b.cell]
		for cell := b.First; cell < b.End && jobs > 0; cell += b.Stride {
			if isDone(b.Run(cell)) {
				continue
			}
			run, workload, _ := g.Workload(b) // both have been checked
			policy, _ := g.Policy(b, cell, &run)
			work := memory.Solving
			switch {
			case run.Machines != nil, run.Source == results.Construction, workload.Entry().Name == "packed": // these may need no optimum
				work = memory.Simulating
			case policy.Entry().NonPreemptive:
				work = memory.SolvingNonPreemptive
			}
			need := work.On(jobs)
			if need.Least > most.Least {
				what = fmt.Sprintf("%s on %s", run.PolicyText(), run.Workload)
			}
			most = memory.Need{Least: max(most.Least, need.Least), Usual: max(most.Usual, need.Usual)}
		}
	}
	return what, most
}

// HasLargeInstances reports whether Heaviest has anything to find.
func (g *Grid) HasLargeInstances() bool {
	for _, w := range g.workloads {
		if w.jobs != nil {
			return true
		}
	}
	return false
}
