package evidence

import (
	"cmp"
	"math"
	"slices"

	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// A reading gets points for each column whose name suits its role, and for what the rows confirm.
// The file cannot tell two apart that lie less than a point apart.

type weight struct {
	hint   hint
	points float64
}

// weights has the points of a name in each role. The first that applies counts.
func weights(role record.Role) []weight {
	return [record.Roles][]weight{
		release:  {{due, -4}, {departed, 0}, {ended, -3}, {submitted, 4}, {created, 3}, {started, 2}},
		start:    {{closing, -3}, {started, 3.5}, {submitted, 1.5}, {created, -1}},
		end:      {{due, -4}, {departed, 3}, {ended, 2}, {opening, -3}},
		deadline: {{due, 4}, {departed, 3}, {ended, 2}, {opening, -4}},
		length:   {{energy, 3}, {waited, -5}, {processors, -1}, {work, 5}, {stay, 0}, {duration, 2}, {opening | closing, -3}},
		wait:     {{waited, 2}},
	}[role]
}

func points(role record.Role, c *column) (sum float64) {
	if c == nil {
		return 0
	}
	if at := slices.IndexFunc(weights(role), func(w weight) bool { return c.is(w.hint) }); at >= 0 {
		sum = weights(role)[at].points
	} else if c.holds == numbers && (role == end || role == length && c.Unit == 0 && !c.is(timely)) {
		sum = -1
	}
	if c.is(aside) || c.is(planned) && (role != release || !c.is(created)) {
		sum -= 2
	}
	return sum
}

func (r *reading) scoreNames() float64 {
	first, from, last := r.of[release], r.of[start], r.of[deadline]
	sum := points(release, first) + points(length, r.of[length]) + points(end, r.of[end]) + points(wait, r.of[wait])
	switch {
	case from.is(departed) && r.of[end].is(submitted): // a trip
		sum += 4
	case first.ahead != nil: // the planner must say whether a job can be served from the day on which it was booked
		sum += points(release, first.ahead) - points(release, first) - 0.5
		sum -= when(from == first || r.p.gap(first, first.ahead) > 300*day, 2)
	case from != nil && from != first:
		if !first.is(aside | planned | closing) { // a time shortly before the start is the likelier release, whatever its name
			sum += max(points(release, from)-points(release, first), 0)
		}
		isVouched := first.is(opening) || r.of[end].is(closing) || slices.ContainsFunc(r.p.columns, func(c *column) bool {
			return c.liesBetween(from, r.of[end])
		})
		sum += points(start, from) + when(!from.is(opening|closing), 0.5+when(isVouched, 0.5))
	}
	switch {
	case r.means == record.MeansWindow && (last.is(planned) || !last.is(due|stay|duration)):
		sum += 0.5
	case r.means == record.MeansWindow && last.is(due|stay):
		sum += 2.5
	case r.means == record.MeansWindow:
		sum += 1.5
	case r.means == record.MeansStart && last.is(started):
		sum += points(deadline, last) + 1
	case r.means == record.MeansStart:
		sum += points(deadline, last) - 2
	case r.of[end] != nil && last.is(ended) && !last.is(departed|due): // a second end is seldom a deadline
	default:
		sum += points(deadline, last)
	}
	return sum
}

func (r *reading) scoreRows(f fit) (sum float64) {
	first, c, last := r.of[release], r.of[length], r.of[deadline]
	sum = -min(5*f.refuted(), 1.25) - 2*f.overnight - 3*max(f.lacking-0.25, 0) - when(first.needs == asGiven, 0.5)
	hasTimestamps := slices.ContainsFunc(r.p.instants, func(c *column) bool { return c.holds == timestamps })
	// It takes their order to show that such numbers are releases: a request may be one for memory.
	if isSuspect := hasTimestamps || first.is(planned); first.holds == numbers && (isSuspect || !first.is(opening)) {
		rises := r.p.share(func(i int) float64 { return first.values[i] - first.values[max(i-1, 0)] }) >= 0.9
		sum -= when(hasTimestamps, 3) + when(!first.is(opening), 1) + when(!rises || isSuspect && first.spread() == 0, 3)
	}
	sum -= when(r.hasOpenWindow() && !last.is(due) && !r.isTied(deadline), 2.5)          // some unit makes any numbers a window
	sum -= when(f.windows == 0 && points(length, c) < 0 && slices.IsSorted(c.values), 1) // codes come in order, and lengths do not
	sum -= when(r.swappedStays(r.p.stride()) > 0, 2) + when(f.refuted() <= 0.25, min(10*f.backwards, 1.5))
	if c != nil {
		isSnug := f.over == 0 && f.full >= 0.5 && (!c.isWhole() || quantile(c.sorted, 1) > 12) // and no small count
		sum += when(f.fills() && (isSnug && r.rate == 0 || r.isTied(length)), 1) - when(f.isEmpty() && r.rate == 0 && !last.is(due), 2)
	}
	if last != nil && c != nil && r.means == "" && !last.is(opening|closing) {
		if last.holds == numbers {
			sum += when(r.isTied(deadline), 2) - 1
		} else {
			sum += when(points(length, c) > 0, 1)
		}
	}
	// A column that equals the run, or the window, confirms it.
	best := 0.0
	for _, other := range r.p.columns {
		switch own := max(points(length, other), 2-when(other.is(stay), 1)); {
		case other == c || other.is(waited):
		case c == nil && other.liesBetween(r.of[start], r.of[end]):
			best = max(best, own)
		case c != nil && other.liesBetween(first, cmp.Or(last, r.of[end])):
			best = max(best, min(own, 2)-when(r.rate > 0, 1))
		}
	}
	return sum + best
}

func (r *reading) rescore() *reading {
	r.score = r.scoreNames() + r.scoreRows(r.fit())
	return r
}

// lengthColumns may give the work. A column that is the difference of two others is not among them, since the difference wins.
func (p *Profile) lengthColumns() (found []*column) {
	for _, c := range p.columns {
		isDifference := slices.ContainsFunc(c.equals, func(pair [2]int) bool { return !p.columnAt(pair[1]).is(due) })
		isOther := c.asUnix() != c && !c.is(work|duration) || c.isIdentifier() || c.isWidth() || c.is(energy) && p.isMeter(c)
		if c.mayBeLengths() && !isOther && (!isDifference || p.isTaken(length, c)) {
			found = append(found, c)
		}
	}
	slices.SortStableFunc(found, func(a, b *column) int { return cmp.Compare(points(length, b), points(length, a)) })
	return found[:min(len(found), 10)]
}

// isTaken tells whether the reader gives the column that role without a flag.
func (p *Profile) isTaken(role record.Role, c *column) bool {
	return !c.IsJoined() && slices.Equal(p.header.Named(role.String()), []int{c.at})
}

// shapes yields each way to give the columns their roles.
func (p *Profile) shapes(yield func(reading)) {
	lengths := p.lengthColumns()
	for _, first := range p.instants {
		others := slices.DeleteFunc(slices.Clone(p.instants), func(c *column) bool { return c.at == first.at || !areAlike(first, c) })
		for _, c := range lengths {
			if c.at != first.at {
				p.shapesWithLength(reading{p: p, of: [record.Roles]*column{release: first, length: c}}, others, yield)
			}
		}
		for _, from := range append(others, first) {
			for _, to := range others {
				r := reading{p: p, of: [record.Roles]*column{release: first, start: from, end: to}, rule: observed}
				if from.at == to.at || !areAlike(from, to) || from != first && (p.gap(first, from) < 0 || p.gap(from, to) < 0) {
					continue
				}
				yield(r)
				p.shapesWithDeadline(r, others, yield)
			}
		}
	}
}

func (p *Profile) shapesWithLength(r reading, others []*column, yield func(reading)) {
	with := func(role record.Role, c *column) {
		if next := r; !r.uses(c) {
			next.of[role], next.rule = c, observed
			yield(next)
		}
	}
	isClosed := slices.ContainsFunc(append(others, r.of[release]), func(c *column) bool {
		return c.is(closing) && !c.is(aside) && (c.holds != numbers || quantile(c.sorted, 0.9) >= quantile(r.of[release].sorted, 0.5))
	})
	for _, c := range others {
		if c.is(ended) && !c.is(departed|due) && r.of[release].is(submitted|created) && !r.of[length].is(energy) {
			with(end, c)
		} else if c.is(started) && !isClosed {
			with(start, c)
		}
	}
	p.shapesWithDeadline(r, others, yield)
	for _, c := range p.columns {
		if c.mayBeLengths() && c.is(waited) && !c.is(planned|label) && !isClosed {
			with(wait, c)
		}
	}
	if r.rule = "slack=1h"; !isClosed {
		yield(r)
	}
}

func (p *Profile) shapesWithDeadline(r reading, others []*column, yield func(reading)) {
	with := func(c *column, means string) *reading {
		next := r
		next.of[deadline], next.means, next.rule = c, means, ""
		return &next
	}
	for _, c := range others {
		if r.uses(c) || r.of[end] != nil && !c.is(due) && p.gap(r.of[end], c) < 0 {
			continue
		}
		if yield(*with(c, "")); c.is(due) && (c.is(started) || r.rate == 0 && with(c, "").inBestUnit().fit().over > 0.25) {
			yield(*with(c, record.MeansStart))
		}
	}
	for _, c := range p.columns {
		isJoined := slices.ContainsFunc(others, func(both *column) bool { return both.at == c.at && both.IsJoined() })
		if c.mayBeLengths() && !r.uses(c) && !isJoined && with(c, record.MeansWindow).mayBeWindow(with(c, "")) {
			yield(*with(c, record.MeansWindow))
		}
	}
}

// mayBeWindow tells whether the deadlines may count from the release. It takes the reading in which they are points in time.
func (r *reading) mayBeWindow(absolute *reading) bool {
	c, first := r.of[deadline], r.of[release]
	switch {
	case c.asUnix() != c || c.is(energy|label|processors) || c.is(work|waited) && !c.is(due):
		return false
	case c.is(due):
		return !areAlike(first, c) || absolute.fit().backwards > 0.1
	case c.is(duration | stay):
		return r.of[length].is(work|energy) && !c.is(planned) && c.equals == nil
	}
	return c.hints == 0 && r.of[length].is(work|duration) && absolute.fit().backwards > 0.1 && r.fit().over == 0 && r.isTied(deadline)
}

func (r *reading) inBestUnit() *reading {
	if unit, _ := r.betterUnit(); unit != 0 {
		r.unit = unit
	}
	return r
}

// inFittingUnits adds to the best unit each shorter one that leaves the windows far from empty, unless the rows confirm the best.
func (r *reading) inFittingUnits() []*reading {
	open := *r
	all := []*reading{r.inBestUnit().rescore()}
	for _, other := range open.inUnits() {
		if r.unit != open.unit && other.unit < r.unit && r.fit().fills() && other.fit().tiny <= 0.5 && !r.isTied(length) {
			other.score, all = r.score+when(r.fit().over > 0, 0.1), append(all, other)
		}
	}
	return all
}

// withUnits completes a shape with its rate or unit. Without windows only custom speaks for a unit, so each that is usual gives a reading.
func (r *reading) withUnits() []*reading {
	c := r.of[length]
	if c.is(energy) && r.rate == 0 {
		r.rate = r.leastRate()
	}
	if r.hasOpenWindow() {
		c = r.of[deadline]
	} else if c != nil && c.twoParts && r.unit == 0 && r.of[release].holds != clocks {
		hours, minutes := *r, *r
		hours.unit, minutes.unit = values.Hour, values.Minute
		return []*reading{hours.rescore(), minutes.rescore()}
	} else if !r.hasOpenUnit() || r.fit().windows > 0 {
		return r.inFittingUnits()
	}
	all := []*reading{r.rescore()}
	for _, other := range r.inUnits() {
		if r.unit == 0 && r.of[release].unix == 0 {
			all = append(all, other.rescore())
		}
	}
	for _, other := range all {
		usual, typical := 600.0, quantile(c.sorted, 0.5)*other.lengthScale(c)
		if r.of[release].holds == dates {
			usual = 3 * day
		}
		distance := math.Abs(math.Log10(typical / usual))
		other.score -= 0.1*distance + when(len(all) > 1 && (distance > 2.2 || r.of[release].holds == dates && distance > 1.2), 3)
	}
	return all
}
