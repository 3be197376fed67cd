//go:build unix

package cli_test

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// startCluster starts a one-node Slurm on loopback for the length of the test, and returns its SLURM_CONF.
func startCluster(t *testing.T) string {
	without := t.Skipf
	if os.Getenv("MACHMIN_NO_SKIP") == "1" {
		without = t.Fatalf
	}
	script := os.Getenv("MACHMIN_SLURM_SCRIPT")
	if script == "" {
		without("no Slurm: set MACHMIN_SLURM_SCRIPT to a script that takes `start DIR` and `stop DIR`")
	}
	// Not t.TempDir, as munge wants a short path that all may enter.
	dir, err := os.MkdirTemp("", "slurm") //nolint:usetesting // see above
	if err == nil {
		err = os.Chmod(dir, 0o755)
	}
	if err != nil {
		t.Fatal(err)
	}
	cluster := func(verb string) ([]byte, error) {
		command := exec.Command("bash", script, verb, dir)
		command.Env = append(os.Environ(), "SLURM_TEST_PORT="+freePort(t))
		return command.CombinedOutput()
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	if out, err := cluster("start"); err != nil {
		without("no Slurm: %v: %s", err, out)
	}
	t.Cleanup(func() {
		if out, err := cluster("stop"); err != nil {
			t.Errorf("stop the cluster: %v: %s", err, out)
		}
	})
	return "SLURM_CONF=" + filepath.Join(dir, "slurm.conf")
}

func freePort(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return fmt.Sprint(listener.Addr().(*net.TCPAddr).Port)
}

// slurmTable holds the tasks in the queue until a test releases them.
const slurmTable = `
[slurm]
partition = "local"
time = "10:00"
memory = "200M"
cpus = 1
shards = 3
args = ["--hold", "--comment=it's $HOME"]
`

// submit starts a sweep on Slurm, and returns once its array is in the queue.
func (b *bench) submit() (p *process, job string) {
	earlier := b.read("out/shards/job-id")
	p = b.sweep("out", "--slurm")
	b.await("the submission", func() bool {
		job = b.read("out/shards/job-id")
		return job != "" && job != earlier
	})
	return p, strings.TrimSpace(job)
}

func (b *bench) wantQueue(format, want string) {
	b.t.Helper()
	if got := strings.TrimSpace(b.start("squeue", "--noheader", "--format="+format).wantExit(0)); got != want {
		b.t.Errorf("the queue holds %q, want %q", got, want)
	}
}

func TestSlurm(t *testing.T) {
	conf := startCluster(t)
	newSlurmBench := func(t *testing.T) *bench {
		b := newBench(t)
		b.env = []string{conf}
		b.write("spec.toml", benchSpec+slurmTable)
		return b
	}

	t.Run("only a cancelled task is submitted again", func(t *testing.T) {
		b := newSlurmBench(t)
		p, job := b.submit()
		b.wantQueue("%K %P %l %m %k", "1-3 local 10:00 200M it's $HOME")
		b.write("spec.toml", "the queued tasks must not read this")
		b.start("scancel", job+"_2").wantExit(0)
		b.start("scontrol", "release", job+"_1,"+job+"_3").wantExit(0)
		p.wantExit(1, "not finished: shard 2/3;")
		if b.read("out/runs.csv") != "" || !strings.Contains(b.read("out/shards/slurm-"+job+"_3.log"), "runs in") {
			t.Error("want the tasks' logs, and no runs.csv")
		}

		b.write("spec.toml", benchSpec+slurmTable)
		p, job = b.submit()
		b.wantQueue("%K", "2")
		b.start("scontrol", "release", job).wantExit(0)
		p.wantExit(0)
		b.wantUndisturbed("out")
		b.sweep("out", "--slurm", "--json").wantExit(0, fmt.Sprintf(`"resumed": %d`, benchRuns))
	})

	t.Run("Ctrl-C cancels the array, and after a kill it is found again", func(t *testing.T) {
		b := newSlurmBench(t)
		p, _ := b.submit()
		p.end(os.Interrupt)
		p.wantExit(1, "cancelled the job array")
		b.wantQueue("%i", "")

		p, job := b.submit()
		p.end(syscall.SIGKILL)
		p = b.sweep("out", "--slurm")
		b.start("scontrol", "release", job).wantExit(0)
		if output := p.wantExit(0); strings.Contains(output, "submitted") {
			t.Errorf("the shards were submitted twice:\n%s", output)
		}
		b.wantUndisturbed("out")
	})

	t.Run("a sweep grows, with a script", func(t *testing.T) {
		b := newSlurmBench(t)
		b.write("rule.star", "def priority(job): return job.remaining\n")
		small := strings.Replace(benchSpec, `"llf"`, `"script:file=rule.star"`, 1) + "[slurm]\nshards = 3\n"
		b.write("spec.toml", small)
		b.sweep("out", "--slurm").wantExit(0)
		b.write("spec.toml", strings.Replace(small, "100", "101", 1))
		b.sweep("out", "--slurm", "--json").wantExit(0, fmt.Sprintf(`"resumed": %d`, benchRuns))
		b.sweep("undisturbed", "--fresh").wantExit(0)
		b.wantUndisturbed("out")
	})

	t.Run("a site's limit on arrays is kept", func(t *testing.T) {
		b := newSlurmBench(t)
		b.write("spec.toml", benchSpec+"[slurm]\nshards = 5\n")
		b.write("scontrol", "#!/bin/sh\necho 'MaxArraySize            = 3'\n")
		b.env = append(b.env, "PATH="+b.dir+":"+os.Getenv("PATH"))
		b.sweep("out", "--slurm").wantExit(0, "an array holds 2 tasks")
		b.wantUndisturbed("out")
	})

	t.Run("an array whose sbatch timed out is found", func(t *testing.T) {
		b := newSlurmBench(t)
		b.write("sbatch", `#!/bin/sh
PATH=$SITE sbatch "$@" >/dev/null
echo 'sbatch: error: Socket timed out on send/recv operation' >&2
exit 1
`)
		b.write("squeue", `#!/bin/sh
PATH=$SITE squeue "$@" || exit
echo "$@" >>asked
`)
		b.env = append(b.env, "SITE="+os.Getenv("PATH"), "PATH="+b.dir+":"+os.Getenv("PATH"), "SQUEUE_STATES=failed", "SBATCH_WAIT=1")
		p, job := b.submit()
		b.await("a look at the held tasks", func() bool { return strings.Contains(b.read("asked"), "--jobs") })
		b.start("scontrol", "release", job).wantExit(0)
		p.wantExit(0, "looking for it", "tasks are held", "JobHeldUser")
		b.wantUndisturbed("out")
	})

	t.Run("sbatch's refusal is passed on", func(t *testing.T) {
		b := newSlurmBench(t)
		b.write("spec.toml", benchSpec+"[slurm]\npartition = \"absent\"\n")
		b.sweep("out", "--slurm").wantExit(1, "invalid partition")
	})
}

func TestSlurmIsRefusedWhereThereIsNone(t *testing.T) {
	b := newBench(t)
	b.env = []string{"PATH=" + t.TempDir()}
	b.sweep("out", "--slurm").wantExit(2, "sbatch is not on the PATH")
}

func TestHarmfulArgsStopOnlyASubmission(t *testing.T) {
	b := newBench(t)
	b.env = []string{"PATH=" + t.TempDir()}
	b.write("spec.toml", benchSpec+"[slurm]\nargs = [\"-HQ\"]\n")
	b.sweep("out", "--slurm").wantExit(2, `spec.toml: slurm: args holds -Q (in "-HQ")`)
	b.sweep("out", "--slurm", "--dry-run").wantExit(2, "args holds -Q")
	b.sweep("out").wantExit(0, "--slurm would refuse") // the first release read this spec
}

func TestSlurmRefusesAFolderBeforeAnyWork(t *testing.T) {
	b, tools := newBench(t), t.TempDir()
	for _, tool := range []string{"sbatch", "squeue", "scancel"} {
		if err := os.WriteFile(filepath.Join(tools, tool), []byte("#!/bin/sh\nexit 9\n"), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	b.env = []string{"PATH=" + tools}
	b.sweep(`a\b`, "--slurm").wantExit(2, "has a backslash, which Slurm strips")
	if _, err := os.Stat(filepath.Join(b.dir, `a\b`)); err == nil {
		t.Error("the folder was made")
	}
	putFile(t, filepath.Join(b.dir, "out/shards/task.sh"), threeJobs)
	b.write("spec.toml", withFile("out/shards/task.sh"))
	b.sweep("out", "--slurm").wantExit(2, "that would destroy out/shards/task.sh")
}
