package builder

import (
	"fmt"

	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// Why a row is skipped or trimmed.
const (
	reasonNoWidth   = "no positive number of processors"
	reasonNoWait    = "no wait time"
	reasonNoRequest = "no requested time"
	reasonOverrun   = "more work than fits between release and deadline"
	reasonRounding  = "a length that passes its window by rounding"
)

// isComplete tells whether the record has all that a job needs, and skips or refuses it if not.
func (g *group) isComplete(job *record.Record) bool {
	if !g.layout.IsLog {
		return g.isValid(job)
	}
	switch {
	case !job.Release.Known || job.Release.Negative():
		g.Skip(job.Line, "a negative or unknown submit time")
	case !job.Length.Positive():
		g.Skip(job.Line, "no positive run time")
	case job.Width <= 0:
		g.Skip(job.Line, reasonNoWidth)
	case g.Rule.kind == ruleGiven && !job.Deadline.Known:
		g.Skip(job.Line, "no deadline")
	case g.Rule.kind == ruleObserved && !job.Start.Known && !job.End.Known:
		g.Skip(job.Line, reasonNoWait)
	case g.Rule.kind == ruleRequested && !job.Requested.Known:
		g.Skip(job.Line, reasonNoRequest)
	default:
		return true
	}
	return false
}

func (g *group) isValid(job *record.Record) bool {
	show := g.layout.Show
	switch {
	case job.Release.Negative() && g.clock.Kind() >= values.KindLocal:
		g.Refuse(job.Line, "a release before 1970", "%s is before 1970", show(record.Release))
	case job.Release.Negative():
		g.Refuse(job.Line, "a negative release", "%s is negative; times count from 0", show(record.Release))
	case !job.Length.Positive():
		g.Refuse(job.Line, "no positive processing time", "%s is not positive", show(record.Length))
	case job.Count <= 0:
		g.Refuse(job.Line, "no positive count", "%s is not positive", show(record.Count))
	case job.Width == 0:
		g.Skip(job.Line, reasonNoWidth)
	case job.Width < 0:
		g.Refuse(job.Line, reasonNoWidth, "%s is negative", show(record.Width))
	case job.ID == "" && g.layout.HasIDs:
		g.Refuse(job.Line, "no id", "%s is empty; give every row an id, or give --ignore-ids", show(record.ID))
	case g.Rule.kind == ruleRequested && job.Requested.Negative():
		g.Refuse(job.Line, "a negative requested time", "%s is negative", show(record.Requested))
	case g.Rule.kind != ruleObserved || !job.Start.Known || !job.Release.After(job.Start.Fixed):
		return true
	case show(record.Wait) != "":
		g.Refuse(job.Line, "a negative wait", "%s is negative", show(record.Wait))
	default:
		g.Refuse(job.Line, "a start before the release", "%s is before %s", show(record.Start), show(record.Release))
	}
	return false
}

// An overrun is a job that is longer than its window, and has been trimmed provisionally. Whether the excess is only rounding
// depends on the precision of the whole file, so settleOverruns decides at the end.
type overrun struct {
	row     int
	excess  values.Fixed
	message string
}

// fit returns the length that the job keeps, unless it is skipped or refused.
func (g *group) fit(job *record.Record, deadline values.Fixed) (length values.Fixed, ok bool) {
	window := deadline.Minus(job.Release.Fixed)
	if !job.Length.After(window) {
		return job.Length.Fixed, true
	}
	show, last := g.layout.Show, record.Deadline
	if g.Rule.kind == ruleObserved {
		last = record.End
	}
	message := func() string {
		if g.SkipInvalid || g.Trim && window.Positive() {
			return ""
		}
		return fmt.Sprintf("%s does not fit between %s and %s", show(record.Length), show(record.Release), show(last))
	}
	switch excess := job.Length.Minus(window); {
	case window.Negative():
		g.Refuse(job.Line, "a deadline before the release", "%s is before %s; deadlines are absolute times",
			show(last), show(record.Release))
	case !window.Positive():
		g.Refuse(job.Line, reasonOverrun, "%s", message())
	case g.layout.Step != nil && g.layout.Step() > 0 && g.isLess(excess, max(g.layout.Step(), values.Minute)):
		g.overruns = append(g.overruns, overrun{len(g.Jobs), excess, message()})
		return window, true
	case g.Trim:
		g.Trimmed.add(job.Line, reasonOverrun)
		return window, true
	default:
		g.seen++
		g.refuseOverrun(job.Line, message())
	}
	return values.Fixed{}, false
}

func (g *group) isLess(length values.Fixed, step values.Unit) bool {
	limit, err := values.Reading{Fixed: values.Fixed{Whole: int64(step)}}.Convert(values.Nanosecond, g.clock.RealUnit())
	return err == nil && limit.After(length)
}

func (g *group) refuseOverrun(line int, message string) {
	if g.SkipInvalid {
		g.Skipped.add(line, reasonOverrun)
		return
	}
	g.faults.Add(line, "%s", message)
	g.faults.Advise("--trim cuts work that does not fit down to its window")
	g.faults.Advise(skipAdvice)
	g.faults.Suggest(fault.Flag{Key: "trim", Value: "true", Check: "that few rows are trimmed; many point to a wrong column, unit or rate"})
}

// settleOverruns keeps the jobs that were rounded, and returns the rows of the others.
func (g *group) settleOverruns() (refused []int) {
	for _, o := range g.overruns {
		if line := g.lines.of(o.row); g.isLess(o.excess, g.layout.Step()) {
			g.Trimmed.add(line, reasonRounding)
		} else if g.Trim {
			g.Trimmed.add(line, reasonOverrun)
		} else {
			g.refuseOverrun(line, o.message)
			refused = append(refused, o.row)
		}
	}
	return refused
}
