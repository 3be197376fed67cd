package evidence

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// A Severity says what becomes of the answer.
type Severity int

// Under --as-given, a Suspicion is a note and a Misreading a doubt. Without it, both refuse the file.
const (
	Note Severity = iota
	Doubt
	Suspicion
	Misreading
)

// A Finding is a check that a reading failed.
type Finding struct {
	Severity Severity
	Evidence string
	Flags    []fault.Flag // that mend it, where Propose would not find them
}

func found(severity Severity, format string, args ...any) Finding {
	return Finding{Severity: severity, Evidence: fmt.Sprintf(format, args...)}
}

// Check holds the reading that the options give against the sample, and also tells what share of the rows contradict it.
// Loss is apart, since it takes the counts of the whole file.
func (p *Profile) Check(given Given) (findings []Finding, refuted float64) {
	r := p.reading(given)
	if r == nil {
		return nil, 1
	}
	for _, f := range []Finding{r.checkDates(given.Group), r.checkEnds(), r.checkFill(), r.checkUnused(), r.checkWidth(given), r.checkTwice()} {
		if f.Evidence != "" {
			findings = append(findings, f)
		}
	}
	return findings, r.fit().refuted()
}

// reading is nil if the releases or lengths cannot be read.
func (p *Profile) reading(given Given) *reading {
	r := &reading{p: p, unit: p.clock.Unit, rate: given.Rate, rule: given.Rule, means: strings.TrimPrefix(given.Means, record.MeansEnd)}
	for role := release; role <= width; role++ {
		from := given.Columns[role]
		if !from.Exists() {
			continue
		}
		c := p.columns[from.At()]
		isInstant := role != length && role < wait && (role != deadline || r.means != record.MeansWindow)
		if at := slices.IndexFunc(p.instants, func(c *column) bool { return c.Header == from.Header }); from.IsJoined() && at >= 0 {
			c = p.instants[at]
		} else if isInstant && p.clock.SerialDates {
			c = p.read(from, serialDates)
		} else if from.IsJoined() || c.values == nil || from.Unit != c.Unit {
			c = p.read(from, fault.Flag{})
			c.day = p.columns[from.At()].day
		}
		if r.of[role] = c; isInstant {
			r.of[role] = c.asUnix()
			r.of[role].ahead = p.instantAt(c).ahead
		}
	}
	if r.of[release].holds == text || r.of[length] != nil && r.of[length].holds == text {
		return nil
	}
	return r
}

func (p *Profile) instantAt(c *column) *column {
	if at := slices.IndexFunc(p.instants, func(other *column) bool { return other.Header == c.Header }); at >= 0 {
		return p.instants[at]
	}
	return c
}

// Loss is the check on the rows that were skipped or trimmed. It gives "" if they are few.
func Loss(lost, rows int) string {
	if 4*lost <= rows {
		return ""
	}
	return fmt.Sprintf("%d of %d rows are skipped or trimmed, so the answer may be far too low", lost, rows)
}

// ran is the reading whose window is the job's real run, by the columns that the options or else the names say; or nil.
func (r *reading) ran() *reading {
	find := func(role record.Role, h hint) *column {
		at := slices.IndexFunc(r.p.instants, func(c *column) bool {
			return c.is(h) && !c.is(planned|aside|due) && points(role, c) > 0 && areAlike(c, r.of[release]) && c.at != r.of[length].at
		})
		if r.of[role] != nil || at < 0 {
			return r.of[role]
		}
		return r.p.instants[at]
	}
	if r.of[length] == nil || r.rate > 0 || find(start, started) == nil || find(end, ended) == nil {
		return nil
	}
	run := &reading{p: r.p, unit: r.unit, rule: observed}
	run.of[release], run.of[length], run.of[end] = find(start, started), r.of[length], find(end, ended)
	return run
}

// unitOfRun is the unit in which the lengths are the real runs, or 0.
func (r *reading) unitOfRun() values.Unit {
	run := r.ran()
	if run == nil {
		return 0
	}
	tries := []*reading{run}
	if r.hasOpenUnit() {
		for _, unit := range units {
			tries = append(tries, &reading{p: r.p, of: run.of, unit: unit})
		}
	}
	for _, try := range tries {
		if r.p.isDifference(r.of[length], try.lengthScale(r.of[length])/try.instantScale(run.of[release]), run.of[release], run.of[end]) {
			return cmp.Or(try.unit, try.base())
		}
	}
	return 0
}

// SettledUnit is the unit in which lengths that name none equal the real runs, if that is not the usual one; else 0.
func (p *Profile) SettledUnit(given Given) values.Unit {
	r := p.reading(given)
	if r == nil || !r.hasOpenUnit() || r.of[start] == nil && r.of[end] == nil || r.unitOfRun() == r.base() {
		return 0
	}
	return r.unitOfRun()
}

