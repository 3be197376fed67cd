package cli

import (
	"io"

	"github.com/machmin/machmin/experiments"
)

// A runResult is the answer of run, and a part of those of duel and search.
type runResult struct {
	experiments.Figures
	inputFacts
	sizedInHindsight bool
}

// printText writes the figures that apply, one a line.
func (r runResult) printText(w io.Writer) {
	printField(w, "policy", "%s", r.Policy)
	for _, line := range r.Lines() {
		if line.AtMost != "" {
			line.Value += " (at most: " + line.AtMost + ")"
		}
		printField(w, line.Name, "%s", line.Value)
	}
	printField(w, "verdict", "%s", r.Verdict)
	if r.sizedInHindsight {
		printField(w, "note", "sized in hindsight: a plain rule runs on the machines that it needed")
	}
	r.printCaveats(w)
}
