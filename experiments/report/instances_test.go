package report_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep"
)

// Three files need 7, 4 and 5 machines. The first has 20 seeds, and a copy.
func TestEveryStatisticCountsAFileOnce(t *testing.T) {
	inputs, spec := t.TempDir(), "[[policy]]\nkind = 'random-double'\n"
	for _, file := range []struct {
		name              string
		machines, repeats int
	}{{"a", 7, 20}, {"b", 4, 1}, {"c", 5, 1}, {"copy", 7, 1}} {
		path := filepath.Join(inputs, file.name+".csv")
		if err := os.WriteFile(path, []byte("release,processing,deadline\n"+strings.Repeat("0,1,1\n", file.machines)), 0o644); err != nil {
			t.Fatal(err)
		}
		spec += fmt.Sprintf("[[workload]]\nname = '%s'\nfile = '%s'\nrepeats = %d\n", file.name, path, file.repeats)
	}
	want := map[string]string{}
	for _, view := range []struct{ block, name, keys, rows string }{
		{"table", "median", "rows = 'policy_name'\nstat = 'median'", "5"},
		{"table", "max", "rows = 'policy_name'\nstat = 'max'", "7"},
		{"plot", "mean", "x = 'policy_name'", "5.3333333333,,,22,"},
		{"plot", "box", "kind = 'box'\nseries = 'policy_name'", "5,4.5,6,22,4,7,"},
		{"plot", "cdf", "kind = 'cdf'\nseries = 'policy_name'", "4,,,22,0.3333333333333333,\n5,,,22,0.6666666666666666,\n7,,,22,1,"},
	} {
		spec += fmt.Sprintf("[[%s]]\nname = '%s'\nvalue = 'peak'\n%s\n", view.block, view.name, view.keys)
		spec += "where = { workload_name = ['a', 'b', 'c', 'copy'] }\n"
		want[filepath.Join(view.block+"s", view.name+".csv")] = view.rows + "\n"
	}
	dir := runSweep(t, t.TempDir(), spec, experiments.Builtin(), sweep.Options{})
	page := writeReport(t, dir, experiments.Builtin())
	wantWords(t, page, "Medians of 3 instances each. The runs on one instance count once", "share of instances at or below")
	if strings.Contains(page, "± 0") {
		t.Error("the page has an interval, though no instance is random")
	}
	for name, rows := range want {
		content, err := os.ReadFile(filepath.Join(dir, name))
		_, got, _ := strings.Cut(strings.ReplaceAll(string(content), "random-double,", ""), "\n")
		if err != nil || got != rows {
			t.Errorf("%s: got %q (%v); want %q", name, got, err, rows)
		}
	}
}
