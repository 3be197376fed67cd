package policies

import (
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func lanesEntry() Entry {
	return Entry{
		Name: "common-deadline-np-lanes-online", Class: sim.CommonDeadline, NonPreemptive: true, AgainstPreemptive: true,
		Theorem: proofOf("common-deadline-np-lanes-online"),
		Summary: "queue a job if it ends within 3/4 of its window",
		Online:  func(spec.Values) sim.Plan { return fitInTurn("lanes", newLane) },
		Formula: "5.53", Bound: fixedBound("5.53"), BoundConstant: 2, // above (8/3)(1 + ln 1.6) + ln 5
	}
}

// newLane puts each job at the end of the open lane, if it then ends within three quarters of
// its window. Else the job begins a lane at its release, and the lane that ends first stays open.
func newLane() func(sim.Job) int64 {
	var free int64
	return func(job sim.Job) int64 {
		start := max(job.Release, free)
		if end := start + job.Processing; end-job.Release <= 3*job.Window()/4 {
			free = end
			return start
		}
		free = min(free, job.Release+job.Processing)
		return job.Release
	}
}
