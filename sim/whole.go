package sim

import (
	"context"
	"errors"
	"fmt"
)

// WholeJobs are jobs that each hold several machines at once, from their start to
// their end. None is dropped: a job that ends after its deadline counts as missed.
type WholeJobs struct {
	Jobs []Job
	// Widths are the machines that each job holds. Nil means one each.
	Widths []int
	// Requested are the lengths that the jobs asked for, with 0 for one that did not. It may be nil.
	Requested []int64
}

// Width is the number of machines that a job holds.
func (w *WholeJobs) Width(id JobID) int {
	if w.Widths == nil {
		return 1
	}
	return w.Widths[id]
}

// Estimate is the length that a policy sees: the larger of the job's true length and the one that it requested.
func (w *WholeJobs) Estimate(id JobID) int64 {
	if w.Requested == nil {
		return w.Jobs[id].Processing
	}
	return max(w.Jobs[id].Processing, w.Requested[id])
}

// Widest returns the first of the widest jobs and its width, which is 0 if there are no jobs.
func (w *WholeJobs) Widest() (widest JobID, width int) {
	for id := range JobID(len(w.Jobs)) {
		if w.Width(id) > width {
			widest, width = id, w.Width(id)
		}
	}
	return widest, width
}

// Validate names the first job that is not valid, or whose width or requested length is not.
func (w *WholeJobs) Validate() error {
	if w.Widths != nil && len(w.Widths) != len(w.Jobs) || w.Requested != nil && len(w.Requested) != len(w.Jobs) {
		return fmt.Errorf("there are %d jobs, but %d widths and %d requested lengths", len(w.Jobs), len(w.Widths), len(w.Requested))
	}
	for id := range JobID(len(w.Jobs)) {
		switch width := w.Width(id); {
		case width < 1 || int64(width) > MaxMachines:
			return fmt.Errorf("job %d: its width is %d; expected 1 to 2^53", id, width)
		case w.Estimate(id) > MaxTime:
			return fmt.Errorf("job %d: its requested length is past the limit of 2^60", id)
		}
	}
	return ValidateJobs(w.Jobs)
}

// RunWhole is Run for a plan that is Whole, on jobs with widths and estimates.
// Result.Misses are the jobs that ended late. A job that never starts is a *Fault.
func RunWhole(ctx context.Context, plan Plan, jobs WholeJobs, options Options) (*Result, error) {
	if !plan.Whole {
		return nil, fmt.Errorf("the plan %q is not one for whole jobs", plan.Name)
	}
	if err := jobs.Validate(); err != nil {
		return nil, err
	}
	return run(ctx, plan, &engine{source: List(jobs.Jobs), options: options, whole: &jobs})
}

// Width is the number of machines that a released job holds while it runs: 1, unless the plan is Whole. It also serves in Policy.Remove.
func (p *Pool) Width(id JobID) int {
	if p.engine.jobs.find(id) == unreleased {
		p.refuse(id, "is not released")
	}
	if p.engine.whole == nil {
		return 1
	}
	return p.engine.whole.Width(id)
}

// Fits reports whether enough machines are idle for a job.
func (p *Pool) Fits(id JobID) bool { return p.Width(id) <= p.Idle() }

// checkWhole refuses what has no meaning where a job holds many machines, which are counted and not numbered.
func (p *Pool) checkWhole(parent *Pool) {
	switch {
	case parent != nil:
		p.Fail(errors.New("a pool of whole jobs can neither spawn a pool nor be spawned"))
	case p.engine.options.RecordSchedule:
		p.Fail(errors.New("whole jobs have no schedule by machine; record their completions"))
	}
}

// hideLength puts the estimate in the task, which is all that a policy can reach. The true length stays in remaining.
func (e *engine) hideLength(s slot) {
	if job := &e.jobs.slots[s]; e.whole.Requested != nil {
		job.Processing = e.whole.Estimate(job.ID)
	}
}

func (j *jobState) estimateLeft(now int64) int64 {
	if j.ranIn == nil {
		return j.Processing
	}
	return j.Processing - (now - j.since)
}

func (p *Pool) startWhole(s slot) {
	job := &p.engine.jobs.slots[s]
	width := p.engine.whole.Width(job.ID)
	switch {
	case job.machine != noMachine:
		p.refuse(job.ID, "is started twice")
	case width > p.Idle():
		p.refuse(job.ID, fmt.Sprintf("is started, but does not fit: its width is %d, and %d of the %d machines are idle",
			width, p.Idle(), p.Machines()))
	case p.Now()+job.remaining > MaxTime:
		p.refuse(job.ID, "would end past the limit of 2^60")
	}
	job.machine = 0
	p.addBusy(width)
	p.engine.noteMove(s)
}
