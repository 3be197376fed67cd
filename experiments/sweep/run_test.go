package sweep_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

func TestWorkersChangeNoByte(t *testing.T) {
	s := newStudy(t, mixed)
	if outcome := s.run("1", sweep.Options{Workers: 1}); *outcome != (sweep.Outcome{Runs: 46}) {
		t.Errorf("got %+v, want 46 runs and nothing else", *outcome)
	}
	for _, workers := range []int{2, 7, 100} {
		s.run(strconv.Itoa(workers), sweep.Options{Workers: workers})
		s.wantSameResults("1", strconv.Itoa(workers))
	}
}

func TestRowCanBeReplayedFromItsColumns(t *testing.T) {
	s := newStudy(t, mixed)
	s.run("out", sweep.Options{})
	replayed := 0
	for _, run := range s.records("out/runs.csv") {
		seed, err := strconv.ParseUint(run["seed"], 10, 64)
		if err != nil {
			continue // an adversary or a file
		}
		workload, err := s.catalog.Workloads.Choose(run["workload"])
		must(t, err)
		generated, err := workload.Generate(seed)
		must(t, err)
		if got := ratioOn(t, generated.Jobs, run["policy"]); got != run.number(t, "ratio") {
			t.Errorf("%v: replayed, the ratio is %v", run, got)
		}
		replayed++
	}
	if replayed != 40 {
		t.Errorf("replayed %d rows, want 40", replayed)
	}
}

// ratioOn is the ratio that the run command gives.
func ratioOn(t *testing.T, jobs []sim.Job, policy string) float64 {
	t.Helper()
	choice, err := policies.Builtin().Choose(policy)
	must(t, err)
	instance := experiments.NewInstance(jobs, experiments.InstanceOptions{})
	measured, err := experiments.Measure(t.Context(), instance, choice, experiments.MeasureOptions{})
	must(t, err)
	return *measured.Ratio
}

func TestGrowingTheGridChangesNoOtherRow(t *testing.T) {
	s := newStudy(t, mixed)
	s.run("before", sweep.Options{})
	s.replace("spec.toml", "n = [10, 20]", "n = [5, 10, 15, 20]")
	s.replace("spec.toml", "factor = [1.5, 2]", "factor = [3, 1.5, 2]")
	s.replace("spec.toml", "repeats = 3", "repeats = 4\n[[workload]]\nkind = \"unit\"")
	s.run("after", sweep.Options{})
	wantText(t, s.read("after/runs.csv"), slices.Collect(strings.Lines(s.read("before/runs.csv")))[1:]...)
}

func TestInstanceDependsOnSeedParametersAndRepeatAlone(t *testing.T) {
	seeds := func(text string) (all []string) {
		s := newStudy(t, "repeats = 2\n"+text+aPolicy)
		s.run("out", sweep.Options{})
		for _, run := range s.records("out/runs.csv") {
			all = append(all, run["seed"])
		}
		return all
	}
	plain := seeds(aWorkload)
	if spelt := seeds("[[workload]]\nname = \"x\"\nload = 8.0\nn = [5]\nkind = \"general\"\n"); !slices.Equal(plain, spelt) {
		t.Errorf("another spelling changed the seeds from %v to %v", plain, spelt)
	}
	all := slices.Concat(plain, seeds("seed = 2\n"+aWorkload), seeds(aWorkload+"load = 3\n"))
	if slices.Sort(all); len(slices.Compact(all)) != 6 {
		t.Errorf("different instances share a seed: %v", all)
	}
}

