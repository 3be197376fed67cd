// Package report turns a folder of results into one HTML page that needs no
// network, and writes the page's plots beside it as SVG and PDF. The same
// results give the same bytes.
package report

import (
	"cmp"
	"context"
	"path/filepath"

	"github.com/rs/zerolog"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/atomicfile"
	"github.com/machmin/machmin/internal/guard"
)

// Options are the choices of Write.
type Options struct {
	Program string // how the commands that replay a run start; by default "machmin"
	Log     zerolog.Logger
}

// Files are what Write wrote.
type Files struct {
	Page   string
	Plots  []string
	Tables []string // of the spec's [[table]], each as CSV, Markdown and LaTeX
}

// Write reports on the sweep in dir, finished or not, and on those in its
// sub-folders. It writes report.html, plots/ and tables/ in dir. If dir's own sweep has
// runs in Table 1, it first brings table1.csv up to date, as sweep.WriteTable1 does.
//
// The catalogue replays the worst runs; the page says so where it cannot. A folder
// without results, or with damaged ones, gives a *sweep.RefusedError.
func Write(ctx context.Context, dir string, catalog experiments.Catalog, options Options) (*Files, error) {
	options.Program = cmp.Or(options.Program, "machmin")
	b := &builder{Options: options, catalog: catalog, dir: dir}
	folders, err := b.readFolders(ctx)
	if err != nil {
		return nil, err
	}
	page, err := b.page(ctx, folders)
	if err != nil {
		return nil, err
	}
	files := &Files{Page: filepath.Join(dir, results.PageFile)}
	if err := b.write(files); err != nil {
		return nil, err
	}
	if err := atomicfile.Write(files.Page, page.Write); err != nil {
		return nil, err
	}
	return files, nil
}

// A builder draws the whole report before it writes any of it, so that an interruption leaves an earlier one as it was.
type builder struct {
	Options
	catalog  experiments.Catalog
	dir      string
	inputs   guard.Inputs // of all the sweeps
	pictures pictures
	tables   []*figure.Table
}
