package values

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
)

// A Label is what a clock knows of a column.
type Label struct {
	Name string // quoted, for messages
	Unit Unit   // that its header names, or 0
}

// A Clock brings the times of one file to one unit, and refuses a mix that has no common meaning.
type Clock struct {
	Notation    Notation
	Unit        Unit       // of plain numbers, if the user has said it
	SerialDates bool       // plain points in time are a spreadsheet's dates
	Labels      []Label    // of the columns that hold times, the release first
	Epoch       *time.Time // of a log that says when its time 0 is

	firstLine int  // of the first release that was read; it decides kind and base
	kind      Kind // of the points in time
	base      Unit // that all times are brought to; 0 while plain numbers need none
	unix      Unit // in which the first release is a Unix time, or 0
	instants  Unit // of plain points in time, where it is not that of the lengths
	offsets   []offsetChange

	line          int
	rowWasRounded bool
	wentUp        bool // the last value was rounded up on its way to the base
	sawNumber     bool // a plain number that has no unit from its header or the user
	sawUnit       bool // a duration, timestamp or rate, beside which such a number needs a unit
	lostDigits    bool
	inferredFrom  Label // the column whose unit the others took

	roundedCells, firstRoundedLine int
}

// UnixUnit is the unit in which a plain release is a Unix time from 2001 to 2096, or else 0.
// Unix times in nanoseconds are past the limit of 2^60, and are handled separately.
func UnixUnit(release int64) Unit {
	for _, u := range []Unit{Second, Millisecond, Microsecond} {
		if isUnixTime(release / int64(Second/u)) {
			return u
		}
	}
	return 0
}

func isUnixTime(seconds int64) bool { return seconds >= 1e9 && seconds < 4e9 }

// These are ErrMissing.
var (
	ErrNever  = fmt.Errorf("is the first day of 1970, which says that it %w", ErrMissing)
	ErrNotYet = fmt.Errorf("is in the year 9999, which says that it %w", ErrMissing)
)

// MeansNotYet tells whether an end is the last date there is, which databases write for a job that still runs.
func (c *Clock) MeansNotYet(end Fixed) bool {
	return c.kind >= KindLocal && time.Unix(end.Whole, 0).UTC().Year() == 9999
}

// MeansNever tells whether a start is the zero that logs write for a job that never started: it ends in 2001 or later.
func (c *Clock) MeansNever(start, end Fixed) bool {
	if c.kind < KindLocal {
		return start == Fixed{} && UnixUnit(end.Whole) != 0
	}
	return start.Whole < secondsADay && isUnixTime(end.Whole)
}

// StartRow says which line the next values are on.
func (c *Clock) StartRow(line int) { c.line, c.rowWasRounded = line, false }

// CountSeconds is for a format whose times are plain numbers of seconds.
func (c *Clock) CountSeconds() { c.firstLine, c.base, c.Unit = 1, Second, Second }

// Started tells whether a release has been read.
func (c *Clock) Started() bool { return c.firstLine > 0 }

// Kind is that of the points in time.
func (c *Clock) Kind() Kind { return c.kind }

// IsDated tells whether the points in time are timestamps or Unix times.
func (c *Clock) IsDated() bool { return c.kind >= KindLocal || c.unix != 0 }

// HasUnits tells whether a header, a value or the user has named a unit.
func (c *Clock) HasUnits() bool { return c.base != 0 || c.sawUnit }

// RowWasRounded tells whether a value of this row lost decimals.
func (c *Clock) RowWasRounded() bool { return c.rowWasRounded }

// IsPlain tells whether every column holds numbers that can stand as they are.
func (c *Clock) IsPlain() bool {
	return c.Started() && c.kind == KindNumber && c.instants == 0 &&
		!slices.ContainsFunc(c.Labels, func(l Label) bool { return c.unitOf(l) != c.base })
}

func (c *Clock) start(first Reading) {
	c.firstLine, c.kind, c.base, c.sawUnit = c.line, first.Kind, Second, first.Kind != KindNumber
	if first.Kind != KindNumber {
		return
	}
	c.base, c.unix = cmp.Or(c.Labels[0].Unit, c.Unit), UnixUnit(first.Whole)
	// If --time-unit is longer than the unit of the Unix times, it applies to the lengths alone: as a unit of the releases it
	// would put them thousands of years ahead.
	if c.Labels[0].Unit == 0 && c.unix != 0 && c.Unit > c.unix {
		c.base, c.instants = c.unix, c.unix
	}
	// Releases without a unit take that of another column, unless they look like Unix times.
	for _, label := range c.Labels {
		if c.base == 0 && label.Unit != 0 {
			c.base, c.inferredFrom = cmp.Or(c.unix, label.Unit), label
		}
	}
}

