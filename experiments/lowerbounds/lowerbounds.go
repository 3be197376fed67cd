// Package lowerbounds plays the construction behind each lower bound of the
// paper, at growing sizes, and says what the result shows and what it does not.
package lowerbounds

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/machmin/machmin/internal/prose"
)

// WriteCSV measures and writes one row for each of the 16 lower bounds of Table 1, for Theorems 21
// and 22, and for four bounds of this project. A cell that varies with the size is a list, separated by spaces.
func WriteCSV(ctx context.Context, w io.Writer) error {
	records := [][]string{{
		"source", "class", "preemptive", "optimum_known", "claim", "construction", "policies",
		"sizes", "jobs", "optimum", "machines", "ratio", "status", "shows",
	}}
	for _, c := range append(claims(), ourClaims()...) {
		points, err := c.measure(ctx)
		if err != nil {
			return fmt.Errorf("%s, the bound %s: %w", c.source, c.text, err)
		}
		records = append(records, c.record(points))
	}
	return csv.NewWriter(w).WriteAll(records)
}

// A point is a construction at one size, against the policy that did best.
type point struct {
	jobs, optimum, machines int
}

func (p point) ratio() float64 { return float64(p.machines) / float64(p.optimum) }

func (p point) below(other point) bool { return p.machines*other.optimum < other.machines*p.optimum }

func (c claim) measure(ctx context.Context) ([]point, error) {
	points := make([]point, len(c.sizes))
	for i, size := range c.sizes {
		for _, policy := range c.policies {
			p, err := force(ctx, fmt.Sprintf("%s=%d", c.construction, size), policy, c.stopsEarly)
			if err != nil {
				return nil, err
			}
			if points[i].jobs == 0 || p.below(points[i]) {
				points[i] = p
			}
		}
	}
	return points, nil
}

func (c claim) record(points []point) []string {
	status, shows := c.judge(points)
	return []string{
		c.source, string(c.cell.Class), strconv.FormatBool(c.cell.Preemptive), strconv.FormatBool(c.cell.OptimumKnown),
		c.text, c.construction + "=SIZE", strings.Join(c.policies, " "),
		list(c.sizes, strconv.Itoa),
		list(points, func(p point) string { return strconv.Itoa(p.jobs) }),
		list(points, func(p point) string { return strconv.Itoa(p.optimum) }),
		list(points, func(p point) string { return strconv.Itoa(p.machines) }),
		list(points, func(p point) string { return fmt.Sprintf("%.3f", p.ratio()) }),
		status, shows,
	}
}

func list[T any](items []T, format func(T) string) string {
	return strings.Join(prose.Map(items, format), " ")
}
