package builder

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// A Condition keeps the rows that have a value in a column. Those on one column are alternatives.
type Condition struct{ Column, Value string }

// ParseConditions reads one COLUMN=VALUE a line.
func ParseConditions(text string) (conditions []Condition, err error) {
	for line := range strings.Lines(text) {
		column, value, ok := strings.Cut(line, "=")
		if column = strings.TrimSpace(column); column == "" && !ok {
			continue
		}
		if !ok || column == "" || strings.HasSuffix(column, "!") {
			return nil, fmt.Errorf("where %q is not COLUMN=VALUE, as in site=North", strings.TrimSpace(line))
		}
		conditions = append(conditions, Condition{column, strings.TrimSpace(value)})
	}
	return conditions, nil
}

const (
	maxGroups = 10_000
	// So many of a column's values are remembered, to be listed if none is the wanted one.
	maxListed = 1000
)

type filter struct {
	choices     []*choice
	by          table.Column
	from, until *values.Bound

	firstSeen, lastSeen record.Time // of all releases
}

// A choice is the conditions on one column.
type choice struct {
	column table.Column
	wanted []string
	met    []bool
	others map[string]bool
}

func (b *Builder) takesAll() bool {
	return b.Where == nil && b.By == "" && b.From == "" && b.Until == ""
}

func (b *Builder) beginFilter() {
	f, header := &b.filter, b.layout.Header
	for _, c := range b.Where {
		column := header.Require(c.Column, "--where must name one of them", b.faults)
		at := slices.IndexFunc(f.choices, func(other *choice) bool { return other.column == column })
		if at < 0 {
			at, f.choices = len(f.choices), append(f.choices, &choice{column: column, others: map[string]bool{}})
		}
		if on := f.choices[at]; !slices.Contains(on.wanted, c.Value) {
			on.wanted, on.met = append(on.wanted, c.Value), append(on.met, false)
		}
	}
	if b.By != "" {
		f.by = header.Require(b.By, "--by must name one of them", b.faults)
	}
}

// Select returns the row's group, or nil if a condition rules it out.
func (b *Builder) Select(line int, cells []string) record.Sink {
	keeps := true
	for _, c := range b.filter.choices {
		keeps = c.keeps(c.column.Cell(cells)) && keeps
	}
	if !keeps {
		b.seen++
		b.LeaveOut(line, "not chosen by --where")
		return nil
	}
	if b.By == "" {
		return b.main
	}
	name := b.filter.by.Cell(cells)
	if b.groups[name] == nil {
		if len(b.groups) == maxGroups {
			b.faults.Stop(line, "column %s has more than %d values, which is the limit for --by", b.filter.by.Name, maxGroups)
			return nil
		}
		name = strings.Clone(name)
		b.groups[name] = &group{Builder: b, Result: Result{Group: name}}
	}
	return b.groups[name]
}

func (c *choice) keeps(value string) bool {
	at := slices.Index(c.wanted, value)
	if at >= 0 {
		c.met[at] = true
	} else if len(c.others) < maxListed && !c.others[value] {
		c.others[strings.Clone(value)] = true
	}
	return at >= 0
}

// IsInPeriod tells whether the release lies between --from and --until.
func (b *Builder) IsInPeriod(line int, release *values.Reading) bool {
	if b.From == "" && b.Until == "" {
		return true
	}
	f := &b.filter
	if !f.firstSeen.Known {
		f.from, f.until = b.bound("from", b.From, release), b.bound("until", b.Until, release)
	}
	if !f.firstSeen.Known || f.firstSeen.After(release.Fixed) {
		f.firstSeen = record.Known(release.Fixed)
	}
	f.lastSeen = record.Known(f.lastSeen.Later(release.Fixed))
	if f.from != nil && f.from.IsAfter(release) || f.until != nil && !f.until.IsAfter(release) {
		b.seen++
		b.LeaveOut(line, "released outside the period")
		return false
	}
	return true
}

func (b *Builder) bound(key, text string, first *values.Reading) *values.Bound {
	if text == "" {
		return nil
	}
	bound, err := b.clock.Bound(text, first.Fixed)
	if values.IsDoubt(err) {
		b.faults.Stop(0, "--%s %s may have the day or the month first; write it as 2024-02-01", key, fault.Quote(text))
	} else if err != nil {
		b.faults.Stop(0, "--%s %s %v", key, fault.Quote(text), err)
	}
	return &bound
}

// checkChoices refuses a value that no row has, since a mistyped one would silently lower the answer.
func (b *Builder) checkChoices() {
	for _, c := range b.filter.choices {
		others := slices.Sorted(maps.Keys(c.others))
		for i, wanted := range c.wanted {
			if !c.met[i] && b.seen > 0 {
				b.refuseChoice(c, wanted, others)
			}
			if at := slices.IndexFunc(others, func(other string) bool { return strings.EqualFold(other, wanted) }); at >= 0 {
				b.notes.Add("rows with %s in column %s are left out, since --where asks for %s",
					fault.Quote(others[at]), c.column.Name, fault.Quote(wanted))
			}
		}
	}
}

func (b *Builder) refuseChoice(c *choice, wanted string, others []string) {
	message := fmt.Sprintf("no row has %s in column %s", fault.Quote(wanted), c.column.Name)
	if others != nil {
		message += "; it has " + fault.QuoteAll(others, 20)
	}
	if nearest := suggest.Nearest(wanted, others); nearest != "" {
		message += "; the nearest is " + fault.Quote(nearest)
		var all []string
		for _, condition := range b.Where {
			if condition.Value == wanted {
				condition.Value = nearest
			}
			all = append(all, condition.Column+"="+condition.Value)
		}
		b.faults.Suggest(fault.Flag{Key: "where", Value: strings.Join(all, "\n"), Check: "that this is the value you meant"})
	}
	b.faults.Stop(0, "%s", message)
}
