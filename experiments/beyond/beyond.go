// Package beyond folds a sweep into the second table, which sets the policies
// of policies.Beyond beside the paper's in the cells of Table 1 that they improve.
package beyond

import (
	"context"

	"github.com/rs/zerolog"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/experiments/internal/reportdir"
	"github.com/machmin/machmin/experiments/sweep"
)

// A Table is what Write found. Its figures are in beyond.csv.
type Table struct {
	Text     string // laid out for a terminal; "" if none of our policies ran in its cell
	Violated int    // runs that broke a bound, in a cell or not
	// OtherCells says that the folder has runs in cells that only Table 1 shows.
	OtherCells bool
}

// Write folds the runs in dir, even of an unfinished sweep. If one of our policies ran in its cell, it writes beyond.csv,
// beyond.md and the worst instances there. A folder without results, or with damaged ones, gives a *sweep.RefusedError.
func Write(ctx context.Context, dir string, catalog experiments.Catalog, log zerolog.Logger) (Table, error) {
	folded, err := reportdir.Open(ctx, dir, catalog)
	if err != nil {
		return Table{}, &sweep.RefusedError{Err: err}
	}
	table := Table{Violated: folded.Violated, OtherCells: folded.Beyond.OtherCells}
	if folded.Beyond.Measured {
		table.Text, err = render.BeyondText(folded.Beyond), folded.WriteBeyond(ctx, dir, log)
	}
	return table, err
}
