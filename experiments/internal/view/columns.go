package view

import (
	"maps"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/spec"
)

// The columns that every sweep has, beside its axes.
const (
	PolicyName   = "policy_name"
	Policy       = "policy"
	WorkloadName = "workload_name"
	Workload     = "workload"
)

// Columns are those of runs.csv that say which cell a run is of.
func Columns(axes []string) Dimension {
	return slices.Concat([]string{PolicyName, WorkloadName}, axes, []string{Policy}, results.CountKeys(), []string{Workload})
}

// CheckColumn fails if a sweep with these axes has no such column.
func CheckColumn(column string, axes []string) error {
	if slices.Contains(Columns(axes), column) {
		return nil
	}
	return suggest.Unknown("column", column, Columns(axes))
}

// Value is what the cell has in a column, or "".
func Value(cell *results.Cell, column string) string {
	switch column {
	case PolicyName:
		return cell.PolicyName
	case Policy:
		return cell.Policy
	case WorkloadName:
		return cell.WorkloadName
	case Workload:
		return cell.Workload
	}
	if value, isCount := (spec.Spec{Args: cell.Counts()}).Lookup(column); isCount {
		return value
	}
	return cell.Axes[column]
}

// IsOfPolicy says that a column describes the policy, and not the workload.
func IsOfPolicy(column string) bool {
	return strings.HasPrefix(column, Policy) || slices.Contains(results.CountKeys(), column)
}

// IsParameter says that a column holds the values of a parameter, and not names.
func IsParameter(column string) bool {
	holdsNames := strings.HasSuffix(column, ".kind") || column == "workload.file"
	return strings.Contains(column, ".") && !holdsNames || slices.Contains(results.CountKeys(), column)
}

// GivenName is the name that the spec gave the policy of a stored cell, or "".
func GivenName(cell *results.Cell) string {
	unnamed := *cell
	unnamed.PolicyName = ""
	if unnamed.NamePolicy(slices.Collect(maps.Keys(cell.Axes))); unnamed.PolicyName == cell.PolicyName {
		return ""
	}
	return cell.PolicyName
}

// PolicyLabel tells a stored cell's policy from the others: by its name, its settings and its swept values, or else by its spec.
func PolicyLabel(cell *results.Cell) string {
	name := GivenName(cell)
	if name == "" {
		return cell.PolicyText()
	}
	var values []string
	for _, known := range []map[string]string{cell.Axes, cell.Settings} {
		for column, value := range known {
			if IsOfPolicy(column) && value != "" {
				values = append(values, strings.TrimPrefix(column, "policy.")+"="+value)
			}
		}
	}
	values = slices.Compact(slices.Sorted(slices.Values(values)))
	if values == nil {
		return name
	}
	return name + " (" + strings.Join(values, ", ") + ")"
}

// Identity is equal for two cells if they make the same runs.
func Identity(cell *results.Cell) string {
	return append(Dimension{Policy, Workload}, results.CountKeys()...).Key(cell) + "\x00" + cell.ReaderFlags
}
