package values

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
)

// The orders of a date's fields.
const (
	DayFirst   = "dmy"
	MonthFirst = "mdy"
	YearFirst  = "ymd"
)

var (
	errNotTimestamp = errors.New("is not a timestamp")
	errNoSuchDate   = errors.New("is not a date of the calendar")
	// ErrDateOrder is a doubt that a later date may settle.
	ErrDateOrder = errors.New("may have the day or the month first, and no date in the file settles it; " +
		"give --date-order dmy or --date-order mdy")
)

// A date is three fields as they were written. Its order is "" when they do not show it.
type date struct {
	fields    [3]int
	Order     string
	shortYear bool
}

// cutDate reads 2024-02-01, 20240201T…, 1/2/24, 01.02.2024, 1-Feb-2024 or "Thu, February 1st, 2024".
func cutDate(text string) (d date, rest string, ok bool) {
	if digits, after := CutDigits(text); len(digits) == 8 && strings.HasPrefix(after, "T") {
		text = digits[:4] + "-" + digits[4:6] + "-" + digits[6:] + after
	}
	var widths [3]int
	monthAt, dotted := -1, false
	rest = skipWeekday(text)
	for i := range d.fields {
		if i > 0 {
			trimmed := strings.TrimLeft(rest, "-/., ")
			if trimmed == rest {
				return date{}, "", false
			}
			dotted, rest = rest[0] == '.', trimmed
		}
		if d.fields[i], widths[i], rest = cutDateField(rest); widths[i] < 0 || widths[i] == 0 && monthAt >= 0 {
			return date{}, "", false
		} else if widths[i] == 0 {
			monthAt = i
		}
	}
	d.shortYear = widths[0] != 4 && widths[2] != 4
	switch {
	case monthAt == 2 || widths[1] == 4 || widths[0] == 4 && widths[2] == 4 || d.shortYear && widths[2] != 2:
		return date{}, "", false
	case widths[0] == 4:
		d.Order = YearFirst
	case monthAt == 0:
		d.Order = MonthFirst
	case monthAt == 1:
		d.Order = DayFirst
	case dotted:
		d.Order = dottedOrder
	}
	return d, rest, true
}

// yearBeforeClock rewrites what date(1) prints, "Thu Feb 1 08:05:00 UTC 2024", as cutDate takes it.
func yearBeforeClock(text string) string {
	if text[0]-'0' <= 9 {
		return text
	}
	words := strings.Fields(skipWeekday(text))
	last := len(words) - 1
	if last < 3 {
		return text
	}
	if _, isYear := WholeNumber(words[last]); !isYear || !strings.Contains(words[2], ":") {
		return text
	}
	return strings.Join(slices.Insert(words[:last], 2, words[last]), " ")
}

// dottedOrder is day first unless the user says otherwise: no country writes 02.01.2024 for February.
const dottedOrder = "d.m.y"

// cutDateField reads a number of 1, 2 or 4 digits, or a month's name, whose width is 0. A width of −1 is a failure.
func cutDateField(text string) (value, width int, rest string) {
	digits, rest := CutDigits(text)
	if n, ok := WholeNumber(digits); ok && len(digits) <= 4 && len(digits) != 3 {
		switch rest[:min(len(rest), 2)] {
		case "st", "nd", "rd", "th":
			rest = rest[2:]
		}
		return int(n), len(digits), rest
	}
	word, rest := CutWord(text)
	for month := time.January; month <= time.December; month++ {
		if abbreviates(word, month.String()) {
			return int(month), 0, rest
		}
	}
	return 0, -1, ""
}

// CutWord splits text after its leading letters.
func CutWord(text string) (word, rest string) {
	if text == "" || text[0] < 'A' {
		return "", text
	}
	rest = strings.TrimLeftFunc(text, unicode.IsLetter)
	return text[:len(text)-len(rest)], rest
}

func abbreviates(word, name string) bool {
	return len(word) >= 3 && len(word) <= len(name) && strings.EqualFold(word, name[:len(word)])
}

func skipWeekday(text string) string {
	word, rest := CutWord(text)
	for weekday := time.Sunday; word != "" && weekday <= time.Saturday; weekday++ {
		if abbreviates(word, weekday.String()) {
			return strings.TrimLeft(rest, "., ")
		}
	}
	return text
}

// midnight returns the date's start in seconds from 1970, on a clock without an offset.
func (d date) midnight(order string) (int64, error) {
	year, month, dayOfMonth := d.fields[0], d.fields[1], d.fields[2]
	switch order {
	case DayFirst, dottedOrder:
		year, dayOfMonth = dayOfMonth, year
	case MonthFirst:
		month, dayOfMonth, year = year, month, dayOfMonth
	}
	if d.shortYear {
		year = 1970 + (year+30)%100
	}
	start := time.Date(year, time.Month(month), dayOfMonth, 0, 0, 0, 0, time.UTC)
	if month < 1 || month > 12 || start.Day() != dayOfMonth {
		return 0, errNoSuchDate
	}
	return start.Unix(), nil
}

