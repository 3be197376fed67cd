package table1_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/policies"
)

// run is one of a policy on a random general instance whose optimum is 2. Without needed, the policy is online.
func run(policy string, seed uint64, opened, peak int, needed ...int) results.Run {
	f := experiments.Figures{
		Jobs: 9, Optimum: new(2), OptimumLower: new(2), Opened: opened, Peak: peak, Ratio: new(0.0), Verdict: experiments.Holds,
	}
	for _, machines := range needed {
		f.Needed = &machines
	}
	f.Complete()
	cell := results.Cell{Workload: "general", Policy: policy}
	return results.Run{Cell: cell, Seed: &seed, Source: results.Random, Classes: "general", Figures: f}
}

func wholeSweep() *results.Manifest {
	return &results.Manifest{ResultsVersion: results.Version, Shard: results.Whole()}
}

func listed(runs []results.Run) results.Runs {
	return func(visit func(*results.Run) error) (err error) {
		for _, run := range runs {
			err = cmp.Or(err, visit(&run))
		}
		return err
	}
}

// fold's first rows are those of general, general-online, edf-np and earlyfit. A duel's jobs alone need 6 machines.
func fold(t *testing.T, runs ...results.Run) *table1.Table {
	t.Helper()
	asFixedJobs := func(duel *results.Run) *results.Run { return new(run(duel.Policy, 0, 6, 6, 6)) }
	table, err := table1.Fold(wholeSweep(), listed(runs), policies.Builtin(), asFixedJobs)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// wantFigures compares the means of needed, peak and opened, the worst random ratio, the worst ratio and the worst opened.
func wantFigures(t *testing.T, row table1.Row, want string) {
	t.Helper()
	var got []string
	for _, value := range []*float64{row.NeededMean(), row.PeakMean, row.OpenedMean, row.RandomWorst, row.Worst, row.OpenedWorst} {
		if got = append(got, "-"); value != nil {
			got[len(got)-1] = fmt.Sprint(*value)
		}
	}
	if strings.Join(got, " ") != want {
		t.Errorf("%s: got %v, want %s", row.Policy, got, want)
	}
}

func hasNote(table *table1.Table, words string) bool {
	return strings.Contains(strings.Join(table.Notes, "\n"), words)
}

func TestEachMeasureStandsUnderItsOwnName(t *testing.T) {
	hard := run("general", 0, 10, 10, 10)
	hard.Source, hard.Figures.Optimum = results.Construction, nil
	table := fold(t, run("general", 1, 40, 6, 4), run("general", 2, 20, 4, 2), hard,
		run("general-online", 1, 8, 3), run("general-online", 2, 12, 5))
	wantFigures(t, table.Rows[0], "1.5 2.5 15 2 5 20")
	wantFigures(t, table.Rows[1], "- 2 5 6 6 6")
	told, online := table.Rows[0], table.Rows[1]
	if told.RatioBasis != experiments.BasisNeeded || online.RatioBasis != experiments.BasisOpened || hasNote(table, "cover only") {
		t.Errorf("got the bases %s and %s, and the notes %q", told.RatioBasis, online.RatioBasis, table.Notes)
	}
	if !told.WorstInexact || told.OpenedWorstInexact || told.Inexact != 1 || told.RandomInexact != 0 {
		t.Errorf("only the hard instance is inexact: %+v", told)
	}
}

func TestCellsOfAClassShareTheirRandomInstances(t *testing.T) {
	table := fold(t, run("general", 1, 2, 2, 2), run("general", 2, 4, 4, 4),
		run("earlyfit", 2, 6, 6, 6), run("earlyfit", 3, 20, 20, 20))
	wantFigures(t, table.Rows[0], "2 2 2 2 2 2")
	wantFigures(t, table.Rows[3], "3 3 3 3 10 10")
	if row := table.Rows[3]; row.RandomInstances != 1 || row.Instances != 2 || row.Unmatched || !hasNote(table, "cover only") {
		t.Errorf("got %+v with the notes %q", row, table.Notes)
	}

	table = fold(t, run("general", 1, 2, 2, 2), run("earlyfit", 3, 20, 20, 20))
	wantFigures(t, table.Rows[3], "10 10 10 10 10 10")
	if !table.Rows[0].Unmatched || table.Rows[1].Unmatched || !hasNote(table, "cannot be compared") || hasNote(table, "cover only") {
		t.Errorf("without a shared instance: %+v with the notes %q", table.Rows[0], table.Notes)
	}
}

func TestRunWithoutARatioStaysInItsCell(t *testing.T) {
	good, missed, failed := run("general-online", 1, 8, 3), run("general-online", 2, 1, 1), run("general-online", 2, 0, 0)
	missed.Figures.Missed, missed.Figures.Verdict = 5, experiments.NoBound
	missed.Figures.Complete()
	failed.Figures, failed.Err = experiments.Figures{}, "boom"
	for _, bad := range []results.Run{missed, failed} {
		row := fold(t, good, bad).Rows[1]
		if wantFigures(t, row, "- - - - - -"); row.Instances != 2 || row.Missed+row.Failed != 1 || row.Verdict != experiments.NoBound {
			t.Errorf("got %+v", row)
		}
	}
	missed.Source, failed.Source, failed.Classes = results.Adversary, results.Adversary, ""
	for _, duel := range []results.Run{missed, failed} {
		wantFigures(t, fold(t, good, duel).Rows[1], "- 1.5 4 4 - -")
	}
}

func TestDuelCountsWithItsJobsAlone(t *testing.T) {
	duel := run("edf-np", 0, 6, 6, 18)
	duel.Source = results.Adversary
	wantFigures(t, fold(t, duel, run("edf-np", 1, 4, 4, 4)).Rows[2], "2 - - 2 3 -")
	wantFigures(t, fold(t, duel, run("edf-np", 1, 8, 8, 8)).Rows[2], "4 - - 4 4 -")
}

func TestOtherClassesAndEmptyInstancesLeaveACellAlone(t *testing.T) {
	inexact, unit, empty := run("general", 1, 4, 4, 4), run("unit", 2, 2, 2, 2), run("general", 3, 0, 0)
	inexact.Figures.Optimum, unit.Classes, empty.Figures = nil, "unit", experiments.Figures{}
	row := fold(t, inexact, unit, empty).Rows[0]
	if wantFigures(t, row, "2 2 2 2 2 2"); row.Unmatched || row.Instances != 1 || row.RandomInexact != 1 || !row.OpenedWorstInexact {
		t.Errorf("got %+v", row)
	}
}

func TestARuleSizedInHindsightHasNoOpened(t *testing.T) {
	table := fold(t, run("edf-np", 1, 3, 3, 3), run("earlyfit", 1, 5, 5, 5), run("size-classes", 1, 9, 4))
	wantFigures(t, table.Rows[2], "1.5 - - 1.5 1.5 -")
	wantFigures(t, table.Rows[3], "2.5 2.5 2.5 2.5 2.5 2.5")
	told := table.Beyond.Rows[0]
	if wantFigures(t, told.Paper, "1.5 - - 1.5 1.5 -"); !told.Hindsight || table.Beyond.Rows[1].Hindsight {
		t.Errorf("only edf-np is sized in hindsight: %+v", table.Beyond.Rows[:2])
	}
}
