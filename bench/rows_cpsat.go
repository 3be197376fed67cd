package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"strings"
)

// cpsatWorkloads span the kinds and sizes. None may be added or dropped for who wins on it.
// The last six are of the kinds on which machmin is known to be weak, up to sizes at which that shows.
func cpsatWorkloads() []string {
	return []string{
		"general:n=60", "general:n=200", "general:n=1000", "loose:n=200", "tight:n=200", "agreeable:n=200,load=30",
		"packed:n=60", "packed:n=200", "packed:n=1000", "general:n=200,sizes=pareto,shape=1.5",
		"general:n=1000,p=1000,sizes=lognormal,sigma=2", "general:n=3000,p=10000,load=30,sizes=lognormal,sigma=3",
	}
}

func (l *lab) nonPreemptive(jobs string) command {
	return l.machmin("opt", jobs, "--non-preemptive", "--time-limit", l.limit.String())
}

// cpsatRow gives both solvers the same time limit, one after the other on the same cores. Its times are sums.
func cpsatRow() row {
	return row{"non-preemptive/windows", "CP-SAT", "proves as many", func(ctx context.Context, l *lab) (found finding, err error) {
		cpsat, err := l.python(ctx, "nonpreemptive_cpsat.py", "ortools.sat.python.cp_model")
		if err != nil {
			return found, err
		}
		var total score
		var peer struct{ Version string }
		var lines strings.Builder
		for _, workload := range cpsatWorkloads() {
			jobs, err := l.workload(ctx, workload)
			if err != nil {
				return found, err
			}
			both, err := l.once(ctx, l.nonPreemptive(jobs), cpsat.with(jobs, fmt.Sprint(l.limit.Seconds())))
			if err != nil {
				return found, err
			}
			ours, ourErr := both[0].answer()
			theirs, theirErr := both[1].answer()
			if err := cmp.Or(ourErr, theirErr, json.Unmarshal(both[1].output, &peer), total.add(ours, theirs)); err != nil {
				return found, fmt.Errorf("%s: %w", workload, err)
			}
			found.own, found.beside = found.own.plus(both[0]), found.beside.plus(both[1])
			fmt.Fprintf(&lines, "| `%s` | %v | %s | %v | %s |\n",
				workload, ours, formatTime(both[0].median), theirs, formatTime(both[1].median))
		}
		found.result, found.met = total.String(), total.ourProofs >= total.theirProofs
		found.details = fmt.Sprintf("\nThe brackets of `non-preemptive/windows`, with a limit of %g s:\n\n"+
			"| Workload | machmin | Time | CP-SAT %s | Its time |\n| --- | ---: | ---: | ---: | ---: |\n%s",
			l.limit.Seconds(), peer.Version, &lines)
		return found, nil
	}}
}

// A score compares two solvers' brackets over some instances.
type score struct {
	instances, ourProofs, theirProofs int
	upper, lower                      tally
}

func (s *score) add(ours, theirs answer) error {
	if !ours.agrees(theirs) {
		return fmt.Errorf("machmin puts the optimum at %v and CP-SAT at %v, so one is wrong", ours, theirs)
	}
	s.instances++
	if ours.proved() {
		s.ourProofs++
	}
	if theirs.proved() {
		s.theirProofs++
	}
	s.upper.add(theirs.Upper - ours.Upper)
	s.lower.add(ours.Lower - theirs.Lower)
	return nil
}

func (s *score) String() string {
	return fmt.Sprintf("proves %d of %d, CP-SAT %d; schedules: %v; lower bounds: %v",
		s.ourProofs, s.instances, s.theirProofs, &s.upper, &s.lower)
}

type tally struct{ wins, ties, losses int }

func (t *tally) add(lead int) {
	switch {
	case lead > 0:
		t.wins++
	case lead < 0:
		t.losses++
	default:
		t.ties++
	}
}

func (t *tally) String() string {
	return fmt.Sprintf("%d won, %d tied, %d lost", t.wins, t.ties, t.losses)
}