func (r *reading) checkEnds() Finding {
	run, c := r.ran(), r.of[length]
	if run == nil {
		return Finding{}
	}
	between := fmt.Sprintf("the time from %s to %s", run.of[release].Name, run.of[end].Name)
	remedy := "for that time, give --start-column and --end-column, and no --processing-column"
	switch unit, f := r.unitOfRun(), run.fit(); {
	case unit != 0 && r.hasOpenUnit() && unit != r.base():
		return found(Doubt, "column %s is read as %s, but as %s it equals %s; give --time-unit %s", c.Name, r.base(), unit, between, unit.Symbol())
	case unit != 0:
	case c.isIdentifier():
		return found(Doubt, "column %s looks like an identifier or a count, and is not %s; %s", c.Name, between, remedy)
	case f.over > 0.25:
		return found(Doubt, "in %.0f%% of the rows, %s is longer than %s; %s", 100*f.over, c.Name, between, remedy)
	case c.liesBetween(r.of[release], run.of[release]):
		return found(Doubt, "column %s equals the wait before the start, and not %s; %s", c.Name, between, remedy)
	case f.isEmpty() && (!r.hasOpenUnit() || points(length, c) < 0):
		return found(Doubt, "column %s is under 1%% of %s in most rows; %s", c.Name, between, remedy)
	}
	return Finding{}
}

func (r *reading) checkFill() Finding {
	c := r.of[length]
	switch {
	case c == nil:
		return Finding{}
	case r.rate > 0:
		return r.checkRate()
	case c.is(energy) && c.holds == numbers:
		return found(Misreading, "column %s holds energy, which is no length of time; give the chargers' power as --rate, "+
			"in the column's unit an hour: --rate 11 for kWh at 11 kW", c.Name)
	case r.isOwnOutput() || r.unitOfRun() == r.base():
		return Finding{}
	}
	if unit, isSure := r.betterUnit(); isSure || unit != 0 && r.checkEnds().Evidence == "" {
		return found(Doubt+(Misreading-Doubt)*Severity(count(isSure)),
			"column %s names no unit, and its numbers fit their windows far better as %s than as %s; "+
				"give --time-unit %s, or --time-unit %s if they are %[3]s, or --rate if they are amounts",
			c.Name, unit, r.base(), unit.Symbol(), r.base().Symbol())
	}
	if first := r.of[release]; r.hasOpenUnit() && first.holds == dates && first.distinct() > 1 && quantile(c.sorted, 0.9) < 60 {
		return found(Doubt, "the releases are dates alone, and column %s is read as seconds; if it counts days, give --time-unit d", c.Name)
	}
	if c.isIdentifier() && r.ran() == nil && c.sorted[0] > 1e5 {
		return found(Doubt, "column %s looks like an identifier, which is no length of time", c.Name)
	}
	return Finding{}
}

// checkRate finds a rate that is off by 1000. Where the header says kWh, a rate that a charger can have is not too high.
func (r *reading) checkRate() Finding {
	c, lower, higher := r.of[length], *r, *r
	lower.rate, higher.rate = r.rate/1000, r.rate*1000
	problem, better := "next to no time", lower.rate
	switch f := higher.fit(); {
	case lower.fit().fills() && (!countsKilowattHours(c) || r.rate > 1500):
	case r.fit().blown > 0.5 && (f.fills() || f.over <= 0.25 && countsWattHours(c)):
		problem, better = "far longer than their windows", higher.rate
	case countsWattHours(c) && r.rate < 1000:
		return found(Note, "column %s counts Wh, so --rate %s is read as %[2]s W", c.Name, formatRate(r.rate))
	case r.p.isMeter(c):
		return found(Doubt, "column %s seems to be a meter's reading, and not what one job took", c.Name)
	default:
		return Finding{}
	}
	finding := found(Misreading, "at --rate %s, the amounts in column %s take %s; the rate is in the column's own unit an hour, "+
		"so kW go with kWh and W with Wh: try --rate %s", formatRate(r.rate), c.Name, problem, formatRate(better))
	finding.Flags = []fault.Flag{{Key: "rate", Value: formatRate(better)}}
	return finding
}

// isOwnOutput tells whether the table looks like the output of Write, whose times are ticks even if they resemble dates.
func (r *reading) isOwnOutput() bool {
	return r.p.columns[r.of[release].at].holds == numbers && slices.Equal(r.p.header.Cells, []string{"id", "release", "processing", "deadline"})
}

