// Package show words figures alike in the table and in the report.
package show

import "strconv"

// Absent stands for a figure that there is not.
const Absent = "–"

// Ratio marks with ≤ one that divides by a lower bound of the optimum.
func Ratio(ratio *float64, inexact bool) string {
	if ratio == nil {
		return Absent
	}
	return Either(inexact, "≤", "") + strconv.FormatFloat(*ratio, 'f', 2, 64)
}

// Either picks one of two words.
func Either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
