package grid

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
)

// Manifest describes a folder for one shard of the experiment.
func (g *Grid) Manifest(shard results.Shard) *results.Manifest {
	m := &results.Manifest{
		Format: results.Format, ResultsVersion: results.Version,
		Name: g.name, Spec: g.Text, Seed: g.seed, Steps: g.steps, Grid: g.gridDigest(), Inputs: g.inputs, Build: g.build,
		Runs: g.Runs, Shard: shard, ShardRuns: g.ShardRuns(shard),
		Axes: append([]string{}, g.axes...), Formulas: map[string]string{},
		Columns: results.RunColumns(g.axes).Names(), JournalColumns: results.StoredColumns(g.axes).Names(),
	}
	for _, w := range g.workloads {
		if w.runsEach == 0 {
			continue
		}
		if workload, err := g.Catalog.Workloads.Choose(w.spec(0)); err == nil && w.source != results.File {
			m.Defaults = append(m.Defaults, workload.Values().Full().String())
		}
	}
	for _, p := range g.policies {
		if policy, err := g.Catalog.Policies.Choose(p.spec(0)); err == nil {
			m.Defaults = append(m.Defaults, policy.Values().Full().String())
		}
		g.addFormulas(m.Formulas, p)
	}
	return m
}

// addFormulas looks at each policy that the block may wrap, since that has a formula of its own.
func (g *Grid) addFormulas(formulas map[string]string, p *policyBlock) {
	cells := 1
	if slices.Contains(p.axisNames(), "policy."+results.WrappedKey) {
		cells = p.cells
	}
	for cell := range cells {
		if policy, err := g.Catalog.Policies.Choose(p.spec(cell)); err == nil && policy.Entry().Formula != "" {
			entry := policy.Entry()
			formulas[results.FormulaKey(policy.String())] = entry.Formula + experiments.FormatConstant(entry.BoundConstant)
		}
	}
}

// gridDigest covers all that decides the rows and their order, apart from the
// content of the inputs. Stored folders rely on it: it must never change for a spec that is valid today.
func (g *Grid) gridDigest() string {
	digest := sha256.New()
	fmt.Fprintf(digest, "seed %d steps %d axes %q\n", g.seed, g.steps, g.axes)
	for _, w := range g.workloads {
		fmt.Fprintf(digest, "workload %q %d %s\n", w.name, w.repeats, w.meaning())
		for _, p := range w.policies {
			fmt.Fprintf(digest, "policy %s\n", p.meaning())
			if p.name != "" {
				fmt.Fprintf(digest, "name %q\n", p.name)
			}
		}
	}
	return fmt.Sprintf("%x", digest.Sum(nil))
}

// meaning leaves out the order of the single values, which changes no row.
func (b *block) meaning() string {
	var singles, axes []string
	for _, setting := range b.settings {
		text := fmt.Sprintf("%q %d %q", setting.Key, setting.Len, setting.Listed())
		if setting.Listed() == nil {
			text += fmt.Sprintf(" from %s to %s", setting.At(0), setting.At(setting.Len-1))
		}
		if setting.IsAxis {
			axes = append(axes, text)
		} else {
			singles = append(singles, text)
		}
	}
	slices.Sort(singles)
	return fmt.Sprintf("%s %q %q %q", b.headKey, b.head, singles, axes)
}
