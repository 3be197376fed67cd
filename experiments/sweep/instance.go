package sweep

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/grid"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

// An instance is what the runs of a batch share, their optima above all.
type instance struct {
	run       results.Run // the part that describes the workload
	jobs      *experiments.Instance
	whole     *instance // a file as whole-job policies run it
	adversary workloads.Choice
	err       error // of a generator, which fails every run
}

// prepare makes the instance of a batch. Its error ends the sweep.
func prepare(g *grid.Grid, m *results.Manifest, b grid.Batch) (*instance, error) {
	run, workload, err := g.Workload(b)
	if err != nil {
		return nil, err
	}
	in := &instance{run: run}
	var made workloads.Instance
	options := experiments.InstanceOptions{Steps: m.Steps}
	switch run.Source {
	case results.Adversary:
		in.adversary = workload
		return in, nil
	case results.File:
		split, whole := g.Reads(b)
		if whole {
			file, err := m.RereadWholeInput(g.InputFolder, run.Cell)
			if err != nil {
				return nil, err
			}
			in.whole = &instance{run: run, jobs: experiments.WholeInstanceOf(file)}
			in.whole.run.Skipped, in.whole.run.Classes = file.Skipped(), classesOf(file.Jobs)
		}
		if !split {
			return in, nil
		}
		file, err := m.RereadInput(g.InputFolder, run.Cell)
		if err != nil {
			return nil, err
		}
		made.Jobs, in.run.Skipped, options.TicksPerUnit = file.Jobs, file.Skipped(), file.TicksPerUnit()
	default:
		made, in.err = workload.Generate(*run.Seed)
	}
	if in.err == nil {
		options.KnownOptimum = made.KnownOptimum
		in.jobs = experiments.NewInstance(made.Jobs, options)
		in.run.Classes = classesOf(made.Jobs)
	}
	return in, nil
}

func classesOf(jobs []sim.Job) string {
	var names []string
	for _, class := range sim.Classes() {
		if len(workloads.Outside(class, spec.NewRatio(1, 2), jobs)) == 0 {
			names = append(names, string(class))
		}
	}
	return strings.Join(names, " ")
}

// measure makes the run of one of a batch's policy cells. A failure goes into the run.
func (in *instance) measure(ctx context.Context, g *grid.Grid, b grid.Batch, policyCell int) *results.Run {
	run := in.run
	policy, err := g.Policy(b, policyCell, &run)
	if err = cmp.Or(err, in.err); err == nil {
		err = in.fill(ctx, &run, policy)
	}
	if err != nil {
		// Only the first line: a stack would differ from run to run.
		cause, _, _ := strings.Cut(err.Error(), "\n")
		if path, isScript := results.ScriptOf(run.Policy); isScript && !filepath.IsAbs(path) { // nor may the folder of a script
			cause = strings.ReplaceAll(cause, filepath.Join(g.InputFolder, path), path)
		}
		run.Err = fmt.Sprintf("on %s: %s", run.InstanceName(), cause)
	}
	return &run
}

func (in *instance) fill(ctx context.Context, run *results.Run, policy policies.Choice) error {
	if run.Source == results.Adversary {
		duel, err := experiments.DuelUnder(ctx, in.adversary, policy, run.MeasureOptions().Settings)
		if err == nil {
			run.Figures, run.Classes = duel.Figures, classesOf(duel.Jobs)
			run.Outside = len(workloads.Outside(policy.Entry().Class, policy.Alpha(), duel.Jobs))
		}
		return err
	}
	jobs := in.jobs
	if policy.IsWhole() && in.whole != nil { // its row must not depend on whether other policies split the file
		jobs, run.Skipped, run.Classes = in.whole.jobs, in.whole.run.Skipped, in.whole.run.Classes
	}
	measured, err := experiments.Measure(ctx, jobs, policy, run.MeasureOptions())
	if err != nil {
		return err
	}
	run.Figures, run.Outside = measured.Figures, len(measured.Outside)
	// The theorems are about a policy that is told the truth, so a wrong forecast neither keeps a bound nor breaks one.
	if f := &run.Figures; run.Tell != nil && *run.Tell != *f.OptimumUpper && !policy.TakesForecast() {
		f.Bound, f.Verdict = nil, experiments.NoBound
	}
	return nil
}