func TestEachInstanceIsMadeOnce(t *testing.T) {
	s := newStudy(t, "repeats = 5\n[[workload]]\nkind = \"counted\"\n[[policy]]\nkind = \"llf\"\naugment = {from = 1, to = 20}\n")
	var made atomic.Int32
	must(t, s.catalog.Workloads.Add(workloads.Entry{Name: "counted", Generate: func(spec.Values, *rand.Rand) (workloads.Instance, error) {
		made.Add(1)
		return workloads.Instance{Jobs: []sim.Job{{Processing: 1, Deadline: 1}}}, nil
	}}))
	if outcome := s.run("out", sweep.Options{Workers: 8}); outcome.Runs != 100 || made.Load() != 5 {
		t.Errorf("%d runs made %d instances; want 100 and 5", outcome.Runs, made.Load())
	}
}

// Each policy waits for the other, so this ends only if two workers share the one file.
func TestWorkersShareOneInstance(t *testing.T) {
	s := newStudy(t, aFile+"[[policy]]\nkind = [\"left\", \"right\"]\n")
	meeting := make(chan struct{})
	for name, meet := range map[string]func(){"left": func() { meeting <- struct{}{} }, "right": func() { <-meeting }} {
		must(t, s.catalog.Policies.Add(policies.Entry{Name: name, Online: func(spec.Values) sim.Plan {
			meet()
			return sim.Plan{Rule: policies.EDF, Sizing: sim.Online, Machines: 3}
		}}))
	}
	if outcome := s.run("out", sweep.Options{Workers: 2}); outcome.Failed > 0 {
		t.Error(s.read("out/failures.csv"))
	}
}

func TestSummaryAgreesWithTheRuns(t *testing.T) {
	s := newStudy(t, "repeats = 10\n[[workload]]\nkind = \"loose\"\nn = 30\n[[policy]]\nkind = \"loose-online\"\nalpha = [0.5, 0.1]\n")
	s.run("out", sweep.Options{})
	var ratios []float64
	for _, run := range s.records("out/runs.csv")[:10] {
		ratios = append(ratios, run.number(t, "ratio"))
	}
	cells, err := sweep.ReadSummary(s.path("out"))
	must(t, err)
	const tableValue = 2.262157 // of Student's t, at 9 degrees of freedom
	mean, deviation := stat.MeanStdDev(ratios, nil)
	half, cell := tableValue*deviation/math.Sqrt(10), cells[0]
	for name, pair := range map[string][2]float64{
		"mean": {*cell.RatioMean, mean}, "low": {*cell.RatioLow, mean - half}, "high": {*cell.RatioHigh, mean + half},
		"max": {*cell.RatioMax, slices.Max(ratios)}, "bound": {*cell.Bound, 16},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-5 {
			t.Errorf("%s is %v, want %v", name, pair[0], pair[1])
		}
	}
	if half == 0 || cell.Runs != 10 || cell.BoundFormula == "" || cell.Verdict != experiments.Holds {
		t.Errorf("in its class: %+v", cell)
	}
	if outside := cells[1]; outside.Outside != 10 || outside.Bound != nil || outside.Verdict != experiments.NoBound {
		t.Errorf("outside its class: %+v", outside)
	}
}

func TestInexactOptimumIsSaid(t *testing.T) {
	s := newStudy(t, "steps = 1\nrepeats = 5\n[[workload]]\nkind = \"general\"\nn = 300\nload = 20\nburst = 8\n"+
		"[[policy]]\nkind = \"earlyfit\"\n")
	inexact := s.run("out", sweep.Options{}).Inexact
	if got := s.records("out/summary.csv")[0]["inexact_runs"]; inexact == 0 || got != strconv.Itoa(inexact) {
		t.Errorf("%d runs are inexact, and the summary says %s", inexact, got)
	}
	wantText(t, s.table("out").String(), "≤", "divides by a lower bound")
}

