package slurm

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/machmin/machmin/internal/atomicfile"
)

// A busy controller may accept an array after sbatch has given up, or has been killed. So a file marks
// each submission until its outcome is known, and the queue is searched for the array while it is there.

const (
	submittingFile = "submitting" // holds the clusters that sbatch may choose from
	// lateArrival is how long such an array is looked for. Slurm's default MessageTimeout is 10 s.
	lateArrival = 15 * time.Second
)

// submit returns the array, and leaves submittingFile unless it is sure that there is none.
func (l *Launcher) submit(ctx context.Context, dir string, args []string) ([]job, error) {
	clusters, mark := chosenClusters(), filepath.Join(dir, submittingFile)
	if err := atomicfile.WriteBytes(mark, []byte(clusters+"\n")); err != nil {
		return nil, err
	}
	// sbatch and the search go on for a while after Ctrl-C, to learn which job to cancel.
	lasting, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	defer context.AfterFunc(ctx, func() { sleep(lasting, l.lateArrival); stop() })()

	out, err := run(lasting, "sbatch", args...)
	if j := parseJob(out, dir); j.id != "" && err == nil {
		return []job{j}, nil
	} else if isRefusal(err) && j.id == "" {
		return nil, errors.Join(err, os.Remove(mark))
	} else if err == nil {
		err = fmt.Errorf("sbatch printed %q; expected a job id", out)
	}
	l.opts.Log.Warn().Err(err).Msg("sbatch may have submitted the job array all the same; looking for it")
	searching, stopSearch := context.WithTimeout(context.WithoutCancel(ctx), l.lateArrival+time.Minute)
	defer stopSearch()
	jobs, searchErr := search(searching, clusters, dir, l.lateArrival)
	if len(jobs) == 0 {
		return nil, errors.Join(err, searchErr,
			errors.New("the job array was not found in the queue; the same command looks again, and then submits what is missing"))
	}
	return jobs, nil
}

var (
	// refused starts sbatch's report of an answer from the controller, or of a fault in its own options.
	refused = regexp.MustCompile(`sbatch: (error|fatal|unrecognized|invalid|option)`)
	// unanswered are Slurm's and the system's words for a request whose answer was lost.
	unanswered = regexp.MustCompile(`(?i)timed? ?out|zero bytes|unable to contact|communication|` +
		`unexpected m|connection|socket|broken pipe|transport endpoint|insane message|protocol`)
)

// isRefusal reports whether sbatch has surely submitted nothing.
func isRefusal(err error) bool {
	exit, ok := errors.AsType[*exec.ExitError](err)
	return ok && exit.Exited() && refused.MatchString(err.Error()) && !unanswered.MatchString(err.Error())
}

// search looks for the arrays in dir until it finds one, or the time is up. Only an error of the last look is returned.
func search(ctx context.Context, clusters, dir string, limit time.Duration) ([]job, error) {
	end := time.Now().Add(limit)
	for pause := firstPause; ; pause *= 2 {
		left := time.Until(end)
		jobs, err := findArrays(ctx, clusters, dir)
		if len(jobs) > 0 || left <= 0 || ctx.Err() != nil {
			return jobs, err
		}
		sleep(ctx, min(pause, left))
	}
}

// unconfirmed returns the arrays of an earlier start that never learnt what became of its submission.
func (l *Launcher) unconfirmed(ctx context.Context, dir string) ([]job, error) {
	path := filepath.Join(dir, submittingFile)
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	clusters, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	l.opts.Log.Info().Msg("an earlier start may have submitted a job array; looking for it")
	// The file's age is capped, as the file server's clock may be ahead.
	jobs, err := search(ctx, strings.TrimSpace(string(clusters)), dir, l.lateArrival-max(time.Since(info.ModTime()), 0))
	if err != nil {
		return nil, fmt.Errorf("cannot tell whether an earlier start submitted a job array (if none runs, remove %s): %w", path, err)
	}
	return jobs, nil
}

// recorded returns the array in jobFile, if it is still in the queue.
func recorded(ctx context.Context, dir string) ([]job, error) {
	path := filepath.Join(dir, jobFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	j := parseJob(string(text), dir)
	if j.id == "" {
		return nil, fmt.Errorf("%s does not hold a job id; remove it", path)
	}
	// Slurm reuses ids, and a folder may have been copied, so a job is ours only if its working directory is dir.
	tasks, err := j.tasks(ctx)
	if slices.ContainsFunc(tasks, func(t task) bool { return t.isOurs }) {
		return []job{j}, nil
	}
	if clusters := chosenClusters(); j.cluster == "" && clusters != "" {
		// The first release did not record the cluster.
		jobs, searchErr := findArrays(ctx, clusters, dir)
		if len(jobs) > 0 {
			return jobs, nil
		}
		err = errors.Join(err, searchErr)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot tell whether job %v of an earlier start still runs: %w", j, err)
	}
	return nil, nil
}

// earlier returns the arrays that earlier starts have left in the queue.
func (l *Launcher) earlier(ctx context.Context, dir string) ([]job, error) {
	jobs, err := recorded(ctx, dir)
	if err != nil {
		return nil, err
	}
	others, err := l.unconfirmed(ctx, dir)
	return append(jobs, slices.DeleteFunc(others, func(j job) bool { return slices.Contains(jobs, j) })...), err
}

// forget removes the files that are there.
func forget(dir string, names ...string) error {
	for _, name := range names {
		if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
