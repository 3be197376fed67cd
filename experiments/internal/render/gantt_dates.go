package render

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/machmin/machmin/sim"
)

const day = 24 * 3600

// A calendar is a span of ticks that have dates.
type calendar struct {
	date       func(tick int64) time.Time
	second     int64 // in ticks
	start, end int64
}

// newCalendar fails if the ticks have no dates, do not divide a second, or span less than three seconds.
func newCalendar(date func(int64) (time.Time, bool), start, end, parts int64) (c calendar, ok bool) {
	if date == nil {
		return c, false
	}
	first, firstOK := date(start)
	next, _ := date(start + parts)
	_, lastOK := date(end)
	tick := next.Sub(first)
	if !firstOK || !lastOK || tick <= 0 || time.Second%tick != 0 || parts > sim.MaxTime/int64(time.Second) {
		return c, false
	}
	c = calendar{func(tick int64) time.Time { at, _ := date(tick); return at }, parts * int64(time.Second/tick), start, end}
	return c, end-start >= 3*c.second
}

// multiples lists the ticks at which the local time is a multiple of step seconds.
func (c calendar) multiples(step int64) (ticks []int64) {
	past := func(tick int64) int64 {
		_, offset := c.date(tick).Zone()
		return ((c.date(tick).Unix()+int64(offset))%step + step) % step
	}
	start := (c.start + c.second - 1) / c.second * c.second
	for tick := start + (step-past(start))%step*c.second; tick <= c.end; tick += step * c.second {
		if step > 2*3600 { // summer time may have moved the clock
			tick -= ((past(tick)+step/2)%step - step/2) * c.second
		}
		if tick <= c.end {
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

// roundTimes lists at most about ten round dates, and gives their step in seconds.
func (c calendar) roundTimes() (ticks []int64, step int64) {
	const minute, hour, month = 60, 3600, 30.4 * day
	least := float64(c.end-c.start) / float64(c.second) / 10
	for _, step := range []int64{
		1, 2, 5, 10, 15, 30, minute, 2 * minute, 5 * minute, 10 * minute, 15 * minute, 30 * minute,
		hour, 2 * hour, 3 * hour, 6 * hour, 12 * hour, day, 2 * day, 7 * day, 14 * day,
	} {
		if float64(step) >= least {
			return c.multiples(step), step
		}
	}
	months := int(math.Ceil(least / month))
	if months > 4 {
		months = 6 * ((months + 5) / 6)
	}
	return slices.DeleteFunc(c.multiples(day), func(tick int64) bool {
		date := c.date(tick)
		return date.Day() != 1 || (12*date.Year()+int(date.Month())-1)%months != 0
	}), day
}

// labels labels ticks in rising order. Steps of a day or more show the date. Shorter ones show the time,
// with the date beneath it whenever the day changes. The first date has the zone.
func (c calendar) labels(step int64) func(tick int64) []string {
	var lastDay string
	return func(tick int64) []string {
		date := c.date(tick)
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
		if name, offset := date.Zone(); lastDay == "" && (name != "" || offset != 0) {
			lines[1] += " UTC" + strings.TrimPrefix(date.Format("Z07:00"), "Z")
		}
		lastDay = thisDay
		return lines
	}
}
