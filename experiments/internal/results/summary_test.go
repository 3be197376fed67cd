package results_test

import (
	"cmp"
	"math"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
)

func finished(verdict experiments.Verdict, ratio float64) results.Run {
	return results.Run{Figures: experiments.Figures{Ratio: &ratio, Optimum: new(1), Opened: 4, Verdict: verdict}}
}

// summarise takes the runs as the repeats of one cell, or of several where a run sets its Repeat.
func summarise(t *testing.T, runs ...results.Run) (cells []*results.Summary) {
	t.Helper()
	err := new(results.Manifest).Summarise(func(visit func(*results.Run) error) (err error) {
		for i, run := range runs {
			run.Repeat = cmp.Or(run.Repeat, i+1)
			err = cmp.Or(err, visit(&run))
		}
		return err
	}, func(cell *results.Summary) error {
		cells = append(cells, cell)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return cells
}

func TestVerdictOfACell(t *testing.T) {
	holds, none, violated := finished(experiments.Holds, 1), finished(experiments.NoBound, 1), finished(experiments.Violated, 1)
	failed := results.Run{Err: "boom"}
	for want, cells := range map[experiments.Verdict][][]results.Run{
		experiments.Holds:    {{holds}, {holds, holds}},
		experiments.NoBound:  {{none}, {holds, none}, {none, holds}, {holds, failed}, {failed}},
		experiments.Violated: {{none, violated}, {violated, none}, {holds, violated}, {violated, holds}, {failed, violated}},
	} {
		for i, runs := range cells {
			if got := summarise(t, runs...)[0].Verdict(); got != want {
				t.Errorf("case %d of %s: got %s", i, want, got)
			}
		}
	}
}

func TestMeanCoversAllRunsOrIsEmpty(t *testing.T) {
	good, missed := finished(experiments.NoBound, 2), results.Run{Figures: experiments.Figures{Opened: 2, Missed: 3}}
	for _, runs := range [][]results.Run{{good, missed}, {missed, good}} {
		cell := summarise(t, runs...)[0]
		if cell.Stats["ratio"] != (results.Stat{}) || *cell.Stats["opened"].Mean != 3 ||
			*cell.Stats["missed"].Max != 3 || cell.Missed != 1 {
			t.Errorf("with a miss: %+v", cell)
		}
		if cell.Worst.Figures.Missed == 0 {
			t.Error("the run that missed is not the worst")
		}
	}
	cell := summarise(t, good, results.Run{Err: "boom"})[0]
	for _, metric := range experiments.Metrics() {
		if stat, found := cell.Stats[metric.Name]; !found || stat != (results.Stat{}) {
			t.Errorf("with a failed run, %s is %+v", metric.Name, stat)
		}
	}
}

func TestBoundIsTheLargestOrNone(t *testing.T) {
	bounded := func(bound float64, repeat int) results.Run {
		return results.Run{Repeat: repeat, Figures: experiments.Figures{Bound: &bound}}
	}
	// The same cell twice in a row, as when a spec names a policy twice.
	cells := summarise(t, results.Run{Repeat: 1}, bounded(9, 2), bounded(3, 1), bounded(5, 2), bounded(4, 3), bounded(7, 1), bounded(8, 1))
	if len(cells) != 4 || cells[0].Bound != nil || *cells[1].Bound != 5 || *cells[2].Bound != 7 {
		t.Errorf("got %d cells: %+v, %+v", len(cells), cells[0], cells[1])
	}
}

func TestSampleAgainstATableOfStudentsT(t *testing.T) {
	statOf := func(values ...float64) results.Stat {
		var sample results.Sample
		for _, value := range values {
			sample.Add(&value)
		}
		return sample.Stat()
	}
	half := 4.302653 / math.Sqrt(3) // two degrees of freedom, and a deviation of 1
	if s := statOf(1, 3, 2); *s.Mean != 2 || *s.Max != 3 || math.Abs(*s.Low-(2-half)) > 1e-6 || math.Abs(*s.High-(2+half)) > 1e-6 {
		t.Errorf("got %v from %v to %v, at most %v", *s.Mean, *s.Low, *s.High, *s.Max)
	}
	if s := statOf(2.0/3, 2.0/3); *s.Mean != 2.0/3 || s.Low != nil || s.High != nil {
		t.Errorf("equal values give %v", s)
	}
	if s := statOf(5); *s.Mean != 5 || s.Low != nil || statOf() != (results.Stat{}) {
		t.Errorf("one value gives %+v, and none %+v", s, statOf())
	}
}

func TestWorstAmongEqualsIsExactAndThenSmall(t *testing.T) {
	inexact, large, small := finished("", 2), finished("", 2), finished("", 2)
	inexact.Figures.Optimum, large.Figures.Jobs, small.Figures.Jobs = nil, 9, 5
	if worst := summarise(t, finished("", 1), inexact, large, small, large, inexact)[0].Worst; worst.Figures.Jobs != 5 {
		t.Errorf("got %+v", worst.Figures)
	}
}

// A shard may hold one cell's first repeat and the next cell's second.
func TestCellsStayApartWhileRepeatsRise(t *testing.T) {
	first, second := finished("", 1), finished("", 3)
	second.Policy = "llf"
	if cells := summarise(t, first, second); len(cells) != 2 {
		t.Errorf("got %d cells, want 2", len(cells))
	}
}

func TestFailedRunTakesNeitherBoundNorBasisFromItsCell(t *testing.T) {
	good := finished(experiments.Holds, 1)
	good.Figures.Bound, good.Figures.RatioBasis = new(4.0), new(experiments.BasisOpened)
	cell := summarise(t, good, results.Run{Err: "boom"})[0]
	if cell.Bound == nil || cell.Basis == nil || cell.Runs != 1 || cell.Failed != 1 {
		t.Errorf("got %+v", cell)
	}
}
