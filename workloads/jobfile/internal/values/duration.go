package values

import (
	"errors"
	"math/big"
	"regexp"
	"strings"
	"unicode"

	"github.com/machmin/machmin/sim"
)

// A Unit is a length of time in nanoseconds; 0 where none is known.
type Unit int64

// The units that a file may count in.
const (
	Nanosecond  Unit = 1
	Microsecond      = 1000 * Nanosecond
	Millisecond      = 1000 * Microsecond
	Second           = 1000 * Millisecond
	Minute           = 60 * Second
	Hour             = 60 * Minute
	Day              = 24 * Hour
)

// UnitNamed is 0 for a word that names no unit.
func UnitNamed(name string) Unit {
	switch strings.ToLower(name) {
	case "ns", "nsec", "nanos", "nanosecond", "nanoseconds":
		return Nanosecond
	case "us", "µs", "μs", "usec", "usecs", "micros", "microsecond", "microseconds":
		return Microsecond
	case "ms", "msec", "millis", "millisecond", "milliseconds":
		return Millisecond
	case "s", "sec", "secs", "second", "seconds", "sekunden":
		return Second
	case "m", "min", "mins", "minute", "minutes", "minuten":
		return Minute
	case "h", "hr", "hrs", "hour", "hours", "std", "stunden":
		return Hour
	case "d", "day", "days":
		return Day
	case "w", "week", "weeks":
		return 7 * Day
	}
	return 0
}

func (u Unit) String() string {
	return map[Unit]string{
		Nanosecond: "nanoseconds", Microsecond: "microseconds", Millisecond: "milliseconds",
		Second: "seconds", Minute: "minutes", Hour: "hours", Day: "days", 7 * Day: "weeks",
	}[u]
}

// Symbol is the unit as --time-unit takes it.
func (u Unit) Symbol() string {
	return map[Unit]string{
		Nanosecond: "ns", Microsecond: "us", Millisecond: "ms", Second: "s", Minute: "min", Hour: "h", Day: "d", 7 * Day: "w",
	}[u]
}

// Convert gives r, counted in one unit, in another.
func (r Reading) Convert(from, to Unit) (Reading, error) {
	if from == to {
		return r, nil
	}
	if factor := int64(from / to); from%to == 0 && !r.Negative() && r.Whole < 1<<30 && factor < 1<<30 {
		r.Fixed = Fixed{r.Whole*factor + r.Micro*factor/million, r.Micro * factor % million}
		return r, nil
	}
	if divisor := int64(to / from); to%from == 0 && million%divisor == 0 && r.Micro == 0 && !r.Negative() {
		r.Fixed = Fixed{r.Whole / divisor, r.Whole % divisor * (million / divisor)}
		return r, nil
	}
	value, exact, err := RoundUp(new(big.Rat).Mul(r.Rat(), big.NewRat(int64(from), int64(to))))
	if r.Fixed = value; !exact {
		r.Precision = Rounded
	}
	return r, err
}

var (
	errNotDuration = errors.New("is not a duration")
	// ErrTwoParts is a doubt that only the user can settle.
	ErrTwoParts = errors.New("may be hours and minutes, or minutes and seconds; " +
		"write all three, as in 1:30:00, or give --time-unit h or --time-unit min")
)

// parseDuration reads 1h30m, "2 days 03:00:00", 1-02:03:04 or PT1H30M as seconds.
// In a bare 1:30, lead is the unit of the 1.
func parseDuration(text string, lead Unit) (Reading, error) {
	text, negative := cutSign(text)
	if strings.HasPrefix(text, "P") {
		text = spellISODuration(text)
	}
	if days, rest := CutDigits(text); days != "" && strings.HasPrefix(rest, "-") && strings.Contains(rest, ":") {
		text = days + "d" + rest[1:]
	}
	total, last := Reading{form: form{Kind: KindDuration}}, Unit(0)
	for text != "" || last == 0 {
		part, size, rest, err := cutDurationPart(text, lead)
		if err != nil {
			return Reading{}, err
		}
		if last != 0 && size >= last {
			return Reading{}, errNotDuration
		}
		total.Fixed, total.Precision = total.Plus(part.Fixed), max(total.Precision, part.Precision)
		total.Step = part.Step
		if total.Whole > sim.MaxTime {
			return Reading{}, ErrPastLimit
		}
		text, last, lead = strings.TrimLeft(rest, ", "), size, Hour
	}
	if negative {
		total.Fixed = Fixed{}.Minus(total.Fixed)
	}
	return total, nil
}

// cutDurationPart reads a number with its unit, or a clock reading that ends the text.
func cutDurationPart(text string, lead Unit) (part Reading, size Unit, rest string, err error) {
	if _, after := CutDigits(text); strings.HasPrefix(after, ":") {
		part, err = parseClockDuration(text, lead)
		return part, Hour, "", err
	}
	afterNumber := strings.TrimLeft(text, "0123456789.,")
	number, named := text[:len(text)-len(afterNumber)], strings.TrimLeft(afterNumber, " \u00a0")
	rest = strings.TrimLeftFunc(named, unicode.IsLetter)
	size = UnitNamed(named[:len(named)-len(rest)])
	// "1,000 s" may be one second or a thousand.
	if _, decimals, _ := strings.Cut(number, ","); size == 0 || len(decimals) == 3 {
		return Reading{}, 0, "", errNotDuration
	}
	if part, err = ParseDecimal(strings.Replace(number, ",", ".", 1)); err == nil {
		part.Step = part.stepIn(size)
		part, err = part.Convert(size, Second)
	}
	return part, size, rest, err
}

func parseClockDuration(text string, lead Unit) (Reading, error) {
	first, rest, _ := strings.Cut(text, ":")
	middle, last, hasThree := strings.Cut(rest, ":")
	hours, minutes, seconds := first, middle, last
	switch {
	case hasThree:
	case lead == Hour:
		seconds = "00"
	default:
		hours, minutes, seconds = "0", first, middle
	}
	h, okHours := WholeNumber(hours)
	m, okMinutes := WholeNumber(minutes)
	s, ok := parseSeconds(seconds)
	switch {
	case !okHours || !okMinutes || !ok || max(h, m) > 1<<40 || m > 59 && (hasThree || lead == Hour):
		return Reading{}, errNotDuration
	case !hasThree && lead != Hour && lead != Minute:
		return Reading{}, ErrTwoParts
	}
	if s.Whole, s.Step = s.Whole+3600*h+60*m, s.stepIn(Second); !hasThree && lead == Hour {
		s.Step = Minute
	}
	return s, nil
}

// parseSeconds reads the seconds of a clock: one or two digits below 60, perhaps with decimals.
func parseSeconds(text string) (Reading, bool) {
	whole, rest := CutDigits(text)
	var fraction string
	if rest != "" && (rest[0] == '.' || rest[0] == ',') {
		fraction, rest = CutDigits(rest[1:])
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

// HasTwoParts tells whether a length is written as 1:30 is.
func HasTwoParts(text string) bool {
	_, err := parseDuration(text, 0)
	return errors.Is(err, ErrTwoParts)
}
