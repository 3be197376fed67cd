package sweep_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/report"
	"github.com/machmin/machmin/experiments/sweep"
)

// testdata/stored has a study for each version of the results, whose folder
// "out" stops after storedRuns runs. None may ever be edited.
const (
	storedRuns = 150
	storedSpec = `seed = 3
repeats = 2

[[workload]]
kind = ["general", "loose", "agreeable", "common-deadline", "equal-p", "unit"]
n = 12
load = 3

[[workload]]
name = "log"
file = "jobs.csv"
deadline = ["stretch=2", "slack=1"]

[[workload]]
kind = ["staircase", "equal-p-waves"]

[[workload]]
kind = "packed"
n = 20
m = { from = 2, to = 3 }

[[policy]]
kind = ["edf", "llf", "edf-np", "earlyfit", "general", "general-online", "agreeable-np", "equal-p-online"]

[[policy]]
kind = "loose-online"
alpha = [0.5, "2/3"]

[slurm]
shards = 2
`
)

// storedStudy copies a study of testdata/stored, whose folder out says which measures its runs have.
func storedStudy(t *testing.T, name, out string) *study {
	s := &study{t: t, dir: t.TempDir(), catalog: experiments.Builtin()}
	must(t, os.CopyFS(s.dir, os.DirFS(filepath.Join("testdata", "stored", name))))
	m, err := results.ReadManifest(s.path(out))
	must(t, err)
	wholeJobs := []string{"on_time", "mean_wait", "mean_bounded_slowdown", "utilization"} // no run had them before they were stored
	for _, metric := range experiments.Metrics() {
		if !metric.Derived && !slices.Contains(m.JournalColumns, metric.Name) && !slices.Contains(wholeJobs, metric.Name) {
			s.unstored = append(s.unstored, metric.Name)
		}
	}
	return s
}

// storedRecords are the records without the columns of the unstored measures.
func (s *study) storedRecords(name string) []record {
	records := s.records(name)
	for _, r := range records {
		for _, measure := range s.unstored {
			for _, suffix := range []string{"", "_mean", "_low", "_high", "_max"} {
				delete(r, measure+suffix)
			}
		}
	}
	return records
}

func TestStoredFoldersKeepResumingAndReporting(t *testing.T) {
	today := newStudy(t, storedSpec)
	today.interrupt("out", storedRuns, sweep.Options{})
	manifest, err := sweep.ReadManifest(today.path("out"))
	must(t, err)
	current := filepath.Join("testdata", "stored", fmt.Sprint("results-", manifest.ResultsVersion))
	if _, err := os.Stat(current); err != nil {
		must(t, os.Remove(today.path("out/.lock")))
		must(t, os.CopyFS(current, os.DirFS(today.dir)))
		t.Fatalf("this version of the results had no stored folder; commit %s, which has just been made", current)
	}
	stored, err := filepath.Glob(filepath.Join("testdata", "stored", "results-*"))
	must(t, err)
	for _, dir := range stored {
		s := storedStudy(t, filepath.Base(dir), "out")
		s.wantToReport(fmt.Sprintf("not finished: these are %d of", storedRuns))
		outcome, err := s.try("out", sweep.Options{})
		if dir != current {
			wantRefusal(t, err, "results are of version")
			continue
		}
		if must(t, err); outcome.Resumed != storedRuns {
			t.Errorf("resumed %d runs, want %d", outcome.Resumed, storedRuns)
		}
		s.wantRowsOfToday()
		s.wantToReport("")
	}
}

func (s *study) wantToReport(note string) {
	s.t.Helper()
	table := s.table("out")
	if wantText(s.t, table.String(), note); table.Rows[0].Worst == nil {
		s.t.Error("the table's first cell is empty")
	}
	_, err := report.Write(s.t.Context(), s.path("out"), s.catalog, report.Options{})
	must(s.t, err)
	wantText(s.t, s.read("out/report.html"), "loose-online")
}

// wantRowsOfToday compares by column, as a later release may have more of them.
func (s *study) wantRowsOfToday() {
	s.t.Helper()
	s.run("today", sweep.Options{})
	today := s.records("today/runs.csv")
	for i, run := range s.storedRecords("out/runs.csv") {
		for column, stored := range run {
			if today[i][column] != stored {
				s.t.Fatalf("%s on %s: %s was %q and is now %q; if that is meant, raise results.Version",
					run["policy"], run["workload"], column, stored, today[i][column])
			}
		}
	}
}

func TestFolderOfAnotherVersionStillReports(t *testing.T) {
	s := newStudy(t, storedSpec)
	s.run("out", sweep.Options{})
	s.replace("out/manifest.json", `"results_version": `, `"results_version": 90`)
	s.wantToReport("These results are of version 90")
}
