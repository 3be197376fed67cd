package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep/internal/columns"
	"github.com/machmin/machmin/experiments/sweep/internal/journal"
)

// finish writes the files that follow from the journal, which must hold every run.
func (f *folder) finish(ctx context.Context) (*Outcome, error) {
	if tried := f.state.Attempted.Len(); tried != f.manifest.ShardRuns {
		return nil, fmt.Errorf("%s holds %d runs; expected %d", f.journal.Path, tried, f.manifest.ShardRuns)
	}
	// A table or a report from before would lack runs.
	if !f.has(runsFile) || f.has(failuresFile) {
		if err := f.removeViews(); err != nil {
			return nil, err
		}
	}
	outcome := &Outcome{Resumed: f.resumed}
	var others errgroup.Group
	others.Go(func() error {
		if err := f.writeSummary(ctx, outcome); err != nil {
			return err
		}
		return f.writeFailures(ctx, outcome.Failed)
	})
	if f.opts.Workers == 1 {
		_ = others.Wait() // keep to one core; the error is taken below
	}
	// runs.csv is written beside the others but appears after them, so that a folder with one is complete.
	err := f.columns.WriteFile(f.path(runsFile), func(put func(*runRow) error) error {
		return cmp.Or(f.eachRun(ctx, put), others.Wait())
	})
	if err := cmp.Or(others.Wait(), err); err != nil {
		return nil, err
	}
	return outcome, nil
}

func (f *folder) eachRun(ctx context.Context, visit func(*runRow) error) error {
	return f.manifest.readJournal(f.dir, func(row *runRow) error { return cmp.Or(ctx.Err(), visit(row)) })
}

func (f *folder) writeSummary(ctx context.Context, outcome *Outcome) error {
	return summaryColumns(f.manifest.Axes).WriteFile(f.path(summaryFile), func(put func(*SummaryRow) error) error {
		cells := summariser{formulas: f.manifest.Formulas, put: put}
		err := f.eachRun(ctx, func(row *runRow) error {
			outcome.count(row)
			return cells.add(row)
		})
		if err != nil {
			return err
		}
		return cells.flush()
	})
}

func (o *Outcome) count(row *runRow) {
	o.Runs++
	o.Failed += countIf(row.err != "")
	o.Violated += countIf(row.figures.Verdict == experiments.Violated)
	o.Inexact += countIf(row.inexact())
}

func (f *folder) writeFailures(ctx context.Context, failed int) error {
	if failed == 0 {
		return f.remove(failuresFile)
	}
	list := append(f.columns.Arrange([]string{"workload", "seed", "policy", "error"}), columns.Column[runRow]{
		Name:   "replay",
		Format: func(row *runRow) string { return row.replay(f.opts.Program, f.inputFolder) },
	})
	return list.WriteFile(f.path(failuresFile), func(put func(*runRow) error) error {
		return f.eachRun(ctx, func(row *runRow) error {
			if row.err == "" {
				return nil
			}
			return put(row)
		})
	})
}

// readRuns visits a folder's runs in grid order: those of runs.csv, or until that is written, those of the journal.
func (m *Manifest) readRuns(dir string, visit func(*runRow) error) error {
	required := []string{"workload", "policy", "ratio", "verdict", "source", "classes"}
	err := runColumns(m.Axes).ReadFile(filepath.Join(dir, runsFile), required, visit)
	if errors.Is(err, fs.ErrNotExist) {
		return m.readJournal(dir, visit)
	}
	return err
}

func (m *Manifest) readJournal(dir string, visit func(*runRow) error) error {
	list := runColumns(m.Axes).Arrange(m.Columns)
	return m.journal(dir).InOrder(func(record journal.Record) error {
		row, err := parseRecord(list, record)
		if err != nil {
			return fmt.Errorf("run %d in the journal of %s: %w", record.Run, dir, err)
		}
		return visit(row)
	})
}

func parseRecord(list columns.List[runRow], record journal.Record) (*runRow, error) {
	fields, err := record.Fields()
	if err != nil {
		return nil, err
	}
	return list.Parse(fields)
}