// checkUnused puts each unused column in each role, and compares the scores.
func (r *reading) checkUnused() Finding {
	if r.checkParts() != "" {
		return found(Doubt, "%s", r.checkParts())
	}
	own := r.rescore().score
	for _, role := range []record.Role{release, length, deadline} {
		candidates, margin := r.p.instants, 3.5
		if role == length {
			candidates = r.p.lengthColumns()
		}
		for _, c := range candidates {
			other := *r
			if other.of[role] = c; r.of[role] == nil { // a rule makes the deadlines
				other.rule, margin = "", 1+2.5*float64(count(r.rule == observed))
			}
			isAlike := role == length && r.of[role] != nil && c.is(energy) == (r.rate > 0) || role != length && areAlike(c, r.of[release])
			isWhatIf := r.of[role] == nil && (c.is(ended) && !c.is(due) || r.p.isTaken(role, c))
			if r.uses(c) || !isAlike || isWhatIf || other.inBestUnit().rescore().score < own+margin || other.refutation() != "" {
				continue
			}
			return found(Doubt, "column %s is not read, but by its name and its values it suits the %s better than %s; if so, give --%s %[1]s",
				c.Name, prose.Either(role == length, "length", role.String()), r.source(role), role.Key())
		}
	}
	if first := r.of[release]; first.ahead != nil && r.fit().isEmpty() {
		return found(Doubt, "%s comes long before %s, and the work fills under 1%% of most windows; "+
			"if a job cannot be served so early, give --release-column %[2]s", first.Name, first.ahead.Name)
	}
	return Finding{}
}

func (r *reading) source(role record.Role) string {
	if r.of[role] == nil {
		return "the rule " + r.rule
	}
	return r.of[role].Name
}

// checkParts finds a filled column that is named as a used one is but for a number, as a job's second attempt is.
func (r *reading) checkParts() string {
	withoutDigits := func(c *column) string {
		return strings.Join(strings.FieldsFunc(c.Header, func(c rune) bool { return c >= '0' && c <= '9' }), "#")
	}
	for _, used := range r.of[length:wait] {
		for _, c := range r.p.columns {
			if used.is(started|ended|work|duration) && c.holds != text && c.Header != used.Header && withoutDigits(c) == withoutDigits(used) {
				return fmt.Sprintf("some jobs have several parts, as %s and %s show, and only one would be read; write a row for each part",
					used.Name, c.Name)
			}
		}
	}
	return ""
}

// unusedWidth prefers a column of processors to one of nodes.
func (r *reading) unusedWidth() (best *column) {
	for _, c := range r.p.columns {
		if c.holds == numbers && !r.uses(c) && c.isWidth() && quantile(c.sorted, 1) > 1 && (best == nil || strings.Contains(strings.ToLower(best.Header), "node")) {
			best = c
		}
	}
	return best
}

func (r *reading) checkWidth(given Given) (f Finding) {
	switch c, used := r.unusedWidth(), r.of[width]; {
	case c == nil || given.IgnoreWidth:
		return f
	case used == nil:
		f = found(Doubt, "column %s is not read, so each job takes one machine; if it says how many a job holds, give --width-column %[1]s", c.Name)
		f.Flags = []fault.Flag{widthFlag(c)}
	case !used.isWidth() && quantile(used.sorted, 0.5) > 8*quantile(c.sorted, 0.5):
		f = found(Doubt, "column %s, with a median of %.0f, hardly counts processors; column %s seems to", used.Name, quantile(used.sorted, 0.5), c.Name)
	}
	return f
}

// checkTwice finds rows that stand in pairs, the same but for a serial number. Jobs that were submitted together
// come in groups of all sizes, and those that meet by chance share little more than their release.
func (r *reading) checkTwice() Finding {
	first, n := r.of[release], len(r.p.sample.rows)
	if first.holds < clocks || first.distinct() == len(first.sorted) {
		return Finding{}
	}
	keys := make([]string, n)
	for _, c := range r.p.columns[:min(len(r.p.columns), mostColumns)] {
		cells, rising := make([]string, n), 0
		for row := range cells {
			if cells[row] = r.p.cell(c, row); c.holds == numbers {
				cells[row], rising = fmt.Sprint(c.values[row]), rising+count(row > 0 && c.values[row] == c.values[row-1]+1)
			}
		}
		if isSerial := len(slices.Compact(slices.Sorted(slices.Values(cells)))) == n || 10*rising > 9*n; !isSerial || r.uses(c) {
			for row, cell := range cells {
				keys[row] += cell + "\n"
			}
		}
	}
	same, together := map[string]int{}, map[float64]int{}
	for row, key := range keys {
		same[key]++
		together[first.values[row]]++
	}
	paired, others, lengths := 0, 0, map[float64]bool{}
	for row, key := range keys {
		if length := r.job(row, row, row).length; same[key] == 2 && length > 0 {
			lengths[length] = true
		}
		paired, others = paired+count(same[key] == 2), others+count(same[key] != 2 && together[first.values[row]] > 1)
	}
	if len(lengths) < 2 || paired < 6 || 10*paired < n || paired < 4*others {
		return Finding{}
	}
	return found(Doubt, "%.0f%% of the rows have a duplicate, the same but for a serial number, as when two exports overlap; each counts as a job",
		100*float64(paired)/float64(n))
}

