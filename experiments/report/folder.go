package report

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/machmin/machmin/experiments/internal/grid"
	"github.com/machmin/machmin/experiments/internal/plots"
	"github.com/machmin/machmin/experiments/internal/replay"
	"github.com/machmin/machmin/experiments/internal/reportdir"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/internal/guard"
	"github.com/machmin/machmin/internal/prose"
)

// A folder holds the results of one sweep.
type folder struct {
	sub      string // its name within the report's folder; "" for that one itself
	replayer replay.Replayer
	cells    []*plots.Cell
	views    view.Set
	table    *reportdir.Folded // nil if the page shows no Table 1 of it
}

// readFolders returns the sweep in the report's folder, if any, and then those one level down.
// It brings the Table 1 of the first up to date, as the sweep may have gone on since that was written.
func (b *builder) readFolders(ctx context.Context) (folders []*folder, err error) {
	entries, err := os.ReadDir(b.dir)
	if err != nil {
		return nil, &sweep.RefusedError{Err: err}
	}
	subs := []string{""}
	for _, entry := range entries {
		if info, err := os.Stat(filepath.Join(b.dir, entry.Name())); err == nil && info.IsDir() { // through links
			subs = append(subs, entry.Name())
		}
	}
	for _, sub := range subs {
		if f, err := b.readFolder(ctx, sub); err != nil {
			return nil, &sweep.RefusedError{Err: err}
		} else if f != nil {
			folders = append(folders, f)
			b.inputs = b.inputs.Join(f.replayer.Manifest.Reads(filepath.Join(b.dir, sub)))
		}
	}
	if len(folders) == 0 {
		err := fmt.Errorf("there is no manifest.json in %s, or in a folder within it; expected the --out folder of a sweep", b.dir)
		return nil, &sweep.RefusedError{Err: err}
	}
	if err := b.inputs.Check(guard.Within(b.dir, results.PageFile, results.PlotList)...); err != nil {
		return nil, &sweep.RefusedError{Err: err}
	}
	if own := folders[0]; own.sub == "" && own.table != nil {
		own.table.Inputs = b.inputs
		err = own.table.Write(ctx, b.dir, b.Log)
	}
	return folders, err
}

// readFolder returns nil if there is no sweep. A sub-folder shows Table 1 only if the table command has run on it.
func (b *builder) readFolder(ctx context.Context, sub string) (f *folder, err error) {
	dir, f := filepath.Join(b.dir, sub), &folder{sub: sub}
	if f.replayer, err = replay.Open(dir, b.catalog); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	f.replayer.Program, f.replayer.Measure = b.Program, reportdir.Measure
	if f.views, err = grid.Views(f.replayer.Manifest); err != nil {
		return nil, fmt.Errorf("the spec in the manifest of %s: %w", dir, err)
	}
	if f.cells, err = plots.Cells(f.replayer.Manifest, f.replayer.Manifest.ReadRuns(dir), f.replayer.Catalog.Policies); err != nil {
		return nil, err
	}
	if _, absent := os.Stat(filepath.Join(dir, results.Table1CSV)); sub == "" || absent == nil {
		if f.table, err = reportdir.Fold(ctx, dir, f.replayer); err == nil && f.table.Counted == 0 {
			f.table = nil
		}
	}
	return f, err
}

// name is that of the sub-folder or of the spec, and no path, so that the page is the same wherever the folder lies.
func (f *folder) name() string {
	if f.sub != "" {
		return f.sub
	}
	return strings.TrimSuffix(f.replayer.Manifest.Name, ".toml")
}

// warnings are what a reader must know before trusting the folder's figures.
func (f *folder) warnings() []string {
	var all results.Tally
	for _, c := range f.cells {
		all.Runs, all.Failed, all.Violated = all.Runs+c.Runs, all.Failed+c.Failed, all.Violated+c.Violated
	}
	return prose.Map(f.replayer.Manifest.Warnings(all), func(note string) string { return f.name() + ": " + note })
}
