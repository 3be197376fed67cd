package sweep_test

import (
	"errors"
	"math/big"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile"
)

func cellOf(t *testing.T, table *sweep.Table1, class sim.Class, policy string) sweep.Table1Row {
	t.Helper()
	i := slices.IndexFunc(table.Rows, func(row sweep.Table1Row) bool { return row.Class == class && row.Policy == policy })
	if i < 0 || len(table.Rows) != 24 {
		t.Fatalf("no cell for %s among %d", policy, len(table.Rows))
	}
	return table.Rows[i]
}

func TestCellTakesItsPolicyWithDefaultsOnItsClass(t *testing.T) {
	s := newStudy(t, `repeats = 3
workload = [
  {kind = "loose", n = 20},
  {kind = "loose", n = 20, load = 8}, # the same instances again
  {kind = "tight", n = 20},
  {kind = "doubling", phases = 4},
]
policy = [
  {kind = "loose-online", alpha = [0.5, 0.6], factor = [2, 3]},
  {kind = "edf-np"},
]`)
	s.run("out", sweep.Options{})
	table := s.table("out")
	cell := cellOf(t, table, sim.Loose, "loose-online")
	if cell.Instances != 4 || cell.RandomInstances != 3 || cell.Verdict != experiments.Holds {
		t.Errorf("got %+v, want 3 random instances and a hard one", cell)
	}
	var random, hard []float64
	for _, run := range s.records("out/runs.csv") {
		switch {
		case run["policy"] != "loose-online:alpha=0.5,factor=2":
		case run["workload"] == "loose:n=20":
			random = append(random, run.number(t, "ratio"))
		case run["source"] == "construction":
			hard = append(hard, run.number(t, "ratio"))
		}
	}
	if *cell.RandomWorst != slices.Max(random) || *cell.Worst != hard[0] || hard[0] <= slices.Max(random) {
		t.Errorf("worst %v and %v, from the random ratios %v and the hard %v", *cell.RandomWorst, *cell.Worst, random, hard)
	}
	general, loose := cellOf(t, table, sim.General, "edf-np"), cellOf(t, table, sim.Loose, "edf-np")
	empty := cellOf(t, table, sim.Unit, "unit")
	if general.Instances != 7 || loose.Instances != 4 || general.Verdict != experiments.NoBound {
		t.Errorf("edf-np: %+v and %+v", general, loose)
	}
	if empty.Instances != 0 || empty.Worst != nil || empty.Verdict != experiments.NoBound {
		t.Errorf("a cell without runs: %+v", empty)
	}
	read, err := sweep.ReadTable1(s.path("out"))
	if must(t, err); !reflect.DeepEqual(read, table.Rows) {
		t.Errorf("table1.csv reads back as\n%+v, want\n%+v", read, table.Rows)
	}
}

func TestWorstInstanceGivesTheWorstRatio(t *testing.T) {
	const general = `["general", "general-online", "edf-np", "earlyfit"]`
	for name, c := range map[string]struct{ workload, policies string }{
		"random":       {`kind = "general", n = 20, repeats = 3`, general},
		"packed":       {`kind = "packed", class = "agreeable", n = 60, m = 3`, `["agreeable-np", "agreeable-np-online"]`},
		"construction": {`kind = "edf-trap"`, general},
		"waves":        {`kind = "equal-p-waves", m = [2, 4, 12]`, `["equal-p", "equal-p-np", "equal-p-online", "edf-np"]`},
		"nested":       {`kind = "nested", n = [6, 3]`, `["edf-np", "earlyfit"]`},
		"file":         {`file = "it's a log.csv", release_column = "come in", deadline = ["stretch=1.5", "slack=9"]`, general},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStudy(t, "workload = [{"+c.workload+"}]\npolicy = [{kind = "+c.policies+"}]\n")
			s.write("it's a log.csv", "come in,processing\n0,2\n0,2\n0.5,2\n1,4\n")
			s.run("out", sweep.Options{})
			if filled := s.wantWorstInstancesToReplay("out", s.table("out")); filled < 2 {
				t.Errorf("only %d cells are filled", filled)
			}
		})
	}
}

func (s *study) wantWorstInstancesToReplay(out string, table *sweep.Table1) (filled int) {
	s.t.Helper()
	for _, cell := range table.Rows {
		if cell.Instances == 0 {
			continue
		}
		filled++
		file, err := jobfile.Open(s.path(out+"/"+cell.WorstInstance), jobfile.Options{})
		must(s.t, err)
		if got := ratioOn(s.t, file.Jobs, cell.Policy); got != *cell.Worst {
			s.t.Errorf("%s on %s has the ratio %v, and the table says %v", cell.Policy, cell.WorstInstance, got, *cell.Worst)
		}
	}
	return filled
}

func TestLostInputLeavesNoWrongInstance(t *testing.T) {
	s := newStudy(t, aFile+"[[policy]]\nkind = \"general\"\n")
	s.run("tabled", sweep.Options{})
	s.run("untabled", sweep.Options{})
	s.table("tabled")
	s.replace("jobs.csv", "0,2,3", "0,1,3")
	s.wantWorstInstancesToReplay("tabled", s.table("tabled"))
	if cell := s.table("untabled").Rows[0]; cell.Worst == nil || cell.WorstInstance != "" {
		t.Errorf("got %+v, want a ratio without an instance", cell)
	}
}

func TestViolatedBoundReachesTheTable(t *testing.T) {
	s := newStudy(t, aFile+"[[policy]]\nkind = \"general\"\n")
	s.catalog.Policies = &policies.Catalog{}
	must(t, s.catalog.Policies.Add(policies.Entry{
		Name:  "general", // EDF on the optimum, which misses on these jobs
		Told:  func(_ spec.Values, m int) sim.Plan { return policies.Fixed("edf", policies.EDF, m) },
		Bound: func(spec.Values, int) *big.Rat { return big.NewRat(1, 1) },
	}))
	outcome, table := s.run("out", sweep.Options{}), s.table("out")
	if outcome.Violated != 1 || table.Violated != 1 || table.Rows[0].Verdict != experiments.Violated {
		t.Errorf("got %+v and %+v", *outcome, table.Rows[0])
	}
}

func TestSweepWithoutCells(t *testing.T) {
	s := newStudy(t, mixed)
	s.run("out", sweep.Options{})
	_, err := sweep.WriteTable1(t.Context(), s.path("out"), s.catalog, sweep.TableOptions{NeedCells: true})
	if _, absent := os.Stat(s.path("out/table1.csv")); !errors.Is(err, sweep.ErrNoCells) || absent == nil {
		t.Errorf("got %v, want ErrNoCells and no file", err)
	}
	wantText(t, s.table("out").String(), "Runs that belong to no cell: 46 of 46")

	worst, err := sweep.WorstRuns(t.Context(), s.path("out"), s.catalog)
	must(t, err)
	const replay = "machmin gen edf-trap:p=4 --seed 0 | machmin run - --policy edf"
	if edf := worst[1]; len(worst) != 3 || edf.Ratio != 2.5 || len(edf.Jobs) != 5 || edf.Replay("machmin") != replay {
		t.Errorf("got %+v, want EDF at its worst on the larger trap", worst)
	}
}
