package experiments

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/machmin/machmin/internal/prose"
)

// A Line is one figure of a run, as text.
type Line struct {
	Name, Value string
	// AtMost, unless empty, says why the true value may be lower.
	AtMost string
}

// Lines formats the figures that apply: the counts and other measures, then the ratios, then the bound.
func (f *Figures) Lines() []Line {
	lines := []Line{{Name: "jobs", Value: strconv.Itoa(f.Jobs)}}
	if f.OptimumLower != nil {
		lines = append(lines, Line{Name: "optimum", Value: FormatBracket(*f.OptimumLower, *f.OptimumUpper)})
	}
	var others []Line
	for _, metric := range Metrics() {
		value := metric.Of(f)
		if value == nil || f.saysNothing(metric) {
			continue
		}
		line := Line{Name: metric.Name, Value: FormatNumber(*value)}
		if f.NeededBisected && (metric.Name == "needed" || metric.Name == "ratio") {
			line.AtMost = "found by bisection: it suffices, and fewer might"
		}
		switch metric.Name {
		case "preemptions":
			line.Value = f.Preemptions.String() // it may have more digits than a float
		case "on_time":
			line.Value = fmt.Sprintf("%s (%d of %d)", formatShare(*value), f.Jobs-f.Missed, f.Jobs)
		case "work_done":
			line.Value = formatShare(*value)
		case "mean_wait":
			line.Value += " s"
		}
		if !metric.PerOptimum {
			lines = append(lines, line)
			continue
		}
		if f.Optimum == nil {
			line.AtMost = "it divides by the optimum's lower bound"
		}
		if others = append(others, line); metric.Name == "ratio" && f.RatioBasis != nil {
			others = append(others, Line{Name: "ratio_basis", Value: string(*f.RatioBasis)})
		}
	}
	if f.Bound != nil {
		bound := FormatNumber(*f.Bound)
		if f.PreemptiveOptimum != nil {
			bound += fmt.Sprintf(" times the preemptive optimum of %d", *f.PreemptiveOptimum)
		}
		others = append(others, Line{Name: "bound", Value: bound + FormatConstant(f.BoundConstant)})
	}
	return append(lines, others...)
}

// saysNothing reports whether a measure only repeats what other lines say.
func (f *Figures) saysNothing(metric Metric) bool {
	switch metric.Name {
	case "work_done", "max_tardiness":
		return f.Missed == 0
	case "migrations":
		return f.Preemptions.Sign() == 0
	case "preemptive_optimum": // the line of the bound has it
		return true
	}
	return metric.Name == "no_miss"
}

// Summary gives the counts and the ratio on one line, as under the title of a chart.
func (f *Figures) Summary() string {
	var parts []string
	for _, line := range f.Lines() {
		switch line.Name {
		case "ratio":
			if f.RatioBasis != nil {
				line.Name = f.RatioBasis.Label()
			}
		case "jobs", "optimum", "opened", "peak", "needed", "missed":
		default:
			continue
		}
		if line.AtMost != "" {
			line.Name += " at most"
		}
		parts = append(parts, line.Name+" "+line.Value)
	}
	return strings.Join(parts, " · ")
}

// FormatConstant gives the words that follow a bound with a constant term, or "" if that is 0.
func FormatConstant(machines int) string {
	return prose.If(machines != 0, ", plus "+prose.Count(machines, "machine"))
}

// FormatBracket gives an optimum, or its proved bounds if they differ.
func FormatBracket(lower, upper int) string {
	if lower == upper {
		return strconv.Itoa(lower)
	}
	return fmt.Sprintf("from %d to %d (not proved exactly)", lower, upper)
}

// formatShare gives up to five decimals, and never 1 for a share below it.
func formatShare(share float64) string {
	if share < 1 {
		share = min(math.Round(share*1e5)/1e5, 0.99999)
	}
	return strconv.FormatFloat(share, 'f', -1, 64)
}

// FormatNumber gives up to three decimals.
func FormatNumber(value float64) string {
	if value != math.Trunc(value) {
		value = math.Round(value*1000) / 1000
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}
