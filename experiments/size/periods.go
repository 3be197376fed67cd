package size

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/machmin/machmin/sim"
)

// periods sort jobs by the month of their release, in the log's own zone. Up to twelve weeks
// they take ISO weeks instead, and up to two weeks days.
type periods struct {
	unit  string
	names []string // in order of time
	ofJob []int32  // its place among the names
}

// periodsOf gives nil if the jobs have no dates.
func periodsOf(jobs []sim.Job, dateOf func(tick int64) (time.Time, bool)) *periods {
	first, last := releaseSpan(jobs)
	from, hasFirst := dateOf(first)
	until, hasLast := dateOf(last)
	if len(jobs) == 0 || !hasFirst || !hasLast {
		return nil
	}
	p := &periods{unit: "day", ofJob: make([]int32, len(jobs))}
	if span := until.Sub(from); span > 12*week {
		p.unit = "month"
	} else if span > 2*week {
		p.unit = "week"
	}
	// A name is made once for each day, and not for each job.
	nameOfDay := map[int32]string{}
	for id, job := range jobs {
		date, _ := dateOf(job.Release)
		if p.ofJob[id] = int32(400*date.Year() + date.YearDay()); nameOfDay[p.ofJob[id]] == "" {
			nameOfDay[p.ofJob[id]] = p.name(date)
		}
	}
	p.names = slices.Compact(slices.Sorted(maps.Values(nameOfDay)))
	for id, day := range p.ofJob {
		place, _ := slices.BinarySearch(p.names, nameOfDay[day])
		p.ofJob[id] = int32(place)
	}
	return p
}

func (p *periods) name(date time.Time) string {
	switch p.unit {
	case "month":
		return date.Format("2006-01")
	case "week":
		year, number := date.ISOWeek()
		return fmt.Sprintf("%d-W%02d", year, number)
	}
	return date.Format(time.DateOnly)
}
