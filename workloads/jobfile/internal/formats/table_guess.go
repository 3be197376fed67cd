package formats

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/rows"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// Guesses at the columns of a table whose headers are not the usual ones. They are only ever suggested.

type content int

const (
	holdsText content = iota
	holdsNumbers
	holdsLengths // such as 1h30m, or 26:00:00
	holdsClocks  // times of day, or lengths that look like them
	holdsDates
	holdsTimestamps
)

// A candidate is a column that may fill a role, or a date with its time of day.
type candidate struct {
	header, words string
	content       content
	isUsed        bool
}

func contentOf(cell string) content {
	if _, rest, ok := values.CutDate(cell); ok && strings.ContainsAny(rest, "123456789") {
		return holdsTimestamps
	} else if ok {
		return holdsDates
	}
	notation := values.Notation{UsualMark: '.'}
	switch r, err := notation.Read(cell, values.Hour); {
	case values.IsTimeOfDay(cell):
		return holdsClocks
	case r.Kind == values.KindDuration:
		return holdsLengths
	case r.IsDate():
		return holdsTimestamps
	case err == nil, values.IsDoubt(err), values.IsNumber(cell), values.NamesEnergy(cell):
		return holdsNumbers
	}
	return holdsText
}

func candidatesOf(h table.Header, sample []rows.Row) (all []*candidate) {
	for at, header := range h.Cells {
		var counts [holdsTimestamps + 1]int
		for _, row := range sample {
			if cell := rows.CellAt(row.Cells, at); !values.IsMissing(cell) {
				counts[contentOf(cell)]++
			}
		}
		most := content(slices.Index(counts[:], slices.Max(counts[:])))
		all = append(all, &candidate{header: header, words: strings.Join(values.Words(header), " "), content: most})
	}
	for at, c := range all {
		date, sameStem := partner(h.Cells, at, func(other int) bool { return all[other].content == holdsDates })
		if c.content == holdsClocks && date >= 0 && (sameStem || !lengthWords.MatchString(c.words)) {
			all[date].isUsed = true
			*c = candidate{header: h.Cells[date] + "+" + c.header, words: c.words + " " + all[date].words, content: holdsTimestamps}
		}
	}
	return all
}

var (
	submitWords = regexp.MustCompile(`releas|submi|subtime|arriv|queued|enqueue|creat|eligible|` +
		`\bconnect|plug ?(ged )?in|ankunft|^q ?(date|time)$`)
	startWords = regexp.MustCompile(`start|beg[aiu]n|schedule|\b(in|from|von)\b`)
	dueWords   = regexp.MustCompile(`deadline|\bdue|depart|disconnect|unplug|plug ?(ged )?out|leav|abfahrt`)
	endWords   = regexp.MustCompile(`\bend|stop|finish|complet|done|delet|\b(out|to|until|bis)\b`)
	workWords  = regexp.MustCompile(`processing|charg(e|ing|ed) ?(time|dur|min|h)|(min|hour)\w* charg|^charging$|` +
		`run ?time|\bwork|service|lade(dauer|zeit)|exec\w* time`)
	lengthWords = regexp.MustCompile(`duration|elapsed|length|dauer|charg(e|ing) ?time|run ?time|\brun\b|` +
		`wall ?clock|minutes|hours|seconds`)
	requestedWords = regexp.MustCompile(`request|limit|wall ?time|estimat`)
	waitWords      = regexp.MustCompile(`wait|delay`)
	// Headers with these words, such as a total stay, an estimate or a time zone, are taken only if no other column suits.
	lesserWords = regexp.MustCompile(`total dur|connected|park|idle|estimat|request|expect|plan|zone|saving|wait`)
)

type guesser struct {
	candidates []*candidate
	isDated    bool // some column has timestamps, so columns of plain numbers are not taken for points in time
}

// take uses up the best column that passes the test.
func (g *guesser) take(suits func(*candidate) bool) string {
	for _, takesLesser := range []bool{false, true} {
		for _, c := range g.candidates {
			if !c.isUsed && c.content != holdsText && suits(c) && (takesLesser || !lesserWords.MatchString(c.words)) {
				c.isUsed = true
				return c.header
			}
		}
	}
	return ""
}

// instant prefers timestamps to numbers, and takes the first of the patterns that some header has.
func (g *guesser) instant(patterns ...*regexp.Regexp) string {
	for _, least := range []content{holdsDates, holdsNumbers} {
		if least == holdsNumbers && g.isDated {
			break
		}
		for _, pattern := range patterns {
			suits := func(c *candidate) bool {
				return c.content >= least && pattern.MatchString(c.words) &&
					(c.content >= holdsDates || !lengthWords.MatchString(c.words) && !strings.HasSuffix(c.words, " id"))
			}
			if header := g.take(suits); header != "" {
				g.isDated = least == holdsDates
				return header
			}
		}
	}
	return ""
}

