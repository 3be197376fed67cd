package results

import (
	"strings"

	"github.com/machmin/machmin/internal/prose"
)

// A Caveat is a reason why a figure may not mean what a reader takes it to. It is a clause, so
// that plots, tables and comparisons can each say where it applies.
type Caveat string

// The one list of caveats.
const (
	CountsNeeded   Caveat = "the ratio counts the machines needed"
	CountsOpened   Caveat = "the ratio counts the machines opened"
	NonPreemptive  Caveat = "the ratio divides by the non-preemptive optimum"
	Unproved       Caveat = "the ratio divides by a lower bound of the optimum, and may be too high"
	Bisected       Caveat = "needed was found by bisection, and may be too high"
	Hindsight      Caveat = "a plain rule runs on the machines that it needed, known only in hindsight"
	Dropped        Caveat = "some runs missed deadlines, and dropped those jobs"
	Flattered      Caveat = "the policy is flattered, as deadlines made from the run times give the lengths away"
	OutsideClass   Caveat = "some jobs are outside the policy's class, where no bound holds"
	OwnJobs        Caveat = "an adversary makes each policy its own jobs"
	OtherInstances Caveat = "the figure is not on the same instances as the others"
)

// Sentence is the caveat with a capital, and without a full stop.
func (c Caveat) Sentence() string { return strings.ToUpper(string(c[:1])) + string(c[1:]) }

// Gaps say that a folder with this many runs holds only a part of its sweep.
func (m *Manifest) Gaps(runs int) (notes prose.Notes) {
	notes.AddIf(runs < m.ShardRuns, "The sweep is not finished: these are %d of its %d runs.", runs, m.ShardRuns)
	notes.AddIf(m.Shard.Count > 1, "This is shard %v alone; merge the shards for the whole.", m.Shard)
	return notes
}

// Warnings are what a reader must know before trusting any figure of a folder with these runs.
func (m *Manifest) Warnings(all Tally) (notes prose.Notes) {
	notes.AddIf(all.Violated > 0, "Runs in which a proved bound is violated: %d. See the verdicts in runs.csv.", all.Violated)
	notes = append(notes, m.Gaps(all.Tried())...)
	notes.AddIf(all.Failed > 0, "Runs that failed: %d. A figure that would cover one is left empty. See failures.csv.", all.Failed)
	notes.AddIf(m.ResultsVersion != Version,
		"These results are of version %d; this release computes those of version %d.", m.ResultsVersion, Version)
	return notes
}
