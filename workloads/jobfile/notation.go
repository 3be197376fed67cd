package jobfile

import (
	"errors"
	"fmt"
	"strings"
	"time"
)

type kind uint8

const (
	kindNumber   kind = iota
	kindDuration      // in seconds
	kindLocal         // a timestamp without an offset, in seconds from 1970 on its own clock
	kindZoned         // a timestamp in Unix seconds
)

func (k kind) String() string {
	return [...]string{"a plain number", "a duration", "a timestamp without an offset", "a timestamp with an offset"}[k]
}

type precision uint8

const (
	exact    precision = iota
	denoised           // lost only the noise of binary floating point
	rounded
)

// A reading is the value of one cell.
type reading struct {
	fixed
	kind      kind
	precision precision
	offset    int32 // seconds east of Greenwich, for kindZoned
}

func (r reading) isDate() bool { return r.kind >= kindLocal }

var (
	errMissing = errors.New("has no value")
	errNotTime = errors.New("is not a number, a duration such as 1h30m, or a timestamp such as 2024-02-01 08:30")
	errMark    = errors.New("may have a decimal mark or a mark between thousands, and no number in the file settles it; " +
		"give --decimal point or --decimal comma")
)

// A conflict is a value that breaks the notation of the rest of the file. Skipping it would hide a misreading.
type conflict struct{ error }

// A notation is how one file writes numbers and dates. What the user has not
// said, it learns from the first value that can be read in one way only.
type notation struct {
	mark      byte   // the decimal mark, or 0
	usualMark byte   // taken as the decimal mark without further evidence, or 0
	order     string // of day and month, or ""
	zone      *time.Location

	sawShortYear bool
	repeatedTime time.Time // the first local time that the zone's clocks showed twice
}

func newNotation(s *settings) *notation {
	return &notation{mark: map[string]byte{"point": '.', "comma": ','}[s.Decimal], order: s.DateOrder, zone: s.zone}
}

// read takes a number, a duration or a timestamp. In a bare 1:30, lead is the unit of the 1.
func (n *notation) read(text string, lead unit) (reading, error) {
	r, err := n.number(text)
	if err == nil || !errors.Is(err, errNotNumber) {
		return r, err
	}
	if d, rest, ok := cutDate(yearBeforeClock(text)); ok && !strings.HasPrefix(rest, ":") {
		return n.timestamp(d, rest)
	}
	if r, err = parseDuration(text, lead); !errors.Is(err, errNotDuration) && !errors.Is(err, errNotNumber) {
		return r, err
	}
	if r, err = parseTimeOfDay(text); err == nil && r.kind == kindLocal && strings.ContainsAny(text, "mM") { // 8:30 PM
		r.kind = kindDuration
		return r, nil
	}
	return reading{}, errNotTime
}

func (n *notation) number(text string) (reading, error) {
	if whole, ok := wholeNumber(text); ok {
		return reading{fixed: fixed{whole: whole}}, nil
	}
	if n.mark == '.' { // the short way for decimals
		if r, err := parseDecimal(text); err == nil {
			return r, nil
		}
	}
	plain, err := n.plain(text)
	if err != nil {
		return reading{}, err
	}
	return parseDecimal(plain)
}

// plain rewrites a number as parseDecimal takes it.
func (n *notation) plain(text string) (string, error) {
	if isMissing(text) {
		return "", errMissing
	}
	if strings.IndexByte(text, ':') >= 0 {
		return "", errNotNumber
	}
	byPoint, byComma := plainNumber(text, '.'), plainNumber(text, ',')
	pointFits, commaFits := isNumber(byPoint), isNumber(byComma)
	switch {
	case !pointFits && !commaFits:
		return "", errNotNumber
	case byPoint == byComma:
		return byPoint, nil
	case n.mark != 0:
	case !commaFits:
		n.mark = '.'
	case !pointFits:
		n.mark = ','
	case n.usualMark != 0 && strings.IndexByte(text, n.usualMark) >= 0:
		n.mark = n.usualMark
	default:
		return "", errMark
	}
	if n.mark == '.' && pointFits {
		return byPoint, nil
	}
	if n.mark == ',' && commaFits {
		return byComma, nil
	}
	return "", conflict{fmt.Errorf("does not fit the decimal mark %q of the other numbers", n.mark)}
}

func isNumber(text string) bool {
	_, err := parseDecimal(text)
	return !errors.Is(err, errNotNumber)
}

// isMissing knows what spreadsheets, R, pandas, databases and Slurm write for no value.
func isMissing(text string) bool {
	if text != "" && text[0]-'0' <= 9 {
		return false
	}
	switch strings.ToLower(text) {
	case "", "-", "na", "n/a", "#n/a", "nan", "nat", "null", "none", `\n`, "unknown", "unlimited", "partition_limit", "invalid":
		return true
	}
	return false
}

func (n *notation) timestamp(d date, rest string) (reading, error) {
	r, err := parseTimeOfDay(rest)
	zoneName, isNamed := errors.AsType[zoneNameError](err)
	if errors.Is(err, errNotTimestamp) {
		err = errNotTime
	}
	if err != nil && (!isNamed || n.zone == nil) {
		return reading{}, err
	}
	midnight, err := n.midnight(d)
	if err != nil {
		return reading{}, err
	}
	n.sawShortYear = n.sawShortYear || d.shortYear
	r.whole += midnight - int64(r.offset)
	if r.kind == kindLocal && n.zone != nil {
		r.kind = kindZoned
		r.whole, err = n.inZone(time.Unix(r.whole, 0).UTC(), zoneName)
	}
	return r, err
}

// inZone returns the Unix time at which the zone's clocks show wall. The name, if any, must be one of the zone's own.
func (n *notation) inZone(wall time.Time, name zoneNameError) (int64, error) {
	if name != "" {
		there, err := time.ParseInLocation(time.DateTime+" MST", wall.Format(time.DateTime)+" "+string(name), n.zone)
		if err != nil || there.Location() != n.zone { // the library makes up a zone for a name that it does not find
			return 0, name
		}
		return there.Unix(), nil
	}
	there := time.Date(wall.Year(), wall.Month(), wall.Day(), wall.Hour(), wall.Minute(), wall.Second(), 0, n.zone)
	if n.repeatedTime.IsZero() && isShownTwice(there) {
		n.repeatedTime = there
	}
	return there.Unix(), nil
}

func isShownTwice(t time.Time) bool {
	return t.Add(time.Hour).Hour() == t.Hour() || t.Add(-time.Hour).Hour() == t.Hour()
}

func (n *notation) midnight(d date) (int64, error) {
	if d.order != "" && (d.order != dottedOrder || n.order == "") {
		return d.midnight(d.order)
	}
	if n.order == yearFirst && d.shortYear {
		return d.midnight(yearFirst)
	}
	byDay, dayErr := d.midnight(dayFirst)
	byMonth, monthErr := d.midnight(monthFirst)
	switch {
	case dayErr != nil && monthErr != nil:
		return 0, errNoSuchDate
	case byDay == byMonth && dayErr == nil && monthErr == nil:
		return byDay, nil
	case n.order != "":
	case dayErr != nil:
		n.order = monthFirst
	case monthErr != nil:
		n.order = dayFirst
	default:
		return 0, errDateOrder
	}
	if n.order == dayFirst && dayErr == nil {
		return byDay, nil
	}
	if n.order == monthFirst && monthErr == nil {
		return byMonth, nil
	}
	return 0, conflict{fmt.Errorf("does not fit the date order %s of the rest of the file", n.order)}
}
