// Package slurm runs the shards of a sweep as one Slurm job array.
//
// It needs sbatch, squeue and scancel, and a file system that the nodes share
// with this process. It asks nothing of sacct, which a site may lack, and does
// not trust the tasks' exit codes: sweep checks the shards themselves.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/internal/atomicfile"
)

const (
	scriptFile = "task.sh"
	jobFile    = "job-id" // there while a job may be running
)

// Options are the choices of New.
type Options struct {
	// Executable is the program that the tasks run. By default it is this one,
	// as it must be if the experiment uses policies or workloads that are not built in.
	Executable string
	Log        zerolog.Logger
}

// A Launcher is a sweep.Launcher that submits to Slurm.
type Launcher struct {
	settings sweep.SlurmSettings
	opts     Options

	lateArrival time.Duration
}

// New returns a launcher, or an error if this machine cannot submit to Slurm, or not with these settings.
func New(settings sweep.SlurmSettings, opts Options) (*Launcher, error) {
	if err := settings.CheckArgs(); err != nil {
		return nil, err
	}
	for _, tool := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(tool); err != nil {
			return nil, fmt.Errorf("%s is not on the PATH; submit from a login node of the cluster, "+
				"or use --shard under another launcher", tool)
		}
	}
	var err error
	if opts.Executable == "" {
		opts.Executable, err = os.Executable()
	} else {
		opts.Executable, err = filepath.Abs(opts.Executable)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot find the program for the tasks: %w", err)
	}
	return &Launcher{settings, opts, lateArrival}, nil
}

// CheckFolder refuses a folder that sbatch --output cannot name.
func (l *Launcher) CheckFolder(dir string) error {
	if strings.Contains(filepath.ToSlash(dir), `\`) {
		return fmt.Errorf("the path %s has a backslash, which Slurm strips from the names of the tasks' logs; choose another folder", dir)
	}
	return nil
}

// Await waits for a job whose submitter was killed, so that its shards are not submitted twice.
func (l *Launcher) Await(ctx context.Context, dir string) error {
	jobs, err := l.earlier(ctx, dir)
	if err != nil {
		return err
	}
	for _, j := range jobs {
		l.opts.Log.Info().Stringer("job", j).Msg("waiting for the job array of an earlier start")
	}
	return l.followAll(ctx, dir, jobs)
}

// Launch submits the shards and waits until the queue holds none of them.
func (l *Launcher) Launch(ctx context.Context, launch sweep.Launch) error {
	if err := l.CheckFolder(launch.Dir); err != nil {
		return err
	}
	tasks := min(launch.Count, arrayLimit(ctx))
	if tasks < launch.Count {
		l.opts.Log.Warn().Msgf("an array holds %d tasks here, so each runs several of the %d shards in turn", tasks, launch.Count)
	}
	if err := atomicfile.WriteBytes(filepath.Join(launch.Dir, scriptFile), []byte(script)); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	jobs, err := l.submit(ctx, launch.Dir, l.sbatchArgs(launch, tasks))
	if err != nil {
		return errors.Join(ctx.Err(), err)
	}
	l.opts.Log.Info().Stringer("job", jobs[0]).Int("shards", len(launch.Shards)).Int("of", launch.Count).Msg("submitted the job array")
	return l.followAll(ctx, launch.Dir, jobs)
}

// script takes every path as an argument, so that none is ever read as shell code.
// With fewer tasks than shards, task t runs the shards t, t + tasks and so on.
const script = `#!/bin/sh
# One task of a sweep's job array.
program=$1 spec=$2 inputs=$3 folder=$4 count=$5 tasks=$6 workers=$7
shard=$SLURM_ARRAY_TASK_ID
status=0
while [ "$shard" -le "$count" ]; do
	"$program" sweep "$spec" --input-folder "$inputs" --shard "$shard/$count" \
		--out "$folder/$shard-of-$count" --workers "${SLURM_CPUS_PER_TASK:-$workers}" || status=$?
	shard=$((shard + tasks))
done
exit "$status"
`

func (l *Launcher) sbatchArgs(launch sweep.Launch, tasks int) []string {
	s := l.settings
	cpus := fmt.Sprint(cmp.Or(s.CPUs, 1))
	args := []string{"--job-name=machmin", "--output=" + logPattern(launch.Dir), "--ntasks=1", "--cpus-per-task=" + cpus}
	for _, option := range [][2]string{{"--partition=", s.Partition}, {"--time=", s.Time}, {"--mem=", s.Memory}} {
		if option[1] != "" {
			args = append(args, option[0]+option[1])
		}
	}
	// Of two equal options sbatch takes the later, so the user's override those above and not those below.
	args = append(args, s.Args...)
	return append(args, "--parsable", "--chdir="+launch.Dir, "--array="+arrayIndices(launch.Shards, tasks),
		filepath.Join(launch.Dir, scriptFile),
		l.opts.Executable, launch.Spec, launch.InputFolder, launch.Dir, fmt.Sprint(launch.Count), fmt.Sprint(tasks), cpus)
}

// logPattern doubles each % in the folder's name, which Slurm would otherwise expand.
func logPattern(dir string) string {
	return filepath.Join(strings.ReplaceAll(dir, "%", "%%"), "slurm-%A_%a.log")
}

// followAll waits for the jobs. Only once all have ended does it remove the files by which a later start would find them.
func (l *Launcher) followAll(ctx context.Context, dir string, jobs []job) (err error) {
	for _, j := range jobs {
		err = errors.Join(err, l.follow(ctx, j, len(jobs) == 1))
	}
	if err != nil {
		return err
	}
	return forget(dir, jobFile, submittingFile)
}

// follow records the job, waits for it, and cancels it when ctx ends.
func (l *Launcher) follow(ctx context.Context, j job, isOnly bool) error {
	err := atomicfile.WriteBytes(filepath.Join(j.dir, jobFile), []byte(j.String()+"\n"))
	if err == nil && isOnly {
		err = forget(j.dir, submittingFile)
	}
	if err == nil {
		err = j.wait(ctx, l.opts.Log)
	}
	if ctx.Err() != nil {
		return errors.Join(ctx.Err(), l.cancel(ctx, j))
	}
	if err != nil {
		return fmt.Errorf("lost sight of job %v, which may still run; the same command looks for it again: %w", j, err)
	}
	return nil
}

// cancel leaves the job's id on file: tasks take a while to end, and the next start waits for them.
func (l *Launcher) cancel(ctx context.Context, j job) error {
	ctx, stop := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
	defer stop()
	if _, err := run(ctx, "scancel", on(j.cluster, j.id)...); err != nil {
		return fmt.Errorf("job %v may still run: %w", j, err)
	}
	l.opts.Log.Info().Stringer("job", j).Msg("cancelled the job array")
	return nil
}
