package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/machmin/machmin/internal/atomicfile"
	"github.com/machmin/machmin/sim"
)

// errAbsent marks a row that cannot be measured on this machine.
var errAbsent = errors.New("not available")

// A lab has the programs and the files that the rows need. It makes each on first use.
type lab struct {
	protocol
	limit             time.Duration // of a non-preemptive search
	root, peers, data string
	folder            string // for all that it makes
}

// The suffix is needed on Windows and harmless elsewhere.
func (l *lab) program(name string) string { return filepath.Join(l.folder, name+".exe") }

func (l *lab) buildMachmin(ctx context.Context) error {
	_, err := command{"go", "build", "-C", l.root, "-o", l.program("machmin"), "./cmd/machmin"}.run(ctx, io.Discard)
	return err
}

// release builds the machmin of an earlier commit.
func (l *lab) release(ctx context.Context, commit string) (string, error) {
	source := filepath.Join(l.folder, commit)
	for _, step := range []command{
		{"git", "clone", "--quiet", "--no-checkout", l.root, source},
		{"git", "-C", source, "checkout", "--quiet", commit},
		{"go", "build", "-C", source, "-o", l.program(commit), "./cmd/machmin"},
	} {
		if _, err := step.run(ctx, io.Discard); err != nil {
			return "", fmt.Errorf("the commit %s is %w: %w", commit, errAbsent, err)
		}
	}
	return l.program(commit), nil
}

func (l *lab) machmin(args ...string) command {
	return command{l.program("machmin")}.with(args...).with("--json")
}

// pair times a command of machmin's beside another.
func (l *lab) pair(ctx context.Context, own, beside command) (finding, error) {
	timings, err := l.race(ctx, own, beside)
	if err != nil {
		return finding{}, err
	}
	return finding{own: timings[0], beside: timings[1]}, nil
}

func (l *lab) alone(ctx context.Context, own command) (timing, error) {
	timings, err := l.race(ctx, own)
	if err != nil {
		return timing{}, err
	}
	return timings[0], nil
}

// once runs each command a single time, for those that search until a time limit.
func (l *lab) once(ctx context.Context, commands ...command) ([]timing, error) {
	return protocol{runs: 1, cpu: l.cpu}.race(ctx, commands...)
}

func (l *lab) peer(name string) (string, error) { return find(l.peers, name, "-peers") }

func (l *lab) dataFile(name string) (string, error) { return find(l.data, name, "MACHMIN_DATA") }

func find(folder, name, setting string) (string, error) {
	path := filepath.Join(folder, name)
	if _, err := os.Stat(path); folder == "" || err != nil {
		return "", fmt.Errorf("%s is %w; set %s", name, errAbsent, setting)
	}
	return path, nil
}

// python returns the command that runs a peer's script, with the first python3 on the PATH that has the module.
func (l *lab) python(ctx context.Context, name, module string) (command, error) {
	script, err := l.peer(name)
	if err != nil {
		return nil, err
	}
	for _, folder := range filepath.SplitList(os.Getenv("PATH")) {
		interpreter := filepath.Join(folder, "python3")
		if _, err := (command{interpreter, "-c", "import " + module}).run(ctx, io.Discard); err == nil {
			return command{interpreter, script}, nil
		}
	}
	return nil, fmt.Errorf("python3 with the module %s is %w", module, errAbsent)
}

func (l *lab) lemon(ctx context.Context) (string, error) {
	source, err := l.peer("horn_lemon.cc")
	if err != nil {
		return "", err
	}
	program := l.program("horn_lemon")
	if _, err := (command{"g++", "-O2", "-o", program, source}).run(ctx, io.Discard); err != nil {
		return "", fmt.Errorf("g++ or LEMON (liblemon-dev) is %w", errAbsent)
	}
	return program, nil
}

// file returns the path of a file in the lab's folder, and writes it if it is new.
func (l *lab) file(name string, write func(io.Writer) error) (string, error) {
	path := filepath.Join(l.folder, name)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	return path, atomicfile.Write(path, write)
}

func (l *lab) outputFile(ctx context.Context, name string, c command) (string, error) {
	return l.file(name, func(w io.Writer) error {
		_, err := c.run(ctx, w)
		return err
	})
}

// shape returns an instance from the peers' generator.
func (l *lab) shape(ctx context.Context, name string, jobs int) (string, error) {
	generator, err := l.python(ctx, "make_jobs.py", "random")
	if err != nil {
		return "", err
	}
	return l.outputFile(ctx, fmt.Sprintf("%s-%d.csv", name, jobs), generator.with(name, strconv.Itoa(jobs)))
}

// generated returns an instance from one of machmin's generators.
func (l *lab) generated(ctx context.Context, name string, jobs int) (string, error) {
	return l.workload(ctx, fmt.Sprintf("%s:n=%d", name, jobs))
}

func (l *lab) workload(ctx context.Context, spec string) (string, error) {
	return l.outputFile(ctx, url.QueryEscape(spec)+".csv", command{l.program("machmin"), "gen", spec, "--seed", "1"})
}

// jobsFile writes jobs one by one. This process must stay small, since Linux
// counts its memory towards the peak of each child.
func (l *lab) jobsFile(name string, jobs int, nth func(i int64) (sim.Job, error)) (string, error) {
	return l.file(name+".csv", func(w io.Writer) error {
		fmt.Fprintln(w, "id,release,processing,deadline")
		for i := range int64(jobs) {
			job, err := nth(i)
			if err != nil {
				return err
			}
			fmt.Fprintf(w, "%d,%d,%d,%d\n", i, job.Release, job.Processing, job.Deadline)
		}
		return nil
	})
}

// scaled copies an instance of the peers' generator with every time multiplied.
func (l *lab) scaled(path string, jobs int, factor int64) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	lines := bufio.NewScanner(file)
	lines.Scan() // the header
	copied, err := l.jobsFile("scaled", jobs, func(int64) (sim.Job, error) {
		var id, r, p, d int64
		lines.Scan()
		_, err := fmt.Sscanf(lines.Text(), "%d,%d,%d,%d", &id, &r, &p, &d)
		return sim.Job{Release: r * factor, Processing: p * factor, Deadline: d * factor}, err
	})
	return copied, errors.Join(err, file.Close())
}
