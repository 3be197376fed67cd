package cli

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/machmin/machmin/experiments"
)

// printField writes one line of a command's result.
func printField(w io.Writer, name, format string, args ...any) {
	fmt.Fprintf(w, "%-12s %s\n", name, fmt.Sprintf(format, args...))
}

func printFacts(w io.Writer, facts inputFacts) {
	if facts.Skipped > 0 {
		printField(w, "skipped", "%d", facts.Skipped)
	}
	for _, note := range facts.Notes {
		printField(w, "note", "%s", note)
	}
}

// printFigures writes the figures that apply, one a line.
func printFigures(w io.Writer, f experiments.Figures) {
	printField(w, "policy", "%s", f.Policy)
	printField(w, "jobs", "%d", f.Jobs)
	if f.OptimumLower != nil {
		printField(w, "optimum", "%s", formatBracket(*f.OptimumLower, *f.OptimumUpper))
	}
	printField(w, "opened", "%d", f.Opened)
	printField(w, "peak", "%d", f.Peak)
	if f.NeededBisected {
		printField(w, "needed", "%d (found by bisection: it suffices, and fewer might)", *f.Needed)
	} else if f.Needed != nil {
		printField(w, "needed", "%d", *f.Needed)
	}
	printField(w, "missed", "%d", f.Missed)
	printField(w, "preemptions", "%v", f.Preemptions)
	if f.Ratio != nil && f.Optimum == nil {
		printField(w, "ratio", "%s (at most: it divides by the optimum's lower bound)", formatRatio(*f.Ratio))
	} else if f.Ratio != nil {
		printField(w, "ratio", "%s", formatRatio(*f.Ratio))
	}
	if f.Bound != nil {
		printField(w, "bound", "%s", formatRatio(*f.Bound))
	}
	printField(w, "verdict", "%s", f.Verdict)
}

func formatBracket(lower, upper int) string {
	if lower == upper {
		return strconv.Itoa(lower)
	}
	return fmt.Sprintf("from %d to %d (not proved exactly)", lower, upper)
}

// formatRatio gives up to three decimals.
func formatRatio(ratio float64) string {
	return strconv.FormatFloat(math.Round(ratio*1000)/1000, 'f', -1, 64)
}
