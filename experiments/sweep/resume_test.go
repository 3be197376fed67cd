package sweep_test

import (
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/report"
	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

func TestResumeDoesOnlyWhatIsLeft(t *testing.T) {
	s := newStudy(t, mixed)
	s.run("undisturbed", sweep.Options{})
	for _, done := range []int{0, 1, 17, 45, 46} {
		s.interrupt("out", done, sweep.Options{Fresh: true})
		if _, err := os.Stat(s.path("out/runs.csv")); err == nil {
			t.Fatalf("stopped at %d runs, there is a runs.csv", done)
		}
		cells, err := sweep.ReadSummary(s.path("out"))
		must(t, err)
		summarised, made := 0, -1
		for _, cell := range cells {
			summarised += cell.Runs
		}
		outcome := s.run("out", sweep.Options{Progress: func(int, int) { made++ }})
		if outcome.Resumed != done || summarised != done || made != 46-done {
			t.Errorf("stopped at %d runs: %d summarised, %d resumed, %d made", done, summarised, outcome.Resumed, made)
		}
		s.wantSameResults("out", "undisturbed")
	}
}

func TestFolderThatCannotBeUnderstoodIsRefused(t *testing.T) {
	for name, c := range map[string]struct{ file, old, with, want string }{
		"version": {"out/manifest.json", `"results_version": `, `"results_version": 90`, "results are of version 90"},
		"format":  {"out/manifest.json", `"format": `, `"format": 90`, "use a later release"},
		"damage":  {"out/manifest.json", "{", "", "is damaged"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStudy(t, mixed)
			s.interrupt("out", 20, sweep.Options{})
			before := s.read("out/journal")
			s.replace(c.file, c.old, c.with)
			_, err := s.try("out", sweep.Options{})
			if wantRefusal(t, err, c.want, "--fresh"); s.read("out/journal") != before {
				t.Error("the refusal changed the journal")
			}
			s.run("out", sweep.Options{Fresh: true})
			s.run("undisturbed", sweep.Options{})
			s.wantSameResults("out", "undisturbed")
		})
	}
}

func TestCommentsAndSlurmSettingsMayChange(t *testing.T) {
	s := newStudy(t, mixed)
	s.interrupt("out", 20, sweep.Options{})
	s.write("spec.toml", "# a remark"+mixed+"[slurm]\ntime = \"9:00:00\"\n")
	if outcome := s.run("out", sweep.Options{}); outcome.Resumed != 20 {
		t.Errorf("resumed %d runs, want 20", outcome.Resumed)
	}
}

func TestChangedDefaultIsNoticedAndNewParameterIsNot(t *testing.T) {
	s := newStudy(t, "[[workload]]\nkind = \"mine\"\n"+aPolicy)
	try := func(params ...spec.Param) error {
		s.catalog = experiments.Builtin()
		generate := func(spec.Values, *rand.Rand) (workloads.Instance, error) { return workloads.Instance{}, nil }
		must(t, s.catalog.Workloads.Add(workloads.Entry{Name: "mine", Params: params, Generate: generate}))
		_, err := s.try("out", sweep.Options{})
		return err
	}
	must(t, try(spec.Int("n", "", 1, 1, 9)))
	must(t, try(spec.Int("n", "", 1, 1, 9), spec.Int("more", "", 1, 1, 9)))
	wantRefusal(t, try(spec.Int("n", "", 2, 1, 9)), "mine had the default n=1, not 2")
}

func TestRebuiltProgramMakesItsOwnRunsAgain(t *testing.T) {
	s := newStudy(t, aFile+`[[policy]]
kind = ["llf", "mine", "double:of=mine", "double:of=loose"]`)
	build := func(name string, rule sim.Rule) {
		s.catalog, s.build = experiments.Builtin(), name
		must(t, s.catalog.Policies.Add(policies.Entry{Name: "mine", Told: func(_ spec.Values, m int) sim.Plan {
			return policies.Fixed("mine", rule, m)
		}}))
	}
	build("first", policies.EDF)
	s.run("out", sweep.Options{})
	s.run("half", shard(1, 2))
	first := s.read("out/runs.csv")

	build("second", policies.LLF)
	s.run("undisturbed", sweep.Options{})
	if outcome := s.run("out", sweep.Options{}); outcome.Resumed != 2 || s.read("out/runs.csv") == first {
		t.Errorf("got %+v, want only the two built-in runs kept", *outcome)
	}
	s.wantSameResults("out", "undisturbed")
	s.run("other half", shard(2, 2))
	wantRefusal(t, s.merge("merged", "half", "other half"), "another build")

	build("first", policies.EDF)
	if outcome := s.run("out", sweep.Options{}); outcome.Resumed != 4 || s.read("out/runs.csv") != first {
		t.Errorf("got %+v, want the first build's runs back", *outcome)
	}
}

