package sweep_test

import (
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments/sweep"
)

// The three jobs fit on two machines, but EDF needs three.
func TestSettingsAreAxes(t *testing.T) {
	s := newStudy(t, `workload = [{file = "tenths.csv"}]
policy = [
  {kind = "edf", speed = [1, "4/3", 2.0]},
  {kind = "edf", machines = 2, late = ["drop", "finish"]},
  {kind = "common-deadline", tell_factor = [0.5, 1.1]},
  {kind = "common-deadline", overhead = 1},
]`)
	s.write("tenths.csv", "release,processing,deadline\n0,0.2,0.3\n0,0.2,0.3\n0,0.2,0.3\n")
	s.run("out", sweep.Options{})
	s.wantColumns("out/runs.csv", "speed|overhead|late|tell_factor|opened|needed|ratio_basis|max_tardiness|verdict",
		"1||||3|3|needed||none", "4/3||||2|2|needed||none", "2||||1|1|needed||none",
		"||drop||2||||none", "||finish||2|||0.1|none",
		"|||0.5|1||||none", "|||1.1|3||opened||none", "|1|||2|3|needed||none")
	s.wantColumns("out/summary.csv", "policy_name|no_miss_mean", "edf|1", "edf|1", "edf|1", "edf --machines 2|0", "edf --machines 2|0",
		"common-deadline|0", "common-deadline|1", "common-deadline --overhead 1|0")
	for _, cell := range s.table("out").Rows {
		if cell.Instances > 0 {
			t.Errorf("Table 1 counts a run with a setting: %+v", cell)
		}
	}
}

func TestAFaultySettingIsNamedBeforeAnyRun(t *testing.T) {
	for keys, want := range map[string]string{
		`kind = "edf", speed = [1, 0]`:                 "speed is 0; expected a number above 0",
		`kind = "edf", overhead = -1`:                  "overhead is -1",
		`kind = "edf", late = "finsh"`:                 `"finish"`,
		`kind = "edf", tell_factor = 2`:                "told the optimum",
		`kind = "general", tell = 2, tell_factor = 2`:  "give one of them",
		`kind = "easy", machines = 2, late = "finish"`: "runs whole jobs",
	} {
		if _, err := newStudy(t, "policy = [{"+keys+"}]\n"+aFile).load(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v; want %q", keys, err, want)
		}
	}
}

func TestReleasedFoldersGrowByASetting(t *testing.T) {
	s := storedStudy(t, "second-release", "whole")
	s.replace("spec.toml", "policy = [\n", "policy = [\n  { kind = \"general\", speed = 2 },\n")
	if outcome := s.run("whole", sweep.Options{}); outcome.Resumed != 29 {
		t.Errorf("%d runs are kept; want 29", outcome.Resumed)
	}
	added := 0
	for _, row := range s.records("whole/runs.csv") {
		isNew := row["speed"] == "2"
		if isNew {
			added++
		}
		if isNew != (row["work_done"] != "") || isNew != (row["migrations"] != "") || row["no_miss"] == "" {
			t.Errorf("got %v", row)
		}
	}
	if added != 5 {
		t.Errorf("%d runs have the speed; want 5", added)
	}
}
