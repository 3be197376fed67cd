package reportdir

import (
	"context"
	"errors"
	"path/filepath"

	"github.com/rs/zerolog"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/internal/atomicfile"
	"github.com/machmin/machmin/internal/guard"
)

// WriteBeyond writes the second table's files in dir, and enters the Instance and Command of each worst run.
func (f *Folded) WriteBeyond(ctx context.Context, dir string, log zerolog.Logger) error {
	planned := []string{results.BeyondCSV, results.BeyondText}
	for _, row := range f.Beyond.Rows {
		for _, count := range []experiments.Basis{experiments.BasisOpened, experiments.BasisNeeded} {
			planned = append(planned, results.BeyondWorstPath(row.Ours.Class, row.Ours.Policy, string(count)))
		}
	}
	if err := f.Inputs.Check(guard.Within(dir, planned...)...); err != nil {
		return err
	}
	files := f.worstFiles(dir, log)
	for i := range f.Beyond.Rows {
		row := &f.Beyond.Rows[i]
		save := func(worst *table1.Forced, count experiments.Basis) (err error) {
			path := results.BeyondWorstPath(row.Ours.Class, row.Ours.Policy, string(count))
			worst.Instance, worst.Command, err = files.save(ctx, worst.Run, path, false)
			return err
		}
		if err := errors.Join(save(&row.Opened, experiments.BasisOpened), save(&row.Needed, experiments.BasisNeeded)); err != nil {
			return err
		}
	}
	if err := writeRows(filepath.Join(dir, results.BeyondCSV), table1.BeyondColumns(), f.Beyond.Rows); err != nil {
		return err
	}
	err := atomicfile.WriteBytes(filepath.Join(dir, results.BeyondText), []byte(render.BeyondMarkdown(f.Beyond)))
	return errors.Join(err, results.RemoveBeyondWorst(dir, files.paths, f.Inputs))
}
