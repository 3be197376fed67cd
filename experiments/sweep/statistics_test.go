package sweep_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments/report"
	"github.com/machmin/machmin/experiments/sweep"
)

func (s *study) versus(a, b, measure string) *report.Comparison {
	s.t.Helper()
	comparison, err := report.Versus(s.t.Context(), s.path("out"), a, b, s.catalog, report.VersusOptions{Measure: measure})
	must(s.t, err)
	return comparison
}

func TestAnInstanceIsKnownByItsContent(t *testing.T) {
	for workloads, want := range map[string]int{
		`{file = ["jobs.csv", "./jobs.csv", "copy.csv"]}`:                       1,
		`{file = ["jobs.csv", "other.csv"]}`:                                    2,
		`{file = ["jobs.csv", "copy.csv"], deadline = ["slack=1", "slack=2"]}`:  2,
		`{kind = "edf-burst"}, {kind = "edf-burst", m = 4}`:                     1,
		`{kind = "edf-burst"}, {kind = "edf-burst", m = [4, 5]}`:                2,
		`{kind = "unit", repeats = 3}, {kind = "unit", name = "x", load = 8.0}`: 3,
	} {
		s := newStudy(t, "workload = ["+workloads+"]\npolicy = [{kind = [\"edf\", \"llf\"]}]")
		s.write("copy.csv", jobsCSV)
		s.write("other.csv", jobsCSV+"0,1,9\n")
		s.run("out", sweep.Options{})
		if c := s.versus("edf", "llf", "ratio"); c.Pairs != want {
			t.Errorf("%s: want %d instances, got: %s", workloads, want, c.Sentence)
		}
	}
}

func TestTheMeanOfEqualSeedsIsATie(t *testing.T) {
	s := newStudy(t, `workload = [{kind = "edf-burst", m = {from = 2, to = 30}, repeats = 20}]
policy = [{kind = ["random-double", "double"], of = "equal-p"}]`)
	s.run("out", sweep.Options{})
	wantText(t, s.versus("random-double", "double", "peak_ratio").Sentence,
		"on 0, equal on 29 and higher on 0", "a difference of 0 (sign test p = 1)")
}

// The jobs differ only in their deadlines, so both policies give the same slowdowns, to different jobs.
func TestTheOrderOfASumIsATie(t *testing.T) {
	s, spec := newStudy(t, ""), "[[policy]]\nkind = [\"fcfs\", \"edf-easy\"]\nmachines = 2\n"
	for file := range 40 {
		var jobs strings.Builder
		for job := range 30 + file {
			fmt.Fprintf(&jobs, "0,7,%d\n", 7+job*37%101)
		}
		s.write(fmt.Sprint(file, ".csv"), "release,processing,deadline\n"+jobs.String())
		spec += fmt.Sprintf("[[workload]]\nfile = \"%d.csv\"\n", file)
	}
	s.write("spec.toml", spec)
	s.run("out", sweep.Options{})
	if c := s.versus("fcfs", "edf-easy", "mean_bounded_slowdown"); c.Ties != 40 || c.A.Worst != nil || c.B.Worst != nil {
		t.Error(c)
	}
}
