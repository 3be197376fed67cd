package report

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep"
)

// A folder holds the results of one sweep.
type folder struct {
	sub      string // its name within the report's folder; "" for that one itself
	path     string
	manifest *sweep.Manifest
	summary  []sweep.SummaryRow
	table1   []sweep.Table1Row // the cells that have runs
}

// readFolders returns the sweep in the report's folder, if any, and then those one level down.
func (b *builder) readFolders(ctx context.Context) ([]*folder, error) {
	folders, err := findFolders(b.dir)
	if err != nil {
		return nil, &sweep.RefusedError{Err: err}
	}
	own := folders[0]
	if own.sub != "" {
		return folders, nil
	}
	// The sweep may have gone on since its table was written.
	table, err := sweep.WriteTable1(ctx, own.path, b.catalog, sweep.TableOptions{NeedCells: true, Log: b.Log})
	if err == nil {
		own.table1 = measuredCells(table.Rows)
	} else if !errors.Is(err, sweep.ErrNoCells) {
		return nil, err
	}
	return folders, nil
}

func findFolders(dir string) (folders []*folder, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	subs := []string{""}
	for _, entry := range entries {
		if info, err := os.Stat(filepath.Join(dir, entry.Name())); err == nil && info.IsDir() { // through links
			subs = append(subs, entry.Name())
		}
	}
	for _, sub := range subs {
		f := &folder{sub: sub, path: filepath.Join(dir, sub)}
		f.manifest, err = sweep.ReadManifest(f.path)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err == nil {
			err = f.read()
		}
		if err != nil {
			return nil, err
		}
		folders = append(folders, f)
	}
	if len(folders) == 0 {
		return nil, fmt.Errorf("there is no manifest.json in %s, or in a folder within it; expected the --out folder of a sweep", dir)
	}
	return folders, nil
}

func (f *folder) read() (err error) {
	if f.summary, err = sweep.ReadSummary(f.path); err != nil || f.sub == "" {
		return err
	}
	rows, err := sweep.ReadTable1(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	f.table1 = measuredCells(rows)
	return err
}

func measuredCells(rows []sweep.Table1Row) []sweep.Table1Row {
	return slices.DeleteFunc(rows, func(row sweep.Table1Row) bool { return row.Instances == 0 })
}

// name does not depend on where the report's folder lies.
func (f *folder) name() string {
	if f.sub != "" {
		return f.sub
	}
	return strings.TrimSuffix(f.manifest.Name, ".toml")
}

// warnings are what a reader must know before trusting the folder's figures.
func (f *folder) warnings() (warnings []string) {
	var runs, failed, violated int
	for _, row := range f.summary {
		runs, failed = runs+row.Runs, failed+row.Failed
		if row.Verdict == experiments.Violated {
			violated++
		}
	}
	warn := func(applies bool, format string, args ...any) {
		if applies {
			warnings = append(warnings, f.name()+": "+fmt.Sprintf(format, args...))
		}
	}
	m := f.manifest
	warn(violated > 0, "a proved bound is violated in %d of its %d cells.", violated, len(f.summary))
	warn(runs+failed < m.ShardRuns, "the sweep is not finished; these are %d of its %d runs.", runs+failed, m.ShardRuns)
	warn(m.Shard.Count > 1, "this is shard %d of %d alone; merge the shards for the whole.", m.Shard.Index, m.Shard.Count)
	warn(failed > 0, "%d of its runs failed, and count nowhere; see failures.csv.", failed)
	return warnings
}
