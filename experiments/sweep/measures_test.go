package sweep_test

import (
	"math"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/sim"
)

// everyMeasure has four runs in each cell. Some run must have each measure, and not as 0.
const everyMeasure = `repeats = 4
workload = [{kind = "general", n = 12, load = 3}]
policy = [
  {kind = ["llf", "general", "general-online", "edf-np"]},
  {kind = "double", of = "edf", augment = 0.1},
  {kind = ["edf", "easy"], machines = 2},
  {kind = "edzl", machines = 1, speed = "4/3", overhead = 1, late = "finish"},
  {kind = "agreeable-np-core-online"},
]`

// alone gives the figures of a stored run as the run command measures them.
func (s *study) alone(run *results.Run) *experiments.Figures {
	workload, err := s.catalog.Workloads.Choose(run.Workload)
	must(s.t, err)
	generated, err := workload.Generate(*run.Seed)
	must(s.t, err)
	policy, err := s.catalog.Policies.Choose(run.Policy)
	must(s.t, err)
	instance := experiments.NewInstance(generated.Jobs, experiments.InstanceOptions{})
	if policy.IsWhole() {
		instance = experiments.NewWholeInstance(sim.WholeJobs{Jobs: generated.Jobs}, time.Second, nil)
	}
	measured, err := experiments.Measure(s.t.Context(), instance, policy, run.MeasureOptions())
	must(s.t, err)
	return &measured.Figures
}

func asField(value *float64) string {
	if value == nil {
		return ""
	}
	return strconv.FormatFloat(*value, 'f', -1, 64)
}

func TestARowEqualsItsRunInEveryMeasure(t *testing.T) {
	s := newStudy(t, everyMeasure)
	s.run("out", sweep.Options{})
	m, err := results.ReadManifest(s.path("out"))
	must(t, err)
	rows, shown := s.records("out/runs.csv"), map[string]bool{}
	for _, runs := range []results.Runs{m.ReadRuns(s.path("out")), m.JournalRuns(s.path("out"))} {
		row := 0
		must(t, runs(func(run *results.Run) error {
			figures := s.alone(run)
			for _, metric := range experiments.Metrics() {
				want, written, read := asField(metric.Of(figures)), rows[row][metric.Name], asField(run.Value(metric))
				if written != want || read != want {
					t.Errorf("%s of %s is %q, but is written as %q and read as %q", metric.Name, run.Policy, want, written, read)
				}
				shown[metric.Name] = shown[metric.Name] || want != "" && want != "0"
			}
			row++
			return nil
		}))
	}
	for _, metric := range experiments.Metrics() {
		if !shown[metric.Name] {
			t.Errorf("no run has %s; add one to everyMeasure", metric.Name)
		}
	}
}

func TestACellSumsUpItsRowsInEveryMeasure(t *testing.T) {
	s := newStudy(t, everyMeasure)
	s.run("out", sweep.Options{})
	rows := s.records("out/runs.csv")
	for i, cell := range s.records("out/summary.csv") {
		for _, metric := range experiments.Metrics() {
			wantSummary(t, cell, rows[4*i:4*i+4], metric)
		}
	}
}

func wantSummary(t *testing.T, cell record, rows []record, metric experiments.Metric) {
	name := metric.Name
	interval := cell[name+"_low"] + cell[name+"_high"]
	if slices.ContainsFunc(rows, func(row record) bool { return row[name] == "" }) {
		if cell[name+"_mean"]+cell[name+"_max"]+interval != "" {
			t.Errorf("a run lacks %s, and the summary is %v", name, cell)
		}
		return
	}
	mean, most := 0.0, 0.0
	for _, row := range rows {
		mean, most = mean+row.number(t, name)/float64(len(rows)), max(most, row.number(t, name))
	}
	if math.Abs(cell.number(t, name+"_mean")-mean) > 1e-9 || cell.number(t, name+"_max") != most {
		t.Errorf("%s has the mean %v and the maximum %v, and the summary is %v", name, mean, most, cell)
	}
	if areEqual := most-mean < 1e-9; areEqual && !metric.ZeroOrOne {
		if interval != "" {
			t.Errorf("%s is always %v, and has an interval: %v", name, most, cell)
		}
		return
	}
	low, high := cell.number(t, name+"_low"), cell.number(t, name+"_high")
	isCentred := math.Abs(low+high-2*mean) < 1e-9
	if low >= high || low > mean || high < mean || !isCentred && !metric.ZeroOrOne {
		t.Errorf("%s has the mean %v, and the interval %v to %v", name, mean, low, high)
	}
}

func TestARunThatMissedHasNoRatio(t *testing.T) {
	s := newStudy(t, everyMeasure)
	s.run("out", sweep.Options{})
	rows := s.records("out/runs.csv")
	if row := rows[4]; row["ratio_basis"] != "needed" || row.number(t, "peak_ratio") != row.number(t, "peak")/row.number(t, "optimum") {
		t.Errorf("a told run: %v", row)
	}
	if row := rows[16]; row["missed"] == "0" || row["ratio"]+row["ratio_basis"]+row["opened_ratio"]+row["peak_ratio"] != "" {
		t.Errorf("a run that missed: %v", row)
	}
}

func TestAMeasureThatAStoredRunLacksIsAbsentUnlessItIsDerived(t *testing.T) {
	s := storedStudy(t, "second-release", "whole")
	idle := func(f *experiments.Figures) *float64 { return new(float64(f.Opened - f.Peak)) }
	for _, out := range []string{"whole", "half"} {
		m, err := results.ReadManifest(s.path(out))
		must(t, err)
		must(t, m.ReadRuns(s.path(out))(func(run *results.Run) error {
			stored := run.Value(experiments.Metric{Name: "idle", Of: idle})
			derived := run.Value(experiments.Metric{Name: "idle", Derived: true, Of: idle})
			if stored != nil || asField(derived) != asField(idle(&run.Figures)) {
				t.Errorf("%s: got %q and, if derived, %q", out, asField(stored), asField(derived))
			}
			return nil
		}))
	}
}
