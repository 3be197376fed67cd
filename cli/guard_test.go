package cli_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/machmin/machmin/cli"
)

const ruleScript = "def priority(job):\n    return job.deadline\n"

func putFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func wantKept(t *testing.T, path, text string) {
	t.Helper()
	if found, err := os.ReadFile(path); err != nil || string(found) != text {
		t.Fatalf("%s was not kept: it holds %.40q (%v)", path, found, err)
	}
}

// namesBoth lets the input's path be absolute, and the message be wrapped.
func namesBoth(message, output, input string) bool {
	quote := func(path string) string { return regexp.QuoteMeta(filepath.ToSlash(path)) }
	want := regexp.MustCompile("cannot write " + quote(output) + ": that would destroy .*" + quote(input))
	return want.MatchString(filepath.ToSlash(strings.Join(strings.Fields(message), " ")))
}

// wantRefusal runs a command with the file jobs.csv as its standard input.
func wantRefusal(t *testing.T, line, output, input string) {
	t.Helper()
	stdin, err := os.Open("jobs.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer stdin.Close() //nolint:errcheck // it is only read
	var out, log strings.Builder
	code := cli.Run(t.Context(), cli.Config{}, strings.Fields(line), cli.Streams{In: stdin, Out: &out, Err: &log})
	if code != 2 || out.Len() > 0 || !namesBoth(log.String(), output, input) {
		t.Errorf("%s: exit %d, and printed %q and %q", line, code, &out, &log)
	}
}

func TestNoOutputFlagReplacesAnInput(t *testing.T) {
	t.Chdir(t.TempDir())
	putFile(t, "jobs.csv", threeJobs)
	putFile(t, "rule.star", ruleScript)
	// The names end in .svg, so that the flags for charts take them too.
	spellings := func(input string) []string {
		if os.Symlink(input, input+".soft.svg") != nil || os.Link(input, input+".hard.svg") != nil {
			t.Skip("links cannot be made here")
		}
		return []string{input + ".soft.svg", input + ".hard.svg", "./" + input + ".hard.svg"}
	}
	jobs, scripts := spellings("jobs.csv"), spellings("rule.star")
	for _, line := range []string{
		"run JOBS --policy edf --schedule", "run JOBS --policy edf --gantt", "run JOBS --policy fcfs --machines 2 --schedule",
		"opt JOBS --schedule", "opt JOBS --gantt", "compare JOBS --plot", "size JOBS --plot",
	} {
		for _, output := range jobs {
			wantRefusal(t, strings.Replace(line, "JOBS", "jobs.csv", 1)+" "+output, output, "jobs.csv")
			wantRefusal(t, strings.Replace(line, "JOBS", "-", 1)+" "+output, output, "standard input")
		}
	}
	for _, line := range []string{
		"run jobs.csv --schedule", "run jobs.csv --gantt", "compare jobs.csv --plot", "size jobs.csv --plot",
		"duel waves:m=4 --out", "search --class general --optimum 2 --out",
	} {
		for _, output := range scripts {
			wantRefusal(t, line+" "+output+" --policy script:file=rule.star", output, "rule.star")
			wantRefusal(t, line+" "+output+" --policy double:of=script,file=rule.star", output, "rule.star")
		}
	}
	putFile(t, "make.star", "def generate(): return [(0, 1, 1)]")
	putFile(t, "play.star", "optimum = 1\ndef adversary(game): pass")
	wantRefusal(t, "gen script:file=make.star --out make.star", "make.star", "make.star")
	wantRefusal(t, "duel script:file=play.star --policy edf --out play.star", "play.star", "play.star")
	wantKept(t, "jobs.csv", threeJobs)
	wantKept(t, "rule.star", ruleScript)
}

// A flag that is not declared as an output would take a folder without a word, and would not be held against the inputs.
func TestEveryFlagThatWritesAFileIsDeclared(t *testing.T) {
	t.Chdir(t.TempDir())
	putFile(t, "folder.svg/file", "")
	writes, declared := regexp.MustCompile(`(?m)^ +(--[a-z-]+) FILE +(?:write|draw|save|record)`), 0
	_, commands, _ := runInProcess(t, cli.Config{}, "__complete", "")
	for _, command := range regexp.MustCompile(`(?m)^([a-z-]+)\t`).FindAllStringSubmatch(commands, -1) {
		_, help, _ := runInProcess(t, cli.Config{}, command[1], "--help")
		for _, flag := range writes.FindAllStringSubmatch(help, -1) {
			var said string
			for _, arguments := range [][]string{{}, {"x"}, {"x", "y"}} {
				_, _, stderr := runInProcess(t, cli.Config{}, append([]string{command[1], flag[1], "folder.svg"}, arguments...)...)
				said += stderr
			}
			if declared++; !strings.Contains(said, "cannot write folder.svg: it is a folder") {
				t.Errorf("%s %s is not of the type output: %s", command[1], flag[1], said)
			}
		}
	}
	if declared < 10 {
		t.Errorf("found only %d flags in the help", declared)
	}
}

const (
	guardedSpec = `auto_plots = false
plot = [{name = "p", kind = "cdf", series = ["policy_name", "workload_name"]}]
table = [{name = "t", rows = "policy_name", columns = "workload_name"}]
[[policy]]
kind = ["general", "budgets"]
[[workload]]
kind = "edf-trap"
`
	worstFile = "out/worst/general.preemptive.known.csv"
)

func withFile(path string) string { return guardedSpec + "[[workload]]\nfile = '" + path + "'\n" }

func mustRun(t *testing.T, lines ...string) {
	t.Helper()
	for _, line := range lines {
		if code, _, stderr := runInProcess(t, cli.Config{}, strings.Fields(line)...); code != 0 {
			t.Fatalf("%s: exit %d: %s", line, code, stderr)
		}
	}
}

// reported makes a finished folder out, in a new working directory.
func reported(t *testing.T) {
	t.Chdir(t.TempDir())
	putFile(t, "jobs.csv", threeJobs)
	putFile(t, "spec.toml", guardedSpec)
	mustRun(t, "sweep spec.toml --out out", "table out", "report out")
}

// The files are found in the folder, so that a new kind of output is covered too.
func TestAnyFileOfAResultsFolderIsKeptAsAnInput(t *testing.T) {
	reported(t)
	original, _ := filepath.Abs("out")
	seen := map[string]bool{}
	err := fs.WalkDir(os.DirFS(original), ".", func(name string, entry fs.DirEntry, err error) error {
		kind := filepath.Dir(name) + filepath.Ext(name)
		if err != nil || entry.IsDir() || seen[kind] && filepath.Dir(name) != "." {
			return err
		}
		seen[kind] = true
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := os.CopyFS("out", os.DirFS(original)); err != nil {
				t.Fatal(err)
			}
			input := filepath.Join("out", name)
			putFile(t, input, threeJobs)
			putFile(t, "spec.toml", withFile(input))
			for _, line := range []string{"sweep spec.toml --out out", "table out", "report out", "sweep spec.toml --out out --fresh"} {
				code, _, stderr := runInProcess(t, cli.Config{}, strings.Fields(line)...)
				wantKept(t, input, threeJobs)
				if code != 0 && (code != 2 || !namesBoth(stderr, input, input)) {
					t.Fatalf("%s: exit %d: %s", line, code, stderr)
				}
				if code != 0 && strings.HasPrefix(line, "sweep") {
					return // the folder's experiment does not read the file
				}
			}
		})
		return nil
	})
	if err != nil || !seen["worst.csv"] || !seen["plots.svg"] || !seen["tables.tex"] {
		t.Errorf("tried only %v (%v)", seen, err)
	}
}

