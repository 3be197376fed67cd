package sweep

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"runtime"
	"sync"

	"github.com/rs/zerolog"
	"golang.org/x/sync/errgroup"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/results/journal"
)

// ballast is up to 16 MB that is never used. Small runs keep so little memory alive that without
// it the garbage collector runs all the time: Table 1 then takes a quarter more CPU time.
func ballast(runs int) []byte { return make([]byte, min(runs, 1024)<<14) }

// Options are the choices of Run, Distribute and Merge. None of them changes a row.
type Options struct {
	Workers int   // runs at a time; 0 means one for each core. Fewer are taken if memory is short
	Shard   Shard // the part that Run does; the zero value is the whole
	// Fresh discards the results in the folder, instead of carrying on from them.
	Fresh bool

	Program string // how the commands that replay a run start; by default "machmin"
	// Catalog lets Merge complete those commands for generators that are not built in.
	Catalog experiments.Catalog
	Version string // for the manifest
	Log     zerolog.Logger
	// Progress, if set, hears how many runs are done: first those of earlier
	// starts, then as more finish. It is called from one goroutine at a time.
	Progress func(done, total int)
}

func (o Options) progress(done, total int) {
	if o.Progress != nil {
		o.Progress(done, total)
	}
}

// An Outcome counts the runs of a folder once all have been tried.
type Outcome struct {
	Runs     int `json:"runs"`
	Resumed  int `json:"resumed"`  // were done before this start
	Failed   int `json:"failed"`   // ended in an error; the next start tries them again
	Violated int `json:"violated"` // broke a proved bound
	Inexact  int `json:"inexact"`  // divide by a lower bound of the optimum
}

// Run does the runs that dir does not hold yet, from this spec or an earlier one, and writes runs.csv and
// summary.csv there. A run that fails is recorded in failures.csv and counted in
// the Outcome, and is no error. After an error the same call carries on.
func (e *Experiment) Run(ctx context.Context, dir string, opts Options) (*Outcome, error) {
	shard := cmp.Or(results.Shard(opts.Shard), results.Whole())
	if err := shard.Check(); err != nil {
		return nil, refusal(err)
	}
	if e.grid.Sampled {
		return nil, refusal(errSampled)
	}
	if err := e.checkRoom(dir, shard, opts); err != nil {
		return nil, err
	}
	f, err := lockFolder(dir, e.grid.Inputs, opts)
	if err != nil {
		return nil, err
	}
	defer f.unlock()
	if err := e.open(ctx, f, shard); err != nil {
		return nil, err
	}
	defer runtime.KeepAlive(ballast(e.grid.Runs))
	if err := f.append(func(out *journal.Writer) error { return e.runAll(ctx, f, out) }); err != nil {
		return nil, err
	}
	return f.finish(ctx)
}

// open makes the folder ready for a shard of the experiment.
func (e *Experiment) open(ctx context.Context, f *folder, shard results.Shard) error {
	if f.opts.Fresh {
		if err := f.discardShards(); err != nil {
			return err
		}
	}
	return f.open(e.grid.Manifest(shard), e.grid.InputFolder, e.grid.Catalog, func(old *results.Manifest) error {
		if shard != results.Whole() {
			return e.grow(ctx, f, old, nil, siblings(f.dir, old))
		}
		return e.grow(ctx, f, old, nil, f.launchedShards())
	})
}

type runner struct {
	folder *folder
	queue  *queue
	out    *journal.Writer

	mutex sync.Mutex
	done  int
}

func (e *Experiment) runAll(ctx context.Context, f *folder, out *journal.Writer) error {
	next, stop := iter.Pull(e.grid.Batches(f.manifest.Shard))
	defer stop()
	pending := &queue{grid: e.grid, manifest: f.manifest, done: &f.state.Succeeded, nextBatch: next}
	r := &runner{folder: f, out: out, done: f.resumed, queue: pending}
	f.opts.progress(r.done, f.manifest.ShardRuns)
	workers, err := e.countWorkers(f)
	if err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	for range workers {
		group.Go(func() error { return r.work(ctx) })
	}
	return group.Wait()
}

func (r *runner) work(ctx context.Context) error {
	for b, cell := r.queue.take(nil); b != nil; b, cell = r.queue.take(b) {
		in, err := b.instance()
		if err != nil {
			return err
		}
		row := in.measure(ctx, r.queue.grid, b.Batch, cell)
		// An interrupted search returns a wider bracket and no error, so the row is not to be trusted.
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := r.out.Write(r.folder.record(b.Run(cell), r.folder.keys.Key(row), row)); err != nil {
			return err
		}
		r.report(row)
	}
	return nil
}

func (r *runner) report(row *results.Run) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	f := r.folder
	if row.Err == "" && row.Figures.Verdict != experiments.Violated {
		f.opts.Log.Debug().Str("workload", row.Workload).Int("repeat", row.Repeat).Str("policy", row.Policy).Msg("run finished")
	} else {
		f.logFault(row)
	}
	r.done++
	f.opts.progress(r.done, f.manifest.ShardRuns)
}

// A RefusedError says why a folder cannot be used as asked. Nothing in it has been changed.
type RefusedError struct {
	Err error
}

func (e *RefusedError) Error() string { return e.Err.Error() }

func (e *RefusedError) Unwrap() error { return e.Err }

// refusal joins the reasons, and is nil if there are none.
func refusal(reasons ...error) error {
	if err := errors.Join(reasons...); err != nil {
		return &RefusedError{err}
	}
	return nil
}
