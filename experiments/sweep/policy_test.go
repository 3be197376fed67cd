package sweep_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// wantColumns compares each row of a file with a line of values, which are joined by |.
func (s *study) wantColumns(file, columns string, want ...string) {
	s.t.Helper()
	var got []string
	for _, row := range s.records(file) {
		var values []string
		for column := range strings.SplitSeq(columns, "|") {
			values = append(values, row[column])
		}
		got = append(got, strings.Join(values, "|"))
	}
	if !slices.Equal(got, want) {
		s.t.Errorf("%s of %s:\n%s\nwant:\n%s", columns, file, strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestNamesAndAxesTellPoliciesApart(t *testing.T) {
	s := newStudy(t, `workload = [{file = "jobs.csv"}]
policy = [
  {kind = "loose", name = "A, b", alpha = 0.1}, {kind = "general", alpha = [0.5]},
  {kind = "edf"}, {kind = "edf", augment = 2}, {kind = "edf", machines = 2},
]`)
	s.run("out", sweep.Options{})
	for _, file := range []string{"out/runs.csv", "out/summary.csv"} {
		s.wantColumns(file, "policy_name|policy.alpha", "A, b|0.1", "general|0.5", "edf|", "edf:augment=2|", "edf --machines 2|")
	}
}

// The three jobs fit on two machines, but EDF needs three.
func TestMachinesAndTell(t *testing.T) {
	s := newStudy(t, aFile+`[[policy]]
kind = "edf"
machines = [2, 3.0]
[[policy]]
kind = "common-deadline"
tell = {from = 1, to = 4, times = 2}
`)
	if outcome := s.run("out", sweep.Options{}); outcome.Violated > 0 {
		t.Error("a wrong forecast counts against the theorem")
	}
	s.wantColumns("out/runs.csv", "policy|policy.machines|machines|policy.tell|tell|optimum|opened|verdict",
		"edf|2|2||||2|none", "edf|3|3||||3|none",
		"common-deadline|||1|1|2|1|none", "common-deadline|||2|2|2|2|holds", "common-deadline|||4|4|2|4|none")
	s.wantColumns("out/summary.csv", "machines|tell|missed_runs", "2||1", "3||0", "|1|1", "|2|0", "|4|0")
	for _, cell := range s.table("out").Rows {
		if cell.Instances > 0 {
			t.Errorf("Table 1 counts a run with tell or machines: %+v", cell)
		}
	}
}

func TestPolicysOwnParameterWins(t *testing.T) {
	s := newStudy(t, aFile+"[[policy]]\nkind = [\"mine\", \"double:of=mine\"]\nname = [\"a\", \"b\"]\nmachines = 7\ntell = 0\n")
	must(t, s.catalog.Policies.Add(policies.Entry{
		Name:   "mine",
		Params: []spec.Param{spec.Choice("name", "", "a", "a", "b"), spec.Int("machines", "", 3, 1, 9), spec.Int("tell", "", 1, 0, 1)},
		Told: func(v spec.Values, _ int) sim.Plan {
			return policies.Fixed("mine", policies.EDF, int(v.Int("machines")))
		},
	}))
	s.run("out", sweep.Options{})
	s.wantColumns("out/runs.csv", "policy|machines|tell|opened", "mine:name=a,machines=7,tell=0|||7", "mine:name=b,machines=7,tell=0|||7",
		"double:of=mine,name=a,machines=7,tell=0|||7", "double:of=mine,name=b,machines=7,tell=0|||7")
}
