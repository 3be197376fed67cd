package jobfile

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/sim"
)

// A schedule from another tool may name a row of identical jobs without saying which copy runs. Its slices are
// then dealt out so that the copies get a valid schedule if any dealing gives one, without preemption if any does.

// maxDealt bounds the slices that dealing may make, which can be as many as the copies times the slices given.
const maxDealt = sim.MaxJobs

// A dealer shares out the slices of one row. They all come with the first copy as their job.
type dealer struct {
	copies     int
	processing int64
	dealt      sim.Schedule // it appends to this
	turn       int          // the copy that is next to get an odd tick
}

func (d *dealer) deal(given sim.Schedule) {
	if slices.ContainsFunc(given, func(s sim.Slice) bool { return s.End <= s.Start }) { // for the checker to refuse
		d.dealt = append(d.dealt, given...)
	} else if !d.dealWhole(given) {
		d.dealEvenly(given)
	}
}

// dealWhole succeeds if the unbroken runs on the machines can be cut into just the copies.
func (d *dealer) dealWhole(given sim.Schedule) bool {
	slices.SortFunc(given, func(a, b sim.Slice) int {
		return cmp.Or(cmp.Compare(a.Machine, b.Machine), cmp.Compare(a.Start, b.Start))
	})
	var whole sim.Schedule
	for i := 0; i < len(given); {
		run := given[i]
		for i++; i < len(given) && given[i].Machine == run.Machine && given[i].Start == run.End; i++ {
			run.End = given[i].End
		}
		if length := run.End - run.Start; length%d.processing != 0 || length/d.processing > int64(d.copies-len(whole)) {
			return false
		}
		for start := run.Start; start < run.End; start += d.processing {
			whole = append(whole, sim.Slice{
				Job: run.Job + sim.JobID(len(whole)), Machine: run.Machine, Start: start, End: start + d.processing,
			})
		}
	}
	d.dealt = append(d.dealt, whole...)
	return true
}

// dealEvenly sweeps the spans in which the same slices run. It deals each span's ticks round the copies, so that
// in the end all have equally many; and none gets more than the span is long, unless more run than there are copies.
func (d *dealer) dealEvenly(given sim.Schedule) {
	slices.SortStableFunc(given, func(a, b sim.Slice) int { return cmp.Compare(a.Start, b.Start) })
	var running sim.Schedule
	for now := int64(0); len(given)+len(running) > 0 && len(d.dealt) <= maxDealt; {
		if len(running) == 0 {
			now = given[0].Start
		}
		for len(given) > 0 && given[0].Start == now {
			running, given = append(running, given[0]), given[1:]
		}
		end := slices.MinFunc(running, func(a, b sim.Slice) int { return cmp.Compare(a.End, b.End) }).End
		if len(given) > 0 {
			end = min(end, given[0].Start)
		}
		d.dealSpan(running, now, end)
		running, now = slices.DeleteFunc(running, func(s sim.Slice) bool { return s.End == end }), end
	}
}

// dealSpan wraps the copies' shares around the running machines, by McNaughton's rule.
func (d *dealer) dealSpan(running sim.Schedule, start, end int64) {
	first := running[0].Job
	if len(running) > d.copies { // for the checker to refuse
		for _, s := range running {
			d.dealt = append(d.dealt, sim.Slice{Job: first, Machine: s.Machine, Start: start, End: end})
		}
		return
	}
	each, odd := wide.Mul(int64(len(running)), end-start).DivMod(int64(d.copies))
	for i, at := 0, start; len(running) > 0; i++ {
		share := each
		if int64(i) < odd {
			share++
		}
		for share > 0 {
			piece := min(share, end-at)
			d.dealt = append(d.dealt, sim.Slice{
				Job: first + sim.JobID((d.turn+i)%d.copies), Machine: running[0].Machine, Start: at, End: at + piece,
			})
			if share, at = share-piece, at+piece; at == end {
				running, at = running[1:], start
			}
		}
	}
	d.turn = (d.turn + int(odd)) % d.copies
}
