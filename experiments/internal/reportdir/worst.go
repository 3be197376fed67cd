package reportdir

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/rs/zerolog"

	"github.com/machmin/machmin/experiments/internal/replay"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/atomicfile"
	"github.com/machmin/machmin/internal/guard"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

// replays keeps the runs that a table has made again.
type replays struct {
	Inputs   guard.Inputs // no file of the table may replace one
	replayer replay.Replayer
	made     map[*results.Run]func() (*replay.Replay, error)
}

func newReplays(dir string, replayer replay.Replayer) replays {
	return replays{replayer.Manifest.Reads(dir), replayer, map[*results.Run]func() (*replay.Replay, error){}}
}

// Replay makes one of the table's worst runs again, once however often it is asked.
func (r replays) Replay(ctx context.Context, run *results.Run) (*replay.Replay, error) {
	if r.made[run] == nil {
		r.made[run] = sync.OnceValues(func() (*replay.Replay, error) { return r.replayer.Replay(ctx, run) })
	}
	return r.made[run]()
}

func (r replays) asFixedJobs(ctx context.Context) func(duel *results.Run) *results.Run {
	return func(duel *results.Run) *results.Run {
		again, err := r.Replay(ctx, duel)
		if err != nil {
			return duel // Write gives the warning
		}
		fixed := *duel
		fixed.Figures, r.made[&fixed] = again.Figures, r.made[duel]
		return &fixed
	}
}

// jobs makes the run's jobs again. An input file is only read, since its digest shows that the figures still hold.
func (r replays) jobs(ctx context.Context, run *results.Run) ([]sim.Job, error) {
	if run.Source == results.File && r.replayer.Manifest.ResultsVersion == results.Version {
		instance, err := r.replayer.Instance(ctx, run)
		return instance.Jobs, err
	}
	again, err := r.Replay(ctx, run)
	if err != nil {
		return nil, err
	}
	return again.Jobs, nil
}

// worstFiles writes the worst instances of one table.
type worstFiles struct {
	replays
	dir    string
	log    zerolog.Logger
	copies map[string]string // an input file may be long, and is copied once
	paths  []string
}

func (r replays) worstFiles(dir string, log zerolog.Logger) *worstFiles {
	return &worstFiles{replays: r, dir: dir, log: log, copies: map[string]string{}}
}

// save returns the file that holds the run's jobs, and the command that runs them. Both are "" if there is no
// run, or if its jobs cannot be made again and the file of an earlier table is not still there.
func (w *worstFiles) save(ctx context.Context, run *results.Run, path string, stillThere bool) (saved, command string, err error) {
	if run == nil {
		return "", "", nil
	}
	if copied, ok := w.copies[run.InstanceName()]; ok {
		path = copied
	} else {
		switch jobs, err := w.jobs(ctx, run); {
		case ctx.Err() != nil:
			return "", "", ctx.Err()
		case err == nil:
			if err := writeJobs(filepath.Join(w.dir, path), jobs); err != nil {
				return "", "", err
			}
		case !stillThere:
			w.log.Warn().Msgf("the worst instance of %s, %s, cannot be written: %v", run.Policy, run.InstanceName(), err)
			return "", "", nil
		}
	}
	if run.Source == results.File {
		w.copies[run.InstanceName()] = path
	}
	w.paths = append(w.paths, path)
	// The command names machmin, so that a user's own program writes the same table.
	plain := w.replayer
	plain.Program = "machmin"
	return path, plain.CommandOn(path, run), nil
}

func writeJobs(path string, jobs []sim.Job) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(path, func(out io.Writer) error { return jobfile.Write(out, jobs) })
}
