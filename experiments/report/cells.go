package report

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/rs/zerolog"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/experiments/internal/replay"
	"github.com/machmin/machmin/experiments/internal/reportdir"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/internal/prose"
)

// Cells are the cells of the paper's Table 1, laid out for a terminal.
type Cells struct {
	Text     string // its sentences are not wrapped
	Long     string // a line for each cell and policy; "" from WriteBest
	Violated int    // runs that broke a bound, in a cell or not
}

// WriteCells folds the runs in dir, even of an unfinished sweep. It writes the files of beyond.Write, and those of
// sweep.WriteTable1 unless the sweep has only cells that we improve. A folder without sound results gives a *sweep.RefusedError.
func WriteCells(ctx context.Context, dir string, catalog experiments.Catalog, log zerolog.Logger) (Cells, error) {
	folded, err := reportdir.Open(ctx, dir, catalog)
	if err != nil {
		return Cells{}, &sweep.RefusedError{Err: err}
	}
	cells, written := Cells{Violated: folded.Violated}, []string{}
	if !folded.Beyond.Measured || folded.Beyond.OtherCells {
		if err := folded.Write(ctx, dir, log); err != nil {
			return Cells{}, err
		}
		cells.Long, written = render.Table1Text(folded.Table), append(written, results.Table1Text)
	}
	if folded.Beyond.Measured {
		if err := folded.WriteBeyond(ctx, dir, log); err != nil {
			return Cells{}, err
		}
		cells.Long += prose.If(cells.Long != "", "\n") + render.BeyondText(folded.Beyond)
		written = append(written, results.BeyondText)
	}
	paths := prose.Map(written, func(name string) string { return filepath.Join(dir, name) })
	cells.Text = render.Table1Screen(folded.Table) +
		fmt.Sprintf("The policies, peak, needed and the worst instances are in %s.\n", prose.List(paths, "and"))
	return cells, nil
}

// WriteBest finds the best swept parameters of each cell's policy, and writes best.csv in dir. It fails as WriteCells does.
func WriteBest(dir string, catalog experiments.Catalog) (Cells, error) {
	replayer, err := replay.Open(dir, catalog)
	if err != nil {
		return Cells{}, &sweep.RefusedError{Err: err}
	}
	best, err := table1.FoldBest(replayer.Manifest, replayer.Manifest.ReadRuns(dir), replayer.Catalog.Policies)
	if err != nil {
		return Cells{}, &sweep.RefusedError{Err: err}
	}
	return Cells{Text: render.BestText(best), Violated: best.Violated}, reportdir.WriteBest(dir, replayer, best)
}
