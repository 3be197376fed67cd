package report

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/machmin/machmin/experiments/internal/show"
	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/spec"
)

// A table1Section shows the paper's Table 1 as one sweep measured it.
type table1Section struct {
	ID, Source string
	Unmeasured int // cells without runs
	Plot       *picture
	Cells      table
	Worst      []*worstRun
}

func (b *builder) table1Section(ctx context.Context, f *folder, index int) (section *table1Section, err error) {
	section = &table1Section{ID: fmt.Sprint("table-", index+1), Source: f.name(), Unmeasured: len(policies.Table1()) - len(f.table1)}
	section.Plot, err = b.gallery.add("Each cell's lower bound, measured ratios and upper bound, on one scale",
		[]string{f.sub, "table1"}, ranges{cells: f.table1}.draw)
	if err == nil {
		section.Plot.Compact, _, err = drawSVG(ranges{cells: f.table1, compact: true}.draw)
	}
	if err != nil {
		return nil, err
	}
	section.Cells.Columns = slices.Concat(
		textColumns("Class", "Preemptive", "Optimum", "Policy"),
		numberColumns("Lower", "Random mean", "Random worst", "Worst", "Upper", "Instances"),
		textColumns("Verdict"))
	for i, row := range f.table1 {
		worst, err := b.worstOfCell(ctx, f, row)
		if err != nil {
			return nil, err
		}
		worst.ID = fmt.Sprintf("%s-worst-%d", section.ID, i+1)
		section.Worst = append(section.Worst, worst)
		section.Cells.Rows = append(section.Cells.Rows, table1Cells(row, worst.ID))
	}
	return section, nil
}

func table1Cells(row sweep.Table1Row, worstID string) []cell {
	worst := ratioCell(row.Worst, row.WorstInexact)
	worst.Link = worstID
	return []cell{
		{Text: string(row.Class)}, {Text: show.Either(row.Preemptive, "yes", "no")}, {Text: show.Either(row.OptimumKnown, "known", "unknown")},
		{Text: row.Policy}, boundCell(row.PaperLower, lowerBound(row)),
		ratioCell(row.RandomMean, row.RandomInexact > 0), ratioCell(row.RandomWorst, row.RandomInexact > 0), worst,
		boundCell(row.PaperUpper, upperBound(row)), countCell(row.Instances), verdictCell(row.Verdict),
	}
}

func boundCell(text string, value float64) cell {
	if value == 0 {
		return cell{Text: cmp.Or(text, show.Absent)}
	}
	return cell{Text: text, Value: strconv.FormatFloat(min(value, math.MaxFloat64), 'g', -1, 64)}
}

func setting(row sweep.Table1Row) string {
	return show.Either(row.Preemptive, "preemptive", "non-preemptive") + ", optimum " + show.Either(row.OptimumKnown, "known", "unknown")
}

// lowerBound is 0 where the paper has none, and infinite where it grows with n.
func lowerBound(row sweep.Table1Row) float64 { return paperValue(row.PaperLower) }

// upperBound is 0 where there is none. One that grows with n is taken at the worst instance.
func upperBound(row sweep.Table1Row) float64 {
	if row.Bound != nil {
		return *row.Bound
	}
	return paperValue(row.PaperUpper)
}

func paperValue(text string) float64 {
	switch text {
	case "e":
		return math.E
	case "n", "O(log n)":
		return math.Inf(1)
	}
	if ratio, err := spec.ParseRatio(text); err == nil {
		return ratio.Float()
	}
	return 0
}
