package grid

import (
	"context"
	"fmt"

	"github.com/machmin/machmin/internal/prose"
)

// An Unmet is a parameter that the instances of a workload do not follow.
type Unmet struct {
	Workload string // its name
	Text     string
}

// noteWarnings gives one note for each parameter that the workload's instances do not follow, with the first such cell.
func (g *Grid) noteWarnings(ctx context.Context, w *workloadBlock) {
	const mostCells = 1000 // each may take a sample
	var keys []string
	first, count := map[string]string{}, map[string]int{}
	for i := 0; i < min(w.cells, mostCells) && ctx.Err() == nil; i++ {
		workload, err := g.Catalog.Workloads.Choose(w.spec(i * max(w.cells, mostCells) / mostCells))
		if err != nil {
			continue
		}
		for _, warning := range workload.Warnings() {
			if count[warning.Key]++; count[warning.Key] == 1 {
				keys, first[warning.Key] = append(keys, warning.Key), fmt.Sprintf("%s: %s", workload, warning.Text)
			}
		}
	}
	for _, key := range keys {
		note := first[key]
		if others := count[key] - 1; others > 0 {
			note += fmt.Sprintf("; likewise in at least %s of this workload", prose.Count(others, "more cell"))
		}
		g.Unmet = append(g.Unmet, Unmet{w.name, note})
	}
}