func TestInputThatChangesDuringASweepEndsIt(t *testing.T) {
	s := newStudy(t, mixed)
	experiment := s.experiment()
	s.replace("jobs.csv", "0,2,3", "0,1,3")
	_, err := experiment.Run(t.Context(), s.path("out"), sweep.Options{})
	if err == nil {
		t.Fatal("the sweep went on")
	}
	wantText(t, err.Error(), "jobs.csv has changed")
}

func TestSecondSweepIsLockedOut(t *testing.T) {
	s := newStudy(t, mixed)
	var second error
	s.run("out", sweep.Options{Workers: 1, Progress: func(done, _ int) {
		if done == 0 {
			_, second = s.try("out", sweep.Options{Fresh: true})
		}
	}})
	wantRefusal(t, second, "another sweep is writing")
}

func TestASweepThatCannotLockWarnsAndGoesOn(t *testing.T) {
	s := newStudy(t, mixed)
	must(t, os.MkdirAll(s.path("out/.lock"), 0o777)) // fails the call as a file system without flock does
	var log strings.Builder
	s.run("out", sweep.Options{Log: zerolog.New(&log)})
	wantText(t, log.String(), "start no second sweep in this folder")
}

func TestLockFilesOfAKilledReleaseDoNotKeepASweepOut(t *testing.T) {
	s := newStudy(t, mixed)
	for _, name := range []string{".lock", ".lock-ABC", ".lock-flocked-ABC"} {
		s.write(name, `{"host":"node7","process":1,"scope":"another boot","started":"5"}`)
	}
	if outcome := s.run(".", sweep.Options{}); outcome.Runs == 0 {
		t.Error("no run was made")
	}
}

func TestAnotherProgramsResultsAreNotOverwritten(t *testing.T) {
	s := newStudy(t, mixed)
	s.write("runs.csv", "mine")
	_, err := s.try(".", sweep.Options{})
	wantRefusal(t, err, "has a runs.csv but no manifest.json")

	const foreign = `{"name": "a web app"}`
	s.write("manifest.json", foreign)
	_, err = s.try(".", sweep.Options{Fresh: true})
	if wantRefusal(t, err, "is not the manifest of a sweep"); s.read("manifest.json") != foreign || s.read("runs.csv") != "mine" {
		t.Error("another program's files were discarded")
	}
}

func TestTableAndReportLastOnlyAsLongAsTheirRuns(t *testing.T) {
	s := newStudy(t, "repeats = 4\n"+aWorkload+"[[policy]]\nkind = \"general\"\n")
	writeViews := func() {
		_, err := report.Write(t.Context(), s.path("out"), s.catalog, report.Options{})
		must(t, err)
		s.write("out/plots/mine.svg", "mine")
	}
	wantViews := func(when string, want bool) {
		for _, name := range []string{"table1.csv", "table1.md", "worst/general.preemptive.known.csv", "report.html", "plots/table1.pdf"} {
			if _, err := os.Stat(s.path("out/" + name)); (err == nil) != want {
				t.Errorf("%s, %s is there: %t", when, name, !want)
			}
		}
		wantText(t, s.read("out/plots/mine.svg"), "mine")
	}
	s.interrupt("out", 2, sweep.Options{})
	writeViews()
	s.run("out", sweep.Options{})
	wantViews("after more runs", false)
	writeViews()
	s.run("out", sweep.Options{})
	wantViews("after a start with nothing to do", true)
	s.interrupt("out", 0, sweep.Options{Fresh: true})
	wantViews("after a fresh start", false)
}
