package evidence

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// Given is what the options say of a reading.
type Given struct {
	Columns     [record.Roles]table.Column
	Rule, Means string
	Rate        float64
	Start, End  table.Column // of the real run, where the rule has no use for them
	Group       table.Column // of --by
	IgnoreWidth bool
}

// A Proposal has the flags of the likeliest reading, and a question if the file cannot tell it from others.
// If no reading fits, it has only the evidence against the likeliest.
type Proposal struct {
	Flags    []fault.Flag
	Question *fault.Question
	Against  string
}

// Propose scores every reading that keeps what was given.
func (p *Profile) Propose(given Given) Proposal {
	var all []*reading
	p.shapes(func(r reading) {
		if r.obeys(given) {
			all = append(all, r.withUnits()...)
		}
	})
	slices.SortStableFunc(all, func(a, b *reading) int { return cmp.Compare(b.score, a.score) })
	if len(all) == 0 || all[0].score < -1.5 {
		return Proposal{Against: "no columns give both a time at which a job is there and how long it takes"}
	}
	first := *all[0]
	if first.isBefore1970() || first.rate > 0 && (first.of[release].is(departed) || first.fit().backwards > 0.5) { // no other columns help
		return Proposal{Against: first.refutation()}
	}
	best := likeliest(all)
	if best == nil {
		return Proposal{Against: first.refutation()}
	}
	if best[0].flags(given) == nil { // the faults are those of single rows
		return Proposal{}
	}
	// Lengths that pass their windows a little may be right, and the windows wrong. Any lengths fit a deadline for the start.
	if first.means == record.MeansStart && given.Means == "" && !first.of[deadline].is(started) {
		first.means = ""
	}
	if f := first.fit(); f.over > 0.25 && f.blown+f.backwards <= 0.1 && !first.agrees(best[0]) {
		if f.refuted() <= 0.5 {
			best = slices.Insert(best, min(len(best), mostAnswers-1), &first)
		} else if best[0].means == record.MeansStart {
			return Proposal{Against: first.refutation() + "; if that is the latest start, give --deadline-means start"}
		}
	}
	if stay := wholeStay(best, all); stay != nil {
		best = slices.Insert(best, min(len(best), mostAnswers-1), stay)
	}
	return Proposal{Flags: best[0].flags(given), Question: ask(best, given)}
}

const mostAnswers = 4

// likeliest gives the readings that the rows do not refute, and that lie within a point of the best of them.
func likeliest(all []*reading) (best []*reading) {
	// Past this many points, a reading goes against the names so plainly that it is no way round the fault of the likeliest.
	const farWorse = 7
	for _, r := range all {
		if r.score < all[0].score-farWorse || len(best) == 3*mostAnswers || best != nil && r.score <= best[0].score-1 {
			break
		} else if r.refutation() == "" && !slices.ContainsFunc(best, r.agrees) {
			best = append(best, r)
		}
	}
	return best
}

// wholeStay is the reading in which a job keeps its machine until it leaves, if the work within the stay is open; else nil.
// Numbers that name neither a unit nor a time may be a price, which grows with the stay as work does.
func wholeStay(best, all []*reading) *reading {
	for _, r := range best {
		c := r.of[length]
		isOpen := c == nil && len(best) > 1 || c != nil && r.unit != r.p.clock.Unit && c.Unit == 0 && !c.is(timely|duration)
		at := slices.IndexFunc(all, func(stay *reading) bool {
			return stay.of == [record.Roles]*column{release: r.of[release], start: r.of[release], end: r.of[deadline]}
		})
		if isOpen && at >= 0 && !r.of[deadline].is(due) && !slices.ContainsFunc(best, all[at].agrees) {
			return all[at]
		}
	}
	return nil
}

func (n need) answer() fault.Answer {
	words := map[need]string{dayFirst: "the day is first", monthFirst: "the month is first"}
	return fault.Answer{Text: words[n], Flags: []fault.Flag{n.flag()}}
}

func (r *reading) isBefore1970() bool {
	return r.of[release].holds >= dates && quantile(r.of[release].sorted, 0.5) < 0
}

