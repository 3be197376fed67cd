package experiments

import (
	"context"
	"fmt"
	"strconv"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
)

// mostBlockers is how many jobs a FirstMiss names.
const mostBlockers = 3

// A FirstMiss says which job of a run missed first, when, and why. Its time counts the run's parts.
type FirstMiss struct {
	sim.Miss
	// Blockers are the jobs of its pool that ran longest while it waited, longest first. It is nil where the
	// closed form of LLF would take too long to tell; sim.Options.EveryTick always does.
	Blockers []sim.JobID
	// Others counts the further jobs that ran while it waited.
	Others int

	tooLong bool // it takes longer than its window
}

// FirstMiss plays the run again up to its first miss, on the instance that was measured. It is nil if nothing was missed.
func (m *Measurement) FirstMiss(ctx context.Context, instance *Instance) (*FirstMiss, error) {
	if len(m.Run.Misses) == 0 {
		return nil, nil
	}
	first := &FirstMiss{Miss: m.Run.Misses[0]}
	first.tooLong = m.options.Settings.InParts(instance.jobs[first.Job]).Laxity() < 0
	blockers, known, err := sim.Blockers(ctx, m.Run.Pools[0].Plan, *instance.Whole(), m.options, first.Job)
	if known {
		first.Blockers, first.Others = []sim.JobID{}, max(len(blockers)-mostBlockers, 0)
		for _, blocker := range blockers[:len(blockers)-first.Others] {
			first.Blockers = append(first.Blockers, blocker.Job)
		}
	}
	return first, err
}

// Sentence words the miss. The terms must format the run's parts, as those of jobfile.File.InParts do.
func (f *FirstMiss) Sentence(terms Terms) string {
	text := fmt.Sprintf("job %q missed at time %s", terms.ID(f.Job), terms.FormatTime(f.Time))
	names := prose.Map(f.Blockers, func(job sim.JobID) string { return strconv.Quote(terms.ID(job)) })
	switch {
	case f.tooLong:
		return text + ": at this speed it takes longer than its window"
	case f.Blockers == nil:
		return text + "; --every-tick finds the jobs that its pool ran while it waited"
	case len(names) == 0:
		return text + "; no job ran in its place"
	case len(names) == 1:
		return fmt.Sprintf("%s; while it waited, its pool ran job %s", text, names[0])
	case f.Others > 0:
		return fmt.Sprintf("%s; while it waited, its pool ran %d jobs, longest %s", text, len(names)+f.Others, prose.List(names, "and"))
	}
	return fmt.Sprintf("%s; while it waited, its pool ran jobs %s", text, prose.List(names, "and"))
}
