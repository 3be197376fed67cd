package evidence

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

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
	stem  string
	first string // cell that has a value

	values   []float64 // one a row: in seconds, unless it holds numbers; NaN where there is none
	sorted   []float64 // those that are there
	step     float64   // what the last digit counts
	unix     values.Unit
	twoParts bool // as in 1:30, whose values count hours
	needs    need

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

func (c *column) mayBeLengths() bool { return c.holds > text && c.holds < dates }

func (c *column) distinct() int { return len(slices.Compact(slices.Clone(c.sorted))) }

func (c *column) spread() float64 { return quantile(c.sorted, 1) - quantile(c.sorted, 0) }

func (c *column) isWhole() bool {
	return c.holds == numbers && !slices.ContainsFunc(c.sorted, func(v float64) bool { return v != math.Floor(v) })
}

// isIdentifier knows one by its name, or by whole numbers that count the rows or are large and nearly equal.
func (c *column) isIdentifier() bool {
	if c.holds != numbers || c.Unit != 0 || c.is(work|duration|energy) && !c.is(label) {
		return false
	}
	counts := len(c.sorted) > 2 && c.spread() == float64(len(c.sorted)-1) && c.distinct() == len(c.sorted)
	return c.is(label) || !c.is(opening|closing) && c.isWhole() && (counts || c.sorted[0] > 1e5 && c.spread() < c.sorted[0]/20)
}

// isWidth asks for the name of one, and for numbers such as machines have: small, or a small multiple of a power of two.
func (c *column) isWidth() bool {
	round := 0
	for _, v := range c.sorted {
		if n := int64(v); n <= 32 || n/(n&-n) <= 9 {
			round++
		}
	}
	isNamed := c.is(processors) && !c.is(timely|duration) && (!c.is(label) || c.says("num", "number", "count"))
	return isNamed && c.Unit == 0 && c.isWhole() && 2*round > len(c.sorted)
}

func (c *column) says(words ...string) bool {
	return slices.ContainsFunc(values.Words(c.Header), func(word string) bool { return slices.Contains(words, word) })
}

func (c *column) take(i int, cell string, row []string, clock *values.Clock) (holds content, isDoubted bool) {
	r, err := clock.Peek(values.WithoutEnergy(cell), c.Label)
	value, step := r.Float()+day*float64(c.DaysOver(row)), seconds(min(r.Step, values.Hour))
	switch c.first = cmp.Or(c.first, cell); {
	case err != nil:
		return text, errors.Is(err, values.ErrDateOrder)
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
	return holds, false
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
			if isNever(v) {
				c.values[i] = math.NaN()
			}
		}
		c.sorted = slices.DeleteFunc(c.sorted, isNever)
	}
}

// isNever knows the first day of 1970 and the year 9999, which logs write for a time that has not come.
func isNever(seconds float64) bool { return seconds < day || seconds > 2.5e11 }

// asUnix gives the column as timestamps if it holds Unix times, and else as it is.
func (c *column) asUnix() *column {
	positive := c.sorted[max(slices.IndexFunc(c.sorted, func(v float64) bool { return v > 0 }), 0):]
	unitAt := func(share float64) values.Unit { return values.UnixUnit(int64(min(quantile(positive, share), 1<<62))) }
	unit := unitAt(0.05)
	if c.holds != numbers || unit == 0 || unit != unitAt(0.95) || c.Unit != 0 && c.Unit != unit {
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

func oneIf(condition bool) int { return int(when(condition, 1)) }

func when(condition bool, amount float64) float64 {
	if condition {
		return amount
	}
	return 0
}

func seconds(u values.Unit) float64 { return float64(u) / float64(values.Second) }

// all tells whether the column has values, and each passes the test.
func (c *column) all(test func(float64) bool) bool {
	return len(c.sorted) > 0 && !slices.ContainsFunc(c.sorted, func(v float64) bool { return !test(v) })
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
