package policies

import (
	"context"
	"slices"
	"sort"

	"github.com/machmin/machmin/sim"
)

const (
	// One slice of a schedule costs a run about as much as this many steps cost the placer.
	stepsPerSlice = 128
	initialCredit = 1 << 16 // in steps
)

// Under Budgets no job affects one that is scanned before it. So a placer takes the jobs one at
// a time, each for its whole life, against the number that run before it as a function of time.
type placer struct {
	jobs     []sim.Job    // the last is scanned first
	hard     sim.Interval // from the release of the last job that was given up to that moment
	tooSlow  bool         // so many jobs wait at once that a run, which folds them, is quicker
	machines int

	steps    []step // the latest first
	revised  []step // the earliest first
	balances []levelBalance
	placed   int   // how many jobs so far; it marks the balances of the present one
	credit   int64 // the steps that may still be passed before a run would be quicker
}

func newPlacer(jobs []sim.Job) *placer {
	p := &placer{jobs: slices.Clone(jobs)}
	slices.Reverse(p.jobs)
	sortByRelease(p.jobs)
	return p
}

// A step says how many of the placed jobs run from its start until the next step's.
type step struct {
	start int64
	level int32
}

// A levelBalance is what a job has left of its budget at one level.
type levelBalance struct {
	owner int
	left  int64
}

// suffices first tries the period around the last failure, since a pool that is still too small mostly fails there again.
func (p *placer) suffices(ctx context.Context, machines int) (suffices, known bool) {
	p.machines = machines
	margin := p.hard.End - p.hard.Start
	suffices = !p.tooSlow &&
		p.fits(ctx, sim.Interval{Start: p.hard.Start - margin, End: p.hard.End + margin}) &&
		p.fits(ctx, sim.Interval{End: endless})
	return suffices, !p.tooSlow && ctx.Err() == nil
}

// fits reports whether no job that is released within a period is given up in it. That depends on no other job.
func (p *placer) fits(ctx context.Context, period sim.Interval) bool {
	releasedBefore := func(t int64) int { return sort.Search(len(p.jobs), func(i int) bool { return p.jobs[i].Release >= t }) }
	p.steps, p.credit = append(p.steps[:0], step{start: period.End}), initialCredit
	for i, job := range slices.Backward(p.jobs[releasedBefore(period.Start):releasedBefore(period.End)]) {
		if p.tooSlow = p.credit < 0; p.tooSlow || i%1024 == 0 && ctx.Err() != nil || !p.place(job) {
			return false
		}
	}
	return true
}

// place adds a job that is released no later than the others, and reports false if it is given up.
func (p *placer) place(job sim.Job) bool {
	if first := &p.steps[len(p.steps)-1]; first.level == 0 && len(p.steps) > 1 {
		first.start = job.Release
	} else if first.start > job.Release {
		p.steps = append(p.steps, step{start: job.Release})
	}
	p.placed++
	grant, work, steps, revised := newGrant(job.Laxity(), p.machines), job.Processing, p.steps, p.revised[:0]
	revise := func(start int64, level int32) {
		if len(revised) == 0 || revised[len(revised)-1].level != level {
			revised = append(revised, step{start, level})
		}
	}
	i, running := len(steps)-1, false
	for ; work > 0 && i > 0; i-- {
		now, level, end := steps[i].start, steps[i].level, steps[i-1].start
		for int(level) >= len(p.balances) {
			p.balances = append(p.balances, levelBalance{})
		}
		budget := &p.balances[level]
		if budget.owner != p.placed {
			*budget = levelBalance{p.placed, grant.at(level)}
		}
		if wait := min(budget.left, end-now); wait > 0 {
			revise(now, level)
			running = false
			budget.left, now = budget.left-wait, now+wait
		}
		if now == end {
			continue
		}
		if int(level) == p.machines {
			p.hard = sim.Interval{Start: job.Release, End: now + 1}
			return false
		}
		revise(now, level+1)
		if work < end-now {
			revise(now+work, level)
		}
		work -= end - now
		if !running {
			p.credit, running = p.credit+stepsPerSlice, true
		}
	}
	p.credit -= int64(len(steps) - i)
	if i > 0 { // the next step may continue the last one
		revise(steps[i].start, steps[i].level)
		i--
	}
	slices.Reverse(revised)
	p.steps, p.revised = append(steps[:i+1], revised...), revised
	return true
}
