package report

import (
	"context"
	"embed"
	"fmt"
	"html/template"
	"io"
	"strings"
)

//go:embed page.html page.css sort.js
var assets embed.FS

type page struct {
	Title    string
	Warnings []string
	Tables   []*table1Section
	Sweeps   []*sweepSection
}

// A sweepSection shows one sweep: its plots, its worst runs and its cells.
type sweepSection struct {
	ID, Name string
	Facts    string
	Spec     string
	Axes     []axisPlots
	Notes    []string
	Worst    []*worstRun
	Cells    table
}

func (b *builder) page(ctx context.Context, folders []*folder) (*page, error) {
	p := &page{}
	var names []string
	for _, f := range folders {
		names = append(names, f.name())
		p.Warnings = append(p.Warnings, f.warnings()...)
		if len(f.table1) > 0 {
			section, err := b.table1Section(ctx, f, len(p.Tables))
			if err != nil {
				return nil, err
			}
			p.Tables = append(p.Tables, section)
		}
	}
	for _, warning := range p.Warnings {
		b.Log.Warn().Msg(warning)
	}
	p.Title = strings.Join(names, ", ")
	// Below a Table 1, the sweeps in sub-folders are there for their parameters alone.
	isTable1 := folders[0].sub == "" && len(folders[0].table1) > 0
	for i, f := range folders {
		section, err := b.sweepSection(f, i)
		if err == nil && (i == 0 || !isTable1) {
			section.Worst, err = b.worstOfPolicies(ctx, f)
		}
		if err != nil {
			return nil, err
		}
		p.Sweeps = append(p.Sweeps, section)
	}
	return p, nil
}

func (b *builder) sweepSection(f *folder, index int) (section *sweepSection, err error) {
	m := f.manifest
	section = &sweepSection{
		ID: fmt.Sprint("sweep-", index+1), Name: f.name(), Spec: m.Spec,
		Facts: fmt.Sprintf("%s · seed %d · runs %d · cells %d", m.Name, m.Seed, m.Runs, len(f.summary)),
		Cells: summaryTable(f.summary),
	}
	section.Axes, section.Notes, err = b.parameterPlots(f)
	return section, err
}

func (p *page) write(w io.Writer) error {
	t, err := template.ParseFS(assets, "page.html", "page.css", "sort.js")
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// groupBy keeps the order in which the keys first come.
func groupBy[T any](items []T, key func(T) string) (groups [][]T) {
	index := map[string]int{}
	for _, item := range items {
		k := key(item)
		if _, seen := index[k]; !seen {
			index[k], groups = len(groups), append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], item)
	}
	return groups
}
