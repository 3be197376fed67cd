package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/machmin/machmin/policies"
)

func simpyRow() row {
	return row{"run/edf-million", "SimPy", "≥ 10×", func(ctx context.Context, l *lab) (finding, error) {
		simpy, simpyErr := l.python(ctx, "edf_simpy.py", "simpy")
		jobs, jobsErr := l.shape(ctx, "steady", million)
		if err := cmp.Or(simpyErr, jobsErr); err != nil {
			return finding{}, err
		}
		found, err := l.pair(ctx, l.machmin("run", jobs, "--policy", "edf", "--machines", "34"), simpy.with(jobs, "34"))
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

// releaseCommit is the last release whose engine had no settings.
const releaseCommit = "9b01b95"

// engineRows run EDF on too few machines, so that jobs are preempted and missed.
func engineRows() []row {
	measure := func(most float64, setting ...string) func(context.Context, *lab) (finding, error) {
		return func(ctx context.Context, l *lab) (finding, error) {
			jobs, err := l.generated(ctx, "general", million)
			if err != nil {
				return finding{}, err
			}
			plain := l.machmin("run", jobs, "--policy", "edf", "--machines", "8")
			beside := slices.Clone(plain)
			if setting == nil {
				if beside[0], err = l.release(ctx, releaseCommit); err != nil {
					return finding{}, err
				}
			}
			found, err := l.pair(ctx, plain.with(setting...), beside)
			return found.slower(most), err
		}
	}
	return []row{
		{"engine/plain", releaseCommit, "≤ 1.1×", measure(1.1)},
		{"engine/speed", "plain", "≤ 2×", measure(2, "--speed", "101/100")},
		{"engine/overhead", "plain", "≤ 2×", measure(2, "--overhead", "1")},
		{"engine/late-deadline", "plain", "≤ 2×", measure(2, "--late", "deadline")},
		{"engine/late-finish", "plain", "≤ 2×", measure(2, "--late", "finish")},
	}
}

func scriptRow() row {
	return row{"script/edf", "built-in EDF", "≤ 30×", func(ctx context.Context, l *lab) (finding, error) {
		jobs, jobsErr := l.generated(ctx, "general", large)
		script, scriptErr := l.file("edf.star", func(w io.Writer) error {
			_, err := io.WriteString(w, "def priority(job):\n    return job.deadline\n")
			return err
		})
		if err := cmp.Or(jobsErr, scriptErr); err != nil {
			return finding{}, err
		}
		// With --machines there is no optimum to compute, which would hide the rule's own cost.
		run := func(policy string) command { return l.machmin("run", jobs, "--policy", policy, "--machines", "12") }
		found, err := l.pair(ctx, run("script:file="+script), run("edf"))
		return found.slower(30), err
	}}
}

// twinRow holds an example script against the built-in policy of its name.
func twinRow(policy, class string) row {
	return row{"script/" + policy, "built in", "≤ 5×", func(ctx context.Context, l *lab) (finding, error) {
		jobs, err := l.generated(ctx, class, large)
		if err != nil {
			return finding{}, err
		}
		run := func(policy string) command { return l.machmin("run", jobs, "--policy", policy) }
		found, err := l.pair(ctx, run("script:file="+filepath.Join(l.root, "examples", "scripts", policy+".star")), run(policy))
		return found.slower(5), err
	}}
}

// policyRows hold the paper's policies and our own to the same growth.
func policyRows() (rows []row) {
	add := func(policy, class string) {
		next := policyRow(policy, class)
		if !slices.ContainsFunc(rows, func(r row) bool { return r.name == next.name }) {
			rows = append(rows, next)
		}
	}
	for _, cell := range policies.Table1() {
		add(cell.Policy, string(cell.Class))
	}
	for _, cell := range policies.Beyond() {
		add(cell.Ours, string(cell.Class))
	}
	add("follow-first:of=agreeable-core-online", "agreeable")
	add("forecast-double:of=loose", "loose")
	add("budgets", "common-deadline")
	return rows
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
