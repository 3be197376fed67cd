// Package periodic makes the jobs of periodic tasks, for the generator and for files of tasks.
package periodic

import (
	"iter"

	"github.com/machmin/machmin/sim"
)

// A Task releases a job at its offset, and then once a period.
type Task struct{ Size, Period, Window, Offset int64 }

// Count is how many jobs the task releases before end.
func (t Task) Count(end int64) int64 { return max(end-t.Offset+t.Period-1, 0) / t.Period }

// Jobs yields those jobs, each with its number from 1.
func (t Task) Jobs(end int64) iter.Seq2[int64, sim.Job] {
	return func(yield func(int64, sim.Job) bool) {
		for i := range t.Count(end) {
			release := t.Offset + i*t.Period
			if !yield(i+1, sim.Job{Release: release, Processing: t.Size, Deadline: release + t.Window}) {
				return
			}
		}
	}
}
