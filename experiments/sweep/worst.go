package sweep

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// A WorstRun is the run in which one kind of policy has its highest ratio.
type WorstRun struct {
	Cell
	Ratio   float64
	Inexact bool      // Ratio divides by a lower bound of the optimum
	Jobs    []sim.Job // nil if they cannot be made again

	row         *runRow
	inputFolder string
}

// Replay is the shell command with which program, such as "machmin", makes the run again.
func (w WorstRun) Replay(program string) string { return w.row.replay(program, w.inputFolder) }

// WorstRuns returns the worst run of each kind of policy in a results folder, and writes nothing.
func WorstRuns(ctx context.Context, dir string, catalog experiments.Catalog) ([]WorstRun, error) {
	m, err := ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	var kinds []string
	worst := map[string]*runRow{}
	err = m.readRuns(dir, func(row *runRow) error {
		if s, _ := spec.Parse(row.Policy); row.isWorseThan(worst[s.Name]) {
			if !slices.Contains(kinds, s.Name) {
				kinds = append(kinds, s.Name)
			}
			worst[s.Name] = row
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	runs := make([]WorstRun, len(kinds))
	for i, kind := range kinds {
		row := worst[kind]
		jobs, _ := remaker{dir, m, catalog}.ofRun(ctx, row) // nil says that it failed
		runs[i] = WorstRun{row.Cell, *row.figures.Ratio, row.inexact(), jobs, row, m.inputFolder(dir)}
	}
	return runs, ctx.Err()
}

// isWorseThan prefers, among equal ratios, an exact optimum and then the instance that is easier to read.
func (r *runRow) isWorseThan(other *runRow) bool {
	switch {
	case r.figures.Ratio == nil || other == nil:
		return r.figures.Ratio != nil
	case *r.figures.Ratio != *other.figures.Ratio:
		return *r.figures.Ratio > *other.figures.Ratio
	case r.inexact() != other.inexact():
		return other.inexact()
	}
	return r.figures.Jobs < other.figures.Jobs
}

// A remaker makes the instances of a folder's runs again.
type remaker struct {
	dir      string
	manifest *Manifest
	catalog  experiments.Catalog
}

// ofRun takes a duel's jobs as they are, since the duel command is what replays it.
func (r remaker) ofRun(ctx context.Context, row *runRow) ([]sim.Job, error) {
	if row.source == fromAdversary && r.manifest.ResultsVersion == resultsVersion {
		return r.remake(ctx, row)
	}
	return r.jobs(ctx, row)
}

// jobs returns jobs on which the run command gives the row's ratio, or says why it cannot.
func (r remaker) jobs(ctx context.Context, row *runRow) ([]sim.Job, error) {
	jobs, err := r.remake(ctx, row)
	if err != nil || row.source == fromFile && r.manifest.ResultsVersion == resultsVersion {
		return jobs, err // the digest vouches for a file, and a long log is slow to measure
	}
	again, err := r.measure(ctx, row, jobs)
	if err != nil {
		return nil, err
	}
	if *again.Ratio != *row.figures.Ratio {
		return nil, fmt.Errorf("its jobs now give the ratio %v, not %v", *again.Ratio, *row.figures.Ratio)
	}
	return jobs, nil
}

// measure does as the run command does: it is not told the optimum that a generator knows.
func (r remaker) measure(ctx context.Context, row *runRow, jobs []sim.Job) (*experiments.Measurement, error) {
	policy, err := r.catalog.Policies.Choose(row.Policy)
	if err != nil {
		return nil, err
	}
	instance := experiments.NewInstance(jobs, experiments.InstanceOptions{Steps: r.manifest.Steps})
	measured, err := experiments.Measure(ctx, instance, policy, experiments.MeasureOptions{})
	if err == nil && measured.Ratio == nil {
		err = errors.New("its jobs now give no ratio")
	}
	return measured, err
}

// asFixedJobs gives a duel the figures of its jobs alone. They are lower where the
// adversary needed other jobs for other numbers of machines, which no one file can show.
func (r remaker) asFixedJobs(ctx context.Context, duel *runRow) *runRow {
	if r.manifest.ResultsVersion != resultsVersion {
		return duel
	}
	jobs, err := r.remake(ctx, duel)
	if err != nil {
		return duel // and jobs will say why
	}
	measured, err := r.measure(ctx, duel, jobs)
	if err != nil {
		return duel
	}
	fixed := *duel
	fixed.figures = measured.Figures
	return &fixed
}

func (r remaker) remake(ctx context.Context, row *runRow) ([]sim.Job, error) {
	if row.source == fromFile {
		path := inputPath(r.manifest.inputFolder(r.dir), row.Workload)
		file, err := rereadInput(path, parseFlags(row.ReaderFlags), digestOf(r.manifest.Inputs, row.Workload))
		if err != nil {
			return nil, err
		}
		return file.Jobs, nil
	}
	workload, err := r.catalog.Workloads.Choose(row.Workload)
	if err != nil {
		return nil, err
	}
	if row.seed != nil {
		generated, err := workload.Generate(*row.seed)
		return generated.Jobs, err
	}
	policy, err := r.catalog.Policies.Choose(row.Policy)
	if err != nil {
		return nil, err
	}
	duel, err := experiments.Duel(ctx, workload, policy)
	if err != nil {
		return nil, err
	}
	return duel.Jobs, nil
}
