package sweep_test

import (
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep"
)

func TestShippedExperimentsNeedNoOtherFile(t *testing.T) {
	for _, name := range experiments.ShippedNames() {
		text, err := experiments.Shipped(name)
		must(t, err)
		opts := sweep.LoadOptions{InputFolder: t.TempDir()}
		if _, err := sweep.Read(t.Context(), strings.NewReader(text), name, experiments.Builtin(), opts); err != nil {
			t.Error(err)
		}
	}
}

func TestShippedTableIsFullAndExact(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the whole of Table 1")
	}
	text, err := experiments.Shipped("table1")
	must(t, err)
	s := newStudy(t, text)
	if outcome := s.run("out", sweep.Options{}); outcome.Failed+outcome.Violated+outcome.Inexact > 0 {
		t.Errorf("got %+v, want every run to finish within its bound, on a proved optimum", *outcome)
	}
	table, holding := s.table("out"), 0
	for _, cell := range table.Rows {
		if cell.RandomInstances < 200 || cell.WorstInstance == "" || (cell.Verdict == experiments.Holds) != (cell.PaperUpper != "") {
			t.Errorf("%+v", cell)
		}
		if cell.Verdict == experiments.Holds {
			holding++
		}
	}
	if holding != 20 {
		t.Errorf("%d cells hold, want 20", holding)
	}
	for _, run := range s.records("out/runs.csv") {
		if run["source"] == "random" && run.number(t, "optimum") < 2 {
			t.Errorf("%s with seed %s is not contended", run["workload"], run["seed"])
		}
	}
}
