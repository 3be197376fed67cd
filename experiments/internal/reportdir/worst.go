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

// A worstFile is the place for the jobs of a worst run, which may be nil.
type worstFile struct {
	run        *results.Run
	path       string
	stillThere bool // an earlier table wrote it for the same run
	// These receive the file that holds the jobs, and the command that runs them, unless there is no such file.
	saved, command *string
}

// saveWorst returns the paths that hold no instance of this table.
func (r replays) saveWorst(ctx context.Context, dir string, files []worstFile, log zerolog.Logger) (unused []string, err error) {
	plain := r.replayer
	plain.Program = "machmin"     // so that a user's own program writes the same table
	copies := map[string]string{} // an input file may be long, and is copied once
	for _, file := range files {
		run, path := file.run, ""
		if run != nil {
			if path = copies[run.InstanceName()]; path == "" {
				if path, err = r.saveJobs(ctx, dir, file, log); err != nil {
					return nil, err
				}
			}
		}
		if path != file.path {
			unused = append(unused, file.path)
		}
		if path == "" {
			continue
		}
		if run.Source == results.File {
			copies[run.InstanceName()] = path
		}
		*file.saved, *file.command = path, plain.CommandOn(path, run)
	}
	return unused, nil
}

// saveJobs returns "", with a warning, if the jobs can neither be made again nor be found.
func (r replays) saveJobs(ctx context.Context, dir string, file worstFile, log zerolog.Logger) (path string, err error) {
	jobs, lost := r.jobs(ctx, file.run)
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case lost == nil:
		return file.path, writeJobs(filepath.Join(dir, file.path), jobs)
	case file.stillThere:
		return file.path, nil
	}
	log.Warn().Msgf("the worst instance of %s, %s, cannot be written: %v", file.run.Policy, file.run.InstanceName(), lost)
	return "", nil
}

func writeJobs(path string, jobs []sim.Job) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(path, func(out io.Writer) error { return jobfile.Write(out, jobs) })
}
