package builder

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/jobids"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// Finish returns the groups that have jobs, by name; without By, just one. They are of no use if there are faults.
func (b *Builder) Finish() []Result {
	b.checkChoices()
	b.clock.AddNotes(b.notes)
	timeline, groups := b.clock.Timeline(), []*group{b.main}
	for _, name := range slices.Sorted(maps.Keys(b.groups)) {
		groups = append(groups, b.groups[name])
	}
	for _, g := range groups {
		timeline.Places = g.Timeline.Places
		g.Timeline, g.LeftOut = timeline, b.leftOut
		g.remove(g.settleOverruns())
		g.roundUp()
		g.checkIDs()
	}
	if !slices.ContainsFunc(groups, func(g *group) bool { return len(g.Jobs) > 0 }) && !b.faults.Any() {
		b.refuseNothing(groups)
	}
	if b.By != "" {
		b.noteEmpty(groups[1:])
		groups = slices.DeleteFunc(groups, func(g *group) bool { return len(g.Jobs) == 0 })
	}
	var results []Result
	for _, g := range groups {
		g.Notes = slices.Concat(*b.notes, g.Notes)
		results = append(results, g.Result)
	}
	return results
}

// remove deletes the jobs of these rows, which must be in rising order.
func (g *group) remove(rows []int) {
	if rows == nil {
		return
	}
	old := *g
	g.Jobs, g.Shapes, g.IDs, g.lines, g.plainTail = nil, nil, jobids.List{}, lineIndex{}, 0
	for row, job := range old.Jobs {
		if len(rows) > 0 && rows[0] == row {
			rows = rows[1:]
			continue
		}
		g.lines.add(len(g.Jobs), old.lines.of(row))
		g.Jobs = append(g.Jobs, job)
		if g.IDs.Add(old.IDs.ID(row)); old.Shapes != nil {
			g.Shapes = append(g.Shapes, old.Shapes[row])
		}
	}
}

// lastDate is a day before the end of the year 9999, after which ISO 8601 needs more digits in some zone.
const lastDate = 253402300799 - 86400

// roundUp does what had to wait for the size of a tick, and holds the deadlines against the limit.
func (g *group) roundUp() {
	places := g.Timeline.Places
	latest, limit := sim.MaxTime, "the limit of 2^60 for a time"
	if g.Timeline.Kind >= values.KindLocal {
		latest, limit = values.Magnify(lastDate, places), "the last date that can be written, in the year 9999"
	} else if places > 0 {
		limit = fmt.Sprintf("the limit of 2^60 ticks; the file's decimals make a tick %s", values.FromTicks(1, places).Append(nil))
	}
	for i := range g.Jobs[:len(g.Jobs)-g.plainTail] {
		job := &g.Jobs[i]
		if g.amounts != nil {
			job.Processing, job.Deadline = g.amounts[i].length.Ticks(places), g.amounts[i].deadline.Ticks(places)
		}
		if g.Rule.kind == ruleStretch {
			job.Deadline = job.Release + min(g.Rule.stretch.Ceil(job.Processing), sim.MaxTime+1)
		}
		if job.Deadline > latest {
			g.faults.Add(g.lines.of(i), "the deadline is past %s", limit)
		}
	}
}

// checkIDs refuses a repeated id in a table. In a log, where a requeued job keeps its id, it renames the later rows.
func (g *group) checkIDs() {
	repeats := g.IDs.Repeats()
	if g.layout.IsLog && repeats != nil {
		first := repeats[0].Row
		id := g.IDs.ID(first)
		g.Notes = append(g.Notes, fmt.Sprintf("an earlier id is repeated on %s, first %s on line %d; "+
			"each row counts as a job, and the later ones are named ID%s2 and so on",
			prose.Count(len(repeats), "row"), fault.Quote(id), g.lines.of(first), g.IDs.Rename(repeats)))
		return
	}
	for _, r := range repeats {
		g.faults.Add(g.lines.of(r.Row), "id %s is repeated from line %d; ids must differ, or give --ignore-ids",
			fault.Quote(g.IDs.ID(r.Row)), g.lines.of(r.Earlier))
		g.faults.Suggest(fault.Flag{Key: "ignore-ids", Value: "true", Check: "that rows with the same id are different jobs"})
	}
}

// refuseNothing refuses a file that has rows but gives no job. Otherwise a wrong column, rule or filter would give an optimum of
// 0.
func (b *Builder) refuseNothing(groups []*group) {
	var skipped Tally
	for _, g := range groups {
		for _, r := range g.Skipped {
			for range r.Rows {
				skipped.add(r.FirstLine, r.Reason)
			}
		}
	}
	var parts []string
	for _, r := range skipped {
		part := fmt.Sprintf("skipped %s with %s, from line %d", prose.Count(r.Rows, "row"), r.Reason, r.FirstLine)
		switch r.Reason {
		case reasonNoWait, reasonNoRequest:
			part += fmt.Sprintf(", which --deadline %s needs; try --deadline stretch=2 or --deadline slack=1h", b.Rule.text)
			b.faults.Suggest(fault.Flag{Key: "deadline", Value: "slack=1h", Check: "how long a job may wait"})
		case reasonOverrun:
			part += "; check the columns, and --time-unit or --rate"
		}
		parts = append(parts, part)
	}
	for _, r := range b.leftOut {
		parts = append(parts, fmt.Sprintf("left out %s: %s", prose.Count(r.Rows, "row"), r.Reason))
	}
	if f := b.filter; f.firstSeen.Known {
		timeline := b.clock.Timeline()
		timeline.Places = max(f.firstSeen.Places(), f.lastSeen.Places())
		parts = append(parts, fmt.Sprintf("the releases run from %s to %s",
			timeline.Date(f.firstSeen.Ticks(timeline.Places)), timeline.Date(f.lastSeen.Ticks(timeline.Places))))
	}
	if parts != nil {
		b.faults.Stop(0, "no job is left: %s", strings.Join(parts, "; "))
	}
}

// noteEmpty adds notes on the skipped rows that no answer accounts for: those of groups without jobs, and those of no group.
func (b *Builder) noteEmpty(groups []*group) {
	var empty []string
	for _, g := range groups {
		if len(g.Jobs) == 0 && g.Skipped != nil {
			empty = append(empty, g.Group)
		}
	}
	if empty != nil {
		b.notes.Add("there is no answer for %s, whose rows were all skipped", fault.QuoteAll(empty, 10))
	}
	if rows := b.main.Skipped.Rows(); rows > 0 {
		b.notes.Add("skipped in no group, since it could not be told: %s", prose.Count(rows, "row"))
	}
}
