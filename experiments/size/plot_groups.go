package size

import (
	"context"
	"fmt"
	"slices"

	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/internal/prose"
)

// Plot adds to the function Plot who waits, by width and by period, and the Record. Given counts of machines each get a row of bars.
func (d *Demand) Plot(ctx context.Context, answers []Answer, options PlotOptions) (chart.LinePlot, error) {
	plot, err := Plot(ctx, d.Instance, answers, options)
	if err != nil {
		return plot, err
	}
	// A record of only some jobs is not drawn, since the policies' figures are of all.
	record, recordName := d.Record(), "the log itself, on its own machines"
	hasRecord := record.Jobs == len(d.Instance.Jobs())
	if hasRecord && options.ObservedMachines > 0 {
		recordName = "the log itself: " + prose.Count(options.ObservedMachines, "machine")
		point := chart.Point{X: float64(options.ObservedMachines), Y: 100 * record.Share()}
		plot.Series = append(plot.Series, chart.Series{Name: recordName, Points: []chart.Point{point}})
	}
	answers = slices.DeleteFunc(slices.Clone(answers), func(a Answer) bool { return a.Unreached })
	services := prose.Map(answers, d.Service)
	addPanel := func(label string, groupsOf func(Service) []Group) {
		if len(services) == 0 || len(groupsOf(services[0])) < 2 {
			return
		}
		panel := chart.Bars{X: chart.Axis{Label: label + " (number of jobs)", Names: prose.Map(groupsOf(services[0]), groupLabel)}}
		for i, answer := range answers {
			y := "on time (%)" + prose.If(options.Share == nil, " on "+prose.Count(answer.Figures.Opened, "machine"))
			if i == 0 || panel.Rows[len(panel.Rows)-1].Y.Label != y {
				panel.Rows = append(panel.Rows, chart.BarRow{Y: chart.Axis{Label: y, FromZero: true}})
			}
			row := &panel.Rows[len(panel.Rows)-1]
			row.Series = append(row.Series, bars(seriesName(answer, options), groupsOf(services[i])))
		}
		for i := range panel.Rows {
			if hasRecord {
				panel.Rows[i].Series = append(panel.Rows[i].Series, bars(recordName, groupsOf(record)))
			}
			if options.Share != nil {
				panel.Rows[i].Series = append(panel.Rows[i].Series, target(*options.Share, 0, 0))
			}
		}
		plot.Below = append(plot.Below, panel)
	}
	addPanel("width", func(s Service) []Group { return s.ByWidth })
	addPanel(d.PeriodUnit()+" of release", func(s Service) []Group { return s.ByPeriod })
	return plot, nil
}

func bars(name string, groups []Group) chart.Series {
	series := chart.Series{Name: name}
	for i, group := range groups {
		series.Points = append(series.Points, chart.Point{X: float64(i), Y: 100 * group.Share()})
	}
	return series
}

func groupLabel(g Group) string {
	name := g.Period
	if name == "" {
		name = prose.If(g.UpTo > 2, fmt.Sprint(g.UpTo/2+1, "–")) + fmt.Sprint(g.UpTo)
	}
	return fmt.Sprintf("%s (%d)", name, g.Jobs)
}
