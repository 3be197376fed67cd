package evidence

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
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
	findings = []Finding{r.checkDates(given.Group), r.checkEnds(), r.checkFill(), r.checkUnused(), r.checkWidth(given), r.checkTwice()}
	return slices.DeleteFunc(findings, func(f Finding) bool { return f.Evidence == "" }), r.fit().refuted()
}

// reading is nil if the releases or lengths cannot be read.
func (p *Profile) reading(given Given) *reading {
	r := &reading{p: p, unit: p.clock.Unit, rate: given.Rate, rule: given.Rule, means: strings.TrimPrefix(given.Means, record.MeansEnd)}
	for role := release; role <= width; role++ {
		from := given.Columns[role]
		if !from.Exists() {
			continue
		}
		c := p.columnAt(from.At())
		isInstant := role != length && role < wait && (role != deadline || r.means != record.MeansWindow)
		if known := p.instantNamed(from.Header); from.IsJoined() && known != nil {
			c = known
		} else if isInstant && p.clock.SerialDates {
			c = p.read(from, serialDates)
		} else if from.IsJoined() || from.Unit != c.Unit {
			c = p.read(from, "")
			c.day = p.columnAt(from.At()).day
		}
		if r.of[role] = c; isInstant {
			r.of[role] = c.asUnix()
			r.of[role].ahead = cmp.Or(p.instantNamed(c.Header), c).ahead
		}
	}
	r.run = [2]*column{p.instantNamed(given.Start.Header), p.instantNamed(given.End.Header)}
	if r.of[release].holds == text || r.of[length] != nil && r.of[length].holds == text {
		return nil
	}
	return r
}

func (p *Profile) instantNamed(header string) *column {
	if at := slices.IndexFunc(p.instants, func(c *column) bool { return c.Header == header }); at >= 0 && header != "" {
		return p.instants[at]
	}
	return nil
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
	if r.of[length] == nil || r.rate > 0 {
		return nil
	}
	find := func(role record.Role, named *column, h hint) *column {
		for _, c := range r.p.instants {
			isLike := c.is(h) && !c.is(planned|aside|due) && points(role, c) > 0
			if named == nil && isLike && c.at != r.of[length].at && areAlike(c, r.of[release]) {
				named = c
			}
		}
		return cmp.Or(r.of[role], named)
	}
	run := &reading{p: r.p, unit: r.unit, rule: observed}
	run.of[release], run.of[length], run.of[end] = find(start, r.run[0], started), r.of[length], find(end, r.run[1], ended)
	if run.of[release] == nil || run.of[end] == nil {
		return nil
	}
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
		for _, unit := range units() {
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
	if r == nil || !r.hasOpenUnit() || r.unitOfRun() == r.base() {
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
		return found(Doubt, "column %s is read as %s, but as %s it equals %s; give --time-unit %s",
			c.Name, r.base(), unit, between, unit.Symbol())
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
	case r.p.clock.Notation.Mark != ',' && r.p.mayGroupThousands(c):
		return found(Doubt, "in column %s every number with a point has three digits after it, and no other reaches 1000; "+
			"if the point stands between thousands, give --decimal comma", c.Name)
	case r.isOwnOutput() || r.unitOfRun() == r.base():
		return Finding{}
	}
	if unit, isSure := r.betterUnit(); isSure || unit != 0 && r.checkEnds().Evidence == "" {
		return found(Doubt+(Misreading-Doubt)*Severity(oneIf(isSure)),
			"column %s names no unit, and its numbers fit their windows far better as %s than as %s; "+
				"give --time-unit %s, or --time-unit %s if they are %[3]s, or --rate if they are amounts",
			c.Name, unit, r.base(), unit.Symbol(), r.base().Symbol())
	}
	first := r.of[release]
	if r.hasOpenUnit() && first.holds == dates && first.distinct() > 1 && quantile(c.sorted, 0.9) < 60 {
		return found(Doubt, "the releases are dates alone, and column %s is read as seconds; if it counts days, give --time-unit d", c.Name)
	}
	if r.hasOpenUnit() && first.unix == values.Second && r.fit().windows == 0 && first.distinct() > 4 &&
		quantile(c.sorted, 0.5) > min(day, 5*first.spread()) {
		return found(Doubt, "column %s names no unit, and as seconds most jobs last over a day, or far longer than all take to arrive; "+
			"if it counts milliseconds, end its header in (ms), or else give --time-unit s", c.Name)
	}
	if c.isIdentifier() && r.ran() == nil && c.sorted[0] > 1e5 {
		return found(Doubt, "column %s looks like an identifier, which is no length of time", c.Name)
	}
	return Finding{}
}

// mayGroupThousands knows a column such as 950, 1.140, 720.
func (p *Profile) mayGroupThousands(c *column) bool {
	grouped, small := 0, 0
	for row, v := range c.values {
		switch _, decimals, hasPoint := strings.Cut(p.cell(c, row), "."); {
		case math.IsNaN(v):
		case c.holds != numbers || v >= 1000 || hasPoint && (len(decimals) != 3 || v < 1):
			return false
		default:
			grouped, small = grouped+oneIf(hasPoint), small+oneIf(!hasPoint && v >= 100)
		}
	}
	return grouped > 1 && small > 1
}

// checkRate finds a rate that is off by 1000. Where the header says kWh, a rate that a charger can have is not too high.
func (r *reading) checkRate() Finding {
	c, lower, higher := r.of[length], *r, *r
	lower.rate, higher.rate = r.rate/1000, r.rate*1000
	problem, better := "next to no time", lower.rate
	switch f := higher.fit(); {
	case lower.fit().fills() && (!c.countsKilowattHours() || r.rate > 1500):
	case r.fit().blown > 0.5 && (f.fills() || f.over <= 0.25 && c.countsWattHours()):
		problem, better = "far longer than their windows", higher.rate
	case c.countsWattHours() && r.rate < 1000:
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
	return r.p.columnAt(r.of[release].at).holds == numbers && strings.Join(r.p.header.Cells, ",") == "id,release,processing,deadline"
}