// obeys takes over what was given, and tells whether the shape has room for it.
func (r *reading) obeys(given Given) bool {
	for role := release; role <= wait; role++ {
		named, c := given.Columns[role], r.of[role]
		isSpare := c == nil && role >= start && (r.of[length] != nil && (given.Rule != observed || role != end))
		if named.Exists() && !isSpare && (c == nil || !c.Covers(named.At()) || named.IsJoined() && c.Header != named.Header) {
			return false
		}
	}
	r.unit, r.rate = r.p.clock.Unit, given.Rate
	if r.of[length] == nil && (r.rate > 0 || r.p.header.Has(length.String())) || r.rate > 0 && r.of[length].holds != numbers {
		return false
	}
	if given.Means != "" && r.of[deadline] != nil && (given.Means == record.MeansWindow) == (r.means == record.MeansWindow) {
		r.means = strings.TrimPrefix(given.Means, record.MeansEnd)
	} else if given.Means != "" {
		return false
	}
	if given.Rule == "" {
		return true
	}
	if r.of[end] == nil && r.means == "" {
		r.of[end] = r.of[deadline]
	} else if r.of[deadline] != nil {
		return false
	}
	hasEnd := r.of[end] != nil || r.of[start] != nil || r.of[wait] != nil
	r.of[deadline], r.rule = nil, given.Rule
	return hasEnd || r.rule != observed
}

// refutation says why the reading cannot be proposed, or is "".
func (r *reading) refutation() string {
	f, first, last := r.fit(), r.of[release], cmp.Or(r.of[deadline], r.of[end], r.of[start], r.of[wait])
	percent := func(share float64) string { return strconv.Itoa(int(100*share+0.5)) + "% of the rows" }
	switch {
	case r.checkParts() != "":
		return r.checkParts()
	case r.isBefore1970():
		return fmt.Sprintf("most dates in %s, such as %s, lie before 1970; write their true years", first.Name, first.first)
	case r.rate > 0 && first.is(departed):
		return fmt.Sprintf("the rows start at %s, so they are trips, and a vehicle charges between them; write a row for each stay",
			first.Name)
	case f.lacking > 0.5:
		return fmt.Sprintf("%s lack a value or have no work, when %s", percent(f.lacking), r.describe())
	case f.refuted() <= 0.25:
		return ""
	case r.swappedStays(1) > 0:
		return r.checkSwapped()
	case f.backwards > f.over:
		return fmt.Sprintf("in %s, %s is not after %s, so they are not one job's end and start; skipping rows is no remedy",
			percent(f.backwards), last.Name, first.Name)
	case r.rate > 0:
		return fmt.Sprintf("%s take more than --rate %s can give; the file shows a rate of %s",
			percent(f.refuted()), formatRate(r.rate), formatRate(r.leastRate()))
	}
	return fmt.Sprintf("in %s the work does not fit, when %s", percent(f.refuted()), r.describe())
}

// flags are those that make the reader take this reading, beside the given ones.
func (r *reading) flags(given Given) (flags []fault.Flag) {
	add := func(isNeeded bool, key, value, check string) {
		if isNeeded && !slices.ContainsFunc(flags, func(f fault.Flag) bool { return f.Key == key }) {
			flags = append(flags, fault.Flag{Key: key, Value: value, Check: check})
		}
	}
	for role, c := range r.of {
		role := record.Role(role)
		if c != nil && c.Header != given.Columns[role].Header {
			isUnnamed := role == length && points(role, c) < 0
			add(role >= start || given.Columns[role].Exists() || !r.p.isTaken(role, c), role.Key(), c.Header,
				prose.If(isUnnamed, "that this is how long a job needs a machine"))
		}
	}
	add(r.rule != given.Rule, "deadline", r.rule, RuleCheck)
	add(r.means != "" && given.Means == "", "deadline-means", r.means, "that "+r.aspects()[3])
	add(r.rate != given.Rate, "rate", formatRate(r.rate), "the chargers' power, in the column's unit an hour")
	add(r.unit != r.p.clock.Unit, "time-unit", r.unit.Symbol(), "that plain lengths count "+r.unit.String())
	add(r.fit().refuted() > 0.25, "trim", "true", "")
	for _, c := range r.of {
		if c != nil && c.needs != "" {
			flag := c.needs.flag()
			add(flag.Value != r.p.raw.Order && (c.needs != serialDates || !r.p.clock.SerialDates), flag.Key, flag.Value, "")
		}
	}
	if c := r.unusedWidth(); c != nil && !given.IgnoreWidth && !given.Columns[width].Exists() {
		flags = append(flags, widthFlag(c))
	}
	if r.rule == "requested" && !given.Columns[record.Requested].Exists() && !r.p.header.Has("requested") {
		for _, c := range r.p.columns {
			add(c.is(planned) && c.mayBeLengths() && !c.is(label|processors|energy) && !r.uses(c), "requested-column", c.Header, "")
		}
	}
	return flags
}

