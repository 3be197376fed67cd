package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"runtime"
	"time"
)

func simpyRow() row {
	return row{"run/edf-million", "SimPy", "≥ 10×", func(ctx context.Context, l *lab) (finding, error) {
		script, scriptErr := l.peer("edf_simpy.py")
		interpreter, pythonErr := python(ctx, "simpy")
		jobs, jobsErr := l.shape(ctx, "steady", million)
		if err := cmp.Or(scriptErr, pythonErr, jobsErr); err != nil {
			return finding{}, err
		}
		found, err := l.pair(ctx, l.machmin("run", jobs, "--policy", "edf", "--machines", "34"), command{interpreter, script, jobs, "34"})
		return found.faster(10), err
	}}
}

func fineTicksRow() row {
	return row{"run/llf-fine-ticks", "unscaled", "≤ 2×", func(ctx context.Context, l *lab) (finding, error) {
		coarse, err := l.shape(ctx, "steady", large)
		if err != nil {
			return finding{}, err
		}
		fine, err := l.scaled(coarse, large, 1000)
		if err != nil {
			return finding{}, err
		}
		run := func(jobs string) command { return l.machmin("run", jobs, "--policy", "llf", "--machines", "30") }
		found, err := l.pair(ctx, run(fine), run(coarse))
		return found.slower(2), err
	}}
}

func policyRow(policy, class string) row {
	return row{fmt.Sprintf("policy/%s/%s", class, policy), "10,000 jobs", "≤ 15×", func(ctx context.Context, l *lab) (finding, error) {
		many, manyErr := l.generated(ctx, class, large)
		few, fewErr := l.generated(ctx, class, small)
		if err := cmp.Or(manyErr, fewErr); err != nil {
			return finding{}, err
		}
		found, err := l.pair(ctx, l.machmin("run", many, "--policy", policy), l.machmin("run", few, "--policy", policy))
		return found.slower(15), err
	}}
}

func sweepRow() row {
	return row{"sweep/two-workers", "1 worker", "≥ 1.7×", func(ctx context.Context, l *lab) (finding, error) {
		if runtime.NumCPU() < 2 {
			return finding{}, fmt.Errorf("a second core is %w", errAbsent)
		}
		if l.cpu {
			return finding{}, fmt.Errorf("the wall clock is %w under -cpu", errAbsent)
		}
		experiment, err := l.outputFile(ctx, "table1.toml", command{l.program("machmin"), "example", "table1"})
		if err != nil {
			return finding{}, err
		}
		sweep := func(workers string) command {
			return l.machmin("sweep", experiment, "--fresh", "--workers", workers, "--out", filepath.Join(l.folder, "sweep-"+workers))
		}
		found, err := l.pair(ctx, sweep("2"), sweep("1"))
		return found.faster(1.7), err
	}}
}

func compareRow(name, file string, optimum int, limit time.Duration, flags ...string) row {
	target := fmt.Sprintf("< %g s, < 2 GB", limit.Seconds())
	return row{"compare/" + name, "", target, func(ctx context.Context, l *lab) (finding, error) {
		path, err := l.dataFile(file)
		if err != nil {
			return finding{}, err
		}
		own, err := l.alone(ctx, l.machmin(append([]string{"compare", path}, flags...)...))
		found := finding{own: own, result: fmt.Sprint("optimum ", optimum), met: own.median < limit && own.peak < 2*gigabyte}
		return found, cmp.Or(err, own.expectOptimum(optimum))
	}}
}
