// Package versus folds the runs of two policies into a paired comparison. It touches no file.
package versus

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
)

// A Question says what to compare.
type Question struct {
	A, B    string // each a policy's name or spec
	Measure experiments.Metric
	Where   view.Filter
}

// A Comparison is the answer, in all and by workload.
type Comparison struct {
	A              Side   `json:"a"`
	B              Side   `json:"b"`
	Measure        string `json:"measure"`
	HigherIsBetter bool   `json:"higher_is_better"`
	Tally
	Workloads []*Group `json:"workloads"`
	// Sentence can be quoted alone: it holds what a reader must know to read its figures rightly.
	Sentence string   `json:"sentence"`
	Notes    []string `json:"notes"`
	// Without names the first runs that lack the measure, among the instances that both met.
	Without []*Instance `json:"without_measure"`
}

// A Side is one of the two policies.
type Side struct {
	Name     string   `json:"name"`
	Policies []string `json:"policies"` // its specs; several only if they ran on different instances
	// Without counts the instances that both met, and on which its run lacks the measure.
	Without int `json:"without_measure"`
	Failed  int `json:"failed"` // of those, the runs that ended in an error
	// Missed counts the pairs in which it has the measure, but dropped jobs.
	Missed int `json:"missed"`
	Alone  int `json:"alone"` // instances that the other did not meet
	// Bases are the counts that its ratios divide, if the measure is ratio.
	Bases []experiments.Basis `json:"ratio_bases,omitempty"`
	// Worst is the pair that it loses by most; nil if it loses none.
	Worst *Instance `json:"loses_worst"`

	settings      []*setting
	values        results.ByInstance
	averaged      bool // over seeds, on some instance
	missedWithout int  // of Without, the runs that missed a deadline
	// These count pairs.
	inexact, outside, bisected, flattered int
	nonPreemptive, isRule                 int // and the other side is not
}

// A Group is the pairs of one workload.
type Group struct {
	Workload string `json:"workload_name"`
	Tally
}

// An Instance is one that both policies met, seen from one side's run.
type Instance struct {
	Policy   string   `json:"policy"`
	Instance string   `json:"instance"`
	Workload string   `json:"workload"`
	Seed     *uint64  `json:"seed"`
	A        *float64 `json:"a"`
	B        *float64 `json:"b"`
	Reason   string   `json:"reason,omitempty"` // why the run lacks the measure
	Command  string   `json:"command"`          // replays the run

	Run *results.Run `json:"-"`
}

const mostNamed = 100 // runs without the measure, of each side

// Compare reads the runs twice. The caller fills in each Instance.Command.
func Compare(m *results.Manifest, runs results.Runs, catalog experiments.Catalog, q Question) (*Comparison, error) {
	f := &fold{
		Comparison: &Comparison{
			Measure: q.Measure.Name, HigherIsBetter: q.Measure.HigherIsBetter, Notes: []string{}, Without: []*Instance{},
		},
		question: q, selector: q.Where.Selector(catalog), meetings: map[results.InstanceKey]*meeting{},
	}
	f.sides = [2]*Side{&f.A, &f.B}
	var err error
	if f.settings, err = readSettings(runs, catalog, f.selector); err != nil {
		return nil, err
	}
	if err := errors.Join(f.selector.Unmatched()...); err != nil {
		return nil, fmt.Errorf("--where: %w", err)
	}
	if err := cmp.Or(f.choose(&f.A, q.A), f.choose(&f.B, q.B)); err != nil {
		return nil, err
	}
	if f.A.settings[0].spelling == f.B.settings[0].spelling && len(f.A.Policies)+len(f.B.Policies) == 2 {
		f.Notes = append(f.Notes, "A and B are the same policy.")
	}
	if err := runs(f.addRun); err != nil {
		return nil, err
	}
	if len(f.common) == 0 {
		return nil, fmt.Errorf("%s and %s met no instance in common", f.A.Name, f.B.Name)
	}
	f.tally()
	f.word(m)
	return f.Comparison, nil
}
