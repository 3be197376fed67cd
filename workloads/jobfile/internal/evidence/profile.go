// Package evidence holds readings of a table against a sample of its rows. A Profile says what each column holds,
// Propose scores whole readings, and Check lists what speaks against one. A name is a hint, and the file is the evidence.
package evidence

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

type content int

const (
	text content = iota
	numbers
	lengths // such as 1h30m, or 26:00:00
	clocks  // times of day, or lengths that look like them
	dates
	timestamps
)

const day = 86400.0

// A column is the profile of one column, or of a date joined to its time of day.
type column struct {
	table.Column
	at    int // of a joined column, the place of the time of day
	holds content
	hints hint
	first string // cell that has a value

	values   []float64 // one a row: in seconds, unless it holds numbers; NaN where there is none
	sorted   []float64 // those that are there
	step     float64   // what the last digit counts
	unix     values.Unit
	twoParts bool       // as in 1:30, whose values count hours
	needs    fault.Flag // without which the reader would not find these values

	day    *column  // has the dates, if this one may have times of day
	equals [][2]int // places of points in time: in some unit, it is the second less the first
	ahead  *column  // a point in time that comes so much later that this one may be a booking
}

func (c *column) is(h hint) bool { return c != nil && c.hints&h != 0 }

func (c *column) liesBetween(from, to *column) bool {
	return from != nil && to != nil && slices.Contains(c.equals, [2]int{from.at, to.at})
}

// quantile takes a share from 0 to 1.
func quantile(sorted []float64, share float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	return sorted[min(int(share*float64(len(sorted))), len(sorted)-1)]
}

func (c *column) distinct() int { return len(slices.Compact(slices.Clone(c.sorted))) }

func (c *column) isWhole() bool {
	return c.holds == numbers && !slices.ContainsFunc(c.sorted, func(v float64) bool { return v != math.Floor(v) })
}

// isIdentifier knows one by its name, or by whole numbers that count the rows or are large and nearly equal.
func (c *column) isIdentifier() bool {
	if c.holds != numbers || c.Unit != 0 || c.is(work|duration|energy) && !c.is(label) {
		return false
	}
	spread := quantile(c.sorted, 1) - c.sorted[0]
	counts := len(c.sorted) > 2 && spread == float64(len(c.sorted)-1) && c.distinct() == len(c.sorted)
	return c.is(label) || !c.is(opening|closing) && c.isWhole() && (counts || c.sorted[0] > 1e5 && spread < c.sorted[0]/20)
}

// isWidth asks for the name of one, and for numbers such as machines have: small, or a small multiple of a power of two.
func (c *column) isWidth() bool {
	round := 0
	for _, v := range c.sorted {
		if n := int64(v); n <= 32 || n/(n&-n) <= 9 {
			round++
		}
	}
	isCount := slices.ContainsFunc(values.Words(c.Header), func(word string) bool { return word == "num" || word == "number" || word == "count" })
	return c.is(processors) && !c.is(timely|duration) && (!c.is(label) || isCount) && c.Unit == 0 && c.isWhole() && 2*round > len(c.sorted)
}

// A Profile is what a sample shows of a table's columns.
type Profile struct {
	header table.Header
	sample *Sample
	clock  values.Clock // as the user set it, with the notation that the file shows
	raw    values.Notation

	columns  []*column // one for each place
	instants []*column // every way to read a column as points in time
}

// mostColumns bounds the work on a wide table. Columns past it count only if their names give a hint.
const mostColumns = 60

// NewProfile takes a clock that has read nothing.
func NewProfile(h table.Header, sample *Sample, clock values.Clock) *Profile {
	p := &Profile{header: h, sample: sample, clock: clock, raw: clock.Notation}
	for _, row := range sample.rows[:min(len(sample.rows), firstRows)] {
		for _, cell := range row {
			if p.clock.Notation.Mark == 0 {
				_, _ = p.clock.Notation.Number(cell) // only for the mark that it learns
			}
		}
	}
	p.raw.Mark = cmp.Or(p.clock.Notation.Mark, '.')
	for at := range h.Cells {
		c := h.ColumnAt(at)
		if c.Unit = cmp.Or(values.UnitInLine(c.Cell(sample.units)), c.Unit); at >= mostColumns && hintsOf(c.Header) == 0 {
			p.columns = append(p.columns, &column{Column: c, at: at})
		} else {
			p.columns = append(p.columns, p.read(c, fault.Flag{}))
		}
	}
	for _, c := range p.columns {
		c.day = p.findDay(c)
	}
	p.relate()
	return p
}

// The flags under which cells are dates.
var (
	serialDates = fault.Flag{Key: "serial-dates", Value: "true"}
	yearFirst   = fault.Flag{Key: "date-order", Value: values.YearFirst}
	dayFirst    = fault.Flag{Key: "date-order", Value: values.DayFirst}
	monthFirst  = fault.Flag{Key: "date-order", Value: values.MonthFirst}
)

