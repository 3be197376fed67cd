package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/size"
	"github.com/machmin/machmin/internal/prose"
)

// printWorstGroups names, for each row with late jobs, the width and the period that fare worst. One group alone is not named.
func (s *sizing) printWorstGroups(w io.Writer) {
	var lines []string
	var namesFew, passesOver bool
	for _, row := range s.rows {
		var parts []string
		for _, groups := range [][]size.Group{row.ByWidth, row.ByPeriod} {
			if len(groups) < 2 || row.OnTime == row.Jobs || row.Unreached {
				continue
			}
			worst := row.Worst(groups)
			parts = append(parts, describeGroup(worst, groups, parts == nil))
			namesFew = namesFew || worst.Jobs < size.FewJobs
			passesOver = passesOver || slices.ContainsFunc(groups, func(g size.Group) bool { return g.Compare(worst.Tally) < 0 })
		}
		if parts != nil {
			lines = append(lines, fmt.Sprintf("%s on %d has %s.", row.Policy, row.Figures.Opened, strings.Join(parts, ", and ")))
		}
	}
	if lines == nil {
		return
	}
	say(w, "\nWho waits most:")
	for _, line := range lines {
		fmt.Fprintln(w, wrap("  "+line, 4))
	}
	if namesFew || passesOver {
		others := prose.If(passesOver, ", so some that fare worse are left to --json")
		say(w, "A group of under %d jobs says little%s.", size.FewJobs, others)
	}
}

// describeGroup gives a count, and not a share, for a handful of jobs.
func describeGroup(g size.Group, all []size.Group, isFirst bool) string {
	var which string
	switch {
	case g.Period != "":
		which = "from " + g.Period
	case g.UpTo <= 2:
		which = fmt.Sprint("of width ", g.UpTo)
	case g == all[len(all)-1]:
		which = fmt.Sprint("wider than ", g.UpTo/2)
	default:
		which = fmt.Sprintf("of width %d to %d", g.UpTo/2+1, g.UpTo)
	}
	onTime := prose.Either(g.Jobs < size.FewJobs, fmt.Sprint(g.OnTime), formatShare(g.Tally))
	if isFirst {
		return fmt.Sprintf("%s of %s %s on time", onTime, prose.Count(g.Jobs, "job"), which)
	}
	return fmt.Sprintf("%s of %d %s", onTime, g.Jobs, which)
}
