package values

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// What a header says of the values below it.

// Words splits at punctuation and where a capital follows a small letter.
func Words(text string) []string {
	var spaced strings.Builder
	var previous rune
	for _, c := range text {
		if !unicode.IsLetter(c) && !unicode.IsDigit(c) {
			c = ' '
		} else if unicode.IsUpper(c) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(c))
		previous = c
	}
	return strings.Fields(spaced.String())
}

// WithoutUnit joins the words of a header, but for a unit or a layout at its end.
func WithoutUnit(name string) string {
	words := Words(name)
	if strings.Contains(name, ":") && clockLayout.MatchString(name) { // the first test spares most cells the second
		return strings.Join(Words(clockLayout.Split(name, 2)[0]), "")
	}
	if last := len(words) - 1; last > 0 && (UnitNamed(words[last]) != 0 || words[last] == "ticks") {
		words = words[:last]
	}
	return strings.Join(words, "")
}

var clockLayout = regexp.MustCompile(`(?i)\b(h+|hrs?|hours?|std|m+|mins?|minutes?)\]? ?: ?(m+|mins?|minutes?|s+|secs?|seconds?)\b( ?:)?`)

// LayoutUnit is the unit of the first part of a layout with two, such as hh:mm or min:s; else 0.
func LayoutUnit(text string) Unit {
	switch parts := clockLayout.FindStringSubmatch(text); {
	case parts == nil || parts[3] != "":
		return 0
	case strings.EqualFold(parts[1][:1], "m"):
		return Minute
	}
	return Hour
}

// HeaderUnit is the unit that a header names, as in "duration (min)", "duration (h:min)" or "hours charged"; else 0.
// A lone letter counts only in brackets or as s or h: "job_d" may well be a deadline.
func HeaderUnit(name string) Unit {
	words := Words(name)
	if len(words) == 0 || clockLayout.MatchString(name) {
		return LayoutUnit(name)
	}
	last := words[len(words)-1]
	if len(last) == 1 && (len(words) == 1 || last != "s" && last != "h" && !strings.ContainsAny(name, "([")) {
		return 0
	}
	if size := UnitNamed(last); size != 0 || !slices.Contains([]string{"seconds", "minutes", "hours", "days"}, words[0]) {
		return size
	}
	return UnitNamed(words[0])
}

var energyWord = regexp.MustCompile(`(?i)[kmg]wh|(^|[^a-z])wh($|[^a-z])|watt.?hours?|[eé]nerg(y|ie|ia|ía)|` +
	`^(consum(ption|o)|consommation|(strom)?verbrauch|verbruik|lademenge)$`)

// NamesEnergy tells whether a header, or a cell such as "18 kWh", speaks of energy and not of the time that it took.
func NamesEnergy(text string) bool {
	isTime := func(word string) bool { return word == "time" || word == "duration" }
	return energyWord.MatchString(text) && !slices.ContainsFunc(Words(text), isTime) &&
		(HeaderUnit(text) == 0 ||
			slices.ContainsFunc(Words(text), func(word string) bool { return strings.HasSuffix(word, "watt") || word == "kw" }))
}

// WithoutEnergy takes the unit off a cell such as "18 kWh".
func WithoutEnergy(cell string) string {
	if number := strings.TrimRight(cell, " kKMwWhH"); number != cell && NamesEnergy(cell) {
		return number
	}
	return cell
}

// UnitInLine is the unit in a cell of a line of units, such as "[s]" or "hh:mm"; else 0.
func UnitInLine(cell string) Unit {
	return cmp.Or(LayoutUnit(cell), UnitNamed(strings.Trim(cell, "()[]")))
}
