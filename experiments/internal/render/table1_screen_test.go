package render

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/policies"
)

// fullTable has the same mean and worst in every cell.
func fullTable(mean, worst float64) *table1.Table {
	table := &table1.Table{Beyond: &table1.Beyond{}, Holding: 1}
	for _, cell := range policies.Table1() {
		table.Rows = append(table.Rows, table1.Row{
			Class: cell.Class, Preemptive: cell.Preemptive, OptimumKnown: cell.OptimumKnown,
			Policy: cell.Policy, PaperUpper: cell.PaperUpper,
			Instances: 1, RatioBasis: experiments.BasisNeeded, RandomMean: &mean, Worst: &worst, OpenedMean: &mean, OpenedWorst: &worst,
		})
	}
	return table
}

func TestTheScreenHasThreeDigitsAndFitsItsWidth(t *testing.T) {
	for _, c := range []struct {
		mean, worst float64
		want        string
	}{
		{1.234, 9.994, "1.23 / 9.99 / 18"},
		{9.996, 99.96, "10.0 / 100 / 18"},
		{1234.4, 123456, "1234/123456/18"},
	} {
		text := Table1Screen(fullTable(c.mean, c.worst))
		if !strings.Contains(text, "\nagreeable        "+c.want+" ") {
			t.Errorf("%q is missing from\n%s", c.want, text)
		}
		for line := range strings.SplitSeq(text, "\n") {
			if utf8.RuneCountInString(line) > screenColumns {
				t.Errorf("too wide: %s", line)
			}
		}
	}
}

func TestTheScreenMarksAViolatedCell(t *testing.T) {
	table := fullTable(1, 5)
	table.Violated, table.Rows[4].Verdict = 1, experiments.Violated
	if text := Table1Screen(table); !strings.Contains(text, "4 violated") || strings.Contains(text, "Every bound held") {
		t.Errorf("got\n%s", text)
	}
}
