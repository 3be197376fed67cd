package report_test

import (
	"errors"
	"maps"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/report"
	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func TestReportShowsTableParametersAndWorstRuns(t *testing.T) {
	dir := runStudy(t)
	wantWords(t, writeReport(t, dir, experiments.Builtin()),
		"Table 1: the machines opened beside the paper's bounds",
		"machmin run worst/agreeable.preemptive.unknown.csv --policy agreeable-online",
		"Ratios of policy agreeable by its parameter “alpha”", "bound 1/(1−α)² + 4/α + 6; lowest here is 18.00, at 0.5",
		"its parameter “n”", "| machmin run - --policy llf", hostile)

	files := reportFiles(t, dir)
	for _, name := range []string{
		"table1", "study-agreeable-by-alpha", "study-by-policy", "worst-agreeable-preemptive-known", "worst-llf",
	} {
		if !strings.Contains(files["plots/"+name+".svg"], "<svg") || !strings.HasPrefix(files["plots/"+name+".pdf"], "%PDF") {
			t.Errorf("%s is not there in both formats, among %v", name, slices.Sorted(maps.Keys(files)))
		}
	}
	if !strings.Contains(files["plots/study-agreeable-by-alpha.svg"], "needed / optimum") {
		t.Error("the plot along alpha has no row for needed")
	}
	for name, content := range files {
		if !regexp.MustCompile(`^(plots/[a-z0-9-]+\.(svg|pdf)|report\.html)$`).MatchString(name) || strings.Contains(content, "<img") {
			t.Errorf("a name did not stay text in %q", name)
		}
		if name != "report.html" && !strings.Contains(files["report.html"], `href="`+name+`"`) {
			t.Errorf("the page has no link to %s", name)
		}
	}
}

func TestReportIsTheSameBytesInAnotherFolder(t *testing.T) {
	first, second := runStudy(t), runStudy(t)
	writeReport(t, first, experiments.Builtin())
	writeReport(t, second, experiments.Builtin())
	writeReport(t, second, experiments.Builtin())
	if !maps.Equal(reportFiles(t, first), reportFiles(t, second)) {
		t.Error("the two reports differ")
	}
}

// boastful is a catalogue with EDF under another name, which claims the optimum.
func boastful(t *testing.T) experiments.Catalog {
	t.Helper()
	catalog := experiments.Builtin()
	err := catalog.Policies.Add(policies.Entry{
		Name: "boastful", Summary: "EDF on m", Formula: "1",
		Told:  func(_ spec.Values, m int) sim.Plan { return policies.Fixed("edf", policies.EDF, m) },
		Bound: func(spec.Values, int) *big.Rat { return big.NewRat(1, 1) },
	})
	if err != nil {
		t.Fatal(err)
	}
	return catalog
}

const traps = "[[workload]]\nkind = 'edf-trap'\np = [3, 5]\n[[policy]]\nkind = 'boastful'\n"

func TestReportOnAUsersOwnPolicy(t *testing.T) {
	dir := runSweep(t, t.TempDir(), traps, boastful(t), sweep.Options{})
	wantWords(t, writeReport(t, dir, boastful(t)),
		"a proved bound is violated: 2.", "boastful: needed / optimum 3.00", "missed (1)",
		"Ratios of workload edf-trap by its parameter “p”")
	if _, err := os.Stat(filepath.Join(dir, "table1.csv")); err == nil {
		t.Error("a sweep without cells got a table1.csv")
	}
	wantWords(t, writeReport(t, dir, experiments.Builtin()),
		"There is no chart", "boastful: needed / optimum 3.00", "its parameter “p”")
}

func TestReportOnAFolderOfSweeps(t *testing.T) {
	dir := t.TempDir()
	sub := runSweep(t, filepath.Join(dir, "-a 'b"), study, experiments.Builtin(), sweep.Options{})
	runSweep(t, filepath.Join(dir, "part"), traps, boastful(t), sweep.Options{Shard: sweep.Shard{Index: 1, Count: 2}})
	if _, err := sweep.WriteTable1(t.Context(), sub, experiments.Builtin(), sweep.TableOptions{}); err != nil {
		t.Fatal(err)
	}
	changed := "release,processing,deadline\n0,1,1\n"
	if err := os.WriteFile(filepath.Join(sub, "worst", "agreeable.preemptive.unknown.csv"), []byte(changed), 0o644); err != nil {
		t.Fatal(err)
	}
	wantWords(t, writeReport(t, dir, boastful(t)),
		`machmin run './-a '\''b/worst/agreeable.preemptive.known.csv' --policy agreeable`,
		"| machmin run - --policy agreeable-online", // and not the changed file
		"part: This is shard 1/2 alone")
}

func TestReportRanksARunThatMissedAsTheWorstAndPlotsItsMissesAlone(t *testing.T) {
	const starved = "workload = [{ kind = 'edf-trap' }]\npolicy = [{ kind = 'double', of = 'edf', augment = [0.1, 0.2] }]"
	wantWords(t, writeReport(t, runSweep(t, t.TempDir(), starved, experiments.Builtin(), sweep.Options{}), experiments.Builtin()),
		"double: no ratio, missed", "deadlines missed", "No value, as a run missed a deadline or failed: augment=0.1; augment=0.2.")
}

func TestReportDrawsAWorstInstanceWhoseInputFileIsGone(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log.csv")
	if err := os.WriteFile(log, []byte("release,processing,deadline\n0,2,3\n0,2,3\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	text := "workload = [{ file = '" + log + "' }]\npolicy = [{ kind = 'agreeable' }]"
	dir := runSweep(t, t.TempDir(), text, experiments.Builtin(), sweep.Options{})
	before := writeReport(t, dir, experiments.Builtin())
	if err := os.Remove(log); err != nil {
		t.Fatal(err)
	}
	if after := writeReport(t, dir, experiments.Builtin()); after != before || !strings.Contains(after, "Job windows") {
		t.Errorf("without the file the page reads: %s", after)
	}
}

func TestReportSaysThatASweepIsNotFinished(t *testing.T) {
	dir := runStudy(t)
	info, err := os.Stat(filepath.Join(dir, "journal"))
	if err != nil {
		t.Fatal(err)
	}
	err = errors.Join(os.Truncate(filepath.Join(dir, "journal"), info.Size()/2),
		os.Remove(filepath.Join(dir, "runs.csv")), os.Remove(filepath.Join(dir, "summary.csv")))
	if err != nil {
		t.Fatal(err)
	}
	wantWords(t, writeReport(t, dir, experiments.Builtin()), "study: The sweep is not finished")

	// Nothing of the first report's table outlives the rest of the sweep.
	writeReport(t, runSweep(t, dir, study, experiments.Builtin(), sweep.Options{}), experiments.Builtin())
	undisturbed := runStudy(t)
	writeReport(t, undisturbed, experiments.Builtin())
	if reportFiles(t, dir)["report.html"] != reportFiles(t, undisturbed)["report.html"] {
		t.Error("after the resume the page differs from that of an undisturbed sweep")
	}
}

func TestReportRemovesItsOwnStalePlotsAlone(t *testing.T) {
	dir := runStudy(t)
	writeReport(t, dir, experiments.Builtin())
	if err := os.WriteFile(filepath.Join(dir, "plots", "mine.svg"), []byte("mine"), 0o644); err != nil {
		t.Fatal(err)
	}
	writeReport(t, runSweep(t, dir, traps, boastful(t), sweep.Options{Fresh: true}), boastful(t))
	if files := reportFiles(t, dir); files["plots/table1.pdf"] != "" || files["plots/mine.svg"] != "mine" {
		t.Errorf("the folder holds %v", slices.Sorted(maps.Keys(files)))
	}
}

func TestReportOnASweepWhoseRunsAllFail(t *testing.T) {
	catalog := experiments.Builtin()
	broken := policies.Entry{Name: "boastful", Summary: "panics", Online: func(spec.Values) sim.Plan { panic("broken") }}
	if err := catalog.Policies.Add(broken); err != nil {
		t.Fatal(err)
	}
	wantWords(t, writeReport(t, runSweep(t, t.TempDir(), traps, catalog, sweep.Options{}), catalog), "Runs that failed: 2.")
}

func TestReportRefusesAFolderWithoutResults(t *testing.T) {
	damaged := runStudy(t)
	if err := os.WriteFile(filepath.Join(damaged, "runs.csv"), []byte("policy,runs\nllf,many\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, dir := range []string{t.TempDir(), filepath.Join(t.TempDir(), "absent"), damaged} {
		_, err := report.Write(t.Context(), dir, experiments.Builtin(), report.Options{})
		if _, refused := errors.AsType[*sweep.RefusedError](err); !refused || !strings.Contains(err.Error(), dir) {
			t.Errorf("%s: got %v; want a refusal that names it", dir, err)
		}
		if _, err := os.Stat(filepath.Join(dir, "plots")); err == nil {
			t.Errorf("%s: something was written", dir)
		}
	}
}
