package evidence

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// This file relates the columns of a profile: dates to their times of day, and lengths to the points in time that they lie between.

// holdsDays takes dates, and under the name of a date also numbers or weekdays. A timestamp has a date too.
func (c *column) holdsDays() bool {
	return c.holds >= dates || c.first != "" && c.holds != clocks && c.holds != lengths && (c.is(daily) || c.mayBeCompactDates())
}

// findDay finds the dates for times of day: the column with the same stem, else the nearest before, else after.
func (p *Profile) findDay(c *column) (found *column) {
	const hhmmss = 240000
	isLate := c.holds == lengths && strings.Contains(c.first, ":") // as in 27:30
	if c.holds != clocks && !isLate && (c.holds != numbers || c.is(daily) && !c.is(timely) || quantile(c.sorted, 1) >= hhmmss) {
		return nil
	}
	for _, other := range p.columns {
		switch {
		case other == c || !other.holdsDays() || c.holds == numbers && other.holds < dates && !other.canBeJoined():
		case other.stem == c.stem:
			return other
		case other.at < c.at || found == nil:
			found = other
		}
	}
	return found
}

func (c *column) canBeJoined() bool {
	return c.holds == dates || c.mayBeCompactDates() || c.mayBeSerialDates()
}

// isPaired tells whether the headers show that the dates are those of this column. Beside a plain "release", a "due date" is not.
func (c *column) isPaired() bool {
	own := c.day.stem
	return own == c.stem || c.day.is(daily) && (own == "" || !strings.EqualFold(c.Header, "release"))
}

// joined is the column with its dates, or nil if the reader cannot join them.
func (p *Profile) joined(c *column, needs need) *column {
	isClock := c.holds != numbers || c.Unit != 0 || len(c.first) == len("0830") || len(c.first) == len("083000")
	if c.day == nil || !c.day.canBeJoined() || !isClock {
		return nil
	}
	if len(c.day.first) == len("240201") && c.day.holds == numbers && !p.raw.OrderIsGiven {
		needs = yearFirst
	}
	both := p.read(p.header.Join(c.day.at, c.at), needs)
	if both.at, both.hints, both.day = c.at, c.hints, c.day; c.stem == "" {
		both.hints |= c.day.hints
	}
	if both.holds < dates {
		return nil
	}
	return both
}

// folds counts the days, and tells whether plain numbers start again with each. With a value or two a day they may
// miss each other by chance, so it is also enough that they fall from one day to the next, or all lie within 24 hours.
func (p *Profile) folds(c *column, unit values.Unit) (days int, folded bool) {
	type span struct{ date, first, last float64 }
	var spans []*span
	byDay := map[string]*span{}
	for row, v := range c.values {
		name := p.cell(c.day, row)
		if date, _, ok := values.CutDate(name); ok {
			name = date
		}
		if s := byDay[name]; s != nil && !math.IsNaN(v) {
			s.first, s.last = min(s.first, v), max(s.last, v)
		} else if name != "" && !math.IsNaN(v) {
			byDay[name] = &span{c.day.values[row], v, v}
			spans = append(spans, byDay[name])
		}
	}
	slices.SortStableFunc(spans, func(a, b *span) int { return cmp.Compare(a.date, b.date) })
	clashes := 0
	for i := 1; i < len(spans); i++ {
		if spans[i].first <= spans[i-1].last {
			clashes++
		}
	}
	inOneDay := unit >= values.Minute && quantile(c.sorted, 1)*seconds(unit) < day && quantile(c.sorted, 0) > 0
	return len(spans), len(spans) > 1 && (c.holds != numbers || 2*clashes >= len(spans)-1 || inOneDay)
}

// views are the ways to read a column as points in time.
func (p *Profile) views(c *column) (views []*column) {
	if c.holds == text || c.holds < dates && (c.is(energy|processors) || c.isIdentifier() && (c.is(label) || c.asUnix() == c)) {
		return nil
	}
	isLength := c.holds < dates && (c.is(duration|waited) || c.is(work|stay) && !c.is(opening|closing)) && c.asUnix() == c
	both := p.joined(c, "")
	switch {
	case both != nil && (c.stem == c.day.stem || !isLength && (c.holds != numbers || c.is(opening|closing))):
		if views = append(views, both); both.needs == dayFirst {
			views = append(views, p.joined(c, monthFirst))
		}
		// Dates that are in order or repeat are the log's own. Others may be dates of something else.
		if !c.isPaired() && !slices.IsSorted(c.day.values) && 2*c.day.distinct() > len(c.day.sorted) {
			alone := *c
			alone.needs = asGiven
			views = append(views, &alone)
		} else if _, folded := p.folds(c, c.Unit); c.holds == numbers && !folded && c.stem != c.day.stem {
			views = append(views[:oneIf(c.is(closing))], c) // it is joined if the release is
		}
	case isLength:
	case c.needs == dayFirst:
		views = append(views, c, p.read(c.Column, monthFirst))
	case c.mayBeSerialDates() && (p.clock.SerialDates || !c.isWhole() || c.is(daily)):
		views = append(views, p.read(c.Column, serialDates))
	case c.mayBeCompactDates():
		views = append(views, p.read(c.Column, yearFirst))
	default:
		views = append(views, c.asUnix())
	}
	return slices.DeleteFunc(views, func(view *column) bool { return view == nil })
}

