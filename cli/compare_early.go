package cli

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/compare"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/policies"
)

// earlyAfter is how long compare works before it logs the results so far.
const earlyAfter = time.Second

// runPolicies shows its progress. If it is slow, it also logs the optimum and the rows as they finish. Unless every
// row was asked for, it logs only those that improve on their table, so that the log does not fill the screen.
func (a *app) runPolicies(ctx context.Context, instance *experiments.Instance, choices []policies.Choice, flags compareFlags,
) (*compare.Comparison, error) {
	bar := a.newProgress("policies")
	defer bar.finish()
	early := &earlyLog{bar: bar}
	defer time.AfterFunc(earlyAfter, func() { early.update(func() { early.isDue = true }) }).Stop()
	defer early.update(func() { early.isOver = true })

	found, err := compare.Run(ctx, instance, nil, compare.Options{})
	if err != nil {
		return nil, err
	}
	early.add("the optimum is " + prose.Count(found.Optimum, "machine"))
	fewest := map[bool]int{true: math.MaxInt, false: math.MaxInt} // by isToldNothing
	flags.options.Progress = func(done, total int) { bar.update(int64(done), int64(total)) }
	flags.options.Finished = func(row compare.Row) {
		improves := row.Figures.Missed == 0 && row.Machines() < fewest[isToldNothing(row)]
		if improves {
			fewest[isToldNothing(row)] = row.Machines()
		}
		if improves || flags.all || flags.named != nil {
			early.add(describeRow(row))
		}
	}
	return compare.Run(ctx, instance, choices, flags.options)
}

// An earlyLog holds messages back until they are due. The bar's mutex guards it, since the two share the terminal.
type earlyLog struct {
	bar           *progress
	held          []string
	isDue, isOver bool
}

func (e *earlyLog) add(message string) { e.update(func() { e.held = append(e.held, message) }) }

func (e *earlyLog) update(change func()) {
	e.bar.mutex.Lock()
	defer e.bar.mutex.Unlock()
	if change(); !e.isDue || e.isOver || len(e.held) == 0 {
		return
	}
	if bar := e.bar.bar; bar != nil {
		_ = bar.Clear() // a bar that cannot be drawn is no reason to stop
		defer func() { _ = bar.RenderBlank() }()
	}
	for _, message := range e.held {
		e.bar.app.log.Info().Msg(message)
	}
	e.held = nil
}

func describeRow(row compare.Row) string {
	f := row.Figures
	opened := prose.Count(f.Opened, "machine")
	switch {
	case f.Missed > 0:
		return fmt.Sprintf("%s opens %s, and misses %s", row.Choice, opened, prose.Count(f.Missed, "job"))
	case f.Needed == nil || isToldNothing(row):
		return fmt.Sprintf("%s opens %s", row.Choice, opened)
	}
	needs := fmt.Sprintf("%s needs %s%s", row.Choice, prose.If(f.NeededBisected, "at most "), prose.Count(*f.Needed, "machine"))
	return needs + prose.If(*f.Needed != f.Opened, fmt.Sprintf(", and opens %d", f.Opened))
}