// RuleCheck is what the user must confirm of a rule for deadlines.
const RuleCheck = "by when a job should be done: observed is when it really ended, and slack=1h lets it wait an hour"

func formatRate(rate float64) string { return strconv.FormatFloat(rate, 'g', 12, 64) }

func widthFlag(c *column) fault.Flag {
	return fault.Flag{Key: width.Key(), Value: c.Header, Check: "that this is how many machines a job holds"}
}

// aspects say in a planner's words how the reading takes the dates, the release, the length and the deadline.
func (r *reading) aspects() []string {
	words := make([]string, 4)
	for _, c := range r.of {
		if c != nil {
			words[0] = cmp.Or(words[0], c.needs.answer().Text)
		}
	}
	words[1] = "a job may start from " + r.of[release].Name
	switch c := r.of[length]; {
	case c == nil:
		words[2] = fmt.Sprintf("it needs a machine from %s to %s", r.of[start].Name, r.of[end].Name)
	case r.rate > 0:
		words[2] = "it needs a machine until it has the amount in " + c.Name
	default:
		words[2] = "it needs a machine for " + c.Name
		if c.twoParts || c.holds == numbers && r.of[release].holds != numbers {
			words[2] += ", in " + cmp.Or(c.Unit, r.unit, r.base()).String()
		}
	}
	switch c := cmp.Or(r.of[deadline], r.of[end]); {
	case r.means == record.MeansWindow:
		words[3] = "it must be done within " + c.Name + " of its release" + prose.If(r.unit != 0 && c.Unit == 0, ", in "+r.unit.String())
	case r.means == record.MeansStart:
		words[3] = "it must start by " + c.Name
	case r.of[deadline] != nil, c != nil && r.rule == observed:
		words[3] = "it must be done by " + c.Name
	default:
		words[3] = prose.Either(r.rule == observed, "it must be done when it really was", "it is due by the rule "+r.rule)
	}
	return words
}

func (r *reading) describe() string { return prose.List(r.aspects()[1:], "and") }

// ask is about the first aspect in which the readings differ, and each answer names all that do.
func ask(readings []*reading, given Given) *fault.Question {
	questions := [...]string{
		"Is the day or the month first in the dates?", "From when may a job be served?",
		"How long does a job need a machine?", "By when must a job be served?",
	}
	differ := func(i int) bool {
		return slices.ContainsFunc(readings, func(r *reading) bool { return r.aspects()[i] != readings[0].aspects()[i] })
	}
	if differ(0) && len(readings) > 2 { // the rest comes later, lest each answer stand twice
		return &fault.Question{Text: questions[0], Answers: []fault.Answer{dayFirst.answer(), monthFirst.answer()}}
	}
	readings = readings[:min(len(readings), mostAnswers)]
	question := &fault.Question{Answers: make([]fault.Answer, len(readings))}
	for i, text := range questions {
		if !differ(i) {
			continue
		}
		question.Text = cmp.Or(question.Text, text)
		for at, r := range readings {
			answer := &question.Answers[at]
			answer.Text, answer.Flags = answer.Text+prose.If(answer.Text != "", "; ")+r.aspects()[i], r.flags(given)
			if r.unit == 0 && r.hasOpenUnit() { // lest the same be asked again
				answer.Flags = append(answer.Flags, fault.Flag{Key: "time-unit", Value: cmp.Or(r.base(), values.Second).Symbol()})
			}
		}
	}
	if question.Text == "" {
		return nil
	}
	return question
}