func (c *Clock) unitOf(label Label) Unit {
	if c.unix == Nanosecond {
		return cmp.Or(label.Unit, c.Unit, Nanosecond)
	}
	return cmp.Or(label.Unit, c.Unit, c.base)
}

// LengthUnit is the unit that a column's plain lengths are taken in, or 0 if they need none.
func (c *Clock) LengthUnit(label Label) Unit {
	if c.sawUnit {
		return cmp.Or(c.unitOf(label), c.RealUnit())
	}
	return cmp.Or(c.unitOf(label), c.unix)
}

// InstantUnit is LengthUnit for points in time.
func (c *Clock) InstantUnit(label Label) Unit {
	return cmp.Or(label.Unit, c.instants, c.LengthUnit(label))
}

// RealUnit is the unit to which durations and timestamps are converted.
func (c *Clock) RealUnit() Unit { return cmp.Or(c.base, c.unix, Second) }

// Instant reads a point in time. The first must be a release.
func (c *Clock) Instant(text string, label Label) (Reading, error) {
	r, err := c.Peek(text, label)
	if err != nil {
		return Reading{}, err
	}
	if c.firstLine == 0 {
		c.start(r)
	}
	if r.Kind != c.kind && (r.IsDate() || c.kind >= KindLocal) {
		return Reading{}, c.mismatch(r.Kind)
	}
	if r.Whole >= 1e11 && strings.Contains(text, "E+") && len(text) <= len("1.23456E+11") {
		c.lostDigits = true
	}
	if r.Kind == KindZoned && c.Notation.Zone == nil {
		c.offsets = append(c.offsets, offsetChange{r.Whole, r.Offset})
	}
	label.Unit = cmp.Or(label.Unit, c.instants)
	return c.toBase(r, label)
}

// Peek reads a cell as Instant does, but leaves it in its own unit, and of any kind.
func (c *Clock) Peek(text string, label Label) (Reading, error) {
	lead := Hour
	if label.Unit == Minute {
		lead = Minute
	}
	if c.Notation.OrderIsGiven && (!c.Started() || c.kind != KindNumber || len(text) != len("240201")) {
		text = withMarks(text, c.Notation.Order)
	}
	r, err := c.Notation.Read(text, lead)
	switch {
	case err == nil && c.SerialDates && r.Kind == KindNumber:
		return c.Notation.fromSerial(r)
	case err == nil, !errors.Is(err, ErrPastLimit), c.Started() && c.unix != Nanosecond:
		return r, err
	}
	plain, _ := c.Notation.Plain(text)
	if r, unixErr := parseScaled(plain, -9); unixErr == nil && isUnixTime(r.Whole) {
		c.unix, r.Kind, r.Step = Nanosecond, KindZoned, Microsecond
		return r, nil
	}
	return Reading{}, err
}

func (c *Clock) mismatch(found Kind) error {
	remedy := "releases and deadlines must be written alike, and deadlines are absolute times"
	if found >= KindLocal && c.kind >= KindLocal {
		remedy = "give --timezone for those without one"
	}
	return Conflict{fmt.Errorf("is %v, but the release on line %d is %v; %s", found, c.firstLine, c.kind, remedy)}
}

// Length reads a wait or a requested time.
func (c *Clock) Length(text string, label Label) (Reading, error) {
	lead := cmp.Or(label.Unit, c.Unit)
	if lead == 0 && c.kind == KindDuration { // beside releases such as 08:30
		lead = Hour
	}
	r, err := c.Notation.Read(text, lead)
	if err == nil && r.IsDate() {
		err = errors.New("is a timestamp, where a length of time is expected, such as 5400 or 1h30m")
	}
	if err != nil {
		return Reading{}, err
	}
	return c.toBase(r, label)
}

// Work reads a processing time. One that the base cannot hold exactly is rounded
// down, so that three jobs of 20 minutes still fit in a window of one hour.
func (c *Clock) Work(text string, label Label) (Reading, error) {
	r, err := c.Length(text, label)
	if least := (Fixed{Micro: 1}); c.wentUp && r.After(least) {
		r.Fixed = r.Minus(least)
	}
	return r, err
}

