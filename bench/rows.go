package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/machmin/machmin/sim"
)

const (
	small   = 10_000
	large   = 100_000
	million = 1_000_000

	gigabyte = 1_000_000_000
)

// A row is one target.
type row struct {
	name, beside, target string
	measure              func(context.Context, *lab) (finding, error)
}

func allRows() []row {
	rows := []row{
		lemonRow("steady", 30),
		lemonRow("bursty", 34),
		growthRow("opt/wide", "wide", large, 27, 4),
		growthRow("opt/million", "steady", million, 31, 13),
		degenerateRow("identical", million/4, func(int64) sim.Job { return sim.Job{Release: 5, Processing: 3, Deadline: 17} }),
		degenerateRow("nested", 2, func(i int64) sim.Job { return sim.Job{Release: i, Processing: 3, Deadline: 2*million + 2 - i} }),
		// The sizes are 1 to a million, out of order.
		degenerateRow("one-window", million/2+1, func(i int64) sim.Job {
			return sim.Job{Processing: 1 + i*7919%million, Deadline: million}
		}),
		simpyRow(),
		fineTicksRow(),
		scriptRow(),
		twinRow("common-deadline-grow", "common-deadline"),
		twinRow("equal-p", "equal-p"),
		twinRow("earlyfit", "general"),
	}
	return slices.Concat(rows, engineRows(), policyRows(), shapeRows(), wholeRows(), []row{sweepRow(), packingRow(), cpsatRow()}, logRows())
}

// faster judges a finding whose own command should be some times faster than the other.
func (f finding) faster(least float64) finding {
	ratio, digits := f.beside.over(f.own), 2
	if ratio >= 10 {
		digits = 0
	}
	f.result, f.met = fmt.Sprintf("%.*f× faster", digits, ratio), ratio >= least
	return f
}

// slower judges a finding whose own command may take some times as long as the other.
func (f finding) slower(most float64) finding {
	ratio, digits := f.own.over(f.beside), 1
	if ratio < 2 {
		digits = 2
	}
	f.result, f.met = fmt.Sprintf("%.*f× the time", digits, ratio), ratio <= most
	return f
}
