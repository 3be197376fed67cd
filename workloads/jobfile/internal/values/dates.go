package values

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"
)

// Dates that stand apart from their times of day, or are written as numbers.

const secondsADay = int64(Day / Second)

// IsSerialDate tells whether a plain number may be a spreadsheet's count of days, between the years 2000 and 2050.
func IsSerialDate(f Fixed) bool { return f.Whole >= 36526 && f.Whole < 54789 }

// SerialDate is the time that a spreadsheet shows for a count of days, to the second.
func SerialDate(f Fixed) time.Time {
	const daysTo1970 = 25569
	return time.Unix((f.Whole-daysTo1970)*secondsADay+(f.Micro*secondsADay+million/2)/million, 0).UTC()
}

func (n *Notation) fromSerial(days Reading) (Reading, error) {
	const daysTo10000 = 2958466
	if days.Negative() || days.Whole >= daysTo10000 {
		return Reading{}, errors.New("is not a spreadsheet's serial date")
	}
	return n.inZone(Reading{
		Fixed: Fixed{Whole: SerialDate(days.Fixed).Unix()}, Step: max(days.stepIn(Day), Second), form: form{Kind: KindLocal},
	}, "")
}

// CompactDate reads a date without marks, as 20240201 or 202402010830.
func CompactDate(digits string) (date time.Time, ok bool) {
	const layout = "20060102150405"
	if len(digits) != 8 && len(digits) != 12 && len(digits) != 14 {
		return time.Time{}, false
	}
	date, err := time.Parse(layout[:len(digits)], digits)
	return date, err == nil && date.Year() >= 1970 && date.Year() <= 2069
}

// withMarks writes a compact date with its marks, and leaves any other text as it is.
func withMarks(text, order string) string {
	if digits, rest := CutDigits(text); len(digits) == len("240201") {
		if _, isDate := CompactDate("20" + digits); strings.HasPrefix(rest, " ") || rest == "" && isDate && order == YearFirst {
			return digits[:2] + "/" + digits[2:4] + "/" + digits[4:] + rest
		}
	}
	date, ok := CompactDate(text)
	if !ok || order != YearFirst {
		return text
	}
	marks := len(text)/2 - 2 // one between each two parts
	return date.Format(time.DateTime[:len(text)+marks])
}

// ClockOf writes a time since midnight as a clock shows it, with the days that it runs over. It takes hours past 24,
// as in 27:30, and a plain number of the unit if there is one. Any other text is left as it is.
func ClockOf(text string, unit Unit) (clock string, days int) {
	hours, rest := CutDigits(text)
	if hour, _ := WholeNumber(hours); len(hours) == 2 && hour >= 24 && strings.HasPrefix(rest, ":") {
		return fmt.Sprintf("%02d%s", hour%24, rest), int(hour / 24)
	}
	if isHHMM := len(hours) == 4 && unit == Hour; unit == 0 || unit > Hour || isHHMM {
		return text, 0
	}
	count, err := ParseDecimal(strings.Replace(text, ",", ".", 1))
	seconds := math.Round(count.Float() * float64(unit) / float64(Second))
	if err != nil || seconds < 0 || seconds >= float64(mostDaysOver*secondsADay) {
		return text, 0
	}
	layout := time.TimeOnly
	if int64(seconds)%60 == 0 && unit >= Minute {
		layout = "15:04"
	}
	return time.Unix(int64(seconds), 0).UTC().Format(layout), int(int64(seconds) / secondsADay)
}

const mostDaysOver = 366

// CutDate splits a cell that starts with a date.
func CutDate(text string) (date, rest string, ok bool) {
	_, rest, ok = cutDate(text)
	if !ok || strings.HasPrefix(rest, ":") || len(rest) > len(text) {
		return "", "", false
	}
	return text[:len(text)-len(rest)], rest, true
}

// IsTimeOfDay tells whether a cell may be a clock's reading, such as 08:30 or 5 PM.
func IsTimeOfDay(text string) bool {
	if !strings.ContainsAny(text, ":mM") {
		return false
	}
	_, err := parseTimeOfDay(text)
	return err == nil
}

// Join makes one timestamp of a date and a time of day, in either order, or of a timestamp and its zone.
// If either is missing, so is the result.
func Join(first, second string) string {
	if IsMissing(first) || IsMissing(second) {
		return ""
	}
	if IsTimeOfDay(first) {
		first, second = second, first
	}
	if date, rest, ok := CutDate(first); ok && second[0]-'0' <= 9 {
		// Spreadsheets and databases write a date alone as its midnight.
		if at, err := parseTimeOfDay(rest); err == nil && !at.Positive() && at.Offset == 0 {
			first = date
		}
	} else if date, ok := CompactDate(first); ok && len(first) == 8 {
		first = date.Format(time.DateOnly)
	} else if days, ok := WholeNumber(first); ok && IsSerialDate(Fixed{Whole: days}) {
		first = SerialDate(Fixed{Whole: days}).Format(time.DateOnly)
	}
	return first + " " + second
}

// DaysAfter is the same time of day, so many days after a timestamp.
func (c *Clock) DaysAfter(at Fixed, days int) Fixed {
	return Fixed{time.Unix(at.Whole, 0).In(cmp.Or(c.Notation.Zone, time.UTC)).AddDate(0, 0, days).Unix(), at.Micro}
}
