package bracket

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/machmin/machmin/optimum/internal/dispatch"
	"github.com/machmin/machmin/optimum/internal/effort"
	"github.com/machmin/machmin/sim"
)

// A question is about a stretch of time: whether it can be mended, or else whether it is too full in itself.
type question struct {
	stretch sim.Interval
	mending bool
}

// An excerpt is the small instance that answers a question.
type excerpt struct {
	*trial
	rows []int // by job: its place in the part, or fixed
}

// fixed stands for the place of a piece that may not move.
const fixed = -1

// ask gives a question a turn. If the stretch is mended, the draft is changed to match.
func (a *attempt) ask(q question, round int) effort.Outcome {
	e, asked := a.excerpts[q]
	if !asked {
		if q.mending {
			e = a.restricted(q.stretch)
		} else {
			e = a.relaxed(q.stretch)
		}
		a.excerpts[q] = e
	}
	if e.advance(round) == effort.Feasible && q.mending {
		for i, j := range e.rows {
			if j != fixed {
				a.draft[j] = e.starts[i]
			}
		}
		a.noteMended(q.stretch)
	}
	return e.outcome
}

// restricted lets the jobs that the draft runs within a stretch move within it. Of a job
// that runs across its edge, the piece inside stays. Any solution thus fits in with the rest.
func (a *attempt) restricted(stretch sim.Interval) excerpt {
	var jobs []sim.Job
	var draft []int64
	var rows []int
	a.eachOpen(stretch, func(j int) {
		a.meter.Spend(2)
		job, start := a.jobs[j], a.draft[j]
		switch inside := overlap(start, job.Processing, stretch); {
		case inside <= 0:
			return
		case inside == job.Processing:
			job.Release, job.Deadline = max(job.Release, stretch.Start), min(job.Deadline, stretch.End)
		default:
			start = max(start, stretch.Start)
			job, j = sim.Job{Release: start, Processing: inside, Deadline: start + inside}, fixed
		}
		jobs, draft, rows = append(jobs, job), append(draft, start), append(rows, j)
	})
	return excerpt{newTrial(a.meter, jobs, draft, a.machines), rows}
}

// relaxed takes the jobs that cannot keep clear of a stretch. If they do not fit, nor does the part.
func (a *attempt) relaxed(stretch sim.Interval) excerpt {
	var jobs []sim.Job
	var draft []int64
	a.eachOpen(stretch, func(j int) {
		a.meter.Spend(2)
		if job := a.jobs[j]; job.Release+job.Processing > stretch.Start && dispatch.LatestStart(job) < stretch.End {
			jobs, draft = append(jobs, job), append(draft, a.draft[j])
		}
	})
	return excerpt{trial: newTrial(a.meter, jobs, draft, a.machines)}
}

func overlap(start, length int64, stretch sim.Interval) int64 {
	return min(start+length, stretch.End) - max(start, stretch.Start)
}

// noteMended adds a stretch to the sorted, disjoint list of those that are not overloaded.
func (a *attempt) noteMended(stretch sim.Interval) {
	from, _ := slices.BinarySearchFunc(a.mended, stretch.Start, func(m sim.Interval, t int64) int { return cmp.Compare(m.End, t) })
	to := from
	for ; to < len(a.mended) && a.mended[to].Start <= stretch.End; to++ {
		stretch = sim.Interval{Start: min(stretch.Start, a.mended[to].Start), End: max(stretch.End, a.mended[to].End)}
	}
	a.mended = slices.Replace(a.mended, from, to, stretch)
}

// eachOpen visits, in order of release, the jobs whose windows meet a stretch.
func (p *part) eachOpen(stretch sim.Interval, visit func(j int)) {
	leaves := 1 << bits.Len(uint(len(p.jobs)-1))
	if p.deadlines == nil {
		p.deadlines = make([]int64, 2*leaves)
		for j, job := range p.jobs {
			p.deadlines[leaves+j] = job.Deadline
		}
		for node := leaves - 1; node > 0; node-- {
			p.deadlines[node] = max(p.deadlines[2*node], p.deadlines[2*node+1])
		}
	}
	var descend func(node, first, size int)
	descend = func(node, first, size int) {
		switch {
		case p.deadlines[node] <= stretch.Start || p.jobs[first].Release >= stretch.End:
		case size == 1:
			visit(first)
		default:
			descend(2*node, first, size/2)
			descend(2*node+1, first+size/2, size/2)
		}
	}
	descend(1, 0, leaves)
}
