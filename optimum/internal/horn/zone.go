package horn

import "github.com/machmin/machmin/sim"

// A zone is a set of disjoint intervals. Its own clock runs only inside them.
type zone struct {
	starts []int64
	clocks []int64 // the clock at each start, and at the last end
}

func newZone(intervals []sim.Interval) zone {
	times := make([]int64, 2*len(intervals)+1)
	z := zone{times[:len(intervals)], times[len(intervals):]}
	for i, interval := range intervals {
		z.starts[i], z.clocks[i+1] = interval.Start, z.clocks[i]+interval.End-interval.Start
	}
	return z
}

// clock reads the zone's clock at time t, by which that many intervals have started.
func (z zone) clock(t int64, started int) int64 {
	if started == 0 {
		return 0
	}
	return min(z.clocks[started], z.clocks[started-1]+t-z.starts[started-1])
}

// contract returns the work that the groups force into the zone, as jobs on its
// clock with their old laxities. Every set of intervals within the zone has the
// same forced load in both instances.
func (z zone) contract(groups []group) []group {
	forced := make([]group, 0, min(len(groups), 64))
	started := 0
	for i := range groups {
		g := &groups[i]
		started = countUpTo(z.starts, g.Release, started)
		release, deadline := z.clock(g.Release, started), z.clock(g.Deadline, countUpTo(z.starts, g.Deadline, started))
		if work := deadline - release - g.Laxity(); work > 0 {
			forced = append(forced, group{sim.Job{Release: release, Processing: work, Deadline: deadline}, g.copies})
		}
	}
	return normalize(forced)
}

// expand turns intervals on the zone's clock into real ones.
func (z zone) expand(intervals []sim.Interval) (expanded []sim.Interval) {
	i := 0
	for _, interval := range intervals {
		for at := interval.Start; at < interval.End; at = z.clocks[i+1] {
			i = countUpTo(z.clocks, at, i) - 1
			shift := z.starts[i] - z.clocks[i]
			expanded = appendInterval(expanded, at+shift, min(interval.End, z.clocks[i+1])+shift)
		}
	}
	return expanded
}

// appendInterval adds a later interval, joined to the last if they touch.
func appendInterval(intervals []sim.Interval, start, end int64) []sim.Interval {
	if last := len(intervals) - 1; last >= 0 && intervals[last].End == start {
		intervals[last].End = end
		return intervals
	}
	return append(intervals, sim.Interval{Start: start, End: end})
}
