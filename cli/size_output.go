package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/size"
	"github.com/machmin/machmin/internal/prose"
)

type sizedPolicy struct {
	Policy              string   `json:"policy"`
	Machines            *int     `json:"machines"`
	OnTime              *float64 `json:"on_time"`
	MeanWait            *float64 `json:"mean_wait"`
	MeanBoundedSlowdown *float64 `json:"mean_bounded_slowdown"`
	Utilization         *float64 `json:"utilization"`
	Late                *int     `json:"late"`
	OnTimeOneFewer      *float64 `json:"on_time_one_fewer"`
	Least               bool     `json:"proved_least"`
	MostTried           int      `json:"most_machines_tried,omitempty"` // where no count meets the share
}

type sizeResult struct {
	inGroup
	Jobs         int           `json:"jobs"`
	ObservedPeak *int          `json:"observed_peak"`
	Widest       int           `json:"widest"`
	Target       *float64      `json:"target"`
	WaitUnit     string        `json:"mean_wait_unit"`
	Policies     []sizedPolicy `json:"policies"`
	inputFacts

	found sizing
}

func (s sizing) result() *sizeResult {
	result := &sizeResult{Jobs: len(s.file.Jobs), WaitUnit: "s", inputFacts: wholeFacts(s.file, s.chosen...), found: s}
	if _, result.Widest = s.instance.Whole().Widest(); s.file.ObservedPeak > 0 {
		result.ObservedPeak = &s.file.ObservedPeak
	}
	if s.share != nil {
		result.Target = new(s.share.Float())
	}
	for _, answer := range s.answers {
		f := answer.Figures
		row := sizedPolicy{
			Policy: answer.Policy.String(), Machines: &f.Opened, OnTime: f.OnTime, MeanWait: f.MeanWait,
			MeanBoundedSlowdown: f.MeanBoundedSlowdown, Utilization: f.Utilization, Late: &f.Missed, Least: answer.Least,
		}
		if answer.Unreached {
			row = sizedPolicy{Policy: row.Policy, MostTried: f.Opened}
		} else if answer.OneFewer != nil {
			row.OnTimeOneFewer = answer.OneFewer.OnTime
		}
		result.Policies = append(result.Policies, row)
	}
	return result
}

func (r *sizeResult) printText(w io.Writer) {
	if r.Jobs == 0 {
		say(w, "There are no jobs, so no machine is needed.")
	} else {
		r.found.printAnswer(w)
		fmt.Fprintln(w)
		r.found.printTable(w)
		fmt.Fprintln(w)
		r.found.printLegend(w)
	}
	r.printCaveats(w)
}

func (s sizing) printLegend(w io.Writer) {
	say(w, "A job holds all its machines at once and runs to its end, late or not. It is %s.", s.onTimeMeans())
	if s.share != nil {
		fewer := "on any smaller one it does not. It need not rise with every machine, so a larger count may fall short"
		if slices.ContainsFunc(s.answers, func(a size.Answer) bool { return !a.Least }) {
			fewer = "on one machine fewer it does not. It need not rise with every machine, " +
				"so a smaller count may hold too, and a larger one fall short"
		}
		say(w, "On the count that a policy needs the share holds, and %s. Try one with --machines.", fewer)
	}
}

func (s sizing) onTimeMeans() string {
	rule, _, _ := strings.Cut(s.input.Deadline, "=")
	switch strings.ToLower(strings.TrimSpace(rule)) {
	case "slack":
		if slack := s.file.Jobs[0].Laxity(); slack > 0 {
			return "on time if it starts within " + s.file.FormatDuration(slack) + " of its release"
		}
		return "on time if it starts at once"
	case "observed":
		return "on time if it starts no later than it did in the log"
	}
	return "on time if it ends by its deadline"
}

func (s sizing) printAnswer(w io.Writer) {
	widest, width := s.instance.Whole().Widest()
	var parts []string
	var atWidest bool
	for _, answer := range s.answers {
		switch f := answer.Figures; {
		case s.share == nil:
			parts = append(parts, fmt.Sprintf("%s under %s", shareOnTime(&f), answer.Policy))
		case answer.Unreached:
			parts = append(parts, fmt.Sprintf("%s falls short on every count tried, up to %d", answer.Policy, f.Opened))
		default:
			parts = append(parts, fmt.Sprintf("%s needs %s", answer.Policy, prose.Count(f.Opened, "machine")))
			atWidest = atWidest || answer.OneFewer == nil
		}
	}
	if jobs := prose.Count(len(s.file.Jobs), "job"); s.share == nil {
		say(w, "On %s, the share of the %s that is on time is %s.", prose.Count(s.machines, "machine"), jobs, prose.List(parts, "and"))
	} else {
		say(w, "For %s of the %s to be on time, %s.", size.Percent(*s.share), jobs, prose.List(parts, "and"))
	}
	if s.file.ObservedPeak > 0 {
		say(w, "In the log itself, these jobs kept at most %s busy at once.", prose.Count(s.file.ObservedPeak, "machine"))
	}
	if atWidest && width > 1 {
		say(w, "It is the widest job, %q, that calls for %d: on fewer it could never start.", s.file.ID(widest), width)
	}
}

func (s sizing) printTable(w io.Writer) {
	table := [][]string{{"policy", "machines", "on time", "on one fewer", "mean wait", "bounded slowdown", "utilization", ""}}
	for _, answer := range s.answers {
		f, oneFewer, remark := answer.Figures, "-", ""
		if answer.OneFewer != nil {
			oneFewer = shareOnTime(answer.OneFewer)
		}
		if answer.Unreached {
			remark = "falls short"
		} else if s.file.DeadlinesTellRunTimes && answer.Policy.Entry().ReadsDeadlines {
			remark = "flattered"
		}
		table = append(table, []string{
			answer.Policy.String(), fmt.Sprint(f.Opened), shareOnTime(&f), oneFewer, formatWait(*f.MeanWait),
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

// shareOnTime rounds down, so that a share just short of a target never reads as meeting it.
func shareOnTime(f *experiments.Figures) string {
	hundredths := 10_000 * int64(f.Jobs-f.Missed) / int64(f.Jobs)
	return fmt.Sprintf("%d.%02d%%", hundredths/100, hundredths%100)
}

func formatWait(seconds float64) string {
	switch {
	case seconds < 60:
		return fmt.Sprintf("%.3gs", seconds)
	case seconds > 1e9: // near the end of a time.Duration
		return fmt.Sprintf("%.0fh", seconds/3600)
	}
	return time.Duration(seconds * float64(time.Second)).Round(time.Second).String()
}
