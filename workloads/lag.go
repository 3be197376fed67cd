package workloads

import (
	"slices"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// lagStages is how often the lag is built up. Each stage closes over three quarters of the gap to the limit.
const lagStages = 3

func lagEntry() Entry {
	return Entry{
		Name: "edf-lag", Class: sim.Loose,
		Summary: "1/2-loose, agreeable jobs with optimum m, on which EDF needs nearly 16m/7",
		Params:  []spec.Param{spec.Int("m", "the optimum", 4, 2, 10_000)},
		Hard:    true, Generate: fixed(edfLag),
	}
}

// edfLag is not in the paper. One burst makes EDF need only 2m − 1 machines on
// loose jobs. For more, EDF must come to the burst with work left that the optimum has done.
func edfLag(values spec.Values) []sim.Job {
	m := values.Int("m")
	l := lag{m: m, long: m / 2, length: 16 * max(m, 60), beaten: 2*m - 1}
	for more := l; more.fits(); more.beaten++ {
		l = more
	}
	return l.jobs()
}

// A lag is aimed at EDF on `beaten` machines. In each stage the optimum runs the
// long jobs throughout, and the short ones beside them. EDF runs the short ones
// first, on all its machines, and so carries part of each long job into the next stage.
type lag struct {
	m, long, length, beaten int64
}

// holdUp is how long a stage keeps all of EDF's machines busy, given how much of each long job it takes over.
func (l lag) holdUp(carried int64) int64 {
	return ((l.m-l.long)*l.length + l.long*carried) / l.beaten
}

// fits reports whether m machines can hold the last stage: a job of half its
// length, and enough work before it to hold it up for one tick more than that.
func (l lag) fits() bool {
	var carried int64
	for range lagStages {
		carried = l.holdUp(carried)
	}
	half := l.length / 2
	return l.beaten*(half+1)-l.long*carried+half <= l.m*l.length
}

func (l lag) jobs() []sim.Job {
	var jobs []sim.Job
	var start, carried int64
	for range lagStages {
		busy := l.holdUp(carried)
		jobs = slices.Concat(jobs, l.short(start, busy, carried), copies(l.long, job(start, l.length, start+2*l.length)))
		start, carried = start+l.length, busy
	}
	half, end := l.length/2, start+l.length
	return slices.Concat(jobs, l.short(start, half, carried), copies(l.beaten, job(start, 1, end)), []sim.Job{job(start, half, end)})
}

// short fills all of EDF's machines for a time, together with the work carried over.
func (l lag) short(start, busy, carried int64) []sim.Job {
	whole := copies(l.beaten-l.long, job(start, busy, start+l.length))
	if busy == carried {
		return whole
	}
	return append(whole, copies(l.long, job(start, busy-carried, start+l.length))...)
}
