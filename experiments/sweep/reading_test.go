package sweep_test

import (
	"os"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/machmin/machmin/experiments/report"
	"github.com/machmin/machmin/experiments/sweep"
)

// Of the 18 runs that the first release stored, those on its last six files had other jobs than today.
const keptRuns, outdatedRuns = 6, 12

func firstReading(t *testing.T) *study {
	s := storedStudy(t, "first-reading", "whole")
	s.run("today", sweep.Options{})
	return s
}

func (s *study) wantRemade(out string) {
	s.t.Helper()
	var log strings.Builder
	if outcome := s.run(out, sweep.Options{Workers: 1, Log: zerolog.New(&log)}); outcome.Resumed != keptRuns {
		s.t.Errorf("%s kept %d runs, want %d", out, outcome.Resumed, keptRuns)
	}
	s.wantSameResults(out, "today")
	if spare := strings.Count(s.read(out+"/journal"), " -1 ok "); spare != outdatedRuns {
		s.t.Errorf("the journal of %s has %d old runs, want %d", out, spare, outdatedRuns)
	}
	if out == "whole" {
		wantText(s.t, log.String(), "may have read batsim-nb.json")
	}
}

func TestRunsOnFilesThatNowReadDifferentlyAreMadeAgain(t *testing.T) {
	firstReading(t).wantRemade("whole")

	s := firstReading(t)
	must(t, os.Remove(s.path("whole/journal")))
	s.wantRemade("whole")

	s = firstReading(t) // the old runs.csv must not come back after an interruption
	s.interrupt("whole", keptRuns+1, sweep.Options{})
	s.run("whole", sweep.Options{})
	s.wantSameResults("whole", "today")

	s = firstReading(t)
	s.replace("spec.toml", `"general"]`, `"general", "llf"]`)
	s.run("today", sweep.Options{Fresh: true})
	s.wantRemade("whole")
}

func TestAMergeNeverMixesTwoReadings(t *testing.T) {
	s := firstReading(t)
	must(t, s.merge("merged", "shard1", "shard2"))
	s.wantRemade("merged")

	s.run("shard2", shard(2, 2))
	wantRefusal(t, s.merge("mixed", "shard1", "shard2"), "may have read", "start the sweep again in "+s.path("shard1"))
	s.run("shard1", shard(1, 2))
	must(t, s.merge("mixed", "shard1", "shard2"))
	s.wantSameResults("mixed", "today")
}

func TestAFolderOpensThoughItsFilesAreNowRefusedOrReadDifferently(t *testing.T) {
	s := firstReading(t)
	for _, out := range []string{"refused", "whole"} {
		s.table(out)
		_, err := report.Write(t.Context(), s.path(out), s.catalog, report.Options{})
		must(t, err)
		_, err = report.Versus(t.Context(), s.path(out), "edf", "general", s.catalog, report.VersusOptions{})
		must(t, err)
	}
}

// Of the three files that the second release ran on, it misread the jobs in pieces and the suspended one.
func TestRunsOfTheSecondReleaseOnMisreadFilesAreMadeAgain(t *testing.T) {
	s := storedStudy(t, "second-reading", "whole")
	s.run("today", sweep.Options{})
	must(t, s.merge("merged", "shard1", "shard2"))
	for _, out := range []string{"whole", "merged"} {
		for _, want := range []int{2, 6} {
			if kept := s.run(out, sweep.Options{}).Resumed; kept != want {
				t.Errorf("%s kept %d runs, want %d", out, kept, want)
			}
		}
		s.wantSameResults(out, "today")
	}
	s.run("shard2", shard(2, 2))
	wantRefusal(t, s.merge("mixed", "shard1", "shard2"), "may have read", "start the sweep again in "+s.path("shard1"))
}