func (r *reading) checkDates(group table.Column) Finding {
	if r.swappedStays() > 0 {
		return found(Doubt, "%s", r.checkSwapped())
	}
	if f := r.checkDays(group); f.Evidence != "" {
		return f
	}
	first := r.p.columns[r.of[release].at]
	if r.of[release].holds != numbers && r.of[release].unix == 0 {
		return Finding{}
	}
	hasUnits := r.unit != 0 || r.rate > 0 || slices.ContainsFunc(r.of[:width], func(c *column) bool { return c != nil && (c.Unit != 0 || c.holds != numbers) })
	if first.mayBeCompactDates() {
		if len(first.first) <= len("20240201") && (!hasUnits || len(first.first) < 8) || r.unit == values.Second || first.Unit != 0 || r.isOwnOutput() {
			return found(Note, "releases such as %s are read as numbers; if they are dates, give --date-order ymd", first.first)
		}
		return found(Misreading, "column %s: %s seems to be a date without marks; give --date-order ymd if so, or else --time-unit s", first.Name, first.first)
	}
	f := r.fit()
	areShort := f.windows == 0 || r.p.share(func(i int) float64 { return 10*r.instantScale(first) - r.job(i, i, i).window }) >= 0.5
	hasSigns := !first.isWhole() || f.over > 0.5 || hasUnits && f.windows == 0 && first.is(daily)
	if !first.mayBeSerialDates() || !areShort || !hasSigns || r.unit == values.Day || r.unit != 0 && (f.over <= 0.5 || r.unit <= values.Second) {
		return Finding{}
	}
	// If no unit is named and every job fits its window, the unit does not change the answer.
	isHarmless := !hasUnits && f.windows > 0 && f.over == 0 && r.p.isTaken(release, first)
	finding := found(Misreading*Severity(count(!isHarmless)), "column %s: %s may be one of a spreadsheet's serial dates, for %s; "+
		"give --serial-dates if so, or --time-unit d if the lengths count days too, or else --time-unit s", first.Name, first.first,
		values.SerialDate(values.Fixed{Whole: int64(first.sorted[0])}).Format(time.DateOnly))
	finding.Flags = []fault.Flag{serialDates}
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
			if c.holds == dates && other.day != nil && other.day.at == c.at && !r.uses(other) && f.Severity == Note && r.p.joined(other, c.needs) != nil {
				f, clock = lacksTimes(c, other, f), other
			}
		}
		if clock.day != nil && (f.Evidence != "" || c.holds != dates) && r.p.joined(clock, fault.Flag{}) != nil {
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
	if stem(clock.Header) == stem(c.Header) || isNext && stem(clock.Header) == "" {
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
	isMixed := c.holds != numbers && slices.ContainsFunc(r.of[:wait], func(other *column) bool { return other != nil && other.holds >= dates })
	isOvernight := c.holds != numbers && r.p.share(func(i int) float64 { return c.values[i] - r.of[release].values[i] }) < 1
	switch {
	case !isMixed && (group.Covers(c.day.at) || days < 2 && !isOvernight):
	case c.holds != numbers || folded && c.isPaired():
		return found(Suspicion+Severity(count(c.isPaired())), "column %s has times of day, whose dates stand in column %s; "+
			"without them all days would fall into one, unless --by %[2]s keeps them apart", c.Name, c.day.Name)
	case quantile(c.sorted, 1) < 2400:
		return found(Note, "the dates in column %s are not read; "+
			"if the releases are times of day, all days fall into one, and --by %[1]s keeps them apart", c.day.Name)
	}
	return Finding{}
}

// swappedStays counts those that run backwards or last a month, if most of them are ordinary with day and month exchanged.
func (r *reading) swappedStays() int {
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
	isOrdinary := func(stay float64) bool { return stay >= 0 && stay < 27*day }
	odd, mended := 0, 0
	for row, from := range first.values {
		if to := last.values[row]; !math.IsNaN(to-from) && (to-from < -day || to-from >= 27*day) {
			odd, mended = odd+1, mended+count(isOrdinary(swap(to)-swap(from)) && swap(to)-swap(from) < 12*day)
		}
	}
	return mended * count(4*mended >= 3*odd)
}

func (r *reading) checkSwapped() string {
	return fmt.Sprintf("stays from %s to %s run backwards or last a month, and are ordinary with day and month exchanged "+
		"(%d in the sample); give --date-order, or export the dates again, since a spreadsheet may have changed them",
		r.of[release].Name, cmp.Or(r.of[end], r.of[deadline]).Name, r.swappedStays())
}