// parseTimeOfDay reads what follows a date: nothing, or "8:05", "T08:05:09.5+01:00" or "8:05 PM UTC".
// The reading's value is the time from midnight, not yet corrected by the offset.
func parseTimeOfDay(text string) (Reading, error) {
	if text == "" {
		return Reading{Step: Day, form: form{Kind: KindLocal}}, nil
	}
	if r, ok := parseISOClock(text); ok {
		return r, nil
	}
	text = strings.TrimPrefix(strings.TrimLeft(text, "Tt_, \u00a0"), "at ")
	rest := strings.TrimLeft(text, "0123456789:.,")
	clock := text[:len(text)-len(rest)]
	half, rest := cutHalfOfDay(strings.TrimLeft(rest, " \u00a0\u202f"))
	r, ok := parseClock(clock, half)
	if !ok {
		return Reading{}, errNotTimestamp
	}
	if r.Kind = KindLocal; rest == "" {
		return r, nil
	}
	if r.Offset, ok = parseOffset(rest); !ok {
		return r, zoneNameError(rest)
	}
	r.Kind = KindZoned
	return r, nil
}

// parseISOClock is the short way for T08:05:09, with a space for the T or a Z at the end.
func parseISOClock(text string) (r Reading, ok bool) {
	r.Kind, r.Step = KindLocal, Second
	if len(text) == len("T08:05:09Z") && text[9] == 'Z' {
		text, r.Kind = text[:9], KindZoned
	}
	if len(text) != len("T08:05:09") || text[0] != 'T' && text[0] != ' ' || text[3] != ':' || text[6] != ':' {
		return Reading{}, false
	}
	h, okHours := WholeNumber(text[1:3])
	m, okMinutes := WholeNumber(text[4:6])
	s, okSeconds := WholeNumber(text[7:])
	r.Whole = 3600*h + 60*m + s
	return r, okHours && okMinutes && okSeconds && h < 24 && m < 60 && s < 60
}

// A zoneNameError is what follows a valid time of day and is no offset. It comes with that time.
type zoneNameError string

func (e zoneNameError) Error() string {
	return fmt.Sprintf("ends in %s, which is no offset such as Z or -07:00; a name such as CET needs the --timezone that uses it",
		fault.Quote(string(e)))
}

// cutHalfOfDay returns 'a' or 'p' for a leading AM or PM, else 0.
func cutHalfOfDay(text string) (half byte, rest string) {
	if text == "" || text[0]|' ' != 'a' && text[0]|' ' != 'p' {
		return 0, text
	}
	for _, name := range [...]string{"am", "pm", "a.m.", "p.m."} {
		if len(text) >= len(name) && strings.EqualFold(text[:len(name)], name) {
			return name[0], strings.TrimLeft(text[len(name):], " ")
		}
	}
	return 0, text
}

func parseClock(clock string, half byte) (Reading, bool) {
	switch digits, rest := CutDigits(clock); {
	case len(digits) == 4 && rest == "":
		clock = digits[:2] + ":" + digits[2:]
	case len(digits) == 6:
		clock = digits[:2] + ":" + digits[2:4] + ":" + digits[4:] + rest
	case rest == "" && half != 0:
		clock += ":00"
	case !strings.Contains(clock, ":") && len(rest) >= 3: // 8.05.09, as in Finland
		clock = strings.Replace(clock, ".", ":", 2)
	}
	r, err := parseClockDuration(clock, Hour)
	const noon = 12 * 3600
	if err != nil || r.After(Fixed{Whole: 2 * noon}) || half != 0 && r.Whole >= noon+3600 {
		return Reading{}, false
	}
	if half != 0 {
		r.Whole %= noon
	}
	if half == 'p' {
		r.Whole += noon
	}
	return r, true
}

// parseOffset reads Z, UTC, +01, -0700 or GMT+05:30 as seconds east of Greenwich.
// Names such as CST and IST are left out, because each stands for several zones.
func parseOffset(text string) (int32, bool) {
	name, text := CutWord(text)
	if name != "" && !strings.EqualFold(name, "Z") && name != "UTC" && name != "GMT" {
		return 0, false
	}
	if text == "" {
		return 0, true
	}
	text, zone, _ := strings.Cut(text, " ") // a zone's name after the offset adds nothing
	unsigned, west := cutSign(text)
	hours, minutes, hasColon := strings.Cut(unsigned, ":")
	if !hasColon {
		hours, minutes = unsigned[:min(len(unsigned), 2)], unsigned[min(len(unsigned), 2):]
	}
	h, okHours := WholeNumber(hours)
	m, okMinutes := WholeNumber(minutes)
	if unsigned == text || strings.ContainsAny(zone, " :") || !okHours || h > 18 ||
		minutes != "" && (!okMinutes || len(minutes) != 2 || m > 59) {
		return 0, false
	}
	if west {
		return int32(-3600*h - 60*m), true
	}
	return int32(3600*h + 60*m), true
}
