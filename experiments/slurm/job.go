package slurm

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"
)

// The queue is asked often at first, for short sweeps, and then seldom, to spare the controller.
const (
	firstPause   = 250 * time.Millisecond
	longestPause = 30 * time.Second
	// patience is how long squeue may fail, as it does while the controller restarts.
	patience = 10 * time.Minute
)

// A job is a submitted array.
type job struct {
	id, dir string
}

// jobIDLine is what --parsable prints: the id, and perhaps the cluster. A site's wrapper may print more.
var jobIDLine = regexp.MustCompile(`(?m)^(\d+)(;\S+)?$`)

func parseJobID(text string) string {
	if match := jobIDLine.FindStringSubmatch(text); match != nil {
		return match[1]
	}
	return ""
}

// workingDirs has a line for each task or group of tasks that has not ended.
func (j job) workingDirs(ctx context.Context) (string, error) {
	out, err := run(ctx, "squeue", "--noheader", "--all", "--jobs="+j.id, "--format=%Z")
	if err != nil && strings.Contains(err.Error(), "Invalid job id") {
		return "", nil // the controller forgets a job some minutes after its end
	}
	return out, err
}

func (j job) wait(ctx context.Context, log zerolog.Logger) error {
	answered := time.Now()
	for pause := firstPause; ; pause = min(pause+pause/8, longestPause) {
		switch dirs, err := j.workingDirs(ctx); {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == nil && strings.TrimSpace(dirs) == "":
			return nil
		case err == nil:
			answered = time.Now()
		case time.Since(answered) > patience:
			return err
		default:
			log.Warn().Err(err).Msg("the queue does not answer; trying again")
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
}

// run returns what a Slurm tool prints.
func run(ctx context.Context, tool string, args ...string) (string, error) {
	var complaint bytes.Buffer
	command := exec.CommandContext(ctx, tool, args...)
	command.Stderr = &complaint
	// These would hide a job, or make sbatch wait before it is known.
	command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "SQUEUE_") || strings.HasPrefix(variable, "SCANCEL_") || strings.HasPrefix(variable, "SBATCH_WAIT=")
	})
	detach(command)
	out, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w: %s", tool, err, bytes.TrimSpace(complaint.Bytes()))
	}
	return string(out), nil
}
