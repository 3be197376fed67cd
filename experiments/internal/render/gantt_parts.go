package render

import (
	"strconv"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
)

// inParts brings all that is given in ticks to the parts in which the run counts time.
func inParts(in GanttInput, optima Optima) (GanttInput, Optima) {
	parts := in.Parts
	if parts <= 1 {
		in.Parts = 1
		return in, optima
	}
	in.Jobs = prose.Map(in.Jobs, func(job sim.Job) sim.Job {
		return sim.Job{Release: job.Release * parts, Processing: job.Processing * parts, Deadline: job.Deadline * parts}
	})
	in.Best = prose.Map(in.Best, func(slice sim.Slice) sim.Slice {
		slice.Start, slice.End = slice.Start*parts, slice.End*parts
		return slice
	})
	optima.Rises = prose.Map(optima.Rises, func(rise Rise) Rise { return Rise{rise.Time * parts, rise.Machines} })
	if in.FormatTime == nil {
		in.FormatTime = func(time int64) string {
			if time%parts == 0 {
				return strconv.FormatInt(time/parts, 10)
			}
			return strconv.FormatFloat(float64(time)/float64(parts), 'f', 3, 64)
		}
	}
	return in, optima
}
