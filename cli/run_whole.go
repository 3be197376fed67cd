package cli

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/internal/cell"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

// wholeJobsOf takes the jobs of a file that was read unsplit. Unless machines is 0, it refuses a job that is wider.
func wholeJobsOf(path string, unsplit *jobfile.File, machines int) (*jobfile.WholeJobs, *experiments.Instance, error) {
	file, err := unsplit.Whole()
	if err != nil {
		return nil, nil, usagef("%s: %w", inputName(path), err)
	}
	instance := experiments.WholeInstanceOf(file)
	if err := instance.CheckWidths(machines); err != nil && machines != 0 {
		return nil, nil, usagef("%s: %w", inputName(path), err)
	}
	return file, instance, nil
}

func wholeFacts(file *jobfile.WholeJobs, chosen ...policies.Choice) inputFacts {
	facts := factsOf(file.File)
	facts.Notes = append(facts.Notes, experiments.WholeNotes(file, chosen...)...)
	if facts.Skipped > 0 {
		facts.Warning = "leaving them out tends to lower the answer" // not always: a policy can do worse with fewer jobs
	}
	return facts
}

// runWhole is run for a whole-job policy.
func (a *app) runWhole(ctx context.Context, path string, policy policies.Choice, flags runFlags) error {
	flags.input.Unsplit = true
	unsplit, err := a.readJobs(ctx, path, flags.input)
	if err != nil {
		return err
	}
	file, instance, err := wholeJobsOf(path, unsplit, flags.measure.Machines)
	if err != nil {
		return err
	}
	m, err := experiments.Measure(ctx, instance, policy, flags.measure)
	if err != nil {
		return fmt.Errorf("%s: %w", inputName(path), err)
	}
	if err := a.write(flags.schedule, func(w io.Writer) error { return writeStarts(w, file, m.Run.Completions) }); err != nil {
		return err
	}
	result, err := a.explainRun(ctx, flags.trace, file.File, instance, m)
	if err != nil {
		return err
	}
	result.inputFacts = wholeFacts(file, policy)
	return a.print(result, flags.json)
}

// writeStarts writes when each whole job ran. Its machines are counted, not numbered.
func writeStarts(w io.Writer, file *jobfile.WholeJobs, ends []int64) error {
	rows := csv.NewWriter(w)
	err := rows.Write([]string{"job", "width", "start", "end", "on_time"})
	for id := 0; id < len(ends) && err == nil; id++ {
		job, end := file.Jobs[id], ends[id]
		err = rows.Write([]string{
			cell.Escape(file.ID(sim.JobID(id))), strconv.Itoa(file.Widths[id]),
			file.FormatTime(end - job.Processing), file.FormatTime(end), strconv.FormatBool(end <= job.Deadline),
		})
	}
	rows.Flush()
	return rows.Error()
}
