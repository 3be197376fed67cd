package size

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/internal/memory"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile"
)

const (
	day  = 24 * time.Hour
	week = 7 * day
)

// A Demand is the jobs to be served: those of a log, and any that growth adds after them.
type Demand struct {
	Instance *experiments.Instance
	// Growth says in a sentence how jobs were added. It is "" for a log as it is.
	Growth string

	log     *jobfile.WholeJobs
	tick    time.Duration
	periods *periods // nil without dates
}

// DemandOf is the log as it is.
func DemandOf(log *jobfile.WholeJobs) *Demand {
	tick, _ := log.Tick()
	return &Demand{Instance: experiments.WholeInstanceOf(log), log: log, tick: tick, periods: periodsOf(log.Jobs, log.Time)}
}

// ParseGrowth reads a share of further jobs: "20%", "20" and "0.2" are the same. It refuses a
// bare number from 1 to under 5, since "1.2" may be a factor, and "2" may mean twice as many.
func ParseGrowth(text string) (spec.Ratio, error) {
	number, isPercent := strings.CutSuffix(strings.TrimPrefix(strings.TrimSpace(text), "+"), "%")
	if number = strings.TrimSpace(number); strings.HasPrefix(number, "0,") { // any other comma may be that of a list
		number = "0." + number[2:]
	}
	growth, err := spec.ParseRatio(number)
	num, den := growth.Fraction()
	switch {
	case err != nil || den > 1e15:
		return spec.Ratio{}, errors.New("expected one share of further jobs that is not negative, such as 20% or 0.2")
	case isPercent || growth.Cmp(spec.NewRatio(5, 1)) >= 0:
		return spec.NewRatio(num, 100*den), nil
	case num >= den:
		return spec.Ratio{}, errors.New("that may be a factor, so give the further jobs in percent: " +
			"20% for 1.2 times as many, or 100% for twice as many")
	}
	return growth, nil
}

// Grown is the log with that share more jobs, to the nearest whole number. They are copies of its own, and none is copied twice
// before all have been once. A copy keeps its width, lengths and window, and moves to a random other week, or a shorter step,
// between the first release and the last. With the same seed, a larger growth has all the jobs of a smaller one.
func (d *Demand) Grown(growth spec.Ratio, seed uint64) (*Demand, error) {
	log, own := d.log, len(d.log.Jobs)
	if own == 0 || growth.Cmp(spec.Ratio{}) == 0 {
		return d, nil
	}
	if growth.Cmp(spec.NewRatio(int64(sim.MaxJobs-own), int64(own))) > 0 {
		return nil, fmt.Errorf("%s more than %s is %w", Percent(growth), prose.Count(own, "job"), jobfile.ErrTooManyJobs)
	}
	added := int(growth.Floor(2*int64(own))+1) / 2
	if err := memory.Check("that growth", memory.Simulating.On(own+added)); err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(seed, 0))
	names := copyNames{log, random.Perm(own)}
	jobs := sim.WholeJobs{Jobs: slices.Clip(log.Jobs), Widths: slices.Clip(log.Widths), Requested: slices.Clip(log.Requested)}
	first, last := releaseSpan(log.Jobs)
	step, moved := stepWithin(log, last-first)
	for i := range added {
		id := names.originals[i%own]
		job := log.Jobs[id]
		shift := step * otherThanZero(random, (first-job.Release)/step, (last-job.Release)/step)
		job.Release, job.Deadline = job.Release+shift, job.Deadline+shift
		jobs.Jobs, jobs.Widths = append(jobs.Jobs, job), append(jobs.Widths, log.Widths[id])
		if log.Requested != nil {
			jobs.Requested = append(jobs.Requested, log.Requested[id])
		}
	}
	grown := *d
	grown.Instance, grown.periods = experiments.NewWholeInstance(jobs, d.tick, names), periodsOf(jobs.Jobs, log.Time)
	grown.Growth = fmt.Sprintf("Growth of %s adds %s to the log's %d", Percent(growth), prose.Count(added, "job"), own) +
		prose.If(added > 0, fmt.Sprintf(": copies of its own, drawn with seed %d and %s", seed, moved))
	return &grown, nil
}

// stepWithin chooses the longest step that fits twice into the span, since every job can then move.
func stepWithin(log *jobfile.WholeJobs, span int64) (ticks int64, moved string) {
	if span == 0 {
		return 1, "released with them"
	}
	tick, isKnown := log.Tick()
	for i, step := range []time.Duration{week, day, time.Hour, time.Minute} {
		if isKnown && step%tick == 0 && int64(step/tick) <= span/2 {
			return int64(step / tick), "moved by whole " + []string{"weeks", "days", "hours", "minutes"}[i] + " within its span"
		}
	}
	return 1, "moved to other times within its span"
}

// otherThanZero draws from low ≤ 0 to high ≥ 0, and gives 0 only if there is no other number.
func otherThanZero(random *rand.Rand, low, high int64) int64 {
	if low == high {
		return 0
	}
	drawn := low + random.Int64N(high-low)
	if drawn >= 0 {
		drawn++
	}
	return drawn
}

func releaseSpan(jobs []sim.Job) (first, last int64) {
	first = sim.MaxTime
	for _, job := range jobs {
		first, last = min(first, job.Release), max(last, job.Release)
	}
	return first, last
}

// copyNames are the log's terms, which also name the copies.
type copyNames struct {
	*jobfile.WholeJobs
	originals []int // of the copies, in turn
}

func (n copyNames) ID(job sim.JobID) string {
	if own := len(n.Jobs); int(job) >= own {
		return "a copy of " + n.File.ID(sim.JobID(n.originals[int(job)%own]))
	}
	return n.File.ID(job)
}
