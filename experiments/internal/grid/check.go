package grid

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/grid/document"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/memory"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

// check finds every fault that can be known before a run.
func (g *Grid) check(ctx context.Context, top *document.Table) {
	if g.Runs > results.MaxRuns {
		top.Faultf("", "the grid is past the limit of %d runs a sweep; take fewer values or repeats, or split the experiment",
			results.MaxRuns)
	}
	for i, w := range g.workloads {
		g.checkName(w, g.workloads[:i])
		if g.Runs <= results.MaxRuns {
			g.checkRepeats(w)
		}
		if w.runsEach == 0 {
			g.Notes = append(g.Notes, fmt.Sprintf("no policy meets the workload %q", w.name))
		}
		if w.source == results.File {
			g.checkFile(ctx, w)
			continue
		}
		g.checkCells(ctx, &w.block, func(cell int) error {
			workload, err := g.Catalog.Workloads.Choose(w.spec(cell))
			if err == nil {
				w.noteSize(cell, g.Catalog.Workloads.LeastJobs(workload))
			}
			if err == nil && g.Catalog.Workloads.IsBuiltin(w.kind()) {
				g.addScript(workload.String())
			}
			return err
		})
		if w.source != results.Adversary {
			g.checkFirstInstances(ctx, w)
			g.noteWarnings(ctx, w)
		} else if g.Runs <= results.MaxRuns {
			g.checkDuels(w)
		}
	}
	for i, p := range g.policies {
		g.checkPolicyName(p, g.policies[:i])
		g.checkCells(ctx, &p.block, func(cell int) error {
			policy, err := g.choose(p, cell, &results.Cell{})
			if err == nil {
				g.addScript(policy.String())
			}
			return err
		})
	}
}

// checkName refuses a name that is given twice. Workloads without a name are called after their kind, and may share it.
func (g *Grid) checkName(w *workloadBlock, earlier []*workloadBlock) {
	for _, other := range earlier {
		if other.name == w.name && w.name != "" && other.table != w.table && (w.table.Has("name") || other.table.Has("name")) {
			w.table.Faultf("name", "the name %q is taken by %s; choose another", w.name, other.table.Label)
		}
	}
}

func (g *Grid) checkCells(ctx context.Context, b *block, choose func(cell int) error) {
	b.checkRepeatedValues()
	b.dropSettings(func(setting document.Setting) bool { return !b.fitsInSpec(setting) })
	for cell := range g.checked(b.cells) {
		if ctx.Err() != nil {
			return
		}
		b.report(choose(cell))
	}
}

func (b *block) fitsInSpec(setting document.Setting) bool {
	if !spec.ValidName(setting.Key) {
		b.table.Faultf(setting.Key, "the key %q is not the name of a parameter; see the list command", setting.Key)
		return false
	}
	for _, value := range setting.Listed() {
		if strings.Contains(value, ",") {
			b.table.Faultf(setting.Key, "%s is %q; expected no comma: a decimal takes a point, and a list square brackets",
				setting.Key, value)
			return false
		}
	}
	return true
}

// checkRepeatedValues refuses a list that would count an instance twice.
func (b *block) checkRepeatedValues() {
	for _, setting := range b.settings {
		seen := map[string]bool{}
		for _, value := range setting.Listed() {
			if number, err := spec.ParseRatio(value); err == nil {
				value = number.String()
			}
			if seen[value] {
				b.table.Faultf(setting.Key, "%s holds %s twice", setting.Key, value)
			}
			seen[value] = true
		}
	}
}

// report records each fault that err joins, at its key.
func (b *block) report(err error) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, part := range joined.Unwrap() {
			b.report(part)
		}
		return
	}
	if err == nil {
		return
	}
	key, hint := b.headKey, ""
	if keyed, ok := errors.AsType[*spec.KeyError](err); ok && b.table.Has(keyed.Key) {
		key, hint = keyed.Key, b.hint(keyed.Key)
	}
	b.table.Faultf(key, "%v%s", err, hint)
}

// hint suggests a key of the experiment, such as repeats, which the catalogue does not know.
func (b *block) hint(key string) string {
	own := []string{"name", "repeats"}
	if b.role == "policy" {
		own = []string{"on", nameKey, machinesKey, tellKey}
	}
	for _, name := range own {
		if lower := strings.ToLower(key); lower == name || lower+"s" == name || lower == name+"s" {
			return `. Or did you mean the key "` + name + `"?`
		}
	}
	if slices.Contains([]string{"seed", "repeats", "steps"}, key) {
		return ". The experiment's " + key + " goes above the first table"
	}
	return ""
}

// checkDuels passes over a cell that is faulty by itself, which checkCells reports.
func (g *Grid) checkDuels(w *workloadBlock) {
	for pair := range g.checked(w.cells * w.runsEach) {
		adversary, err := g.chooseWorkload(w, pair/w.runsEach)
		p, policyCell := w.policyCell(pair % w.runsEach)
		var chosen results.Cell
		policy, faulty := g.choose(p, policyCell, &chosen)
		if err != nil || faulty != nil {
			continue
		}
		for _, count := range chosen.Counts() {
			if chosen.Settings[count.Key] == "" {
				p.table.Faultf(count.Key, "%s has no meaning against the adversary %q; name the policy's workloads in on",
					count.Key, w.name)
			}
		}
		if err := experiments.CheckDuel(adversary.workload, policy); err != nil {
			p.table.Faultf("on", "cannot meet the workload %q: %v; name its workloads in on", w.name, err)
		}
	}
}

// checkFirstInstances tries one instance of each of the first cells on the policies that are undefined outside their class.
func (g *Grid) checkFirstInstances(ctx context.Context, w *workloadBlock) {
	const mostCells = 100
	for cell := 0; cell < min(w.cells, mostCells) && ctx.Err() == nil; cell++ {
		chosen, err := g.chooseWorkload(w, cell)
		// An instance that is too large is refused before the runs, unless they are made on another machine.
		if err != nil || memory.Check(w.name, memory.Solving.On(w.jobs[cell])) != nil {
			continue
		}
		workload := chosen.workload
		jobs := sync.OnceValue(func() []sim.Job {
			generated, _ := workload.Generate(g.instanceSeed(chosen, 0)) // a failure is that of a run
			return generated.Jobs
		})
		if !g.checkDefined(w, workload.Class(), jobs) {
			return
		}
	}
}

// checkDefined refuses a policy that is undefined on the jobs. It calls jobs only if the policy needs another class than known.
func (g *Grid) checkDefined(w *workloadBlock, known sim.Class, jobs func() []sim.Job) (defined bool) {
	defined = true
	for _, p := range w.policies {
		policy, err := g.Catalog.Policies.Choose(p.spec(0))
		if err != nil || !policy.Entry().OnlyInClass || policy.Entry().Class == known {
			continue
		}
		if class := policy.Entry().Class; len(workloads.Outside(class, policy.Alpha(), jobs())) > 0 {
			p.table.Faultf("on", "%s is undefined on the workload %q, whose jobs are not of the class %s; name its workloads in on",
				p.head, w.name, class)
			defined = false
		}
	}
	return defined
}
