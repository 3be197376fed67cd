package cli

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

// foundFlags say where search and shrink put the jobs that they end with.
type foundFlags struct {
	out   output
	gantt ganttFile
	json  bool
}

// foundJobs are the jobs that search or shrink ends with, and the policy's run on them.
type foundJobs struct {
	runResult
	Instance [][3]int64 `json:"instance"`
	// Seed is that of the figures, for a randomized policy.
	Seed *uint64 `json:"policy_seed,omitempty"`

	jobs  []sim.Job
	saved bool
}

func (f *foundFlags) add(set *pflag.FlagSet) {
	set.Var(&f.out, "out", "write the jobs to `FILE`")
	set.Var(&f.gantt.chartFile, "gantt", "draw the policy's schedule above an optimal one to `FILE`, which ends in .svg or .pdf")
	set.BoolVar(&f.json, "json", false, "print one JSON object")
}

// save writes the jobs and their chart, and measures the policy on them. It goes on after Ctrl-C, so that the best so far is kept.
func (a *app) save(ctx context.Context, flags foundFlags, jobs []sim.Job, policy policies.Choice, seed uint64,
	options experiments.MeasureOptions,
) (foundJobs, error) {
	ctx = context.WithoutCancel(ctx)
	if err := a.writeJobs(flags.out, jobs); err != nil {
		return foundJobs{}, err
	}
	file, err := asFile(jobs)
	if err != nil {
		return foundJobs{}, err
	}
	instance := experiments.NewInstance(jobs, experiments.InstanceOptions{})
	m, picture, err := flags.gantt.measure(ctx, instance, policy.WithSeed(seed), options)
	if err != nil {
		return foundJobs{}, err
	}
	found := foundJobs{jobs: jobs, saved: flags.out != ""}
	found.Instance = prose.Map(jobs, func(job sim.Job) [3]int64 { return [3]int64{job.Release, job.Processing, job.Deadline} })
	if found.runResult, err = a.explainRun(ctx, "", file, instance, m); err != nil {
		return found, err
	}
	found.sizedInHindsight = policy.IsRule() && options.Machines == 0
	if policy.Entry().Randomized {
		found.Seed = &seed
	}
	best, err := bestSchedule(ctx, instance, policy)
	if err != nil {
		return found, err
	}
	if found.OptimumLower, found.OptimumUpper = &best.Lower, &best.Upper; best.Exact() { // a run on given machines has none
		found.Optimum = &best.Lower
	}
	picture.Best = best.Schedule
	picture.BestTitle = pictureOfOptimum(best, policy.Entry().NonPreemptive).Title + ", on " + prose.Count(best.Upper, "machine")
	return found, flags.gantt.write(ctx, prose.Count(len(jobs), "job"), file.InParts(m.Settings.Engine), picture)
}

// asFile gives the jobs the ids and times that run will read from their file.
func asFile(jobs []sim.Job) (*jobfile.File, error) {
	var text bytes.Buffer
	if err := jobfile.Write(&text, jobs); err != nil {
		return nil, err
	}
	return jobfile.Read(&text, "the jobs found", jobfile.Options{})
}

// bestSchedule is the optimum that the policy is measured against.
func bestSchedule(ctx context.Context, instance *experiments.Instance, policy policies.Choice) (*optimum.Bracket, error) {
	if policy.Entry().NonPreemptive {
		return instance.NonPreemptive(ctx)
	}
	solution, err := instance.Preemptive(ctx)
	if err != nil {
		return nil, err
	}
	schedule, err := solution.Schedule()
	return &optimum.Bracket{Lower: solution.Machines, Upper: solution.Machines, Schedule: schedule}, err
}

// theseJobs is as in "these 5 jobs, which fit on 2 machines".
func (f foundJobs) theseJobs() string {
	return fmt.Sprintf("%s, which %s on %s", prose.Either(len(f.jobs) == 1, "this job", "these "+prose.Count(len(f.jobs), "job")),
		prose.Either(len(f.jobs) == 1, "fits", "fit"), prose.Count(*f.OptimumUpper, "machine"))
}

func (f foundJobs) policyWithSettings() string { return strings.TrimSpace(f.Policy + " " + f.text) }

// printCounterexample says how the policy fails, and lists the jobs unless they are many and in a file.
func (f foundJobs) printCounterexample(w io.Writer) {
	const mostListed = 40
	policy := f.policyWithSettings()
	if f.Seed != nil {
		policy += fmt.Sprintf(" --seed %d", *f.Seed)
	}
	machines := prose.Count(f.Opened, "machine")
	switch {
	case f.Missed == 0:
		say(w, "A counterexample: %s passes its bound of %.4g times the optimum%s. It opens %s for %s.",
			policy, *f.Bound, experiments.FormatConstant(f.BoundConstant), machines, f.theseJobs())
	case f.Opened < *f.OptimumLower && f.text == "":
		say(w, "A counterexample, with fewer machines than the optimum: on %s, %s misses a deadline of %s.",
			machines, policy, f.theseJobs())
	default:
		say(w, "A counterexample: on %s, %s misses a deadline of %s.", machines, policy, f.theseJobs())
	}
	if miss := *f.FirstMiss; miss != nil {
		say(w, "Why: %s.%s", miss.sentence, f.lostLaxity(miss))
	}
	if !f.saved || len(f.jobs) <= mostListed {
		f.printJobs(w)
	}
	fmt.Fprintln(w)
}

// lostLaxity explains a miss that comes before the deadline. Under a setting the job's own laxity does not decide.
func (f foundJobs) lostLaxity(miss *firstMiss) string {
	row, err := strconv.Atoi(miss.Job)
	if err != nil || f.text != "" {
		return ""
	}
	job := f.jobs[row]
	return fmt.Sprintf("\nIt had then waited for longer than its laxity of %d, and could no longer finish by %d.",
		job.Laxity(), job.Deadline)
}

// printFigures leaves out the first miss, which printCounterexample has told.
func (f foundJobs) printFigures(w io.Writer) {
	f.FirstMiss = nil
	f.printText(w)
}

func (f foundJobs) printJobs(w io.Writer) {
	fmt.Fprintln(w)
	_ = jobfile.Write(w, f.jobs) // Run reports text that could not be written
}
