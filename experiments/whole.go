package experiments

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

// shortRun is the least length by which bounded slowdown divides, so that very short jobs do not swamp the mean.
const shortRun = 10 * time.Second

// NewWholeInstance is NewInstance for jobs with widths and estimates, which only whole-job policies
// can run. On any other instance, those see the width 1 and the true lengths, and a tick is a second.
func NewWholeInstance(jobs sim.WholeJobs, tick time.Duration, terms Terms) *Instance {
	in := NewInstance(jobs.Jobs, InstanceOptions{Terms: terms})
	in.widths, in.requested, in.tick = jobs.Widths, jobs.Requested, tick
	return in
}

// WholeInstanceOf is NewWholeInstance for a file that was read unsplit.
func WholeInstanceOf(file *jobfile.WholeJobs) *Instance {
	tick, _ := file.Tick()
	return NewWholeInstance(sim.WholeJobs{Jobs: file.Jobs, Widths: file.Widths, Requested: file.Requested}, tick, file)
}

// Whole returns the jobs as a whole-job policy runs them. The caller must not change them.
func (in *Instance) Whole() *sim.WholeJobs {
	return &sim.WholeJobs{Jobs: in.jobs, Widths: in.widths, Requested: in.requested}
}

// CheckWidths names the widest job if it does not fit on that many machines.
func (in *Instance) CheckWidths(machines int) error {
	widest, width := in.Whole().Widest()
	if width <= machines {
		return nil
	}
	return fmt.Errorf("job %s holds %d machines at once, so it can never start on %d; the least count that would do is %[2]d",
		in.name(widest), width, machines)
}

// RefuseWhole is the error of a command that needs a ratio, for a whole-job policy. It is nil for any other.
func RefuseWhole(policy policies.Choice) error {
	if !policy.IsWhole() {
		return nil
	}
	return noRatioError(policy.String())
}

type noRatioError string

func (policy noRatioError) Error() string {
	return string(policy) + " runs whole jobs on a given number of machines and lets them be late, so it has no ratio to the optimum; " +
		`use "size", or "run" with --machines`
}

func (noRatioError) Unwrap() error { return ErrUndefined }

// WholeNotes are what a reader must know beside the figures of these whole-job policies on this file.
func WholeNotes(file *jobfile.WholeJobs, chosen ...policies.Choice) (notes []string) {
	if len(file.Jobs) == 0 {
		return nil
	}
	const flatters = "stand in for estimates; that flatters backfilling, such as EASY's"
	requested := len(slices.DeleteFunc(slices.Clone(file.Requested), func(length int64) bool { return length == 0 }))
	if requested == 0 {
		notes = append(notes, "no job has a requested time, so the true lengths "+flatters)
	} else if without := len(file.Jobs) - requested; without > 0 {
		notes = append(notes, fmt.Sprintf("no time was requested for %d of the %d jobs, so their true lengths %s",
			without, len(file.Jobs), flatters))
	}
	for _, policy := range chosen {
		if file.DeadlinesTellRunTimes && policy.Entry().ReadsDeadlines {
			notes = append(notes,
				fmt.Sprintf("the deadlines were made from the true run times, which gives the lengths away to %s and flatters it", policy))
		}
	}
	if _, known := file.Tick(); !known {
		notes = append(notes,
			"the file's times have no unit, and count as seconds in the mean wait and the slowdown; --time-unit sets another")
	}
	return notes
}

func (m *Measurement) measureWhole(ctx context.Context, instance *Instance, policy policies.Choice, options MeasureOptions) error {
	if err := instance.CheckWidths(options.Machines); err != nil {
		return err
	}
	options.Sim.RecordCompletions = true
	if err := m.run(ctx, instance, policy, options.Machines, options.Sim); err != nil {
		return err
	}
	m.setService(instance.Whole(), m.Run.Completions, cmp.Or(instance.tick, time.Second))
	return nil
}

// setService takes the figures that say how well whole jobs were served. It sets none unless all have ended.
func (f *Figures) setService(jobs *sim.WholeJobs, ends []int64, tick time.Duration) {
	if len(ends) == 0 || len(ends) < len(jobs.Jobs) || slices.Contains(ends, 0) {
		return
	}
	var waits, slowdowns, work float64
	shortTicks, first, last := float64(shortRun)/float64(tick), sim.MaxTime, int64(0)
	for id, job := range jobs.Jobs {
		stay, length := ends[id]-job.Release, float64(job.Processing)
		waits += float64(stay - job.Processing)
		slowdowns += max(1, float64(stay)/max(length, shortTicks))
		// The conversion forbids a fused multiply-add, so every processor agrees.
		work += float64(length * float64(jobs.Width(sim.JobID(id))))
		first, last = min(first, job.Release), max(last, ends[id])
	}
	count := float64(len(jobs.Jobs))
	f.OnTime, f.MeanWait = new(float64(f.Jobs-f.Missed)/count), new(waits/count*tick.Seconds())
	f.MeanBoundedSlowdown, f.Utilization = new(slowdowns/count), new(work/float64(f.Opened)/float64(last-first))
}
