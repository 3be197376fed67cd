package grid

import (
	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/policies"
)

// Reads says how a batch's policies want its file: with wide jobs split, whole, or both.
func (g *Grid) Reads(b Batch) (split, whole bool) { return g.reads(b.workload) }

func (g *Grid) reads(w *workloadBlock) (split, whole bool) {
	for _, p := range w.policies {
		if policy, err := g.Catalog.Policies.Choose(p.spec(0)); err == nil {
			split, whole = split || !policy.IsWhole(), whole || policy.IsWhole()
		}
	}
	return split || !whole, whole
}

// checkWhole reads the file unsplit, and refuses a number of machines on which one of its jobs could never start.
func (g *Grid) checkWhole(w *workloadBlock, path string, cell int) (digest string, err error) {
	file, digest, err := results.ReadWholeInput(path, w.args(cell))
	if err != nil {
		return "", err
	}
	w.noteSize(cell, len(file.Jobs))
	var chosen []policies.Choice
	instance := experiments.WholeInstanceOf(file)
	_, widest := instance.Whole().Widest()
	for _, p := range w.policies {
		for i := range g.checked(p.cells) {
			var settled results.Cell
			policy, faulty := g.choose(p, i, &settled)
			if faulty != nil || !policy.IsWhole() {
				break
			}
			if i == 0 {
				chosen = append(chosen, policy)
			}
			if *settled.Machines < widest {
				p.table.Faultf(machinesKey, "in %s, %v", w.head, instance.CheckWidths(*settled.Machines))
				break
			}
		}
	}
	g.note(w.head, file.File, experiments.WholeNotes(file, chosen...)...)
	return digest, nil
}