// read profiles a column as the reader would see it under a flag. If nothing says whether the day is first, it is so, and needs that.
func (p *Profile) read(from table.Column, needs fault.Flag) *column {
	c := &column{Column: from, at: from.At(), hints: hintsOf(from.Header), needs: needs, step: math.Inf(1)}
	clock := values.Clock{Notation: p.raw, SerialDates: needs == serialDates}
	if needs.Key == yearFirst.Key {
		clock.Notation.Order, clock.Notation.OrderIsGiven = needs.Value, true
	}
	var counts [timestamps + 1]int
	var doubted []int
	c.values = slices.Repeat([]float64{math.NaN()}, len(p.sample.rows))
	for i, row := range p.sample.rows {
		if counts[text] > firstRows/4 && counts[text] > i*9/10 {
			break
		} else if cell := from.Cell(row); values.IsMissing(cell) {
			continue
		} else if holds, err := c.take(i, cell, row, &clock); errors.Is(err, values.ErrDateOrder) {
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

func (c *column) take(i int, cell string, row []string, clock *values.Clock) (holds content, err error) {
	r, err := clock.Peek(values.WithoutEnergy(cell), c.Label)
	if errors.Is(err, values.ErrDateOrder) {
		return text, err
	}
	value, step := r.Float()+day*float64(c.DaysOver(row)), seconds(min(r.Step, values.Hour))
	switch c.first = cmp.Or(c.first, cell); {
	case err != nil:
		return text, nil
	case r.IsDate() && math.Mod(value+float64(r.Offset), day) == 0:
		holds, step = dates, 60
	case r.IsDate():
		holds, step = timestamps, min(step, 60)
	case r.Kind == values.KindNumber:
		holds, step = numbers, math.Pow10(-r.Places())
	case values.IsTimeOfDay(cell):
		holds = clocks
	default:
		holds = lengths
	}
	c.twoParts = c.twoParts || r.Kind == values.KindDuration && c.Unit == 0 && values.HasTwoParts(cell)
	c.values[i], c.step = value, min(c.step, step)
	if clock.IsDated() && r.IsDate() {
		c.unix = values.Nanosecond
	}
	return holds, nil
}

func (c *column) settle(counts [timestamps + 1]int) {
	if counts[timestamps] > 0 {
		counts[timestamps], counts[dates] = counts[timestamps]+counts[dates], 0
	}
	if counts[lengths] > 0 {
		counts[lengths], counts[clocks] = counts[lengths]+counts[clocks], 0
	}
	c.holds = content(slices.Index(counts[:], slices.Max(counts[:])))
	c.sorted = slices.DeleteFunc(slices.Clone(c.values), math.IsNaN)
	if slices.Sort(c.sorted); c.holds >= dates && quantile(c.sorted, 1) > 1e9 {
		for i, v := range c.values {
			if v < day { // which logs write for "never"
				c.values[i] = math.NaN()
			}
		}
	}
}

// asUnix gives the column as timestamps if it holds Unix times, and else as it is.
func (c *column) asUnix() *column {
	positive := c.sorted[max(slices.IndexFunc(c.sorted, func(v float64) bool { return v > 0 }), 0):]
	unit := values.UnixUnit(int64(min(quantile(positive, 0.05), 1<<62)))
	if c.holds != numbers || unit == 0 || unit != values.UnixUnit(int64(min(quantile(positive, 0.95), 1<<62))) || c.Unit != 0 && c.Unit != unit {
		return c
	}
	dated := *c
	dated.values, dated.unix, dated.step = slices.Clone(c.values), unit, c.step*seconds(unit)
	for i := range dated.values {
		dated.values[i] *= seconds(unit)
	}
	dated.settle([...]int{timestamps: 1})
	return &dated
}

func seconds(u values.Unit) float64 { return float64(u) / float64(values.Second) }

// all tells whether the column has values, and each passes the test.
func (c *column) all(test func(float64) bool) bool {
	return c.sorted != nil && len(c.sorted) > 0 && !slices.ContainsFunc(c.sorted, func(v float64) bool { return !test(v) })
}

func (c *column) mayBeSerialDates() bool {
	return c.holds == numbers && c.Unit == 0 && c.all(func(v float64) bool { return values.IsSerialDate(values.Fixed{Whole: int64(v)}) })
}

// mayBeCompactDates takes 20240201, and 240201 under the name of a date.
func (c *column) mayBeCompactDates() bool {
	return c.holds == numbers && c.all(func(v float64) bool {
		digits := strconv.FormatFloat(v, 'f', -1, 64)
		if len(digits) == len("240201") && c.is(daily) {
			digits = "20" + digits
		}
		_, ok := values.CompactDate(digits)
		return ok
	})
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
	var gaps []float64
	for row := 0; row < len(p.sample.rows); row += p.stride() {
		if gap := to.values[row] - from.values[row]; !math.IsNaN(gap) {
			gaps = append(gaps, gap)
		}
	}
	slices.Sort(gaps)
	return quantile(gaps, 0.5)
}

// isDifference tells whether a column, times a scale, is one less another in nine rows of ten, within the rounding of their last digits.
func (p *Profile) isDifference(c *column, scale float64, from, to *column) bool {
	gap := p.gap(from, to)
	rounding := min(max(c.step*scale, from.step, to.step), gap/3)
	if from.holds == numbers && from.step == 1 {
		rounding = 0
	}
	return gap > 0 && p.share(func(i int) float64 { return rounding + 1e-5 - math.Abs(c.values[i]*scale-to.values[i]+from.values[i]) }) >= 0.9
}

func (p *Profile) cell(c *column, row int) string { return rows.CellAt(p.sample.rows[row], c.at) }
