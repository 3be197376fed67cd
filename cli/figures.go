package cli

import (
	"context"
	"encoding/json"
	"io"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/workloads/jobfile"
)

// A runResult is the answer of run, and a part of those of duel and search.
type runResult struct {
	experiments.Figures
	settingFacts
	// FirstMiss is left out if none was sought, and is null for a run without a miss.
	FirstMiss **firstMiss `json:"first_miss,omitempty"`
	inputFacts
	sizedInHindsight bool
}

// A firstMiss is an experiments.FirstMiss in the ids and times of a file.
type firstMiss struct {
	Job      string          `json:"job"`
	Time     json.RawMessage `json:"time"`
	Blockers []string        `json:"blockers"`

	sentence string
}

// firstMissOf is nil for a run that missed nothing.
func firstMissOf(ctx context.Context, file *jobfile.File, instance *experiments.Instance, m *experiments.Measurement) (*firstMiss, error) {
	miss, err := m.FirstMiss(ctx, instance)
	if miss == nil || err != nil {
		return nil, err
	}
	file = file.InParts(m.Settings.Engine)
	first := &firstMiss{Job: file.ID(miss.Job), Time: file.JSONTime(miss.Time), sentence: miss.Sentence(file)}
	if miss.Blockers != nil {
		first.Blockers = append([]string{}, prose.Map(miss.Blockers, file.ID)...)
	}
	return first, nil
}

// printText writes the figures that apply, one a line.
func (r runResult) printText(w io.Writer) {
	printField(w, "policy", "%s", r.Policy)
	r.printSettings(w)
	for _, line := range r.Lines() {
		if line.AtMost != "" {
			line.Value += " (at most: " + line.AtMost + ")"
		}
		printField(w, line.Name, "%s", line.Value)
		if line.Name == "missed" && r.FirstMiss != nil && *r.FirstMiss != nil {
			printField(w, "first_miss", "%s", (*r.FirstMiss).sentence)
		}
	}
	printField(w, "verdict", "%s", r.Verdict)
	if r.sizedInHindsight {
		printField(w, "note", "sized in hindsight: a plain rule runs on the machines that it needed")
	}
	r.printCaveats(w)
}
