package cli

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/compare"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

type compareResult struct {
	inGroup
	Jobs         int64                `json:"jobs"`
	Optimum      int                  `json:"optimum"`
	OptimumLower int                  `json:"optimum_lower"`
	OptimumUpper int                  `json:"optimum_upper"`
	Witness      [][2]json.RawMessage `json:"witness"`
	Classes      []sim.Class          `json:"classes"`
	plugs
	inputFacts
	Policies []comparedPolicy `json:"policies"`
	Failures []failedPolicy   `json:"failures,omitempty"`
	LeftOut  []string         `json:"left_out,omitempty"`
	Tradeoff []compare.Point  `json:"tradeoff,omitzero"`
	// NoPolicies says why there are none, where the file is too large to split.
	NoPolicies  string `json:"no_policies,omitempty"`
	SizeCommand string `json:"size_command,omitempty"` // for a file with wide jobs

	file     *jobfile.File
	found    *compare.Comparison
	shown    []compare.Row // in the text, the most useful first
	cutNotes int           // the lines on the input for which the text has no room
}

type comparedPolicy struct {
	experiments.Figures
	Preemptive   bool `json:"preemptive"` // which optimum its figures have
	OptimumKnown bool `json:"optimum_known"`
}

type failedPolicy struct {
	Policy string `json:"policy"`
	Error  string `json:"error"`
}

func newCompareResult(file *jobfile.File, found *compare.Comparison) *compareResult {
	result := &compareResult{
		Jobs: file.Pieces(), Optimum: found.Optimum, OptimumLower: found.Optimum, OptimumUpper: found.Optimum,
		Witness: witnessJSON(file, found.Witness.Intervals), Classes: compare.Classes(file.Jobs), inputFacts: splitFacts(file),
		Policies: []comparedPolicy{}, file: file, found: found, shown: found.Rows,
	}
	for _, row := range found.Rows {
		result.Policies = append(result.Policies, comparedPolicy{row.Figures, !row.Choice.Entry().NonPreemptive, row.Choice.IsTold()})
	}
	for _, failure := range found.Failures {
		result.Failures = append(result.Failures, failedPolicy{failure.Choice.String(), failure.Err.Error()})
	}
	return result
}

// faults are what makes the exit code 1 although there is an answer.
func (r *compareResult) faults() (err error) {
	for _, failure := range r.found.Failures {
		err = errors.Join(err, failure.Err)
	}
	for _, row := range r.found.Rows {
		if row.Figures.Verdict == experiments.Violated {
			err = errors.Join(err, fmt.Errorf("%s violated its bound", row.Choice))
		}
	}
	return err
}

// A tradeoffCSV is the answer of compare --tradeoff.
type tradeoffCSV struct{ *compareResult }

func (t tradeoffCSV) csvRows() [][]string { return compare.Records(t.Tradeoff) }
