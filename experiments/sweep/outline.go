package sweep

import (
	"fmt"
	"slices"
	"strings"
)

// An Outline shows the grid of an experiment, and its size.
type Outline struct {
	Workloads []OutlineEntry `json:"workloads"`
	Policies  []OutlineEntry `json:"policies"`
	Instances int            `json:"instances"`
	Runs      int            `json:"runs"`
}

// An OutlineEntry is a [[workload]] or a [[policy]].
type OutlineEntry struct {
	Name     string `json:"name"`
	Settings string `json:"settings"` // such as "n = [100, 1000], load = 8"
	Cells    int    `json:"cells"`    // combinations of its values
	Runs     int    `json:"runs"`
}

// Outline describes the experiment without running it.
func (e *Experiment) Outline() Outline {
	outline := Outline{Instances: e.instances, Runs: e.runs}
	for _, w := range e.workloads {
		settings := w.describe()
		if w.name != w.head {
			settings = slices.Insert(settings, 0, w.headKey+" = "+w.head)
		}
		if w.repeats > 1 {
			settings = append(settings, fmt.Sprintf("repeats = %d", w.repeats))
		}
		outline.Workloads = append(outline.Workloads, OutlineEntry{w.name, strings.Join(settings, ", "), w.cells, w.instances() * w.runsEach})
	}
	for _, p := range e.policies {
		settings, runs := p.describe(), 0
		if p.on != nil {
			settings = append(settings, "on = ["+strings.Join(p.on, ", ")+"]")
		}
		for _, w := range e.workloads {
			if slices.Contains(w.policies, p) {
				runs += w.instances() * p.cells
			}
		}
		outline.Policies = append(outline.Policies, OutlineEntry{p.head, strings.Join(settings, ", "), p.cells, runs})
	}
	return outline
}

func (b *block) describe() []string {
	const mostShown = 10
	var parts []string
	for _, setting := range b.settings {
		var values []string
		for i := range min(setting.Len, mostShown) {
			values = append(values, setting.At(i))
		}
		if setting.Len > mostShown {
			values = append(values[:3], "...", setting.At(setting.Len-1))
		}
		text := strings.Join(values, ", ")
		if setting.IsAxis {
			text = "[" + text + "]"
		}
		parts = append(parts, setting.Key+" = "+text)
	}
	return parts
}
