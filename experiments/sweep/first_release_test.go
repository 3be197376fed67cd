package sweep_test

import (
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/report"
	"github.com/machmin/machmin/experiments/sweep"
)

// firstRelease copies a study whose folders the first release wrote, and sweeps it afresh into "today".
// That release gave a ratio to runs that missed. The stored files may never be edited.
func firstRelease(t *testing.T) *study {
	s := &study{t: t, dir: t.TempDir(), catalog: experiments.Builtin()}
	must(t, os.CopyFS(s.dir, os.DirFS("testdata/stored/first-release")))
	s.run("today", sweep.Options{})
	return s
}

func TestFirstReleasesFoldersGiveTodaysBytes(t *testing.T) {
	s := firstRelease(t)
	for out, want := range map[string]int{"whole": 30, "half": 13} {
		for _, resumed := range []int{want, 30} {
			if outcome := s.run(out, sweep.Options{}); outcome.Resumed != resumed {
				t.Errorf("%s resumed %d runs, want %d", out, outcome.Resumed, resumed)
			}
		}
	}
	must(t, s.merge("merged", "shard2", "shard1"))
	s.run("new shard", shard(2, 2))
	must(t, s.merge("mixed", "shard1", "new shard"))
	launcher := &forgetful{study: s}
	outcome, err := s.experiment().Distribute(t.Context(), s.path("slurm"), launcher, sweep.Options{})
	if must(t, err); outcome.Resumed != 13 || !slices.Equal(launcher.asked, []int{2, 3}) {
		t.Errorf("resumed %d runs and launched %v, want 13 and the last two shards", outcome.Resumed, launcher.asked)
	}
	for _, out := range []string{"whole", "half", "merged", "mixed", "slurm"} {
		s.wantSameResults(out, "today")
		m, err := sweep.ReadManifest(s.path(out))
		if must(t, err); !strings.HasPrefix(s.read(out+"/runs.csv"), strings.Join(m.Columns, ",")+"\n") {
			t.Errorf("the manifest of %s names the columns %v", out, m.Columns)
		}
	}
}

func TestFirstReleasesFoldersAreReadWithTodaysFigures(t *testing.T) {
	s := firstRelease(t)
	must(t, os.Remove(s.path("whole/journal")))
	stored, err := sweep.ReadSummary(s.path("whole"))
	must(t, err)
	today, err := sweep.ReadSummary(s.path("today"))
	if must(t, err); !reflect.DeepEqual(stored, today) || stored[4].Missed != 3 || stored[4].RatioMean != nil {
		t.Errorf("got %+v, want %+v", stored, today)
	}
	if s.table("whole").String() != s.table("today").String() {
		t.Errorf("the table is\n%v", s.table("whole"))
	}
	for _, out := range []string{"whole", "half", "shard1", "slurm"} {
		_, err := report.Write(t.Context(), s.path(out), s.catalog, report.Options{})
		must(t, err)
	}
}

func TestNewColumnsFollowTheReleasedOnes(t *testing.T) {
	s := firstRelease(t)
	s.table("today")
	for file, added := range map[string]string{
		"runs.csv":    "ratio_basis,opened_ratio,peak_ratio",
		"summary.csv": "ratio_basis,opened_ratio_mean,opened_ratio_low,opened_ratio_high,opened_ratio_max,peak_ratio_mean",
		"table1.csv":  "ratio_basis,opened_mean,peak_mean",
	} {
		released, _, _ := strings.Cut(s.read("whole/"+file), "\n")
		wantText(t, s.read("today/"+file), released+","+added)
	}
	runs, cell := s.records("today/runs.csv"), s.records("today/summary.csv")[0]
	if run := runs[0]; run["ratio_basis"] != "needed" || run.number(t, "peak_ratio") != run.number(t, "peak")/run.number(t, "optimum") {
		t.Errorf("a told run: %v", run)
	}
	if run := runs[12]; run["missed"] == "0" || run["ratio"]+run["ratio_basis"]+run["opened_ratio"]+run["peak_ratio"] != "" {
		t.Errorf("a run that missed: %v", run)
	}
	for _, metric := range experiments.Metrics() {
		name, sum, most := metric.Name, 0.0, 0.0
		if slices.Contains([]string{"on_time", "mean_wait", "mean_bounded_slowdown", "utilization"}, name) {
			if text := runs[0][name] + cell[name+"_mean"]; text != "" {
				t.Errorf("%s is %q without whole jobs", name, text)
			}
			continue
		}
		for _, run := range runs[:4] {
			sum, most = sum+run.number(t, name), max(most, run.number(t, name))
		}
		mean := cell.number(t, name+"_mean")
		if math.Abs(mean-sum/4) > 1e-9 || cell.number(t, name+"_max") != most {
			t.Errorf("%s has the sum %v and the maximum %v, and the summary is %v", name, sum, most, cell)
		}
		if areEqual := most-mean < 1e-9; areEqual {
			if interval := cell[name+"_low"] + cell[name+"_high"]; interval != "" {
				t.Errorf("%s is always %v, and has an interval: %v", name, most, cell)
			}
		} else if low, high := cell.number(t, name+"_low"), cell.number(t, name+"_high"); low >= mean || math.Abs(low+high-2*mean) > 1e-9 {
			t.Errorf("%s has the mean %v, and the interval %v to %v", name, mean, low, high)
		}
	}
}
