//go:build unix

package cli_test

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// These tests run real processes: TestMain puts a machmin on the PATH.

const (
	benchRuns = 603
	benchSpec = `
repeats = 100
workload = [{kind = "agreeable", n = [15, 30]}, {file = "it's a \"$log\".csv"}]
policy = [{kind = ["edf", "llf", "agreeable-online"]}]
`
)

// A bench is a folder, awkwardly named, with a spec and the results of its undisturbed sweep.
type bench struct {
	t   *testing.T
	dir string
	env []string
}

func newBench(t *testing.T) *bench {
	b := &bench{t: t, dir: filepath.Join(t.TempDir(), "a b'c\"d $HOME `id` %j;")}
	b.must(os.Mkdir(b.dir, 0o755))
	b.write("spec.toml", benchSpec)
	b.write(`it's a "$log".csv`, "release,processing,deadline,count\n0,2,3,3\n")
	b.sweep("undisturbed").wantExit(0)
	return b
}

func (b *bench) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b *bench) write(name, text string) {
	b.must(os.WriteFile(filepath.Join(b.dir, name), []byte(text), 0o755))
}

// read gives "" for a file that is not there.
func (b *bench) read(name string) string {
	text, _ := os.ReadFile(filepath.Join(b.dir, name))
	return string(text)
}

func (b *bench) journalled(out string) int { return strings.Count(b.read(out+"/journal"), "\n") }

func (b *bench) wantUndisturbed(out string) {
	b.t.Helper()
	for _, name := range []string{"/runs.csv", "/summary.csv"} {
		if got := b.read(out + name); got == "" || got != b.read("undisturbed"+name) {
			b.t.Errorf("%s differs from that of an undisturbed sweep", out+name)
		}
	}
}

// wantNoHalfFile allows the results to be absent or whole.
func (b *bench) wantNoHalfFile(out string) {
	b.t.Helper()
	if b.read(out+"/runs.csv") != "" {
		b.wantUndisturbed(out)
	}
}

func (b *bench) await(what string, happened func() bool) {
	b.t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !happened(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			b.t.Fatalf("gave up waiting for %s", what)
		}
	}
}

type process struct {
	bench   *bench
	command *exec.Cmd
	output  bytes.Buffer
}

func (b *bench) start(program string, args ...string) *process {
	p := &process{bench: b, command: exec.CommandContext(b.t.Context(), program, args...)}
	p.command.Dir, p.command.Env = b.dir, append(os.Environ(), b.env...)
	p.command.Stdout, p.command.Stderr = &p.output, &p.output
	b.must(p.command.Start())
	return p
}

func (b *bench) sweep(out string, flags ...string) *process {
	return b.start("machmin", append([]string{"sweep", "spec.toml", "--out", out}, flags...)...)
}

// end sends a signal, which a process that has just finished may miss, and waits.
func (p *process) end(signal os.Signal) {
	_ = p.command.Process.Signal(signal)
	_ = p.command.Wait()
}

// wantExit waits, and returns the output, which must hold the parts.
func (p *process) wantExit(code int, parts ...string) string {
	t := p.bench.t
	t.Helper()
	_ = p.command.Wait() // the code says it all
	if got := p.command.ProcessState.ExitCode(); got != code {
		t.Fatalf("%v: exit %d, want %d:\n%s", p.command.Args, got, code, &p.output)
	}
	for _, part := range parts {
		if !strings.Contains(p.output.String(), part) {
			t.Errorf("%v: missing %q in:\n%s", p.command.Args, part, &p.output)
		}
	}
	return p.output.String()
}

func TestSweepCarriesOnAfterAKillAtAnyPoint(t *testing.T) {
	b := newBench(t)
	cutShort := 0
	for i, point := range []struct {
		runs   int
		signal syscall.Signal
	}{
		{0, syscall.SIGKILL}, {1, syscall.SIGKILL}, {150, syscall.SIGINT},
		{250, syscall.SIGTERM}, {400, syscall.SIGKILL}, {benchRuns, syscall.SIGKILL},
	} {
		out := fmt.Sprint("killed", i)
		p := b.sweep(out)
		b.await("the runs", func() bool { return b.read(out+"/manifest.json") != "" && b.journalled(out) >= point.runs })
		p.end(point.signal)
		b.wantNoHalfFile(out)
		kept := b.journalled(out)
		if kept < benchRuns {
			cutShort++
		}
		b.sweep(out, "--workers", "3", "--json").wantExit(0, fmt.Sprintf(`"resumed": %d,`, kept))
		b.wantUndisturbed(out)
		if drafts, _ := filepath.Glob(filepath.Join(b.dir, out, ".*.tmp")); drafts != nil {
			t.Errorf("left behind: %v", drafts)
		}
	}
	if cutShort == 0 {
		t.Error("every sweep ended before its signal")
	}
}

