package builder

import (
	"fmt"
	"strings"

	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

type ruleKind int

const (
	ruleGiven ruleKind = iota // the file has deadlines
	ruleObserved
	ruleRequested
	ruleStretch
	ruleSlack
)

// A Rule says where deadlines come from. The zero value takes those of the file.
type Rule struct {
	text    string
	kind    ruleKind
	stretch spec.Ratio
	slack   values.Reading
}

// ParseRule reads the value of --deadline.
func ParseRule(text string) (Rule, error) {
	name, value, hasValue := strings.Cut(text, "=")
	name, value = strings.ToLower(strings.TrimSpace(name)), strings.TrimSpace(value)
	switch {
	case text == "":
		return Rule{}, nil
	case name == "observed" && !hasValue:
		return Rule{text: text, kind: ruleObserved}, nil
	case name == "requested" && !hasValue:
		return Rule{text: text, kind: ruleRequested}, nil
	case name == "stretch":
		stretch, err := spec.ParseRatio(value)
		if err != nil || stretch.Cmp(spec.NewRatio(1, 1)) < 0 {
			return Rule{}, fmt.Errorf("deadline rule %q needs a number of at least 1, as in stretch=2", text)
		}
		return Rule{text: text, kind: ruleStretch, stretch: stretch}, nil
	case name == "slack":
		slack, err := (&values.Notation{Mark: '.'}).Read(value, 0)
		if err != nil || slack.IsDate() || slack.Negative() {
			return Rule{}, fmt.Errorf("deadline rule %q needs a duration that is not negative, as in slack=1h30m or slack=90", text)
		}
		return Rule{text: text, kind: ruleSlack, slack: slack}, nil
	}
	return Rule{}, suggest.Unknown("deadline rule", text, []string{"observed", "requested", "stretch=X", "slack=DURATION"})
}

// Need is what the rule wants of a record.
func (r Rule) Need() record.Need {
	return [...]record.Need{record.NeedsDeadline, record.NeedsEnd, record.NeedsRequested, record.NeedsNothing, record.NeedsNothing}[r.kind]
}

// TellsRunTimes says whether a job's length can be worked out from the deadline that the rule gives it.
func (r Rule) TellsRunTimes() bool { return r.kind != ruleGiven && r.kind != ruleRequested }

// deadline applies the rule to a record that has what the rule needs. It also returns the decimal places that the deadline needs
// beyond those of the release and the length. Under stretch=X it returns release + length, since the product is rounded up to a
// tick, and the tick is known only after the last row.
func (r Rule) deadline(job *record.Record, slack values.Fixed) (deadline values.Fixed, places int) {
	end := job.Release.Plus(job.Length.Fixed)
	switch {
	case r.kind == ruleGiven:
		return job.Deadline.Fixed, job.Deadline.Places()
	case r.kind == ruleObserved && job.End.Known:
		return job.End.Fixed, job.End.Places()
	case r.kind == ruleObserved:
		return job.Start.Plus(job.Length.Fixed), job.Start.Places()
	case r.kind == ruleRequested:
		return end.Later(job.Release.Plus(job.Requested.Fixed)), job.Requested.Places()
	}
	return end.Plus(slack), slack.Places()
}
