package jobfile

import (
	"fmt"
	"strings"

	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

type ruleKind int

const (
	ruleGiven ruleKind = iota // the file has deadlines
	ruleObserved
	ruleRequested
	ruleStretch
	ruleSlack
)

const ruleChoices = "observed, requested, stretch=2 or slack=1h"

// A rule makes a deadline from a job's release, its run time and one more
// time, its term: the deadline itself, the wait, the requested time or the slack.
type rule struct {
	kind    ruleKind
	stretch spec.Ratio
	slack   reading
}

func parseRule(text string) (rule, error) {
	name, value, hasValue := strings.Cut(text, "=")
	name, value = strings.ToLower(strings.TrimSpace(name)), strings.TrimSpace(value)
	switch {
	case text == "":
		return rule{}, nil
	case name == "observed" && !hasValue:
		return rule{kind: ruleObserved}, nil
	case name == "requested" && !hasValue:
		return rule{kind: ruleRequested}, nil
	case name == "stretch":
		stretch, err := spec.ParseRatio(value)
		if err != nil || stretch.Cmp(spec.NewRatio(1, 1)) < 0 {
			return rule{}, fmt.Errorf("deadline rule %q needs a number of at least 1, as in stretch=2", text)
		}
		return rule{kind: ruleStretch, stretch: stretch}, nil
	case name == "slack":
		slack, err := (&notation{mark: '.'}).read(value, 0)
		if err != nil || slack.isDate() || slack.negative() {
			return rule{}, fmt.Errorf("deadline rule %q needs a duration that is not negative, as in slack=1h30m or slack=90", text)
		}
		return rule{kind: ruleSlack, slack: slack}, nil
	}
	return rule{}, suggest.Unknown("deadline rule", text, []string{"observed", "requested", "stretch=X", "slack=DURATION"})
}

// deadline takes times within the limit. A deadline that is past it comes back so, without overflow.
func (r rule) deadline(release, run, term int64) int64 {
	switch r.kind {
	case ruleObserved, ruleSlack:
		return release + run + term
	case ruleRequested:
		return release + max(run, term)
	case ruleStretch:
		return release + min(r.stretch.Ceil(run), sim.MaxTime+1)
	default:
		return term
	}
}
