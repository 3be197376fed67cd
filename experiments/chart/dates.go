package chart

import (
	"math"
	"slices"
	"strings"
	"time"
)

const day = 24 * 3600

// parseDate reads the clock on the wall from a timestamp, whatever its zone.
func parseDate(text string) (time.Time, bool) {
	if len(text) < len(time.DateTime) {
		return time.Time{}, false
	}
	date, err := time.Parse(time.DateTime, strings.Replace(text[:len(time.DateTime)], "T", " ", 1))
	return date, err == nil
}

func isDate(text string) bool {
	_, ok := parseDate(text)
	return ok
}

// ticksPerSecond finds out how fine the ticks are from their timestamps. It is 0 if they have none.
func ticksPerSecond(format func(int64) string, start int64) int64 {
	first, ok := parseDate(format(start))
	for second := int64(1); ok && second <= 1e6; second *= 10 {
		if later, _ := parseDate(format(start + 2*second)); later.Sub(first) == 2*time.Second {
			return second
		}
	}
	return 0
}

// roundDates lists the times at which the clock on the wall shows a multiple of step seconds.
func (s timeScale) roundDates(format func(int64) string, step, second int64) (times []int64) {
	past := func(tick int64) int64 {
		date, _ := parseDate(format(tick))
		return (date.Unix()%step + step) % step
	}
	start := (s.start() + second - 1) / second * second
	for tick := start + (step-past(start))%step*second; tick <= s.end(); tick += step * second {
		if step > 2*3600 { // summer time may have moved the clock
			tick -= ((past(tick)+step/2)%step - step/2) * second
		}
		if tick <= s.end() {
			times = append(times, tick)
		}
	}
	return times
}

// dateTicks lists at most about ten round dates.
func (s timeScale) dateTicks(format func(int64) string, second int64) (times []int64, step int64) {
	const minute, hour, month = 60, 3600, 30.4 * day
	least := float64(s.end()-s.start()) / float64(second) / 10
	for _, step := range []int64{
		1, 2, 5, 10, 15, 30, minute, 2 * minute, 5 * minute, 10 * minute, 15 * minute, 30 * minute,
		hour, 2 * hour, 3 * hour, 6 * hour, 12 * hour, day, 2 * day, 7 * day, 14 * day,
	} {
		if float64(step) >= least {
			return s.roundDates(format, step, second), step
		}
	}
	months := int(math.Ceil(least / month))
	if months > 4 {
		months = 6 * ((months + 5) / 6)
	}
	return slices.DeleteFunc(s.roundDates(format, day, second), func(tick int64) bool {
		date, _ := parseDate(format(tick))
		return date.Day() != 1 || (12*date.Year()+int(date.Month())-1)%months != 0
	}), day
}

// dateLabels gives the day alone, or the time with each new day and the zone beneath it.
func dateLabels(format func(int64) string, step int64) func(tick int64) []string {
	var lastDay string
	return func(tick int64) []string {
		text := format(tick)
		date, ok := parseDate(text)
		if !ok {
			return []string{text}
		}
		thisDay, clock := date.Format(time.DateOnly), date.Format("15:04")
		if step >= day {
			return []string{thisDay}
		}
		if step < 60 {
			clock = date.Format(time.TimeOnly)
		}
		if thisDay == lastDay {
			return []string{clock}
		}
		lines := []string{clock, thisDay}
		if zone := text[len(time.DateTime):]; lastDay == "" && zone != "" {
			lines[1] += " UTC" + strings.TrimPrefix(zone, "Z")
		}
		lastDay = thisDay
		return lines
	}
}
