package main

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func TestMedian(t *testing.T) {
	if odd, even := median([]time.Duration{9, 1, 4}), median([]time.Duration{9, 2, 4, 1}); odd != 4 || even != 3 {
		t.Errorf("got %d and %d, want 4 and 3", odd, even)
	}
}

func TestRowsSayWhetherTheTargetIsMet(t *testing.T) {
	found := finding{own: timing{median: 250 * time.Millisecond, peak: 31e6}, beside: timing{median: 4 * time.Second}}
	for want, judged := range map[string]finding{
		"| `r` | 250 ms | 31 MB | peer | 4.0 s | 16× faster | goal | yes |\n":        found.faster(16),
		"| `r` | 250 ms | 31 MB | peer | 4.0 s | 16× faster | goal | **no** |\n":     found.faster(20),
		"| `r` | 250 ms | 31 MB | peer | 4.0 s | 0.06× the time | goal | **no** |\n": found.slower(0.05),
	} {
		var got strings.Builder
		if printRow(&got, row{name: "r", beside: "peer", target: "goal"}, judged, nil); got.String() != want {
			t.Errorf("got %q, want %q", got.String(), want)
		}
	}
}

func TestAWrongOrUnprovedOptimumFails(t *testing.T) {
	for output, right := range map[string]bool{
		`{"optimum_lower": 30, "optimum_upper": 30}`: true,
		`{"optimum_lower": 30, "optimum_upper": 31}`: false,
		`{"optimum_lower": 29, "optimum_upper": 29}`: false,
		``: false,
	} {
		if err := (timing{output: []byte(output)}).expectOptimum(30); (err == nil) != right {
			t.Errorf("%s: got error %v", output, err)
		}
	}
}

func TestRowsWithoutTheirPeersOrDataAreSkipped(t *testing.T) {
	rows, err := selectRows(`^(opt/(steady|bursty|wide|million|curie)|run/|non-preemptive/|compare/)`)
	if err != nil || len(rows) != 13 {
		t.Fatalf("got %d rows and error %v", len(rows), err)
	}
	for _, r := range rows {
		if _, err := r.measure(t.Context(), &lab{peers: t.TempDir()}); !errors.Is(err, errAbsent) {
			t.Errorf("%s: got error %v", r.name, err)
		}
	}
}

func TestScaledMultipliesEveryTime(t *testing.T) {
	l := lab{folder: t.TempDir()}
	path := l.folder + "/in.csv"
	if err := os.WriteFile(path, []byte("id,release,processing,deadline\n0,1,2,5\n1,3,1,4\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	path, err := l.scaled(path, 2, 1000)
	if err != nil {
		t.Fatal(err)
	}
	got, err := os.ReadFile(path)
	if want := "id,release,processing,deadline\n0,1000,2000,5000\n1,3000,1000,4000\n"; err != nil || string(got) != want {
		t.Errorf("got %q and error %v", got, err)
	}
}

func TestScoreCountsProofsAndEachEndOfTheBracket(t *testing.T) {
	var total score
	for _, pair := range [][2]answer{{{5, 5}, {3, 7}}, {{5, 5}, {4, 5}}, {{8, 9}, {8, 8}}, {{2, 2}, {1, 3}}, {{3, 6}, {4, 5}}} {
		if err := total.add(pair[0], pair[1]); err != nil {
			t.Fatal(err)
		}
	}
	if want := "proves 3 of 5, CP-SAT 1; schedules: 2 won, 1 tied, 2 lost; lower bounds: 3 won, 1 tied, 1 lost"; total.String() != want {
		t.Errorf("got %q", &total)
	}
}

func TestBracketsThatShareNoOptimumFail(t *testing.T) {
	for _, pair := range [][2]answer{{{5, 5}, {6, 7}}, {{6, 7}, {5, 5}}, {{6, 5}, {1, 9}}} {
		if err := new(score).add(pair[0], pair[1]); err == nil {
			t.Errorf("%v passes", pair)
		}
	}
}

func TestRowsHaveDistinctNames(t *testing.T) {
	seen := map[string]bool{}
	for _, r := range allRows() {
		if seen[r.name] {
			t.Errorf("%s is there twice", r.name)
		}
		seen[r.name] = true
	}
}

func TestShapesTakeEveryPolicyThatIsDefinedOnThem(t *testing.T) {
	catalog := policies.Builtin()
	if err := catalog.Add(policies.Entry{Name: "new", Rule: func(spec.Values) sim.Rule { return policies.EDF }}); err != nil {
		t.Fatal(err)
	}
	runs, err := policyRuns(catalog, []sim.Job{{Processing: 1, Deadline: 2}, {Processing: 2, Deadline: 3}})
	if err != nil {
		t.Fatal(err)
	}
	for policy, want := range map[string]bool{"new": true, "easy": true, "follow-first": true, "unit": true, "equal-p-np": false} {
		if slices.ContainsFunc(runs, func(run command) bool { return run[len(run)-1] == policy }) != want {
			t.Errorf("%s is run: %v", policy, !want)
		}
	}
}
