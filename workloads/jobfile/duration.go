package jobfile

import (
	"errors"
	"math/big"
	"regexp"
	"strings"
	"unicode"

	"github.com/machmin/machmin/sim"
)

// A unit is a length of time in milliseconds; 0 where none is known.
type unit int64

const (
	millisecond unit = 1
	second           = 1000 * millisecond
	minute           = 60 * second
	hour             = 60 * minute
	day              = 24 * hour
)

func unitNamed(name string) unit {
	switch strings.ToLower(name) {
	case "ms", "msec", "millis", "millisecond", "milliseconds":
		return millisecond
	case "s", "sec", "secs", "second", "seconds":
		return second
	case "m", "min", "mins", "minute", "minutes":
		return minute
	case "h", "hr", "hrs", "hour", "hours":
		return hour
	case "d", "day", "days":
		return day
	case "w", "week", "weeks":
		return 7 * day
	}
	return 0
}

func (u unit) String() string {
	return map[unit]string{
		millisecond: "milliseconds", second: "seconds", minute: "minutes", hour: "hours", day: "days", 7 * day: "weeks",
	}[u]
}

// convert gives r, counted in one unit, in another.
func (r reading) convert(from, to unit) (reading, error) {
	if from == to {
		return r, nil
	}
	if factor := int64(from / to); from%to == 0 && !r.negative() && r.whole < 1<<30 {
		r.fixed = fixed{r.whole*factor + r.micro*factor/million, r.micro * factor % million}
		return r, nil
	}
	value, exact, err := roundUp(new(big.Rat).Mul(r.rat(), big.NewRat(int64(from), int64(to))))
	if r.fixed = value; !exact {
		r.precision = rounded
	}
	return r, err
}

var (
	errNotDuration = errors.New("is not a duration")
	errTwoParts    = errors.New("may be hours and minutes, or minutes and seconds; " +
		"write all three, as in 1:30:00, or give --time-unit h or --time-unit min")
)

// parseDuration reads 1h30m, "2 days 03:00:00", 1-02:03:04 or PT1H30M as seconds.
// In a bare 1:30, lead is the unit of the 1.
func parseDuration(text string, lead unit) (reading, error) {
	text, negative := cutSign(text)
	if strings.HasPrefix(text, "P") {
		text = spellISODuration(text)
	}
	if days, rest := cutDigits(text); days != "" && strings.HasPrefix(rest, "-") && strings.Contains(rest, ":") {
		text = days + "d" + rest[1:]
	}
	total, last := reading{kind: kindDuration}, unit(0)
	for text != "" || last == 0 {
		part, size, rest, err := cutDurationPart(text, lead)
		if err != nil {
			return reading{}, err
		}
		if last != 0 && size >= last {
			return reading{}, errNotDuration
		}
		total.fixed, total.precision = total.plus(part.fixed), max(total.precision, part.precision)
		if total.whole > sim.MaxTime {
			return reading{}, errPastLimit
		}
		text, last, lead = strings.TrimLeft(rest, ", "), size, hour
	}
	if negative {
		total.fixed = fixed{}.minus(total.fixed)
	}
	return total, nil
}

// cutDurationPart reads a number with its unit, or a clock reading that ends the text.
func cutDurationPart(text string, lead unit) (part reading, size unit, rest string, err error) {
	if _, after := cutDigits(text); strings.HasPrefix(after, ":") {
		part, err = parseClockDuration(text, lead)
		return part, hour, "", err
	}
	afterNumber := strings.TrimLeft(text, "0123456789.,")
	number, named := text[:len(text)-len(afterNumber)], strings.TrimLeft(afterNumber, " \u00a0")
	rest = strings.TrimLeftFunc(named, unicode.IsLetter)
	size = unitNamed(named[:len(named)-len(rest)])
	// "1,000 s" may be one second or a thousand.
	if _, decimals, _ := strings.Cut(number, ","); size == 0 || len(decimals) == 3 {
		return reading{}, 0, "", errNotDuration
	}
	if part, err = parseDecimal(strings.Replace(number, ",", ".", 1)); err == nil {
		part, err = part.convert(size, second)
	}
	return part, size, rest, err
}

func parseClockDuration(text string, lead unit) (reading, error) {
	first, rest, _ := strings.Cut(text, ":")
	middle, last, hasThree := strings.Cut(rest, ":")
	hours, minutes, seconds := first, middle, last
	switch {
	case hasThree:
	case lead == hour:
		seconds = "00"
	default:
		hours, minutes, seconds = "0", first, middle
	}
	h, okHours := wholeNumber(hours)
	m, okMinutes := wholeNumber(minutes)
	s, ok := parseSeconds(seconds)
	switch {
	case !okHours || !okMinutes || !ok || max(h, m) > 1<<40 || m > 59 && (hasThree || lead == hour):
		return reading{}, errNotDuration
	case !hasThree && lead != hour && lead != minute:
		return reading{}, errTwoParts
	}
	s.whole += 3600*h + 60*m
	return s, nil
}

// parseSeconds reads the seconds of a clock: one or two digits below 60, perhaps with decimals.
func parseSeconds(text string) (reading, bool) {
	whole, rest := cutDigits(text)
	var fraction string
	if rest != "" && (rest[0] == '.' || rest[0] == ',') {
		fraction, rest = cutDigits(rest[1:])
	}
	seconds, err := fromDigits(whole, fraction)
	return seconds, err == nil && rest == "" && (len(whole) == 1 || len(whole) == 2 && whole < "60")
}

// Years and months have no fixed length, so ISO 8601 durations with them are left out.
var isoDuration = regexp.MustCompile(`^P([\d.,]+W)?([\d.,]+D)?(T([\d.,]+H)?([\d.,]+M)?([\d.,]+S)?)?$`)

func spellISODuration(text string) string {
	if !isoDuration.MatchString(text) {
		return text
	}
	return strings.Replace(text[1:], "T", "", 1)
}
