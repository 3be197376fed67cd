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

	"github.com/machmin/machmin/experiments"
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

// Open is Fold with a plain replayer for dir.
func Open(ctx context.Context, dir string, catalog experiments.Catalog) (*Folded, error) {
	replayer, err := replay.Open(dir, catalog)
	if err != nil {
		return nil, err
	}
	return Fold(ctx, dir, replayer)
}

// Write writes Table 1's files in dir, and enters each row's WorstInstance and WorstCommand.
func (f *Folded) Write(ctx context.Context, dir string, log zerolog.Logger) error {
	earlier, _ := Read(dir) // there need be none
	var worst []worstFile
	for i, run := range f.Worst {
		row := &f.Rows[i]
		path := results.WorstPath(row.Class, row.Preemptive, row.OptimumKnown)
		worst = append(worst, worstFile{run, path, isStillThere(dir, path, *row, earlier), &row.WorstInstance, &row.WorstCommand})
	}
	return f.writeTable(ctx, dir, log, worst, results.Table1CSV, results.Table1Text, func(csv string) (string, error) {
		return render.Table1Markdown(f.Table), writeRows(csv, table1.Columns(), f.Rows)
	})
}

// WriteBeyond writes the second table's files in dir, and enters the Instance and Command of each worst run.
func (f *Folded) WriteBeyond(ctx context.Context, dir string, log zerolog.Logger) error {
	var worst []worstFile
	for i := range f.Beyond.Rows {
		row := &f.Beyond.Rows[i]
		fileOf := func(forced *table1.Forced, count experiments.Basis) worstFile {
			path := results.BeyondWorstPath(row.Cell, string(count))
			return worstFile{run: forced.Run, path: path, saved: &forced.Instance, command: &forced.Command}
		}
		worst = append(worst, fileOf(&row.Opened, experiments.BasisOpened), fileOf(&row.Needed, experiments.BasisNeeded))
	}
	return f.writeTable(ctx, dir, log, worst, results.BeyondCSV, results.BeyondText, func(csv string) (string, error) {
		return render.BeyondMarkdown(f.Beyond), writeRows(csv, table1.BeyondColumns(), f.Beyond.Rows)
	})
}

// writeTable saves the worst instances first, since the table links to them, and removes those of an earlier table last.
func (f *Folded) writeTable(ctx context.Context, dir string, log zerolog.Logger, worst []worstFile, csvName, markdownName string,
	writeCSV func(path string) (markdown string, err error),
) error {
	planned := []string{csvName, markdownName}
	for _, file := range worst {
		if file.run != nil {
			planned = append(planned, file.path)
		}
	}
	if err := f.Inputs.Check(guard.Within(dir, planned...)...); err != nil {
		return err
	}
	unused, err := f.saveWorst(ctx, dir, worst, log)
	if err != nil {
		return err
	}
	markdown, err := writeCSV(filepath.Join(dir, csvName))
	if err != nil {
		return err
	}
	return errors.Join(atomicfile.WriteBytes(filepath.Join(dir, markdownName), []byte(markdown)), f.Inputs.Remove(dir, unused...))
}

// WriteBest writes best.csv in dir.
func WriteBest(dir string, replayer replay.Replayer, best *table1.Best) error {
	path := filepath.Join(dir, results.BestCSV)
	if err := replayer.Manifest.Reads(dir).Check(path); err != nil {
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
