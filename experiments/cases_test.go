package experiments_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/sim"
)

// A referenceCase holds the answers of a separate tick-by-tick model. Each file fills some of the fields.
type referenceCase struct {
	Triples     [][3]int64 `json:"jobs"`
	Policy      string     `json:"policy"`
	Machines    int        `json:"machines"`
	Completions []int64    `json:"completions"` // 0 for a miss
	Optimum     int        `json:"optimum"`
	Missed      int        `json:"missed"`
	Opened      int        `json:"opened"`
	Needed      *int       `json:"needed"`
}

func (c referenceCase) jobs() []sim.Job {
	jobs := make([]sim.Job, len(c.Triples))
	for i, t := range c.Triples {
		jobs[i] = sim.Job{Release: t[0], Processing: t[1], Deadline: t[2]}
	}
	return jobs
}

func loadCases(t *testing.T, name string) (cases []referenceCase) {
	t.Helper()
	file, err := os.Open(filepath.Join("..", "testdata", "cases", name))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close() //nolint:errcheck // it is only read
	decoder := json.NewDecoder(file)
	decoder.DisallowUnknownFields()
	for decoder.More() {
		var c referenceCase
		if err := decoder.Decode(&c); err != nil {
			t.Fatalf("%s, case %d: %v", name, len(cases)+1, err)
		}
		cases = append(cases, c)
	}
	if len(cases) == 0 {
		t.Fatalf("%s holds no case", name)
	}
	return cases
}

func TestRulesMatchTheReferenceCases(t *testing.T) {
	for line, c := range loadCases(t, "rules.jsonl") {
		for _, options := range []sim.Options{{}, {EveryTick: true}, {RecordSchedule: true}} {
			options.RecordCompletions = true
			m := measure(t, c.Policy, c.jobs(), experiments.MeasureOptions{Machines: c.Machines, Sim: options})
			if !slices.Equal(m.Run.Completions, c.Completions) {
				t.Errorf("line %d, %s, %+v: completions %v; want %v", line+1, c.Policy, options, m.Run.Completions, c.Completions)
			}
		}
		if m := measure(t, c.Policy, c.jobs(), experiments.MeasureOptions{}); *m.Needed != *c.Needed {
			t.Errorf("line %d, %s: needed %d; want %d", line+1, c.Policy, *m.Needed, *c.Needed)
		}
	}
}

func TestOurPoliciesMatchTheReferenceCases(t *testing.T) {
	for line, c := range loadCases(t, "tighter.jsonl") {
		for _, options := range []sim.Options{{}, {EveryTick: true}} {
			m := measure(t, c.Policy, c.jobs(), experiments.MeasureOptions{Sim: options})
			if m.Opened != c.Opened || m.Verdict != experiments.Holds {
				t.Errorf("line %d, %s, %+v: opened %d; want %d; verdict %s", line+1, c.Policy, options, m.Opened, c.Opened, m.Verdict)
			}
		}
	}
}

func TestPoliciesMatchTheReferenceCases(t *testing.T) {
	for line, c := range loadCases(t, "policies.jsonl") {
		m := measure(t, c.Policy, c.jobs(), experiments.MeasureOptions{})
		got := [4]int{orMinusOne(m.Optimum), m.Missed, m.Opened, orMinusOne(m.Needed)}
		want := [4]int{c.Optimum, c.Missed, c.Opened, orMinusOne(c.Needed)}
		if got != want || m.Verdict != experiments.Holds {
			t.Errorf("line %d, %s: optimum, missed, opened and needed are %v; want %v; verdict %s", line+1, c.Policy, got, want, m.Verdict)
		}
	}
}