func TestASweepGrowsByItsOwnWorstInstance(t *testing.T) {
	reported(t)
	worst, err := os.ReadFile(worstFile)
	if err != nil {
		t.Fatal(err)
	}
	putFile(t, "spec.toml", withFile(worstFile))
	mustRun(t, "sweep spec.toml --out out", "sweep spec.toml --out out --fresh")
	mustRun(t, "sweep spec.toml --shard 1/2 --out a", "sweep spec.toml --shard 2/2 --out b", "merge a b --out out --fresh")
	wantKept(t, worstFile, string(worst))
	if _, err := os.Stat("out/table1.csv"); err == nil {
		t.Error("the outdated table is still there")
	}
}

func TestAFolderDoesNotReplaceTheSpecAScriptOrAShard(t *testing.T) {
	reported(t)
	putFile(t, "out/table1.md", guardedSpec)
	mustRun(t, "sweep out/table1.md --out out --fresh")
	wantKept(t, "out/table1.md", guardedSpec)

	putFile(t, "own/summary.csv", guardedSpec)
	wantRefusal(t, "sweep own/summary.csv --out own --fresh", "own/summary.csv", "own/summary.csv")

	putFile(t, "own/runs.csv", ruleScript)
	putFile(t, "script.toml", guardedSpec+"[[policy]]\nkind = 'double'\nof = 'script'\nfile = 'own/runs.csv'\n")
	wantRefusal(t, "sweep script.toml --out own --fresh", "own/runs.csv", "own/runs.csv")
	mustRun(t, "sweep script.toml --shard 1/1 --out part")
	wantRefusal(t, "merge part --out own --fresh", "own/runs.csv", "own/runs.csv")
	wantKept(t, "own/runs.csv", ruleScript)

	putFile(t, "out/shards/spec.toml", guardedSpec)
	putFile(t, "out/shards/1-of-2/jobs.csv", threeJobs)
	putFile(t, "shard.toml", withFile("out/shards/1-of-2/jobs.csv"))
	wantRefusal(t, "sweep shard.toml --out out --fresh", "out/shards/1-of-2", "out/shards/1-of-2/jobs.csv")
	wantKept(t, "out/shards/1-of-2/jobs.csv", threeJobs)
}

func TestAReportKeepsTheInputsOfItsSubFolders(t *testing.T) {
	reported(t)
	putFile(t, worstFile, threeJobs)
	putFile(t, "sub.toml", withFile(worstFile))
	mustRun(t, "sweep sub.toml --out out/sub")
	wantRefusal(t, "report out", worstFile, worstFile)
	wantKept(t, worstFile, threeJobs)
}
