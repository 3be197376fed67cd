package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/machmin/machmin/experiments/size"
	"github.com/machmin/machmin/internal/prose"
)

// printHeading puts nothing above the answer but the doubts that may undo it.
func (r *sizeResult) printHeading(w io.Writer) {
	r.printHeadingIf(w, func(f fact) bool { return !isReading(f) && !r.isOverrun(f) })
}

func (r *sizeResult) printHeadingIf(w io.Writer, wanted func(fact) bool) {
	printFacts(w, slices.DeleteFunc(r.heading(), func(f fact) bool { return !wanted(f) }))
}

func isReading(f fact) bool { return f.name == "read" }

func (r *sizeResult) isOverrun(f fact) bool { return f.text == r.found.overrunDoubt() }

func (r *sizeResult) printText(w io.Writer) {
	if s := r.found; r.Jobs == 0 {
		say(w, "There are no jobs, so no machine is needed.")
	} else {
		s.printAnswer(w)
		if r.WindowsPeak > 0 {
			say(w, "A job gives up its machine as it ends, like a full car that is moved at once.")
			say(w, "It takes %d %s", r.WindowsPeak, plugsMean)
		}
		r.printHeadingIf(w, r.isOverrun)
		s.printRecord(w)
		fmt.Fprintln(w)
		s.printTable(w)
		s.printWorstGroups(w)
		fmt.Fprintln(w)
		s.printLegend(w)
	}
	r.printHeadingIf(w, isReading)
	r.printCaveats(w)
}

func (s *sizing) printAnswer(w io.Writer) {
	jobs := prose.Count(len(s.asked.Instance.Jobs()), "job")
	for i, machines := range s.machines {
		share := prose.Either(i == 0, "the share of the "+jobs+" that is on time", "it")
		say(w, "On %s, %s is %s.", prose.Count(machines, "machine"), share, listShares(s.rows[i*len(s.chosen):][:len(s.chosen)]))
	}
	if s.share != nil {
		say(w, "For %s of the %s to be on time, %s.", size.Percent(*s.share), jobs, prose.List(prose.Map(s.rows, sizedRow.needs), "and"))
		widest, width := s.asked.Instance.Whole().Widest()
		if width > 1 && slices.ContainsFunc(s.rows, func(row sizedRow) bool { return !row.Unreached && row.OneFewer == nil }) {
			say(w, "It is the widest job, %q, that calls for %d: on fewer it could never start.", s.file.ID(widest), width)
		}
	}
	if s.asked.Growth != "" {
		say(w, "%s.", s.asked.Growth)
	}
}

func (r sizedRow) needs() string {
	if r.Unreached {
		return fmt.Sprintf("%s falls short on every count tried, up to %d", r.Policy, r.Figures.Opened)
	}
	return fmt.Sprintf("%s needs %s", r.Policy, prose.Count(r.Figures.Opened, "machine"))
}

func listShares(rows []sizedRow) string {
	return prose.List(prose.Map(rows, func(row sizedRow) string { return formatShare(row.Tally) + " under " + row.Policy.String() }), "and")
}

func (s *sizing) printTable(w io.Writer) {
	table := [][]string{{"policy", "machines", "on time", "on one fewer", "mean wait", "p95 wait", "slowdown", "utilization", ""}}
	for _, row := range s.rows {
		f, oneFewer, remark := row.Figures, "-", ""
		if row.OneFewer != nil {
			oneFewer = formatShare(size.Tally{Jobs: f.Jobs, OnTime: f.Jobs - row.OneFewer.Missed})
		}
		if row.Unreached {
			remark = "falls short"
		} else if s.file.DeadlinesTellRunTimes && row.Policy.Entry().ReadsDeadlines {
			remark = "flattered"
		}
		table = append(table, []string{
			row.Policy.String(), fmt.Sprint(f.Opened), formatShare(row.Tally), oneFewer, formatWait(*f.MeanWait), formatWait(row.WaitP95),
			fmt.Sprintf("%.2f", *f.MeanBoundedSlowdown), fmt.Sprintf("%.1f%%", 100**f.Utilization), remark,
		})
	}
	if s.share == nil {
		const oneFewer = 3
		for i := range table {
			table[i] = slices.Delete(table[i], oneFewer, oneFewer+1)
		}
	}
	printTable(w, table)
}

func (s *sizing) printLegend(w io.Writer) {
	say(w, "A job holds all its machines at once and runs to its end, late or not. It is %s.", s.onTimeMeans())
	say(w, "p95 wait: 95%% of the jobs wait no longer. slowdown: the mean bounded slowdown.")
	if s.share != nil {
		fewer := "on any smaller one it does not. It need not rise with every machine, so a larger count may fall short"
		if slices.ContainsFunc(s.rows, func(row sizedRow) bool { return !row.Least }) {
			fewer = "on one machine fewer it does not. It need not rise with every machine, " +
				"so a smaller count may hold too, and a larger one fall short"
		}
		say(w, "On the count that a policy needs the share holds, and %s. Try one with --machines.", fewer)
	}
}

func (s *sizing) onTimeMeans() string {
	switch rule := s.rule(); {
	case rule == "slack" && len(s.file.Jobs) > 0:
		if slack := s.file.Jobs[0].Laxity(); slack > 0 {
			return "on time if it starts within " + s.file.FormatDuration(slack) + " of its release"
		}
		return "on time if it starts at once"
	case rule == "observed":
		return "on time if it starts no later than it did in the log"
	}
	return "on time if it ends by its deadline"
}

// formatShare rounds down, so that a share just short of a target never reads as meeting it.
func formatShare(t size.Tally) string {
	hundredths := 10_000 * int64(t.OnTime) / int64(t.Jobs)
	return fmt.Sprintf("%d.%02d%%", hundredths/100, hundredths%100)
}

func formatWait(seconds float64) string {
	switch wait := time.Duration(seconds * float64(time.Second)); {
	case seconds < 60:
		return fmt.Sprintf("%.3gs", seconds)
	case seconds < 3600:
		return wait.Round(time.Second).String()
	case seconds < 1e9: // near the end of a time.Duration
		return strings.TrimSuffix(wait.Round(time.Minute).String(), "0s")
	}
	return fmt.Sprintf("%.0fh", seconds/3600)
}
