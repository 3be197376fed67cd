package size

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"
	"time"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

// A Tally counts some jobs, and those of them that are on time.
type Tally struct{ Jobs, OnTime int }

// Share is that of the jobs on time, from 0 to 1.
func (t Tally) Share() float64 { return float64(t.OnTime) / float64(t.Jobs) }

// Compare orders tallies by their shares, exactly.
func (t Tally) Compare(other Tally) int {
	return cmp.Compare(int64(t.OnTime)*int64(other.Jobs), int64(other.OnTime)*int64(t.Jobs))
}

// A Group is the jobs of one class of widths, or those released in one period.
type Group struct {
	Tally
	UpTo   int    // a power of two: the jobs are wider than half of it
	Period string // 1996-10, 1996-W41 or 1996-10-07
}

// A Service says how long jobs waited, and which of them. Groups without jobs are left out.
type Service struct {
	Tally
	// WaitP95 is the least wait that 95% of the jobs do not pass. Both are in seconds.
	MeanWait, WaitP95 float64
	ByWidth, ByPeriod []Group
}

// PeriodUnit is "month", "week" or "day", or "" for a log without dates.
func (d *Demand) PeriodUnit() string {
	if d.periods == nil {
		return ""
	}
	return d.periods.unit
}

// Service sums up an answer that On or Find gave for the demand's Instance.
func (d *Demand) Service(answer Answer) Service {
	return d.sumUp(answer.outcome)
}

// Record is what really happened to the jobs whose starts the log has. It has no jobs for a demand that has grown.
func (d *Demand) Record() Service {
	if !d.hasRecord() {
		return Service{}
	}
	// Those deadlines are the real ends, even where a rounded start and length pass one.
	isObserved := strings.EqualFold(strings.TrimSpace(d.log.Account().DeadlineRule), "observed")
	return d.sumUp(func(id int, job sim.Job) (float64, bool) {
		wait := d.log.ObservedWaits[id]
		return wait, isObserved || wait <= float64(job.Laxity())
	})
}

// LikeRecord is Service for just the jobs of the Record, if there is one. The others still took their machines.
func (d *Demand) LikeRecord(answer Answer) Service {
	if !d.hasRecord() {
		return d.Service(answer)
	}
	return d.sumUp(func(id int, job sim.Job) (float64, bool) {
		if d.log.ObservedWaits[id] < 0 {
			return -1, false
		}
		return answer.outcome(id, job)
	})
}

// hasRecord is false too where one column gives both the releases and the starts, since that says nothing of waits.
func (d *Demand) hasRecord() bool {
	columns := d.log.Account().Columns
	isRelease := func(header string) bool {
		return slices.ContainsFunc(columns, func(c jobfile.ColumnUse) bool { return c.Role == "release" && c.Header == header })
	}
	return d.Growth == "" && slices.ContainsFunc(d.log.ObservedWaits, func(wait float64) bool { return wait >= 0 }) &&
		!slices.ContainsFunc(columns, func(c jobfile.ColumnUse) bool { return c.Role == "start" && isRelease(c.Header) })
}

// sumUp takes each job's wait in ticks, and leaves out those with a negative one.
func (d *Demand) sumUp(outcome func(id int, job sim.Job) (wait float64, isOnTime bool)) (s Service) {
	jobs := d.Instance.Whole()
	for class := range bits.Len64(sim.MaxMachines) {
		s.ByWidth = append(s.ByWidth, Group{UpTo: 1 << class})
	}
	if d.periods != nil {
		for _, name := range d.periods.names {
			s.ByPeriod = append(s.ByPeriod, Group{Period: name})
		}
	}
	waits, total := make([]float64, 0, len(jobs.Jobs)), 0.0
	for id, job := range jobs.Jobs {
		wait, isOnTime := outcome(id, job)
		if wait < 0 {
			continue
		}
		waits, total = append(waits, wait), total+wait
		s.add(isOnTime)
		s.ByWidth[bits.Len(uint(jobs.Width(sim.JobID(id))-1))].add(isOnTime)
		if d.periods != nil {
			s.ByPeriod[d.periods.ofJob[id]].add(isOnTime)
		}
	}
	if s.Jobs == 0 {
		return Service{}
	}
	slices.Sort(waits)
	seconds := func(ticks float64) float64 { return ticks * float64(d.tick) / float64(time.Second) }
	s.MeanWait, s.WaitP95 = seconds(total/float64(s.Jobs)), seconds(waits[(95*s.Jobs+99)/100-1])
	isEmpty := func(g Group) bool { return g.Jobs == 0 }
	s.ByWidth, s.ByPeriod = slices.DeleteFunc(s.ByWidth, isEmpty), slices.DeleteFunc(s.ByPeriod, isEmpty)
	return s
}

func (t *Tally) add(isOnTime bool) {
	if t.Jobs++; isOnTime {
		t.OnTime++
	}
}

// FewJobs is the size below which one job moves a group's share by over 5 points.
const FewJobs = 20

// Worst is the group with the least share on time, and of equal ones the largest. It passes over those
// with under FewJobs and under five late ones, unless all the others fare better than the jobs as a whole.
func (s Service) Worst(groups []Group) Group {
	telling := slices.DeleteFunc(slices.Clone(groups), func(g Group) bool {
		return g.Jobs < FewJobs && g.Jobs-g.OnTime < 5 || g.Compare(s.Tally) > 0
	})
	if len(telling) > 0 {
		groups = telling
	}
	return slices.MinFunc(groups, func(a, b Group) int { return cmp.Or(a.Compare(b.Tally), cmp.Compare(b.Jobs, a.Jobs)) })
}
