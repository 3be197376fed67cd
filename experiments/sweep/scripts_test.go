package sweep_test

import (
	"os"
	"testing"

	"github.com/machmin/machmin/experiments/sweep"
)

const (
	noisyScript = "def generate(n, noise=0):\n    return [(0, 2, 4 + (int(noise * random()) if noise else 0)) for _ in range(n)]\n"
	toldScript  = "preemptive = False\ndef priority(job): return job.deadline\ndef reserve(pool): return 9 * pool.told\n"
	scriptsSpec = `repeats = 3
[[workload]]
kind = "script"
name = "noisy"
file = "noisy.star"
n = 6
noise = [0, 50]
[[workload]]
kind = "script:file=noisy.star,n=4"
name = "plain"
[[workload]]
kind = "script"
name = "nested"
file = "nested.star"
n = [2, 3]
[[policy]]
kind = ["script:file=told.star", "double:of=script,file=told.star"]
`
)

func newScriptedStudy(t *testing.T) *study {
	nested, err := os.ReadFile("../../examples/scripts/nested.star")
	must(t, err)
	s := newStudy(t, scriptsSpec)
	s.write("noisy.star", noisyScript)
	s.write("told.star", toldScript)
	s.write("nested.star", string(nested))
	return s
}

func TestAScriptedGeneratorThatDrawsNothingIsOneInstance(t *testing.T) {
	s := newScriptedStudy(t)
	s.run("out", sweep.Options{})
	seeds := map[string]bool{}
	for _, run := range s.records("out/runs.csv") {
		seeds[run["workload"]+" "+run["seed"]] = true
	}
	if want := 1 + 3 + 1 + 2; len(seeds) != want {
		t.Errorf("want %d instances: %v", want, seeds)
	}
	for _, row := range s.records("out/summary.csv") {
		if draws := row["workload.noise"] == "50"; (row["hard"] == "false") != draws || row["failed_runs"] != "0" {
			t.Errorf("%s: hard is %s, and %s runs failed", row["workload"], row["hard"], row["failed_runs"])
		}
	}
}

func TestEditingAWorkloadsScriptMakesItsRunsAgain(t *testing.T) {
	s := newScriptedStudy(t)
	s.wantGrown("out", 0)
	s.wantGrown("out", 18)
	s.replace("nested.star", "// 3", "// 4")
	s.wantGrown("out", 14)
}

func TestFaultsOfScriptedWorkloads(t *testing.T) {
	for _, c := range [][3]string{
		{`file = "nested.star"`, `file = ["nested.star", "noisy.star"]`, "both generators and adversaries"},
		{`file = "nested.star"`, `file = "told.star"`, "told.star:1: the script has no workload"},
		{`file = "nested.star"`, ``, "file is missing"},
		{`name = "plain"`, "repeats = 2", "is not random and runs once"},
		{"noise = [0, 50]", "nose = 1", `did you mean "noise"?`},
	} {
		s := newScriptedStudy(t)
		s.replace("spec.toml", c[0], c[1])
		if _, err := s.load(); err == nil {
			t.Errorf("%s is accepted", c[1])
		} else {
			wantText(t, err.Error(), c[2])
		}
	}
}
