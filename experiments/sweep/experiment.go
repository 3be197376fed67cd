package sweep

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/grid"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/prose"
)

// An Experiment is a spec that has been checked whole, its input files included.
type Experiment struct{ grid *grid.Grid }

// LoadOptions are the choices of Load and Read.
type LoadOptions struct {
	// InputFolder is where relative paths in the spec start. By default it is the spec's own folder.
	InputFolder string
	// Build identifies the code of the policies and workloads that are not built in. Their
	// runs are made again when it changes. By default it is a digest of this executable.
	Build string
	// DryRun checks only a sample of a grid of over 100,000 cells. Such an experiment has an Outline, and cannot be run.
	DryRun bool
}

var errSampled = errors.New("the experiment was read for a dry run, which did not check all its cells")

// Load reads the spec at path. See Read.
func Load(ctx context.Context, path string, catalog experiments.Catalog, opts LoadOptions) (*Experiment, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // only read
	return Read(ctx, file, path, catalog, opts)
}

// Read reads a spec, which name stands for in messages, and checks every cell
// of its grid and every file that it names. Its error joins all the faults.
func Read(ctx context.Context, r io.Reader, name string, catalog experiments.Catalog, opts LoadOptions) (*Experiment, error) {
	g, err := grid.Read(ctx, r, name, catalog, grid.Options(opts))
	if err != nil {
		return nil, err
	}
	return &Experiment{g}, nil
}

// Runs is the size of the grid.
func (e *Experiment) Runs() int { return e.grid.Runs }

// ShardRuns is the number of runs that fall to a shard.
func (e *Experiment) ShardRuns(shard Shard) int { return e.grid.ShardRuns(results.Shard(shard)) }

// Notes are what a user should see before the results, such as that rows of an input were skipped.
func (e *Experiment) Notes() []string { return slices.Clone(e.grid.Notes) }

// Unmet names the workloads whose instances do not follow a parameter, and says in warnings which and by how much.
func (e *Experiment) Unmet() (workloads, warnings []string) {
	for _, unmet := range e.grid.Unmet {
		if warnings = append(warnings, unmet.Text); !slices.Contains(workloads, unmet.Workload) {
			workloads = append(workloads, unmet.Workload)
		}
	}
	return workloads, warnings
}

// SlurmSettings are the [slurm] table of a spec: Partition, Time, Memory, CPUs, Shards and Args.
// A zero value leaves the choice to the site.
type SlurmSettings grid.SlurmSettings

// CheckArgs reports the first of Args that would keep a sweep from submitting or following its job array.
func (s SlurmSettings) CheckArgs() error { return grid.CheckSbatchArgs(s.Args) }

// Slurm returns the spec's [slurm] table.
func (e *Experiment) Slurm() SlurmSettings { return SlurmSettings(e.grid.Slurm) }

// CheckSlurm reports what in the [slurm] table stops Distribute. Run ignores that table.
func (e *Experiment) CheckSlurm() error { return e.grid.CheckSubmission() }

// An Outline shows the grid of an experiment, and its size.
type Outline struct {
	Workloads []OutlineEntry `json:"workloads"`
	Policies  []OutlineEntry `json:"policies"`
	Instances int            `json:"instances"`
	Runs      int            `json:"runs"`
}

// An OutlineEntry is a [[workload]] or a [[policy]]: its Name, its Settings as text, and its numbers of Cells and Runs.
type OutlineEntry grid.OutlineEntry

// Outline describes the experiment without running it.
func (e *Experiment) Outline() Outline {
	workloads, policies := e.grid.Outline()
	released := func(entry grid.OutlineEntry) OutlineEntry { return OutlineEntry(entry) }
	return Outline{prose.Map(workloads, released), prose.Map(policies, released), e.grid.Instances, e.grid.Runs}
}

// A Shard is part Index, counted from 1, of Count parts of an experiment.
type Shard results.Shard

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	first, second, _ := strings.Cut(text, "/")
	index, badIndex := strconv.Atoi(first)
	count, badCount := strconv.Atoi(second)
	if badIndex != nil || badCount != nil {
		return Shard{}, fmt.Errorf("shard %q: expected I/N, such as 1/4", text)
	}
	shard := results.Shard{Index: index, Count: count}
	return Shard(shard), shard.Check()
}

// String writes the shard as ParseShard reads it.
func (s Shard) String() string { return results.Shard(s).String() }