func TestFaultyPolicyFailsOnlyItsRunsAndIsRetried(t *testing.T) {
	for name, meddle := range map[string]func(*sim.Pool, sim.Task){
		"panic":        func(*sim.Pool, sim.Task) { panic("boom") },
		"illegal move": func(pool *sim.Pool, task sim.Task) { pool.StartOn(task.ID, 99) },
	} {
		t.Run(name, func(t *testing.T) {
			s := newStudy(t, "repeats = 2\n"+aWorkload+aFile+"[[policy]]\nkind = [\"mine\", \"edf\"]\n")
			must(t, s.catalog.Policies.Add(policies.Entry{Name: "mine", Rule: meddling(meddle)}))
			if outcome := s.run("out", sweep.Options{Program: "./my tool"}); outcome.Runs != 6 || outcome.Failed != 3 {
				t.Fatalf("got %+v, want 3 of 6 failed", *outcome)
			}
			failures, run := s.records("out/failures.csv"), s.records("out/runs.csv")[0]
			wantText(t, failures[0]["error"], "policy mine", "at time ", "general:n=5 with seed "+run["seed"])
			wantText(t, failures[0]["replay"], "'./my tool' gen general:n=5 --seed "+run["seed"]+" | './my tool' run - --policy mine")
			wantText(t, failures[2]["replay"], "jobs.csv", "--policy mine")
			if run["error"] == "" || run["opened"] != "" || s.records("out/summary.csv")[0]["failed_runs"] != "2" {
				t.Errorf("a failed run passes for a result: %v", run)
			}

			s.catalog = experiments.Builtin()
			must(t, s.catalog.Policies.Add(policies.Entry{Name: "mine", Rule: func(spec.Values) sim.Rule { return policies.EDF }}))
			if outcome := s.run("out", sweep.Options{}); *outcome != (sweep.Outcome{Runs: 6, Resumed: 3}) {
				t.Errorf("once mended: %+v", *outcome)
			}
			s.run("undisturbed", sweep.Options{})
			s.wantSameResults("out", "undisturbed")
			if _, err := os.Stat(s.path("out/failures.csv")); err == nil {
				t.Error("failures.csv is still there")
			}
		})
	}
}

// interrupt stops a sweep once that many runs are done.
func (s *study) interrupt(out string, after int, opts sweep.Options) {
	s.t.Helper()
	ctx, stop := context.WithCancel(s.t.Context())
	defer stop()
	opts.Workers, opts.Progress = 1, func(done, _ int) {
		if done >= after {
			stop()
		}
	}
	if _, err := s.experiment().Run(ctx, s.path(out), opts); !errors.Is(err, context.Canceled) {
		s.t.Fatalf("got %v, want an interruption", err)
	}
}

func TestUsersTextIsNoFormula(t *testing.T) {
	const name = `=1+1,"x"`
	s := newStudy(t, "[[workload]]\nname = '"+name+"'\nfile = '@a|b_[c].csv'\n[[policy]]\nkind = \"general\"\n")
	s.write("@a|b_[c].csv", jobsCSV)
	s.run("out", sweep.Options{})
	for _, file := range []string{"out/runs.csv", "out/summary.csv"} {
		if row := s.records(file)[0]; row["workload_name"] != "'"+name || row["workload"][0] != '\'' {
			t.Errorf("%s: %v", file, row)
		}
	}
	cells, err := sweep.ReadSummary(s.path("out"))
	if must(t, err); cells[0].WorkloadName != name {
		t.Errorf("the name came back as %q", cells[0].WorkloadName)
	}
	s.table("out")
	wantText(t, s.read("out/table1.md"), `[@a&#124;b\_\[c\].csv](worst/`)
}

func TestIntervalBelowZeroStaysANumber(t *testing.T) {
	s := newStudy(t, "repeats = 2\n[[workload]]\nkind = \"general\"\nn = {from = 5, to = 14}\n[[policy]]\nkind = \"loose-online\"\n")
	s.run("out", sweep.Options{})
	lowest := 0.0
	for _, cell := range s.records("out/summary.csv") {
		if areEqual := cell.number(t, "ratio_max")-cell.number(t, "ratio_mean") < 1e-9; !areEqual {
			lowest = min(lowest, cell.number(t, "ratio_low"))
		}
	}
	if lowest == 0 {
		t.Error("no interval of two runs reaches below zero")
	}
}
