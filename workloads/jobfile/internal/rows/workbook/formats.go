package workbook

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A kind is what a format says of a number. A date in a workbook is a number of days, and only its format tells it from others.
type kind string

const (
	plainNumber kind = ""
	date        kind = "date" // no time of day is shown
	toMinutes   kind = "h:mm" // a time is shown, perhaps with its date
	toSeconds   kind = "h:mm:ss"
	toFractions kind = "h:mm:ss.0"
	elapsed     kind = "[h]:mm" // hours may pass 24
	elapsedFine kind = "[h]:mm:ss.0"
	// Any other kind is a space and the unit that a plain number is shown with.
)

// builtInKind knows the formats that a workbook names only by number: ECMA-376, part 1, section 18.8.30.
func builtInKind(id int) kind {
	switch {
	case id == 18, id == 20, id == 22, id == 32, id == 34, id == 55, id == 75, id == 77:
		return toMinutes
	case id == 19, id == 21, id == 45, id == 33, id == 35, id == 56, id == 76, id == 78:
		return toSeconds
	case id == 47, id == 80:
		return toFractions
	case id == 46, id == 79:
		return elapsed
	case id >= 14 && id <= 17, id >= 27 && id <= 36, id >= 50 && id <= 58, id >= 71 && id <= 81:
		return date
	}
	return plainNumber
}

var (
	literals     = regexp.MustCompile(`"[^"]*"|[\\_*].`)
	elapsedPart  = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	otherBracket = regexp.MustCompile(`\[[^\]]*\]|general|standard`)
	trailingUnit = regexp.MustCompile(`^(?:[#0.,?]+|general) *(h|hrs?|hours?|std|mins?|minutes?|s|secs?|seconds?|d|days?)\.? *(;|$)`)
)

func kindOfCode(code string) kind {
	code = strings.ToLower(code)
	bare := literals.ReplaceAllString(code, "")
	isElapsed := elapsedPart.MatchString(bare)
	switch bare = otherBracket.ReplaceAllString(bare, ""); {
	case isElapsed && strings.Contains(bare, ".0"):
		return elapsedFine
	case isElapsed:
		return elapsed
	case strings.Contains(bare, "s.0"):
		return toFractions
	case strings.Contains(bare, "s"):
		return toSeconds
	case strings.Contains(bare, "h"):
		return toMinutes
	case strings.ContainsAny(bare, "ymd"):
		return date
	}
	if unit := trailingUnit.FindStringSubmatch(strings.NewReplacer(`"`, "", `\`, "").Replace(code)); unit != nil {
		return kind(" " + unit[1])
	}
	return plainNumber
}

// numberText writes a stored number as rows.Source asks.
func numberText(stored string, k kind, from1904 bool) string {
	value, err := strconv.ParseFloat(stored, 64)
	const lastDay = 2_958_465 // the end of the year 9999
	switch isPlain := k == plainNumber || k[0] == ' '; {
	case err != nil:
		return stored
	case isPlain && strings.Trim(stored, "0123456789") == "":
		return stored + string(k)
	case isPlain:
		// A spreadsheet shows 15 digits, and hides the noise of its arithmetic so. Larger numbers need more for their six decimals.
		if math.Abs(value) < 1e9 {
			value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', 14, 64), 64)
		}
		return strconv.FormatFloat(value, 'f', -1, 64) + string(k)
	case !(math.Abs(value) <= lastDay):
		return strconv.FormatFloat(value, 'f', -1, 64)
	case k == elapsed || k == elapsedFine || value < 1000: // a date before 1903 is more likely a length of a day or more, shown as h:mm
		return clockText(milliseconds(value, k))
	}
	return dateText(milliseconds(value, k), k, from1904)
}

// milliseconds rounds away the error of writing a time as days with few decimals, unless the format asks for fractions.
func milliseconds(days float64, k kind) int64 {
	exact := days * 86_400_000
	if second := 1000 * math.Round(exact/1000); k != toFractions && k != elapsedFine && math.Abs(exact-second) < 50 {
		return int64(second)
	}
	return int64(math.Round(exact))
}

func clockText(ms int64) string {
	if ms < 0 {
		return "-" + clockText(-ms)
	}
	return strconv.FormatInt(ms/3_600_000, 10) + time.UnixMilli(ms).UTC().Format(":04:05.999")
}

// dateText is as precise as the format, or as the value if that is finer.
func dateText(ms int64, k kind, from1904 bool) string {
	dayZero := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		dayZero = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	layout := "2006-01-02T15:04:05.999"
	if k == date && ms%86_400_000 == 0 {
		layout = time.DateOnly
	} else if (k == date || k == toMinutes) && ms%60_000 == 0 {
		layout = "2006-01-02T15:04"
	}
	return time.UnixMilli(dayZero.UnixMilli() + ms).UTC().Format(layout)
}
