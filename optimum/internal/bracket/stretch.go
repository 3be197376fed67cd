package bracket

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/machmin/machmin/optimum/internal/dispatch"
	"github.com/machmin/machmin/optimum/internal/effort"
	"github.com/machmin/machmin/sim"
)

// ask gives the trial of a question a turn. If the stretch is mended, the draft is changed to match.
func (a *attempt) ask(q question, round int) effort.Outcome {
	t, asked := a.local[q]
	if !asked {
		t = a.cutOut(q)
		a.local[q] = t
	}
	if t.outcome != effort.Undecided {
		return t.outcome
	}
	var starts []int64
	if starts, t.outcome = t.advance(First << round); t.outcome == effort.Feasible && q.mending {
		for i, j := range t.rows {
			if j != fixed {
				a.draft[j] = starts[i]
			}
		}
		a.noteMended(q.stretch)
	}
	return t.outcome
}

// fixed stands for the row of a piece of a job that reaches out of its stretch.
const fixed = -1

// cutOut makes a small instance of a stretch of time.
func (a *attempt) cutOut(q question) *trial {
	t := &trial{meter: a.meter, machines: a.machines}
	a.eachOpen(q.stretch, func(j int) {
		a.meter.Spend(2)
		job, start := a.jobs[j], a.draft[j]
		switch inside := overlap(start, job.Processing, q.stretch); {
		case !q.mending:
			if overlap(job.Release, job.Processing, q.stretch) <= 0 || overlap(dispatch.LatestStart(job), job.Processing, q.stretch) <= 0 {
				return
			}
		case inside <= 0:
			return
		case inside == job.Processing:
			job.Release, job.Deadline = max(job.Release, q.stretch.Start), min(job.Deadline, q.stretch.End)
		default:
			start = max(start, q.stretch.Start)
			job, j = sim.Job{Release: start, Processing: inside, Deadline: start + inside}, fixed
		}
		t.jobs, t.rows, t.draft = append(t.jobs, job), append(t.rows, j), append(t.draft, start)
	})
	if !q.mending && len(t.jobs) <= a.machines {
		t.outcome = effort.Feasible
	}
	return t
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
