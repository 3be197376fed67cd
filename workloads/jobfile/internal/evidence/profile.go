// Package evidence holds readings of a table against a sample of its rows. A Profile says what each column holds,
// Propose scores whole readings, and Check lists what speaks against one. A name is a hint, and the file is the evidence.
package evidence

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// A Profile is what a sample shows of a table's columns.
type Profile struct {
	header table.Header
	sample *Sample
	clock  values.Clock // as the user set it, with the notation that the file shows
	raw    values.Notation

	columns  []*column // in the order of the table
	instants []*column // every way to read a column as points in time
	gaps     map[[2]*column]float64
}

// mostColumns bounds the work on a wide table. As many again count if their names give a hint.
const mostColumns = 60

// NewProfile takes a clock that has read nothing.
func NewProfile(h table.Header, sample *Sample, clock values.Clock) *Profile {
	p := &Profile{header: h, sample: sample, clock: clock, raw: clock.Notation, gaps: map[[2]*column]float64{}}
	for _, row := range sample.rows[:min(len(sample.rows), firstRows)] {
		for _, cell := range row {
			if p.clock.Notation.Mark == 0 {
				_, _ = p.clock.Notation.Number(cell) // only for the mark that it learns
			}
		}
	}
	p.raw.Mark = cmp.Or(p.clock.Notation.Mark, '.')
	for at, name := range h.Cells {
		if at < mostColumns || len(p.columns) < 2*mostColumns && at < 50*mostColumns && hintsOf(name)&^label != 0 {
			c := h.ColumnAt(at)
			c.Unit = cmp.Or(values.UnitInLine(c.Cell(sample.units)), c.Unit)
			p.columns = append(p.columns, p.read(c, ""))
		}
	}
	for _, c := range p.columns {
		c.day = p.findDay(c)
	}
	p.relate()
	return p
}

// columnAt gives the column at a place, and profiles it if it was passed over.
func (p *Profile) columnAt(at int) *column {
	if i := slices.IndexFunc(p.columns, func(c *column) bool { return c.at == at }); i >= 0 {
		return p.columns[i]
	}
	p.columns = append(p.columns, p.read(p.header.ColumnAt(at), ""))
	return p.columns[len(p.columns)-1]
}

// A need is a flag, as key=value, without which the reader would not find a column's values.
type need string

const (
	serialDates need = "serial-dates=true"
	yearFirst   need = "date-order=" + values.YearFirst
	dayFirst    need = "date-order=" + values.DayFirst
	monthFirst  need = "date-order=" + values.MonthFirst
	asGiven     need = "as-given=true"
)

func (n need) flag() fault.Flag {
	key, value, _ := strings.Cut(string(n), "=")
	return fault.Flag{Key: key, Value: value}
}

// read profiles a column as the reader would see it under a flag. If nothing says whether the day is first, it is so, and needs that.
func (p *Profile) read(from table.Column, needs need) *column {
	c := &column{Column: from, at: from.At(), hints: hintsOf(from.Header), stem: stem(from.Header), needs: needs, step: math.Inf(1)}
	clock := values.Clock{Notation: p.raw, SerialDates: needs == serialDates}
	if flag := needs.flag(); flag.Key == "date-order" {
		clock.Notation.Order, clock.Notation.OrderIsGiven = flag.Value, true
	}
	var counts [timestamps + 1]int
	var doubted []int
	c.values = slices.Repeat([]float64{math.NaN()}, len(p.sample.rows))
	for i, row := range p.sample.rows {
		if counts[text] > firstRows/4 && counts[text] > i*9/10 {
			break
		} else if cell := from.Cell(row); values.IsMissing(cell) {
			continue
		} else if holds, isDoubted := c.take(i, cell, row, &clock); isDoubted {
			doubted = append(doubted, i)
		} else {
			counts[holds]++
		}
	}
	if doubted != nil && clock.Notation.Order == "" {
		if clock.Notation.Order = p.orderShown(); clock.Notation.Order == "" {
			clock.Notation.Order, c.needs = values.DayFirst, dayFirst
		}
	}
	for _, i := range doubted {
		holds, _ := c.take(i, from.Cell(p.sample.rows[i]), p.sample.rows[i], &clock)
		counts[holds]++
	}
	c.settle(counts)
	if values.NamesEnergy(from.Cell(p.sample.units)) || c.holds == numbers && values.NamesEnergy(c.first) {
		c.hints = c.hints&^(work|duration) | energy
	}
	return c
}

// orderShown is that of the first date in the sample that fits one order only.
func (p *Profile) orderShown() string {
	notation := p.raw
	for _, row := range p.sample.rows {
		for _, cell := range row {
			if _, _, isDate := values.CutDate(cell); isDate && notation.Order == "" {
				_, _ = notation.Read(cell, values.Hour) // only for the order that it learns
			}
		}
	}
	return notation.Order
}

// share is that of the rows which pass a test, among those where it has an answer: it gives NaN where it has none.
func (p *Profile) share(test func(row int) float64) float64 {
	passed, all := 0.0, 0.0
	for row := 0; row < len(p.sample.rows); row += p.stride() {
		if margin := test(row); margin >= 0 {
			passed, all = passed+1, all+1
		} else if margin < 0 {
			all++
		}
	}
	return passed / max(all, 1)
}

// stride thins the sample for scores, of which there are thousands.
func (p *Profile) stride() int { return len(p.sample.rows)/300 | 1 }

// gap is the median of one column less another.
func (p *Profile) gap(from, to *column) float64 {
	if known, ok := p.gaps[[2]*column{from, to}]; ok {
		return known
	}
	var gaps []float64
	for row := 0; row < len(p.sample.rows); row += p.stride() {
		if gap := to.values[row] - from.values[row]; !math.IsNaN(gap) {
			gaps = append(gaps, gap)
		}
	}
	slices.Sort(gaps)
	p.gaps[[2]*column{from, to}] = quantile(gaps, 0.5)
	return quantile(gaps, 0.5)
}

// isDifference tells whether a column, times a scale, is one less another in nine rows of ten, within the rounding of their last digits.
func (p *Profile) isDifference(c *column, scale float64, from, to *column) bool {
	gap := p.gap(from, to)
	if typical := quantile(c.sorted, 0.5) * scale; typical < gap/3 || typical > 3*gap {
		return false
	}
	rounding := min(max(c.step*scale, from.step, to.step), gap/3)
	if from.holds == numbers && from.step == 1 {
		rounding = 0
	}
	margin := func(i int) float64 { return rounding + 1e-5 - math.Abs(c.values[i]*scale-to.values[i]+from.values[i]) }
	return gap > 0 && p.share(margin) >= 0.9
}

func (p *Profile) cell(c *column, row int) string { return rows.CellAt(p.sample.rows[row], c.at) }
