package formats

import (
	"cmp"
	"slices"
	"strings"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/table"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// This file decides which column of a table fills which role.

// A plan names the header for each role that a table must fill, and is "" for the others.
type plan [record.Roles]string

// plan chooses the roles by the header and the options. A length can come from a start and an end, and an end from a wait.
func (s *Settings) plan(h table.Header) (p plan) {
	isNamed := func(role record.Role) bool { return s.Columns[role] != "" }
	has := func(role record.Role) bool { return isNamed(role) || h.Has(role.String()) }
	want := func(roles ...record.Role) {
		for _, role := range roles {
			p[role] = cmp.Or(s.Columns[role], role.String())
		}
	}
	// Headers such as "Start Date" and "End Date" may be an arrival and a departure, whose difference is not the processing time.
	// So the length is end − start only if a flag names one of them, or the headers are exactly "start" and "end".
	isSpelled := func(role record.Role) bool {
		isTaken := slices.ContainsFunc(s.Columns[:], func(name string) bool { return strings.EqualFold(name, role.String()) })
		return !isTaken && slices.ContainsFunc(h.Cells, func(cell string) bool { return strings.EqualFold(cell, role.String()) })
	}
	hasRun := isNamed(record.Start) || isNamed(record.End) || isSpelled(record.Start) && isSpelled(record.End)
	if hasRun && !has(record.Length) && s.RateText == "" && has(record.End) {
		want(record.Start, record.End)
	} else {
		want(record.Length)
	}
	if want(record.Release); !has(record.Release) && isNamed(record.Start) {
		p[record.Release] = s.Columns[record.Start]
	}
	switch {
	case s.Need == record.NeedsDeadline:
		want(record.Deadline)
	case s.Need == record.NeedsRequested:
		want(record.Requested)
	case s.Need != record.NeedsEnd, p[record.End] != "":
	case isNamed(record.End), has(record.End) && !has(record.Wait) && !has(record.Start):
		want(record.End)
	case isNamed(record.Start), has(record.Start) && !has(record.Wait):
		want(record.Start)
	default:
		want(record.Wait)
	}
	return p
}

func (t *Task) findTable() (h table.Header, complete bool) {
	if t.table == nil {
		t.table = new(foundTable)
		t.table.header, t.table.complete = table.FindHeader(t.In, func(h table.Header) []string {
			p := t.plan(h)
			return slices.DeleteFunc(p[:], func(name string) bool { return name == "" })
		})
	}
	return t.table.header, t.table.complete
}

type foundTable struct {
	header   table.Header
	complete bool
}

func remedyFor(role record.Role) string {
	return "name the right one with --" + role.Key() + map[record.Role]string{
		record.Length:    ", or give --start-column and --end-column",
		record.Deadline:  ", or make deadlines with --deadline RULE",
		record.Wait:      ", or give --start-column or --end-column, since --deadline observed needs one",
		record.Requested: ", since --deadline requested needs it",
	}[role]
}

func (r *tableReader) locateColumns(h table.Header) {
	p := r.plan(h)
	for role := range record.Roles {
		named := r.Columns[role]
		switch {
		case role == record.ID && r.IgnoreIDs, role == record.Width && r.IgnoreWidth:
		case p[role] != "":
			r.columns[role] = h.Require(p[role], remedyFor(role), r.Faults)
		case role == record.ID || role == record.Count || role == record.Width:
			if named != "" {
				r.columns[role] = h.Require(named, remedyFor(role), r.Faults)
			} else if role != record.Width {
				r.columns[role] = h.Find(role.String(), r.Faults)
			}
		case role == record.Deadline, role == record.Length:
		case named != "":
			r.extras[role] = h.Require(named, remedyFor(role), r.Faults)
		default:
			r.extras[role] = h.Find(role.String(), new(fault.List))
		}
	}
	if r.Need != record.NeedsDeadline && h.Has("deadline") {
		r.Notes.Add("--deadline %s takes the place of the file's own deadlines", r.Rule)
	}
	if count := r.columns[record.Count]; r.IgnoreWidth && count.Exists() {
		r.Notes.Add("--ignore-width is for widths; the copies in column %s are kept", count.Name)
	}
}

func (r *tableReader) listUses() {
	for role := range record.Roles {
		c := r.columns[role]
		if !c.Exists() && r.AllTimes && r.Columns[role] != "" {
			c = r.extras[role]
		}
		if c.Exists() {
			r.Corrected = r.Corrected || c.Unit == 0 && !c.IsJoined() && values.HeaderUnit(c.Header) != 0
			r.use(role, c.Header, r.describeUnit(role, &c))
		}
	}
}

func (r *tableReader) describeUnit(role record.Role, c *table.Column) string {
	switch isInstant := slices.Contains(instantRoles(), role); {
	case role == record.ID || role == record.Width || role == record.Count:
		return ""
	case role == record.Deadline && r.DeadlineMeans == record.MeansStart:
		return strings.TrimSuffix("the latest start, "+describeInstants(r.Clock, c.Label), ", ")
	case role == record.Deadline && r.DeadlineMeans == record.MeansWindow:
		return "the time allowed after the release"
	case isInstant:
		return describeInstants(r.Clock, c.Label)
	case role == record.Length && r.RateText != "":
		return "amounts at " + r.RateText + " an hour"
	case r.grains[role].Kind == values.KindDuration:
		return "durations"
	}
	return r.Clock.LengthUnit(c.Label).String()
}

func describeInstants(clock *values.Clock, label values.Label) string {
	switch {
	case clock.SerialDates:
		return "serial dates"
	case clock.Kind() >= values.KindLocal:
		return "timestamps"
	case clock.Kind() == values.KindDuration:
		return "times of day"
	case clock.IsDated() && clock.HasUnits():
		return "Unix times in " + clock.InstantUnit(label).String()
	case clock.HasUnits():
		return clock.InstantUnit(label).String()
	}
	return ""
}

func instantRoles() []record.Role {
	return []record.Role{record.Release, record.Deadline, record.Start, record.End}
}
