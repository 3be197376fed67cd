package table1_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/table1"
)

// foldLoose takes the runs as loose ones, and returns the row of loose-lean too.
func foldLoose(t *testing.T, runs ...results.Run) (*table1.Table, table1.Comparison) {
	t.Helper()
	for i := range runs {
		runs[i].Classes = "general loose"
	}
	table := fold(t, runs...)
	rows := table.Beyond.Rows
	return table, rows[slices.IndexFunc(rows, func(r table1.Comparison) bool { return r.Ours.Policy == "loose-lean" })]
}

func TestBothMeansCoverTheSameInstancesAndEachCountHasItsWorst(t *testing.T) {
	table, row := foldLoose(t,
		run("loose", 1, 8, 4, 2), run("loose", 2, 10, 4, 2), run("loose", 3, 90, 4, 2),
		run("loose-lean", 1, 6, 3, 5), run("loose-lean", 2, 4, 3, 2), run("loose-lean", 4, 7, 3, 3),
		run("loose-online", 1, 30, 4), // in another row, so it does not narrow the instances of this one
	)
	wantFigures(t, row.Paper, "1 2 4.5 1 1 45")
	wantFigures(t, row.Ours, "1.75 1.5 2.5 2.5 2.5 3.5")
	if *row.Opened.Ratio != 3.5 || *row.Opened.Seed != 4 || *row.Needed.Ratio != 2.5 || *row.Needed.Seed != 1 {
		t.Errorf("the worst opened is %+v, and the worst needed %+v", row.Opened, row.Needed)
	}
	if b := table.Beyond; !b.Measured || b.OtherCells || !strings.Contains(strings.Join(b.Notes, "\n"), "that both its policies ran") {
		t.Errorf("got %+v", b)
	}
}

func TestAMissTakesThePlaceOfTheWorstRatio(t *testing.T) {
	missed := run("loose-lean", 2, 4, 4)
	missed.Figures.Missed, missed.Figures.Verdict = 1, experiments.Violated
	missed.Figures.Complete()
	table, row := foldLoose(t, run("loose-lean", 1, 6, 3, 5), missed)
	if row.Opened.Ratio != nil || *row.Opened.Seed != 2 || row.Ours.OpenedMean != nil ||
		row.Ours.Verdict != experiments.Violated || table.Violated != 1 {
		t.Errorf("got %+v", row)
	}
}
