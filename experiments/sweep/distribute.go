package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/results/journal"
	"github.com/machmin/machmin/internal/atomicfile"
)

const (
	defaultShards = 16
	shardsFolder  = "shards"
	// specCopy is what the shards read, so that the spec can be edited while they wait in a queue.
	specCopy = "spec.toml"
)

// A Launcher runs shards in other processes, which share the file system with
// this one. When ctx ends, its methods stop those processes.
// If it also has a method CheckFolder(dir string) error, Distribute asks that before any work.
type Launcher interface {
	// Await returns once nothing is running that an earlier Launch in this folder left behind.
	Await(ctx context.Context, dir string) error
	// Launch runs the shards, and returns when they have all ended, in whatever way.
	Launch(ctx context.Context, launch Launch) error
}

// A Launch asks that each of Shards be run, shard I into the folder "I-of-Count" in Dir. Its paths are absolute.
type Launch struct {
	Dir         string
	Spec        string
	InputFolder string // for LoadOptions
	Count       int
	Shards      []int // rising
}

// Distribute is Run with the work done elsewhere. It launches the shards that
// still lack a run, and merges them into dir. The spec's [slurm] table sets their number.
func (e *Experiment) Distribute(ctx context.Context, dir string, launcher Launcher, opts Options) (*Outcome, error) {
	if e.grid.Sampled {
		return nil, refusal(errSampled)
	}
	if err := cmp.Or(e.CheckSlurm(), e.grid.Inputs.Check(filepath.Join(dir, shardsFolder))); err != nil {
		return nil, refusal(err)
	}
	if checker, ok := launcher.(interface{ CheckFolder(dir string) error }); ok {
		if err := checker.CheckFolder(results.Resolve(dir)); err != nil {
			return nil, refusal(err)
		}
	}
	f, err := lockFolder(dir, e.grid.Inputs, opts)
	if err != nil {
		return nil, err
	}
	defer f.unlock()
	d := &distribution{experiment: e, folder: f, launcher: launcher, Launch: Launch{
		Dir:         filepath.Join(results.Resolve(dir), shardsFolder),
		InputFolder: results.Resolve(e.grid.InputFolder),
		Count:       cmp.Or(e.grid.Slurm.Shards, min(defaultShards, e.grid.Runs)),
	}}
	d.Spec = filepath.Join(d.Dir, specCopy)
	if err := d.resume(ctx); err != nil {
		return nil, err
	}
	if d.Shards = d.lacking(&f.state.Succeeded); len(d.Shards) > 0 {
		if err := d.launch(ctx); err != nil {
			return nil, err
		}
	}
	return f.finish(ctx)
}

type distribution struct {
	Launch
	experiment *Experiment
	folder     *folder
	launcher   Launcher
}

// resume takes in what earlier launches have done, even one that outlived its submitter.
func (d *distribution) resume(ctx context.Context) error {
	f := d.folder
	await := func(ctx context.Context) error { return d.launcher.Await(ctx, d.Dir) }
	if f.opts.Fresh {
		if err := await(ctx); err != nil {
			return err
		}
	}
	if err := d.experiment.open(ctx, f, results.Whole()); err != nil {
		return err
	}
	if err := d.watch(ctx, await); err != nil {
		return err
	}
	_, err := d.collect(ctx)
	f.resumed = f.state.Succeeded.Len()
	return err
}

func (d *distribution) launch(ctx context.Context) error {
	if err := os.MkdirAll(d.Dir, 0o777); err != nil {
		return err
	}
	if err := atomicfile.WriteBytes(d.Spec, []byte(d.experiment.grid.Text)); err != nil {
		return err
	}
	if err := d.handOut(ctx); err != nil {
		return err
	}
	if err := d.watch(ctx, func(ctx context.Context) error { return d.launcher.Launch(ctx, d.Launch) }); err != nil {
		return err
	}
	// The journals decide what is finished, since Slurm reports success for a task that was cancelled in the queue.
	foreign, err := d.collect(ctx)
	if unfinished := d.lacking(&d.folder.state.Attempted); err == nil && len(unfinished) > 0 {
		missing := fmt.Errorf("not finished: %s; the logs are in %s, and the same command submits only what is missing",
			nameShards(unfinished, d.Count), d.folder.path(shardsFolder))
		err = errors.Join(append(foreign, missing)...)
	}
	return err
}

// lacking lists the shards with a run that is not in done.
func (d *distribution) lacking(done *journal.Set) []int {
	lacks := func(shard results.Shard) bool {
		for b := range d.experiment.grid.Batches(shard) {
			for cell := b.First; cell < b.End; cell += b.Stride {
				if !done.Has(b.Run(cell)) {
					return true
				}
			}
		}
		return false
	}
	var shards []int
	for index := 1; index <= d.Count; index++ {
		if lacks(results.Shard{Index: index, Count: d.Count}) {
			shards = append(shards, index)
		}
	}
	return shards
}

// watch reports progress from the shards' journals for as long as wait runs.
func (d *distribution) watch(ctx context.Context, wait func(context.Context) error) error {
	f := d.folder
	done, read := f.state.Succeeded.Clone(), map[string]journal.Position{}
	look := func() {
		// Errors are ignored here, since collect reports them later.
		dirs, _ := shardFolders(d.Dir)
		for _, dir := range dirs {
			read[dir], _ = f.manifest.Journal(dir).Scan(read[dir], func(record journal.Record) error {
				done.Add(record.Run)
				return nil
			})
		}
		f.opts.progress(done.Len(), f.manifest.Runs)
	}
	ended := make(chan error)
	go func() { ended <- wait(ctx) }()
	// A shared file system is slow, so many shards are looked at less often.
	ticker := time.NewTicker(time.Second + time.Duration(d.Count)*10*time.Millisecond)
	defer ticker.Stop()
	for {
		look()
		select {
		case err := <-ended:
			look()
			return err
		case <-ticker.C:
		}
	}
}