// areAlike tells whether two points in time can be in one reading.
func areAlike(a, b *column) bool {
	return (a.holds >= dates) == (b.holds >= dates) && (a.holds == numbers) == (b.holds == numbers) && a.unix == b.unix &&
		(a.needs == b.needs || a.needs == "" || b.needs == "")
}

// relate finds the points in time, and what lies between them.
func (p *Profile) relate() {
	for _, c := range p.columns {
		p.instants = append(p.instants, p.views(c)...)
	}
	p.instants = slices.DeleteFunc(slices.Clone(p.instants), func(c *column) bool {
		return !c.IsJoined() && slices.ContainsFunc(p.instants, func(both *column) bool { return both.IsJoined() && both.day.at == c.at })
	})
	weight := func(c *column) int {
		return 2*oneIf(c.is(opening|closing)) + 3*oneIf(c.holds >= clocks) - oneIf(c.is(aside|planned))
	}
	slices.SortStableFunc(p.instants, func(a, b *column) int { return weight(b) - weight(a) })
	p.instants = p.instants[:min(len(p.instants), 9)]
	for _, from := range p.instants {
		for _, to := range p.instants {
			if from.at != to.at && areAlike(from, to) {
				p.turn(from, to)
				p.relateTo(from, to)
			}
		}
	}
}

func units() []values.Unit {
	return []values.Unit{values.Second, values.Minute, values.Hour, values.Day, values.Millisecond, values.Microsecond, values.Nanosecond}
}

// turn takes the order of the rows over that of the words, where a tool goes out before it comes in. A vehicle does not charge meanwhile.
func (p *Profile) turn(from, to *column) {
	hasEnergy := slices.ContainsFunc(p.columns, func(c *column) bool { return c.is(energy) })
	if from.is(either) && to.is(either) && from.is(closing) && !to.is(closing) && !hasEnergy && p.gap(from, to) > 0 {
		from.hints, to.hints = from.hints&^closing|started, to.hints&^opening|ended
	}
}

func (p *Profile) relateTo(from, to *column) {
	gap, long := p.gap(from, to), day/2
	if from.is(submitted) && !from.is(aside) {
		long = 7 * day
	}
	isFollowed := slices.ContainsFunc(p.instants, func(last *column) bool {
		return areAlike(to, last) && p.gap(to, last) > 0 && p.gap(to, last) < gap/2
	})
	isStart := !to.is(closing) && (isFollowed || !from.is(submitted) && (to.is(opening) || from.is(created|aside)))
	if from.holds >= dates && gap > long && isStart && !from.is(closing) && from.ahead == nil {
		from.ahead = to
	}
	for _, c := range p.columns {
		isInstant := c.holds == numbers && c.is(opening|closing) && !c.is(waited|stay|duration|work)
		if !c.mayBeLengths() || c.at == from.at || c.at == to.at || c.is(energy) || isInstant {
			continue
		}
		for _, unit := range units() {
			r := reading{p: p, unit: unit}
			if r.of[release] = from; !c.liesBetween(from, to) && p.isDifference(c, r.lengthScale(c)/r.instantScale(from), from, to) {
				c.equals = append(c.equals, [2]int{from.at, to.at})
			}
		}
	}
}

// isMeter tells whether a column of energy is one of two whose difference is a third.
func (p *Profile) isMeter(c *column) bool {
	energies := slices.DeleteFunc(slices.Clone(p.columns), func(c *column) bool { return !c.is(energy) || c.holds != numbers })
	energies = energies[:min(len(energies), 8)]
	return c.is(aside|started|ended) && !c.is(work) || slices.ContainsFunc(energies, func(other *column) bool {
		return slices.ContainsFunc(energies, func(third *column) bool {
			isSmallest := quantile(third.sorted, 0.5) < min(quantile(c.sorted, 0.5), quantile(other.sorted, 0.5))/3
			return isSmallest && (p.isDifference(third, 1, c, other) || p.isDifference(third, 1, other, c))
		})
	})
}
