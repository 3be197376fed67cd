package chart

import (
	"math"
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

// ticksPerSecond finds out how fine the ticks are from their timestamps. It is 0 if they have none.
func ticksPerSecond(format func(int64) string, start int64) int64 {
	first, isDate := parseDate(format(start))
	for second := int64(1); isDate && second <= 1e6; second *= 10 {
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

// dateStep is the least round number of seconds that reaches least.
func dateStep(least float64) int64 {
	for _, step := range []int64{1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, day, 2 * day, 7 * day, 14 * day} {
		if float64(step) >= least {
			return step
		}
	}
	return int64(math.Ceil(least/(28*day))) * 28 * day
}

// dateLabels gives the day alone, or the time with each new day and the zone beneath it.
func dateLabels(format func(int64) string, step int64) func(tick int64) []string {
	var lastDay string
	return func(tick int64) []string {
		text := format(tick)
		date, isDate := parseDate(text)
		if !isDate {
			return []string{text}
		}
		thisDay, clock := date.Format(time.DateOnly), date.Format("15:04")
		if step >= day {
			return []string{thisDay}
		}
		if step < 60 {
			clock = date.Format(time.TimeOnly)
		}
		if lastDay == "" {
			clock += text[len(time.DateTime):]
		}
		if thisDay == lastDay {
			return []string{clock}
		}
		lastDay = thisDay
		return []string{clock, thisDay}
	}
}
