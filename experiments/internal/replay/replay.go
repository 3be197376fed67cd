// Package replay makes a stored run again: its instance, its schedule and its command line.
package replay

import (
	"cmp"
	"context"
	"fmt"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/script"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads"
)

// A Replayer replays the runs of one results folder.
type Replayer struct {
	Manifest    *results.Manifest
	InputFolder string // where the paths of input files start
	Catalog     experiments.Catalog
	Program     string // how commands start, such as "machmin"
	// Measure, if set, takes the place of experiments.Measure, so that a caller can record a schedule.
	Measure MeasureFunc
}

// Open returns a Replayer for the folder dir, whose commands start with "machmin".
func Open(dir string, catalog experiments.Catalog) (Replayer, error) {
	m, err := results.ReadManifest(dir)
	if err != nil {
		return Replayer{}, err
	}
	m.Workloads = catalog.Workloads
	folder := m.InputDir(dir)
	return Replayer{Manifest: m, InputFolder: folder, Catalog: catalog.WithScripts(script.In(folder)), Program: "machmin"}, nil
}

// A MeasureFunc has the form of experiments.Measure.
type MeasureFunc func(context.Context, *experiments.Instance, policies.Choice, experiments.MeasureOptions) (*experiments.Measurement, error)

// A Replay is a run made again. Its schedule is in Run, if the Replayer's Measure recorded one.
type Replay struct {
	*experiments.Measurement
	Jobs []sim.Job
}

// Replay measures the run's policy on its jobs, once. It fails if the ratio is not the stored one.
// A duel is exempt: its adversary adapted to the number of machines, which its saved jobs cannot.
func (r Replayer) Replay(ctx context.Context, run *results.Run) (*Replay, error) {
	made, err := r.Instance(ctx, run)
	if err != nil {
		return nil, err
	}
	return r.ReplayOn(ctx, run, made)
}

// ReplayOn is Replay on jobs that were kept.
func (r Replayer) ReplayOn(ctx context.Context, run *results.Run, made workloads.Instance) (*Replay, error) {
	policy, err := r.policy(run)
	if err != nil {
		return nil, err
	}
	measure := r.Measure
	if measure == nil {
		measure = experiments.Measure
	}
	instance := experiments.NewInstance(made.Jobs, experiments.InstanceOptions{Steps: r.Manifest.Steps, KnownOptimum: made.KnownOptimum})
	m, err := measure(ctx, instance, policy, run.MeasureOptions())
	if err != nil {
		return nil, err
	}
	run = run.AsMeasured()
	mayDiffer := run.Source == results.Adversary && r.Manifest.ResultsVersion == results.Version
	if again := (results.Run{Figures: m.Figures}); again.Rank() != run.Rank() && !mayDiffer {
		return nil, fmt.Errorf("it now gives the ratio %v, not %v: "+
			"the program has changed since the sweep, or the policy is not deterministic", again.Rank(), run.Rank())
	}
	return &Replay{m, made.Jobs}, nil
}

// Instance makes the run's jobs again. An input file must be unchanged, and a duel is played again.
func (r Replayer) Instance(ctx context.Context, run *results.Run) (workloads.Instance, error) {
	switch {
	case run.Seed != nil:
		return r.generate(run)
	case run.Source == results.File:
		file, err := r.Manifest.RereadInput(r.InputFolder, run.Cell)
		if err != nil {
			return workloads.Instance{}, err
		}
		if r.Manifest.IsOutdated(run, file) {
			return workloads.Instance{}, fmt.Errorf("the first release may have read %s differently; "+
				"start the sweep again, which makes only such runs", run.Workload)
		}
		return workloads.Instance{Jobs: file.Jobs}, nil
	}
	adversary, unknownAdversary := r.Catalog.Workloads.Choose(run.Workload)
	policy, unknownPolicy := r.policy(run)
	if err := cmp.Or(unknownAdversary, unknownPolicy); err != nil {
		return workloads.Instance{}, err
	}
	duel, err := experiments.DuelUnder(ctx, adversary, policy, run.MeasureOptions().Settings)
	if err != nil {
		return workloads.Instance{}, err
	}
	return workloads.Instance{Jobs: duel.Jobs}, nil
}

// policy refuses a script that is not the one that ran.
func (r Replayer) policy(run *results.Run) (policies.Choice, error) {
	if path, isScript := results.ScriptOf(run.Policy); isScript {
		if digest, err := script.In(r.InputFolder).Digest(path); err != nil {
			return policies.Choice{}, err
		} else if digest != results.DigestOf(r.Manifest.Inputs, path) {
			return policies.Choice{}, fmt.Errorf("%s has changed since the sweep began", results.InputPath(r.InputFolder, path))
		}
	}
	policy, err := r.Catalog.Policies.Choose(run.Policy)
	if run.PolicySeed != nil {
		policy = policy.WithSeed(*run.PolicySeed)
	}
	return policy, err
}

func (r Replayer) generate(run *results.Run) (workloads.Instance, error) {
	workload, err := r.Catalog.Workloads.Choose(run.Workload)
	if err != nil {
		return workloads.Instance{}, err
	}
	return workload.Generate(*run.Seed)
}
