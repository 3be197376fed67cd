package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"time"
)

// logRows are the rows on public logs.
func logRows() []row {
	charging := []string{
		"--release-column", "arrival", "--deadline-column", "departure",
		"--processing-column", "delivered_energy (kWh)", "--rate", "6.656", "--skip-invalid",
	}
	caltech := publicLog{"ev/acn-caltech-2019-05-01_2019-08-31.csv.gz", charging}
	jpl := publicLog{"ev/acn-jpl-2019-05-01_2019-08-31.csv.gz", charging}
	kth := publicLog{"swf/KTH-SP2-1996-2.1-cln.swf.gz", []string{"--deadline", "observed"}}
	curie := publicLog{"swf/CEA-Curie-2011-2.1-cln.swf.gz", []string{"--deadline", "slack=4h"}}
	return []row{
		curie.limitRow("opt/curie", "opt", 10*time.Second, 1, provesOptimum(199_825)),
		curie.limitRow("whole/curie/size", "size", 10*time.Second, 1, sizedMachines),
		curie.ratioRow("whole/curie/easy", "reading it", 3, command{"run", "--policy", "easy", "--machines", "93312"}, command{"inspect"}),
		caltech.limitRow("compare/caltech", "compare", 5*time.Second, 2, provesOptimum(6)),
		jpl.limitRow("compare/jpl", "compare", 5*time.Second, 2, provesOptimum(15)),
		kth.limitRow("compare/kth", "compare", time.Minute, 2, provesOptimum(99)),
		kth.ratioRow("compare/kth-budgets", "llf", 10, command{"compare", "--policy", "budgets"}, command{"compare", "--policy", "llf"}),
	}
}

// A publicLog is a file in the data folder, and the flags that read it.
type publicLog struct {
	file  string
	flags []string
}

func (p publicLog) command(l *lab, args command) (command, error) {
	path, err := l.dataFile(p.file)
	return l.machmin(args.with(path).with(p.flags...)...), err
}

// limitRow holds one subcommand to a time and a memory.
func (p publicLog) limitRow(name, subcommand string, limit time.Duration, gigabytes int64, result func(timing) (string, error)) row {
	target := fmt.Sprintf("< %g s, < %d GB", limit.Seconds(), gigabytes)
	return row{name, "", target, func(ctx context.Context, l *lab) (found finding, err error) {
		own, err := p.command(l, command{subcommand})
		if err != nil {
			return found, err
		}
		if found.own, err = l.alone(ctx, own); err != nil {
			return found, err
		}
		found.met = found.own.median < limit && found.own.peak < gigabytes*gigabyte
		found.result, err = result(found.own)
		return found, err
	}}
}

// ratioRow lets one command take some times as long as another.
func (p publicLog) ratioRow(name, beside string, most float64, ownArgs, besideArgs command) row {
	return row{name, beside, fmt.Sprintf("≤ %g×", most), func(ctx context.Context, l *lab) (finding, error) {
		own, ownErr := p.command(l, ownArgs)
		other, otherErr := p.command(l, besideArgs)
		if err := cmp.Or(ownErr, otherErr); err != nil {
			return finding{}, err
		}
		found, err := l.pair(ctx, own, other)
		return found.slower(most), err
	}}
}

func provesOptimum(optimum int) func(timing) (string, error) {
	return func(t timing) (string, error) { return fmt.Sprint("optimum ", optimum), t.expectOptimum(optimum) }
}

func sizedMachines(t timing) (string, error) {
	var sized struct{ Policies []struct{ Machines int } }
	err := json.Unmarshal(t.output, &sized)
	result := "machines:"
	for _, policy := range sized.Policies {
		result += fmt.Sprint(" ", policy.Machines)
	}
	return result, err
}
