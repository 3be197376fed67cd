// Package reportdir does the work between a fold and render. It replays the worst runs, computes what
// their Gantt charts show, and is the one writer of the tables' files and of worst/.
package reportdir

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/rs/zerolog"

	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/experiments/internal/replay"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/results/columns"
	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/internal/atomicfile"
	"github.com/machmin/machmin/internal/guard"
)

// A Folded holds both tables of a folder, with the replays that it took.
type Folded struct {
	*table1.Table
	replays
}

// Fold reads the runs in dir, even of an unfinished sweep, and writes nothing.
func Fold(ctx context.Context, dir string, replayer replay.Replayer) (f *Folded, err error) {
	f = &Folded{replays: newReplays(dir, replayer)}
	f.Table, err = table1.Fold(replayer.Manifest, replayer.Manifest.ReadRuns(dir), replayer.Catalog.Policies, f.asFixedJobs(ctx))
	return f, err
}

// Write writes Table 1's files in dir, and enters each row's WorstInstance and WorstCommand.
func (f *Folded) Write(ctx context.Context, dir string, log zerolog.Logger) (err error) {
	planned := []string{results.Table1CSV, results.Table1Text}
	for i, row := range f.Rows {
		if f.Worst[i] != nil {
			planned = append(planned, results.WorstPath(row.Class, row.Preemptive, row.OptimumKnown))
		}
	}
	if err := f.Inputs.Check(guard.Within(dir, planned...)...); err != nil {
		return err
	}
	earlier, _ := Read(dir) // there need be none
	files := f.worstFiles(dir, log)
	for i, run := range f.Worst {
		row := &f.Rows[i]
		path := results.WorstPath(row.Class, row.Preemptive, row.OptimumKnown)
		if row.WorstInstance, row.WorstCommand, err = files.save(ctx, run, path, isStillThere(dir, path, *row, earlier)); err != nil {
			return err
		}
	}
	if err := writeRows(filepath.Join(dir, results.Table1CSV), table1.Columns(), f.Rows); err != nil {
		return err
	}
	err = atomicfile.WriteBytes(filepath.Join(dir, results.Table1Text), []byte(render.Table1Markdown(f.Table)))
	return errors.Join(err, results.RemoveWorst(dir, files.paths, f.Inputs))
}

// WriteBest writes best.csv in dir.
func WriteBest(dir string, replayer replay.Replayer, best *table1.Best) error {
	path := filepath.Join(dir, results.BestCSV)
	if err := newReplays(dir, replayer).Inputs.Check(path); err != nil {
		return err
	}
	return writeRows(path, table1.BestColumns(), best.Rows)
}

func writeRows[R any](path string, list columns.List[R], rows []R) error {
	return list.WriteFile(path, func(put func(*R) error) (err error) {
		for i := range rows {
			err = cmp.Or(err, put(&rows[i]))
		}
		return err
	})
}

// isStillThere reports whether an earlier table wrote the file for the same run. It is kept if the jobs cannot be made again.
func isStillThere(dir, path string, row table1.Row, earlier []table1.Row) bool {
	_, err := os.Stat(filepath.Join(dir, path))
	return err == nil && slices.ContainsFunc(earlier, func(old table1.Row) bool {
		return old.WorstInstance == path && old.Policy == row.Policy && old.WorstWorkload == row.WorstWorkload &&
			reflect.DeepEqual(old.Worst, row.Worst)
	})
}

// Read reads the table1.csv in dir. If there is none, its error is an fs.ErrNotExist.
func Read(dir string) (rows []table1.Row, err error) {
	required := []string{"class", "policy", "worst"}
	err = table1.Columns().ReadFile(filepath.Join(dir, results.Table1CSV), required, func(row *table1.Row) error {
		rows = append(rows, *row)
		return nil
	})
	return rows, err
}
