package render

import (
	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/results"
)

// absent stands for a missing number.
const absent = figure.Absent

// ratioText marks with ≤ a ratio that divides by a lower bound of the optimum.
func ratioText(ratio *float64, inexact bool) string {
	return ratioEntry(ratio, inexact).Text
}

func ratioEntry(ratio *float64, inexact bool) figure.Entry {
	return figure.Estimate(results.Stat{Mean: ratio}, 2, inexact)
}
