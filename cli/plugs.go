package cli

import (
	"github.com/machmin/machmin/internal/overlap"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

// The questions that the two counts answer.
const (
	plugsMean  = "if every job keeps a machine from release to deadline, as a car keeps its plug."
	powerMeans = "The optimum counts only machines at work, such as chargers that need power at once."
)

// plugs is embedded in the answers that give the optimum of a file.
type plugs struct {
	WindowsPeak int `json:"windows_peak"`

	matter bool // the file is a planner's, with dates, units or headers of its own
}

// plugsOf counts only where the count is shown, since that can take as long as the optimum.
func plugsOf(file *jobfile.File, asJSON bool) (p plugs) {
	_, hasUnit := file.Tick()
	if p.matter = len(file.Jobs) > 0 && (hasUnit || describeReading(file.Account()) != ""); p.matter || asJSON {
		p.WindowsPeak = windowsPeak(file.Jobs, file.Copies())
	}
	return p
}

// windowsPeak is the most machines that the jobs would hold, if each kept its own throughout its window. Nil machines are one each.
func windowsPeak(jobs []sim.Job, machines []int) int {
	return overlap.Peak(len(jobs), sim.MaxMachines, func(id int) (int64, int64, int) {
		if machines == nil {
			return jobs[id].Release, jobs[id].Deadline, 1
		}
		return jobs[id].Release, jobs[id].Deadline, machines[id]
	})
}
