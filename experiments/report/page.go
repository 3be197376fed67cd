package report

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/plots"
	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/experiments/internal/view"
)

const mostPlots = 120 // of one sweep

func (b *builder) page(ctx context.Context, folders []*folder) (*render.Page, error) {
	p := &render.Page{}
	var names []string
	for i, f := range folders { // declared plots choose their file names before the automatic ones
		p.Sweeps = append(p.Sweeps, &render.SweepSection{ID: fmt.Sprint("sweep-", i+1), Name: f.name(), Manifest: f.replayer.Manifest})
		if err := b.addDeclared(p.Sweeps[i], f); err != nil {
			return nil, err
		}
	}
	for _, f := range folders {
		names, p.Warnings = append(names, f.name()), append(p.Warnings, f.warnings()...)
		if f.table != nil {
			p.Tables = append(p.Tables, b.table1Section(ctx, f, fmt.Sprint("table-", len(p.Tables)+1)))
		}
	}
	for _, warning := range p.Warnings {
		b.Log.Warn().Msg(warning)
	}
	p.Title = strings.Join(names, ", ")
	// A page that starts with Table 1 leaves out the worst runs of its sub-folders.
	isTable1 := folders[0].sub == "" && folders[0].table != nil
	for i, f := range folders {
		section := p.Sweeps[i]
		for _, cell := range f.cells {
			section.Cells = append(section.Cells, render.GridCell{Summary: cell.Summary, SizedInHindsight: cell.SizedInHindsight()})
		}
		if !f.views.AutoPlots {
			continue
		}
		if err := b.addPlots(section, f); err != nil {
			return nil, err
		}
		if i == 0 || !isTable1 {
			section.Worst = b.worstOfPolicies(ctx, f)
		}
	}
	return p, context.Cause(ctx)
}

func (b *builder) table1Section(ctx context.Context, f *folder, id string) *render.Table1Section {
	section := &render.Table1Section{ID: id, Source: f.name()}
	for i, row := range f.table.Rows {
		if row.Instances == 0 {
			section.Unmeasured++
			continue
		}
		section.Rows = append(section.Rows, row)
		section.Worst = append(section.Worst, b.worstOfCell(ctx, f, i, fmt.Sprintf("%s-worst-%d", id, len(section.Rows))))
	}
	const description = "Each cell's machines opened beside the paper's bounds, and its machines used"
	section.Plot = b.pictures.add(description, render.Table1Plot(section.Rows, false), f.sub, "table1")
	section.Plot.Compact = render.Table1Plot(section.Rows, true)
	return section
}

// addDeclared adds the spec's own plots and tables. If another sweep has taken a name, the sub-folder's name is put in front of it.
func (b *builder) addDeclared(section *render.SweepSection, f *folder) error {
	hasTable := func(name string) bool {
		return slices.ContainsFunc(b.tables, func(t *figure.Table) bool { return strings.EqualFold(t.Name, name) })
	}
	nameOf := func(v *view.View, isTaken func(string) bool) string {
		if !isTaken(v.Name) {
			return v.Name
		}
		return freeName(fileName([]string{f.sub, v.Name}), isTaken)
	}
	for _, v := range f.views.Declared {
		folded := plots.Declare(v, f.replayer.Manifest, f.cells, f.replayer.Catalog)
		if v.Kind == view.Table {
			table := folded.Table()
			table.Name = nameOf(v, hasTable)
			b.tables, section.Tables = append(b.tables, table), append(section.Tables, table)
			continue
		}
		drawing, err := render.Draw(folded.Plot())
		if err != nil {
			return fmt.Errorf("the plot %s: %w", v.Name, err)
		}
		if folded.IsEmpty() {
			b.Log.Warn().Msgf("the plot %s has no point to draw. %s", v.Name, strings.Join(folded.Notes, " "))
		}
		picture := b.pictures.addAs(nameOf(v, b.pictures.has), folded.Description(), drawing)
		if picture.CSV = folded.CSV(); !v.Notes {
			picture.Caption = strings.Join(folded.Notes, " ")
		}
		section.Plots = append(section.Plots, picture)
	}
	return nil
}

func (b *builder) addPlots(section *render.SweepSection, f *folder) error {
	plans := plots.Plans(section.Manifest.Axes, f.cells)
	if len(plans) > mostPlots {
		section.Notes.Add("These are %d of %d plots; summary.csv has the figures for all.", mostPlots, len(plans))
		plans = firstOfEachAxis(plans)
	}
	for _, plan := range plans {
		plot := plan.Lines()
		if len(plot.Rows) == 0 {
			section.Notes.Add("%s: there is no point to draw. %s", plot.Title, plot.Subtitle)
			continue
		}
		drawing, err := render.Draw(plot)
		if err != nil {
			return err
		}
		name := strings.Replace(plan.Axis, ".", " parameter ", 1)
		if len(section.Axes) == 0 || section.Axes[len(section.Axes)-1].Name != name {
			section.Axes = append(section.Axes, render.AxisPlots{Name: name})
		}
		axis := &section.Axes[len(section.Axes)-1]
		axis.Plots = append(axis.Plots, b.pictures.add(plot.Title, drawing, f.name(), plan.Subject, "by", plan.Parameter()))
	}
	return nil
}

// firstOfEachAxis cuts the plans down to mostPlots, by dropping the last of whichever axis has the most.
func firstOfEachAxis(plans []plots.Plan) []plots.Plan {
	counts := map[string]int{}
	for _, plan := range plans {
		counts[plan.Axis]++
	}
	for len(plans) > mostPlots {
		drop := 0
		for i, plan := range plans {
			if counts[plan.Axis] >= counts[plans[drop].Axis] {
				drop = i
			}
		}
		counts[plans[drop].Axis]--
		plans = slices.Delete(plans, drop, drop+1)
	}
	return plans
}
