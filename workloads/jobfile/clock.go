package jobfile

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"
)

// A clock brings the times of one file to one unit, and refuses a mix that has no common meaning.
type clock struct {
	*builder
	notation *notation
	columns  []column // whose headers may name a unit, the release first

	firstLine int  // of the first release that was read; it decides kind and base
	kind      kind // of the releases and deadlines
	base      unit // that all times are brought to; 0 while plain numbers need none
	isPlain   bool // every column holds numbers that can stand as they are

	usual       unit // in which the first release is a Unix time, or 0
	maybeSerial bool // the first release may be a spreadsheet's count of days

	line          int
	rowWasRounded bool
	wentUp        bool // the last value was rounded up on its way to the base
	sawNumber     bool // a plain number that has no unit from its header or the user
	sawUnit       bool // a duration, timestamp or rate, beside which such a number needs a unit
}

// unixUnit is the unit in which a plain release is a Unix time from 2001 to 2096, or else 0.
func unixUnit(release int64) unit {
	for _, u := range []unit{second, millisecond} {
		if seconds := release / int64(second/u); seconds >= 1e9 && seconds < 4e9 {
			return u
		}
	}
	return 0
}

func (c *clock) startRow(line int) { c.line, c.rowWasRounded = line, false }

func (c *clock) start(first reading) {
	c.firstLine, c.kind, c.base = c.line, first.kind, second
	if first.kind == kindNumber {
		c.base = cmp.Or(c.columns[0].unit, c.unit)
		c.usual = unixUnit(first.whole)
		c.inferBase()
	}
	c.isPlain = first.kind == kindNumber && c.Rate == "" && c.rule.kind == ruleGiven
	for _, col := range c.columns {
		c.isPlain = c.isPlain && c.unitOf(col) == c.base
	}
	c.sawUnit, c.maybeSerial = first.kind != kindNumber, isSerialDate(first) && c.base != day
}

// inferBase gives releases without a unit that of another column, unless they look like Unix times.
func (c *clock) inferBase() {
	for _, col := range c.columns {
		if c.base == 0 && col.unit != 0 {
			c.base = cmp.Or(c.usual, col.unit)
			c.note("column %s is read as %s, and plain numbers whose header names no unit as %s; --time-unit sets the latter",
				col.name, col.unit, c.base)
		}
	}
}

func (c *clock) unitOf(col column) unit { return cmp.Or(col.unit, c.unit, c.base) }

// realUnit is the base for a value that has a unit of its own.
func (c *clock) realUnit() unit {
	c.sawUnit = true
	return cmp.Or(c.base, c.usual, second)
}

// instant reads a release or a deadline.
func (c *clock) instant(text string, col column) (fixed, error) {
	lead := hour
	if col.unit == minute {
		lead = minute
	}
	r, err := c.notation.read(text, lead)
	if err != nil {
		return fixed{}, err
	}
	if c.firstLine == 0 {
		c.start(r)
	}
	if r.kind != c.kind && (r.isDate() || c.kind >= kindLocal) {
		return fixed{}, c.mismatch(r.kind)
	}
	if r.whole >= 1e11 && strings.Contains(text, "E+") && len(text) <= len("1.23456E+11") {
		c.note("times such as 1.23457E+11 have probably lost digits in a spreadsheet; format them as whole numbers and save again")
	}
	if r.kind == kindZoned && c.zone == nil {
		c.file.timeline.offsets = append(c.file.timeline.offsets, offsetChange{r.whole, r.offset})
	}
	return c.toBase(r, col)
}

func (c *clock) mismatch(found kind) error {
	remedy := "releases and deadlines must be written alike, and deadlines are absolute times"
	if found >= kindLocal && c.kind >= kindLocal {
		remedy = "give --timezone for those without one"
	}
	return conflict{fmt.Errorf("is %v, but the release on line %d is %v; %s", found, c.firstLine, c.kind, remedy)}
}

// length reads a wait or a requested time.
func (c *clock) length(text string, col column) (fixed, error) {
	r, err := c.readLength(text, col)
	if err != nil {
		return fixed{}, err
	}
	return c.toBase(r, col)
}

// work reads a processing time. One that the base cannot hold exactly is rounded
// down, so that three jobs of 20 minutes still fit in a window of one hour.
func (c *clock) work(text string, col column) (fixed, error) {
	r, err := c.readLength(text, col)
	if err != nil {
		return fixed{}, err
	}
	value, err := c.toBase(r, col)
	if least := (fixed{micro: 1}); c.wentUp && value.after(least) {
		value = value.minus(least)
	}
	return value, err
}

func (c *clock) readLength(text string, col column) (reading, error) {
	lead := cmp.Or(col.unit, c.unit)
	if lead == 0 && c.kind == kindDuration { // beside releases such as 08:30
		lead = hour
	}
	r, err := c.notation.read(text, lead)
	if err == nil && r.isDate() {
		err = errors.New("is a timestamp, where a length of time is expected, such as 5400 or 1h30m")
	}
	return r, err
}

func (c *clock) slack() (fixed, error) { return c.toBase(c.rule.slack, column{}) }

func (c *clock) toBase(r reading, col column) (value fixed, err error) {
	written := r.precision
	r.precision = exact
	if r.kind != kindNumber {
		r, err = r.convert(second, c.realUnit())
	} else {
		c.sawNumber = c.sawNumber || col.unit == 0 && c.unit == 0 && r.positive()
		r, err = r.convert(c.unitOf(col), c.base)
	}
	c.wentUp, r.precision = r.precision == rounded, max(r.precision, written)
	c.noteRounding(c.line, r)
	c.rowWasRounded = c.rowWasRounded || r.precision == rounded
	return r.fixed, err
}

// finish records what was learned, and says what was assumed.
func (c *clock) finish() {
	timeline := &c.file.timeline
	timeline.kind, timeline.unit, timeline.zone = c.kind, c.base, c.zone
	if c.sawUnit {
		timeline.unit = c.realUnit()
	}
	if c.sawUnit && c.sawNumber && (timeline.unit == second || c.base == 0) {
		c.note("times that are plain numbers are read as %s; --time-unit sets another unit", timeline.unit)
	}
	if c.kind == kindNumber && areCompactDates(c.file.Jobs) {
		c.note("releases such as %d are read as numbers; if they are dates, write them as 2024-02-01 08:30", c.file.Jobs[0].Release)
	}
	if c.maybeSerial {
		c.faults.advice = serialAdvice
	}
	if c.maybeSerial && c.sawUnit {
		c.note(serialAdvice)
	}
	if twice := c.notation.repeatedTime; !twice.IsZero() {
		c.note("times in the hour that repeats when the clocks go back may be an hour off; the first is read as %s", twice.Format(time.RFC3339))
	}
	if c.notation.sawShortYear && c.DateOrder == "" {
		c.note("dates with a year of two digits are read with the year last; --date-order ymd puts it first")
	}
}
