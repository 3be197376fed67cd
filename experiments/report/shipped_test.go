package report_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep"
)

func TestShippedExperimentsGiveNoWarning(t *testing.T) {
	for _, name := range experiments.ShippedNames() {
		text, _ := experiments.Shipped(name)
		experiment, err := sweep.Read(t.Context(), strings.NewReader(text), name, experiments.Builtin(), sweep.LoadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if _, warnings := experiment.Unmet(); len(warnings)+len(experiment.Notes()) > 0 {
			t.Errorf("%s warns: %q %q", name, warnings, experiment.Notes())
		}
	}
}

func TestTheShippedHeatMapIsNotItsBound(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the whole experiment")
	}
	dir := t.TempDir()
	text, _ := experiments.Shipped("alpha-factor")
	runSweep(t, dir, text, experiments.Builtin(), sweep.Options{})
	writeReport(t, dir, experiments.Builtin())

	// spread is the highest share of its bound that a mean at factor 2 has, over the lowest.
	spread := func(plot, policy string) float64 {
		content, _ := os.ReadFile(filepath.Join(dir, "plots", plot+".csv"))
		rows, err := csv.NewReader(strings.NewReader(string(content))).ReadAll()
		if err != nil || len(rows) == 0 {
			t.Fatalf("%s has no rows: %v", plot, err)
		}
		var shares []float64
		for _, row := range rows[1:] {
			field := func(column string) string { return row[slices.Index(rows[0], column)] }
			choice, err := experiments.Builtin().Policies.Choose(policy + ":alpha=" + field("policy.alpha"))
			if err != nil {
				t.Fatal(err)
			}
			mean, _ := strconv.ParseFloat(field("value"), 64)
			if bound, _ := choice.Bound(1).Float64(); field("policy.factor") == "2" {
				shares = append(shares, mean/bound)
			}
		}
		return slices.Max(shares) / slices.Min(shares)
	}
	measured, formula := spread("alpha-factor", "agreeable-np-online"), spread("reserved", "agreeable-online")
	if measured < 5 || formula > 1.02 {
		t.Errorf("the share of the bound varies %.2f times in the measurement, and %.2f times in the formula", measured, formula)
	}
}