func TestGrowthSurvivesAKillAtAnyPoint(t *testing.T) {
	b := newBench(t)
	b.write("small.toml", strings.Replace(strings.Replace(benchSpec, "100", "90", 1), "[15, 30]", "[30, 15]", 1))
	b.start("machmin", "sweep", "small.toml", "--out", "small").wantExit(0)
	const smallRuns = 543
	has := func(out, pattern string) bool {
		found, _ := fs.Glob(os.DirFS(filepath.Join(b.dir, out)), pattern)
		return found != nil
	}
	for i, mark := range []string{".journal.next-*", "journal.next-*", ".manifest.json.*", ".summary.csv.*", ".runs.csv.*"} {
		out := fmt.Sprint("killed", i)
		b.must(os.CopyFS(filepath.Join(b.dir, out), os.DirFS(filepath.Join(b.dir, "small"))))
		if i%2 == 0 {
			b.must(os.Remove(filepath.Join(b.dir, out, "journal")))
		}
		p := b.sweep(out)
		b.await(mark, func() bool { return has(out, mark) || b.read(out+"/runs.csv") == b.read("undisturbed/runs.csv") })
		p.end(syscall.SIGKILL)
		b.start("machmin", "sweep", "small.toml", "--out", out, "--json").wantExit(0, fmt.Sprintf(`"resumed": %d,`, smallRuns))
		b.sweep(out).wantExit(0)
		if b.wantUndisturbed(out); has(out, "*journal.*") || b.journalled(out) != benchRuns {
			t.Errorf("killed at %s, a draft is left, or the journal has %d lines", mark, b.journalled(out))
		}
	}
}

func TestKilledShardsMergeToTheSameBytes(t *testing.T) {
	b := newBench(t)
	for _, index := range []string{"1", "2", "3"} {
		for _, runs := range []int{20, 100} {
			p := b.sweep(index, "--shard", index+"/3")
			b.await("the runs", func() bool { return b.journalled(index) >= runs })
			p.end(syscall.SIGKILL)
		}
		b.sweep(index, "--shard", index+"/3").wantExit(0)
	}
	b.start("machmin", "merge", "3", "1", "2", "--out", "merged").wantExit(0)
	b.wantUndisturbed("merged")
}

// A limit on the size of a file tears a write as a full disk does, and needs no privilege.
func TestSweepCarriesOnAfterAFullDisk(t *testing.T) {
	b := newBench(t)
	sweepWithin := func(blocks string) *process {
		return b.start("sh", "-c", "ulimit -f "+blocks+" && exec machmin sweep spec.toml --out out")
	}
	for _, blocks := range []string{"0", "9", "40"} { // no room for the manifest, then for the journal
		sweepWithin(blocks).wantExit(1, "file too large", "the same command carries on")
		b.wantNoHalfFile("out")
	}
	if b.journalled("out") == 0 {
		t.Error("no run was kept")
	}
	b.sweep("out").wantExit(0)
	sweepWithin("40").wantExit(1, "runs.csv: file too large")
	b.wantUndisturbed("out")
}

func TestTwoProcessesCannotShareAFolder(t *testing.T) {
	b := newBench(t)
	b.write("spec.toml", strings.Replace(benchSpec, "100", "1_000_000", 1))
	first := b.sweep("out", "--workers", "1")
	b.await("the first run", func() bool { return b.journalled("out") > 0 })
	b.sweep("out").wantExit(2, "another sweep is writing")
	first.end(os.Interrupt)
	first.wantExit(1, "interrupted")
}

func TestSIGTERMEndsAScriptWithinOneStep(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits out the time that a command has to stop")
	}
	t.Parallel()
	b := &bench{t: t, dir: t.TempDir()}
	b.write("stuck.star", `
def generate():
    print("started")
    rows = [[[0] * 100000] * 100000] * 100000
    return rows == rows
`)
	p := b.start("sh", "-c", "exec machmin gen script:file=stuck.star 2>log")
	b.await("the script", func() bool { return b.read("log") != "" })
	p.end(syscall.SIGTERM)
	if code := p.command.ProcessState.ExitCode(); code != 1 || !strings.Contains(b.read("log"), "after SIGTERM") {
		t.Errorf("exit %d: %s", code, b.read("log"))
	}
}
