package report

import (
	"cmp"
	"context"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/experiments/internal/replay"
	"github.com/machmin/machmin/experiments/internal/reportdir"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/workloads"
	"github.com/machmin/machmin/workloads/jobfile"
)

// worstOfCell is nil if that row of the folder's Table 1 has no worst run.
func (b *builder) worstOfCell(ctx context.Context, f *folder, index int, id string) *render.WorstRun {
	row, run := f.table.Rows[index], f.table.Worst[index]
	if run == nil {
		return nil
	}
	worst := &render.WorstRun{ID: id, Heading: fmt.Sprintf("%s, %s", row.Class, render.Setting(row)), Run: run}
	again, err := f.table.Replay(ctx, run)

	// A report does not rewrite the worst instances of a sub-folder, so the saved file may be stale or missing.
	saved := path.Join(f.sub, cmp.Or(row.WorstInstance, results.WorstPath(row.Class, row.Preemptive, row.OptimumKnown)))
	file, missing := jobfile.Open(filepath.Join(b.dir, saved), jobfile.Options{})
	if err != nil && missing == nil { // the input file may have moved
		fromFile, failed := f.replayer.ReplayOn(ctx, run, workloads.Instance{Jobs: file.Jobs})
		if failed == nil && run.Source != results.Adversary {
			again, err = fromFile, nil
		}
	}
	if err == nil && missing == nil && slices.Equal(file.Jobs, again.Jobs) {
		worst.Command = f.replayer.CommandOn(saved, run)
	} else if run.Source != results.Adversary { // the row's ratio is that of the saved jobs, and playing the duel again may give another
		worst.Command = f.replayer.Command(run)
	}
	b.addGantt(ctx, f, worst, again, err, strings.Replace(worst.Heading, "optimum", "", 1))
	return worst
}

// worstOfPolicies covers the kinds of policy that the folder's Table 1 does not.
func (b *builder) worstOfPolicies(ctx context.Context, f *folder) (runs []*render.WorstRun) {
	var worstOfCells results.Runs = func(visit func(*results.Run) error) (err error) {
		for _, cell := range f.cells {
			if cell.Worst != nil {
				err = cmp.Or(err, visit(cell.Worst))
			}
		}
		return err
	}
	found, _ := worstOfCells.WorstOfEachKind() // it reads no file, and so cannot fail
	for _, run := range found {
		kind := run.PolicyKind()
		isMeasured := func(row table1.Row) bool { return row.Instances > 0 && row.Policy == kind }
		if f.table != nil && slices.ContainsFunc(f.table.Rows, isMeasured) {
			continue
		}
		worst := &render.WorstRun{Heading: cmp.Or(view.GivenName(&run.Cell), kind), Run: run, Command: f.replayer.Command(run)}
		again, err := f.replayer.Replay(ctx, run)
		b.addGantt(ctx, f, worst, again, err, kind)
		runs = append(runs, worst)
	}
	return runs
}

// addGantt draws a replay. If that failed with err, the page goes on without the chart, and says why.
// Without automatic plots the chart is on the page alone, and gets no files.
func (b *builder) addGantt(ctx context.Context, f *folder, worst *render.WorstRun, again *replay.Replay, err error, name string) {
	var drawing *canvas.Drawing
	if err == nil {
		in := reportdir.GanttInput(again.Measurement, again.Jobs)
		in.Title = worst.Source()
		drawing, err = reportdir.Gantt(ctx, in)
	}
	switch description := "Gantt chart of " + worst.Source(); {
	case err == nil && f.views.AutoPlots:
		worst.Gantt = b.pictures.add(description, drawing, f.sub, "worst", name)
	case err == nil:
		worst.Gantt = &render.Picture{Description: description, Drawing: drawing}
	case ctx.Err() == nil:
		worst.Problem = fmt.Sprintf("There is no chart: %v.", err)
		b.Log.Warn().Msgf("%s: %s", worst.Heading, worst.Problem)
	}
}