func (g *guesser) length(pattern *regexp.Regexp) string {
	return g.take(func(c *candidate) bool {
		return c.content <= holdsClocks && pattern.MatchString(c.words) && !values.NamesEnergy(c.header)
	})
}

func (g *guesser) work(hasRate bool) (header string) {
	energy := func() string { return g.take(func(c *candidate) bool { return values.NamesEnergy(c.header) }) }
	tries := []func() string{func() string { return g.length(workWords) }, energy, func() string { return g.length(lengthWords) }}
	if hasRate {
		tries = tries[1:2]
	}
	for i := 0; i < len(tries) && header == ""; i++ {
		header = tries[i]()
	}
	return header
}

// suggestColumns proposes a header for each role that the table does not fill.
func (r *tableReader) suggestColumns(h table.Header, p plan) {
	g := &guesser{candidates: candidatesOf(h, r.In.Sample(h.Place))}
	columns := r.columns
	if p[record.Length] == "" && r.Columns[record.Start] == "" && r.Columns[record.End] == "" && !columns[record.Release].Exists() {
		// If the table has no release, "Start" and "End" are probably the window, so they do not give the length.
		p[record.Length], p[record.Start], p[record.End] = record.Length.String(), "", ""
		columns[record.Start], columns[record.End] = table.Column{}, table.Column{}
	}
	for _, c := range g.candidates {
		c.isUsed = c.isUsed || slices.ContainsFunc(columns[:], func(found table.Column) bool { return found.Header == c.header })
	}
	lacks := func(role record.Role) bool { return p[role] != "" && !columns[role].Exists() }
	suggest := func(role record.Role, header string) bool {
		if header != "" {
			r.Faults.Suggest(fault.Flag{Key: role.Key(), Value: header})
		}
		return header != ""
	}
	dated := func() string { return g.take(func(c *candidate) bool { return c.content >= holdsDates }) }
	release := r.columns[record.Release].Header
	if lacks(record.Release) {
		if release = g.instant(submitWords, startWords); release == "" {
			release = dated()
		}
		suggest(record.Release, release)
	}
	var due, start, end, work string
	if lacks(record.Deadline) {
		due = g.instant(dueWords)
	}
	start, end = g.instant(startWords), g.instant(endWords, dueWords)
	if lacks(record.Deadline) && due == "" && end == "" {
		due = dated()
	}
	if lacks(record.Length) {
		work = g.work(r.RateText != "")
	}
	r.suggestRest(g, lacks, suggest, guesses{release, due, start, end, work})
}

type guesses struct{ release, due, start, end, work string }

func (r *tableReader) suggestRest(g *guesser, lacks func(record.Role) bool, suggest func(record.Role, string) bool, found guesses) {
	if lacks(record.Length) && found.work == "" && (found.start == "" || found.end == "") {
		found.work = g.take(func(c *candidate) bool { return c.content <= holdsLengths && !isName.MatchString(c.words) })
	}
	usesEnd := lacks(record.End) || lacks(record.Start) || lacks(record.Wait) && !suggest(record.Wait, g.length(waitWords))
	if lacks(record.Length) && !suggest(record.Length, found.work) && found.end != "" {
		usesEnd = suggest(record.Start, cmp.Or(found.start, found.release))
	}
	switch {
	case !lacks(record.Deadline), suggest(record.Deadline, found.due):
	case found.end != "" && found.start == "" && !usesEnd:
		suggest(record.Deadline, found.end)
	case found.end != "" || found.start != "":
		usesEnd = true
		r.Faults.Suggest(suggestRule("observed"))
	case values.NamesEnergy(found.work) && suggest(record.Requested, g.length(lengthWords)):
		r.Faults.Suggest(fault.Flag{
			Key: "deadline", Value: "requested", Check: "that the requested column is the length of a stay, at whose end the work is due",
		})
	default:
		r.Faults.Suggest(suggestRule("slack=1h"))
	}
	if usesEnd {
		suggest(record.Start, found.start)
		suggest(record.End, found.end)
	}
	if lacks(record.Requested) {
		suggest(record.Requested, g.length(requestedWords))
	}
}

var isName = regexp.MustCompile(`\b(id|no|nr|num|number|count|code|user|port|index|job|status|priority|` +
	`mem|memory|cpus?|gpus?|cores|nodes)\b|^$`)
