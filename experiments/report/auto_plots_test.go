package report_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep"
)

func TestWithoutAutoPlotsOnlyTheDeclaredAndTable1AreDrawn(t *testing.T) {
	dir := runStudy(t)
	writeReport(t, dir, experiments.Builtin())
	readJournal := func() string {
		journal, err := os.ReadFile(filepath.Join(dir, "journal"))
		if err != nil {
			t.Fatal(err)
		}
		return string(journal)
	}
	before := readJournal()

	runSweep(t, dir, "auto_plots = false\n"+study, experiments.Builtin(), sweep.Options{})
	if readJournal() != before {
		t.Error("the key changed the journal")
	}
	writeReport(t, dir, experiments.Builtin())
	got := slices.Sorted(maps.Keys(reportFiles(t, dir)))
	got = slices.DeleteFunc(got, func(name string) bool { return !strings.HasSuffix(name, ".svg") })
	page, err := os.ReadFile(filepath.Join(dir, "report.html"))
	if charts := strings.Count(string(page), `aria-label="Gantt chart of`); err != nil || charts != 3 {
		t.Errorf("the page has %d Gantt charts, want those of Table 1's three cells: %v", charts, err)
	}
	if want := []string{"plots/spread.svg", "plots/table1.svg"}; !slices.Equal(got, want) {
		t.Errorf("drew %q, want %q", got, want)
	}
}

func TestAutoPlotsMustBeTrueOrFalse(t *testing.T) {
	_, err := sweep.Read(t.Context(), strings.NewReader("auto_plots = 3\n"+study), "study.toml", experiments.Builtin(), sweep.LoadOptions{})
	if err == nil || !strings.Contains(err.Error(), "study.toml:1: auto_plots is") {
		t.Errorf("got %v", err)
	}
}