// Amount reads what is delivered at so much an hour, as the time that it takes.
func (c *Clock) Amount(text string, rate spec.Ratio) (Reading, error) {
	plain, err := c.Notation.Plain(WithoutEnergy(text))
	if errors.Is(err, ErrNotNumber) {
		err = errors.New("is not a number; with --rate this column holds an amount")
	}
	if err != nil {
		return Reading{}, err
	}
	amount, err := ParseDecimal(plain)
	if err != nil {
		return Reading{}, err
	}
	hours := amount.Rat()
	if amount.Precision == Rounded && amount.Positive() { // an amount is no time, and keeps all its decimals
		hours.SetString(plain)
	}
	c.sawUnit = true
	hours.Quo(hours, rate.Rat())
	run, _, err := RoundUp(hours.Mul(hours, big.NewRat(int64(Hour), int64(c.RealUnit()))))
	return Reading{Fixed: run}, err
}

// InBase converts a length from an option to the unit of the file.
func (c *Clock) InBase(length Reading) (Fixed, error) {
	r, err := c.toBase(length, Label{})
	return r.Fixed, err
}

func (c *Clock) toBase(r Reading, label Label) (_ Reading, err error) {
	written := r.Precision
	r.Precision = Exact
	if r.Kind != KindNumber {
		c.sawUnit = true
		r, err = r.Convert(Second, c.RealUnit())
	} else {
		c.sawNumber = c.sawNumber || label.Unit == 0 && c.Unit == 0 && r.Positive()
		from := c.unitOf(label)
		r.Step = r.stepIn(cmp.Or(from, c.unix))
		if from != c.base {
			r, err = r.Convert(from, c.base)
		}
	}
	c.wentUp, r.Precision = r.Precision == Rounded, max(r.Precision, written)
	c.CountRounding(c.line, r)
	return r, err
}

// CountRounding counts a value that had more than six decimals.
func (c *Clock) CountRounding(line int, r Reading) {
	if r.Precision != Rounded {
		return
	}
	if c.rowWasRounded = true; c.roundedCells == 0 {
		c.firstRoundedLine = line
	}
	c.roundedCells++
}

// IsRevised tells whether times were read by a rule that the first release lacked:
// Unix times finer than milliseconds or in another unit than the lengths, or an hour that the clocks showed twice.
func (c *Clock) IsRevised() bool {
	return c.unix != 0 && c.unix < Millisecond || c.instants != 0 || !c.Notation.repeatedTime.IsZero()
}

// Timeline is what was learned, for writing times as the file does.
func (c *Clock) Timeline() Timeline {
	t := Timeline{Kind: c.kind, Unit: c.base, Zone: c.Notation.Zone, Epoch: c.Epoch, offsets: c.offsets}
	if c.sawUnit {
		t.Unit = c.RealUnit()
	}
	t.settleOffsets()
	c.offsets = t.offsets
	return t
}

// AddNotes says what was assumed.
func (c *Clock) AddNotes(notes *fault.Notes) {
	if from := c.inferredFrom; from.Unit != 0 {
		notes.Add("column %s is read as %s, and plain numbers whose header names no unit as %s; --time-unit sets the latter",
			from.Name, from.Unit, c.base)
	}
	if c.instants != 0 {
		notes.Add("points in time are read as Unix times in %s, and plain lengths as %s", c.instants, c.Unit)
	}
	if c.lostDigits {
		notes.Add("times such as 1.23457E+11 have probably lost digits in a spreadsheet; format them as whole numbers and save again")
	}
	if c.sawUnit && c.sawNumber && (c.RealUnit() == Second || c.base == 0) {
		notes.Add("times that are plain numbers are read as %s; --time-unit sets another unit", c.LengthUnit(Label{}))
	}
	if twice := c.Notation.repeatedTime; !twice.IsZero() {
		notes.Add("times in the hour that repeats when the clocks go back may be an hour off; "+
			"the first is read as %s, unless its row needs the other",
			twice.Format(time.RFC3339))
	}
	if c.Notation.sawShortYear {
		notes.Add("dates with a year of two digits are read with the year last; --date-order ymd puts it first")
	}
	if c.roundedCells > 0 {
		notes.Add("%s with more than six decimals, the first on line %d, had to be rounded to six",
			prose.Count(c.roundedCells, "time"), c.firstRoundedLine)
	}
}
