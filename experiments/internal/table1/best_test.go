package table1_test

import (
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/policies"
)

func TestBestParametersAreFoundOnTheSameInstances(t *testing.T) {
	const defaults, three, four = "general-online", "general-online:factor=3", "general-online:factor=4"
	on := func(policy string, seed uint64, opened int) results.Run { return run(policy, seed, opened, 1) }
	from := func(source results.Source, r results.Run) results.Run {
		r.Source = source
		return r
	}
	missed := on(three, 2, 2)
	missed.Figures.Missed = 1
	missed.Figures.Complete()
	told := on(three, 1, 2)
	told.Tell = new(1)

	for name, c := range map[string]struct {
		runs       []results.Run
		want, note string // the row from default_mean on, with the policy's name left out
	}{
		"the mean and the worst choose differently": {
			[]results.Run{on(defaults, 1, 12), on(defaults, 2, 12), on(three, 1, 2), on(three, 2, 10), on(four, 1, 8), on(four, 2, 8)},
			"6|:factor=3|3|:factor=4|4", "",
		},
		"an instance that one setting lacks": {
			[]results.Run{on(defaults, 1, 8), on(three, 1, 10), on(three, 2, 2)},
			"4||4||4", "1 of 2 instances are left out",
		},
		"an instance counts once": {
			[]results.Run{on(defaults, 1, 2), on(defaults, 1, 2), on(defaults+":factor=2", 1, 2), on(defaults+":factor=2", 2, 10)},
			"3||3||5", "",
		},
		"a tie goes to the defaults": {[]results.Run{on(three, 1, 8), on(defaults+":factor=2", 1, 8)}, "4|:factor=2|4|:factor=2|4", ""},
		"no defaults":                {[]results.Run{on(three, 1, 8), on(four, 1, 6)}, "|:factor=4|3|:factor=4|3", ""},
		"no shared instance":         {[]results.Run{on(defaults, 1, 8), on(three, 2, 6)}, "||||", "cannot be compared"},
		"a setting that misses": {
			[]results.Run{on(defaults, 1, 8), on(defaults, 2, 8), on(three, 1, 2), missed},
			"4||4||4", "1 of 2 settings missed",
		},
		"hard instances count for the worst alone": {
			[]results.Run{
				on(defaults, 1, 8), from(results.Construction, on(defaults, 0, 10)),
				on(three, 1, 4), from(results.Construction, on(three, 0, 40)),
			},
			"4|:factor=3|2||5", "",
		},
		"files alone": {
			[]results.Run{from(results.File, on(defaults, 0, 8)), from(results.File, on(three, 0, 6))},
			"4|:factor=3|3|:factor=3|3", "",
		},
		"duels, forecasts and hindsight": {
			[]results.Run{on(defaults, 1, 8), from(results.Adversary, on(defaults, 0, 90)), told, run("edf-np", 1, 2, 2, 2)},
			"4||4||4", "no cell: 3 of 4",
		},
	} {
		best, err := table1.FoldBest(wholeSweep(), listed(c.runs), policies.Builtin())
		if err != nil || len(best.Rows) != 1 {
			t.Fatalf("%s: got %+v, %v", name, best, err)
		}
		got := strings.ReplaceAll(strings.Join(table1.BestColumns().Format(&best.Rows[0])[4:], "|"), defaults, "")
		if notes := strings.Join(best.Notes, " "); got != c.want || !strings.Contains(notes, c.note) || (notes == "") != (c.note == "") {
			t.Errorf("%s: got %s with the notes %q, want %s and %q", name, got, notes, c.want, c.note)
		}
	}
}
