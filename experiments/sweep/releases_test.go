package sweep_test

import (
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments/report"
	"github.com/machmin/machmin/experiments/sweep"
)

// A release is a study in testdata/stored whose folders that release wrote: finished ("whole"), interrupted ("half"),
// two shards, and a launch of three shards that stopped in the second ("slurm"). The stored files may never be edited.
type release struct {
	name                 string
	runs, half, launched int // in whole, in half, and in the shards of slurm
}

// onEachRelease gives the test a copy of each study, with a fresh sweep in "today".
func onEachRelease(t *testing.T, test func(*testing.T, *study, release)) {
	for _, r := range []release{{"first-release", 30, 13, 13}, {"second-release", 29, 16, 15}} {
		t.Run(r.name, func(t *testing.T) {
			s := storedStudy(t, r.name, "whole")
			s.run("today", sweep.Options{})
			test(t, s, r)
		})
	}
}

func TestReleasedFoldersResumeAndMerge(t *testing.T) {
	onEachRelease(t, func(t *testing.T, s *study, r release) {
		for out, want := range map[string]int{"whole": r.runs, "half": r.half} {
			for _, resumed := range []int{want, r.runs} {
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
		if must(t, err); outcome.Resumed != r.launched || !slices.Equal(launcher.asked, []int{2, 3}) {
			t.Errorf("resumed %d runs and launched %v, want %d and the last two shards", outcome.Resumed, launcher.asked, r.launched)
		}
		for _, out := range []string{"whole", "half", "merged", "mixed", "slurm"} {
			s.wantSameResults(out, "today")
			m, err := sweep.ReadManifest(s.path(out))
			if must(t, err); !strings.HasPrefix(s.read(out+"/runs.csv"), strings.Join(m.Columns, ",")+"\n") {
				t.Errorf("the manifest of %s names the columns %v", out, m.Columns)
			}
		}
		for _, measure := range s.unstored {
			s.wantColumns("merged/runs.csv", measure, make([]string, r.runs)...)
		}
	})
}

func TestReleasedFoldersGrow(t *testing.T) {
	onEachRelease(t, func(t *testing.T, s *study, r release) {
		must(t, os.CopyFS(s.path("bare"), os.DirFS(s.path("whole"))))
		must(t, os.Remove(s.path("bare/journal")))
		must(t, os.CopyFS(s.path("merged"), os.DirFS(s.path("whole"))))
		stored := s.read("spec.toml")
		_, rest, _ := strings.Cut(stored, "\n")
		s.write("spec.toml", "repeats = 5\n"+strings.Replace(rest, `name = "Tight", `, "", 1))
		s.replace("spec.toml", "augment = [0.1, 0.6]", "augment = [0.1, 0.6], factor = [3, 2], name = 'Double'")
		for out, kept := range map[string]int{"whole": r.runs, "bare": r.runs, "half": r.half} {
			s.wantGrown(out, kept)
			wantText(t, s.read(out+"/manifest.json"), `"format": 3`, "name = 'Double'")
		}
		if kept := s.run("shard1", shard(1, 2)).Resumed + s.run("shard2", shard(2, 2)).Resumed; kept != r.runs {
			t.Errorf("the shards kept %d runs, want %d", kept, r.runs)
		}
		must(t, s.merge("merged", "shard1", "shard2"))
		s.wantFresh("merged")
		outcome, err := s.experiment().Distribute(t.Context(), s.path("slurm"), &forgetful{study: s}, sweep.Options{})
		if must(t, err); outcome.Resumed != r.launched {
			t.Errorf("the launched shards kept %d runs, want %d", outcome.Resumed, r.launched)
		}
		s.wantFresh("slurm")
		s.write("spec.toml", stored)
		s.wantGrown("merged", r.runs)
	})
}

// The first release gave a ratio to runs that missed, and both gave equal values an interval.
func TestReleasedFoldersFoldAndReportWithTodaysFigures(t *testing.T) {
	onEachRelease(t, func(t *testing.T, s *study, _ release) {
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
	})
}

func TestNewColumnsFollowTheReleasedOnes(t *testing.T) {
	onEachRelease(t, func(t *testing.T, s *study, _ release) {
		s.table("today")
		for _, file := range []string{"runs.csv", "summary.csv", "table1.csv"} {
			if released, _, _ := strings.Cut(s.read("whole/"+file), "\n"); !strings.HasPrefix(s.read("today/"+file), released) {
				t.Errorf("%s does not begin with the columns %s", file, released)
			}
		}
	})
}
