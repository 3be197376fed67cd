package evidence

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

func (r *reading) checkDates(group table.Column) Finding {
	if r.swappedStays(1) > 0 {
		return found(Doubt, "%s", r.checkSwapped())
	}
	if f := r.checkDays(group); f.Evidence != "" {
		return f
	}
	first := r.p.columnAt(r.of[release].at)
	if r.of[release].holds != numbers && r.of[release].unix == 0 {
		return Finding{}
	}
	_, slack, _ := strings.Cut(r.rule, "slack=")
	namesUnit := func(c *column) bool { return c != nil && (c.Unit != 0 || c.holds != numbers) }
	hasUnits := r.unit != 0 || r.rate > 0 || slices.ContainsFunc(r.of[:width], namesUnit) || strings.ContainsAny(slack, "dhms")
	if first.mayBeCompactDates() {
		mayBeCount := len(first.first) < len("20240201") || len(first.first) == len("20240201") && !hasUnits
		if mayBeCount || r.unit == values.Second || first.Unit != 0 || r.isOwnOutput() {
			return found(Note, "releases such as %s are read as numbers; if they are dates, give --date-order ymd", first.first)
		}
		return found(Misreading, "column %s: %s seems to be a date without marks; give --date-order ymd if so, or else --time-unit s",
			first.Name, first.first)
	}
	f := r.fit()
	areShort := f.windows == 0 || r.p.share(func(i int) float64 { return 10*r.instantScale(first) - r.job(i, i, i).window }) >= 0.5
	hasSigns := !first.isWhole() || f.over > 0.5 || hasUnits && f.windows == 0 && first.is(daily)
	isSaid := r.unit == values.Day || r.unit != 0 && (f.over <= 0.5 || r.unit <= values.Second)
	if !first.mayBeSerialDates() || !areShort || !hasSigns || isSaid {
		return Finding{}
	}
	// If no unit is named and every job fits its window, the unit does not change the answer.
	isHarmless := !hasUnits && f.windows > 0 && f.over == 0 && r.p.isTaken(release, first)
	finding := found(Misreading*Severity(oneIf(!isHarmless)), "column %s: %s may be one of a spreadsheet's serial dates, for %s; "+
		"give --serial-dates if so, or --time-unit d if the lengths count days too, or else --time-unit s", first.Name, first.first,
		values.SerialDate(values.Fixed{Whole: int64(first.sorted[0])}).Format(time.DateOnly))
	finding.Flags = []fault.Flag{serialDates.flag()}
	return finding
}

// checkDays finds dates and times of day in two columns, of which only one is read.
// Times alone would fold all days into one, and dates alone would move every job to midnight.
func (r *reading) checkDays(group table.Column) (worst Finding) {
	var joins []string
	for _, role := range []record.Role{release, deadline, start, end} {
		c := r.of[role]
		if c == nil || c.IsJoined() || role == deadline && r.means == record.MeansWindow {
			continue
		}
		f, clock := r.lacksDays(c, group), c
		for _, other := range r.p.columns {
			isBeside := c.holds == dates && other.day != nil && other.day.at == c.at && !r.uses(other)
			if isBeside && f.Severity == Note && r.p.joined(other, c.needs) != nil {
				f, clock = lacksTimes(c, other, f), other
			}
		}
		if clock.day != nil && (f.Evidence != "" || c.holds != dates) && r.p.joined(clock, "") != nil {
			joins = append(joins, fmt.Sprintf("--%s %q", role.Key(), clock.day.Header+"+"+clock.Header))
		}
		if worst.Evidence == "" || f.Severity > worst.Severity {
			worst = f
		}
	}
	if worst.Evidence != "" && joins != nil {
		worst.Evidence += "; to join them, give " + strings.Join(joins, " ")
	} else if worst.Severity > Note {
		worst.Evidence += fmt.Sprintf("; to join them, write days as 2024-02-01, and times as 08:30 or with their unit, as in %s",
			fault.Quote(r.of[release].Header+" (h)"))
	}
	return worst
}

func lacksTimes(c, clock *column, otherwise Finding) Finding {
	isNext := clock.holds == clocks && clock.at == c.at+1
	if clock.stem == c.stem || isNext && clock.stem == "" {
		return found(Misreading, "column %s has dates alone, and their times of day stand in column %s", c.Name, clock.Name)
	} else if isNext {
		return found(Note, "column %s has dates alone, which mean midnight, and column %s may have their times of day", c.Name, clock.Name)
	}
	return otherwise
}

func (r *reading) lacksDays(c *column, group table.Column) Finding {
	if c.day == nil || c.holds == numbers && (c != r.of[release] || r.uses(c.day)) {
		return Finding{}
	}
	days, folded := r.p.folds(c, cmp.Or(c.Unit, r.unit))
	isDated := func(role record.Role) bool { return r.of[role] != nil && r.of[role].holds >= dates }
	isMixed := c.holds != numbers && slices.ContainsFunc([]record.Role{release, deadline, start, end}, isDated)
	isOvernight := c.holds != numbers && r.p.share(func(i int) float64 { return c.values[i] - r.of[release].values[i] }) < 1
	switch {
	case !isMixed && (group.Covers(c.day.at) || days < 2 && !isOvernight):
	case c.holds != numbers || folded && c.isPaired():
		return found(Suspicion+Severity(oneIf(c.isPaired())), "column %s has times of day, whose dates stand in column %s; "+
			"without them all days would fall into one, unless --by %[2]s keeps them apart", c.Name, c.day.Name)
	case quantile(c.sorted, 1) < 2400:
		return found(Note, "the dates in column %s are not read; "+
			"if the releases are times of day, all days fall into one, and --by %[1]s keeps them apart", c.day.Name)
	}
	return Finding{}
}

// swappedStays counts those that run backwards or last a month, if most of them are ordinary with day and month exchanged.
func (r *reading) swappedStays(stride int) int {
	first, last := r.of[release], cmp.Or(r.of[end], r.of[deadline])
	if last == nil || first.holds < dates || last.holds < dates || first.unix != 0 {
		return 0
	}
	swap := func(v float64) float64 {
		at := time.Unix(int64(v), 0).UTC()
		if at.Day() > 12 {
			return v
		}
		return math.Mod(v, day) + float64(time.Date(at.Year(), time.Month(at.Day()), int(at.Month()), 0, 0, 0, 0, time.UTC).Unix())
	}
	isOrdinary := func(stay float64) bool { return stay >= 0 && stay < 12*day }
	odd, mended := 0, 0
	for row := 0; row < len(first.values); row += stride {
		if from, to := first.values[row], last.values[row]; !math.IsNaN(to-from) && (to-from < -day || to-from >= 27*day) {
			odd, mended = odd+1, mended+oneIf(isOrdinary(swap(to)-swap(from)))
		}
	}
	return mended * oneIf(4*mended >= 3*odd)
}

func (r *reading) checkSwapped() string {
	return fmt.Sprintf("stays from %s to %s run backwards or last a month, and are ordinary with day and month exchanged "+
		"(%d in the sample); give --date-order, or export the dates again, since a spreadsheet may have changed them",
		r.of[release].Name, cmp.Or(r.of[end], r.of[deadline]).Name, r.swappedStays(1))
}
