package evidence

import (
	"cmp"
	"math"
	"slices"

	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

const (
	release  = record.Release
	length   = record.Length
	deadline = record.Deadline
	start    = record.Start
	end      = record.End
	wait     = record.Wait
	width    = record.Width

	observed = "observed"
)

// A reading is one way to make jobs of the rows. It follows the reader closely enough to judge it, in floating point.
type reading struct {
	p           *Profile
	of          [record.Roles]*column
	unit        values.Unit // --time-unit
	rate        float64
	rule, means string
	score       float64
	run         [2]*column // the real start and end, where the options name them but the rule has no use for them
}

// base is the unit of plain numbers for which nothing names another.
func (r *reading) base() values.Unit {
	first := r.of[release]
	if first.holds != numbers {
		return cmp.Or(first.unix, values.Second)
	}
	unit := cmp.Or(first.Unit, r.unit)
	for _, c := range r.of[length:width] {
		if c != nil && !c.is(energy) {
			unit = cmp.Or(unit, c.Unit)
		}
	}
	return cmp.Or(unit, values.Second)
}

func (r *reading) instantScale(c *column) float64 {
	if c.holds != numbers {
		return 1
	}
	return seconds(cmp.Or(c.Unit, r.unit, r.base()))
}

func (r *reading) lengthScale(c *column) float64 {
	switch {
	case c == r.of[length] && r.rate > 0:
		return 3600 / r.rate
	case c.twoParts && r.unit == values.Minute:
		return 1.0 / 60
	}
	return r.instantScale(c)
}

// A job is a row in seconds. What the row lacks is NaN, and so is the window under a rule that makes one up.
type job struct {
	release, length, window, wait float64
	isOvernight                   bool
}

// job takes the length and the deadline from other rows if asked, to show what chance would give.
func (r *reading) job(row, lengthRow, deadlineRow int) (j job) {
	first := r.of[release]
	j.release, j.window = first.values[row]*r.instantScale(first), math.NaN()
	since := func(c *column, row int) float64 {
		time := c.values[row]*r.instantScale(c) - j.release
		if time < 0 && c.IsJoined() && c.day == first.day {
			time, j.isOvernight = time+day, true
		}
		return time
	}
	if c := r.of[start]; c != nil {
		j.wait = since(c, row)
	} else if c := r.of[wait]; c != nil {
		j.wait = c.values[row] * r.lengthScale(c)
	}
	if c := r.of[length]; c != nil {
		j.length = c.values[lengthRow] * r.lengthScale(c)
	} else {
		j.length = since(r.of[end], row) - j.wait
	}
	switch c := r.of[deadline]; {
	case c != nil && r.means == record.MeansWindow:
		j.window = c.values[deadlineRow] * r.lengthScale(c)
	case c != nil && r.means == record.MeansStart:
		j.window = since(c, deadlineRow) + j.length
	case c != nil:
		j.window = since(c, deadlineRow)
	case r.rule == observed && r.of[end] != nil:
		j.window = since(r.of[end], row)
	}
	return j
}

// A fit has shares of the rows. Those about windows are of those rows that have a positive length and window.
type fit struct {
	lacking, backwards float64 // a value is missing or there is no work; or time runs backwards
	over, far, blown   float64 // the length passes the window; by over a quarter; and by more than the window again
	full, tiny         float64 // the length fits, and takes 30% of the window or more; or it takes under 1%
	overnight          float64
	windows            int
}

func (r *reading) fit() fit { return r.fitShifted(0, 0) }

func (r *reading) fitShifted(lengthBy, deadlineBy int) (f fit) {
	n, rows := len(r.p.sample.rows), 0.0
	hasWindow := r.of[deadline] != nil || r.rule == observed && r.of[end] != nil
	for row := 0; row < n; row += r.p.stride() {
		j := r.job(row, (row+lengthBy)%n, (row+deadlineBy)%n)
		rows, f.overnight = rows+1, f.overnight+when(j.isOvernight, 1)
		isMissing := math.IsNaN(j.release+j.length+j.wait) || hasWindow && math.IsNaN(j.window)
		switch share := j.length / j.window; {
		case isMissing || j.length == 0 || j.length < 0 && r.of[length] != nil:
			f.lacking++
		case j.length < 0 || j.wait < 0 || j.window <= 0 || r.means == record.MeansStart && j.window < j.length:
			f.backwards++
		case hasWindow:
			f.windows, f.far = f.windows+1, f.far+when(share > 1.25, 1)
			f.over, f.blown = f.over+when(share > 1.05, 1), f.blown+when(share > 2, 1)
			f.full, f.tiny = f.full+when(share >= 0.3 && share <= 1.05, 1), f.tiny+when(share < 0.01, 1)
		}
	}
	windows := float64(max(f.windows, 1))
	f.lacking, f.backwards, f.overnight = f.lacking/rows, f.backwards/rows, f.overnight/rows
	f.over, f.far, f.blown, f.full, f.tiny = f.over/windows, f.far/windows, f.blown/windows, f.full/windows, f.tiny/windows
	return f
}

// refuted is the share of the rows with values that contradict the reading.
func (f fit) refuted() float64 {
	backwards := f.backwards / max(1-f.lacking, 1e-9)
	return backwards + (1-backwards)*f.over
}

// fills tells whether most lengths fit, some take a good part of their window, and hardly any pass it by far. That is seldom chance.
func (f fit) fills() bool {
	return f.windows > 0 && f.over <= 0.25 && f.full >= 0.1 && (f.blown <= 0.02 || f.blown <= 0.1 && f.full >= 0.5)
}

func (f fit) isEmpty() bool { return f.tiny >= 0.75 }

// isTied tells whether the lengths, or else the deadlines, suit their own rows far better than other rows.
func (r *reading) isTied(role record.Role) bool {
	n, chance := len(r.p.sample.rows), 0.0
	for _, by := range []int{n / 4, n / 2, n - n/4 - 1} {
		chance += r.fitShifted(by*oneIf(role == length), by*oneIf(role == deadline)).refuted() / 3
	}
	return chance > 4*r.fit().refuted()+min(0.1, 0.01+3*float64(r.p.stride())/float64(n))
}

// hasOpenUnit tells whether the lengths are plain numbers whose unit nothing names, beside times whose unit is known.
func (r *reading) hasOpenUnit() bool { return r.isPlain(length) && r.unit == 0 && r.rate == 0 }

func (r *reading) hasOpenWindow() bool { return r.means == record.MeansWindow && r.isPlain(deadline) }

func (r *reading) isPlain(role record.Role) bool {
	return r.of[role] != nil && r.of[role].holds == numbers && r.of[role].Unit == 0 && r.of[release].holds != numbers
}

// inUnits is the reading in each other unit. Beside plain Unix times, --time-unit cannot give the lengths a shorter one.
func (r *reading) inUnits() (others []*reading) {
	for _, unit := range slices.Backward(slices.Sorted(slices.Values(units()))) {
		if other := *r; unit != r.base() && unit >= r.of[release].unix {
			other.unit = unit
			others = append(others, &other)
		}
	}
	return others
}

// betterUnit finds the unit in which open lengths suit their windows far better, or 0. It is sure if chance can hardly explain that.
func (r *reading) betterUnit() (unit values.Unit, isSure bool) {
	if !r.hasOpenUnit() {
		return 0, false
	}
	own, overruns := r.fit(), false
	for _, other := range r.inUnits() {
		switch f := other.fit(); {
		case f.fills() && (other.unit > r.base() || own.blown > 0.5):
			return other.unit, true
		case unit != 0 && !overruns:
		case own.blown > 0.5 && f.over <= 0.25:
			unit, isSure = other.unit, true
		case own.isEmpty() && !r.of[deadline].is(due) && f.blown <= 0.1 && f.tiny <= 0.25:
			unit, overruns = other.unit, f.far > 0.1
		}
	}
	return unit, isSure
}

// leastRate is the lowest at which every row fits its window, but for a few that lie far above all others, as a meter's faults do.
func (r *reading) leastRate() float64 {
	perHour := *r
	perHour.rate = 1
	var rates []float64
	for row := range r.p.sample.rows {
		if j := perHour.job(row, row, row); j.length > 0 && j.window > 0 {
			rates = append(rates, j.length/j.window)
		}
	}
	if slices.Sort(rates); rates == nil {
		return 11 + when(r.of[length].countsWattHours(), 11000-11)
	}
	last := len(rates) - 1 - len(rates)/50
	for last+1 < len(rates) && rates[last+1] < 1.25*rates[last] {
		last++
	}
	return math.Ceil(max(rates[last], 0.1)*10-1e-6) / 10
}

func (c *column) countsWattHours() bool { return c.says("wh", "watt") && !c.countsKilowattHours() }

func (c *column) countsKilowattHours() bool { return c.says("kwh") || c.says("k") && c.says("wh") }

// uses tells whether the reading takes anything from the column.
func (r *reading) uses(c *column) bool {
	return slices.ContainsFunc(r.of[:], func(used *column) bool { return used != nil && used.Covers(c.at) })
}

// agrees tells whether two readings make nearly the same jobs.
func (r *reading) agrees(other *reading) bool {
	return r.p.share(func(row int) float64 {
		a, b := r.job(row, row, row), other.job(row, row, row)
		if math.IsNaN(a.window) != math.IsNaN(b.window) {
			return -1
		} else if math.IsNaN(a.window) {
			a.window, b.window = a.wait+a.length, b.wait+b.length
		}
		return min(0.02*a.window-math.Abs(a.release-b.release)-math.Abs(a.window-b.window), 0.02*a.length-math.Abs(a.length-b.length))
	}) >= 0.9
}
