package grid

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"sync"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/results/journal"
	"github.com/machmin/machmin/spec"
)

// An Identifier gives runs their keys. A key covers all that decides a run's figures: the instance, the
// policy, the budget, and the content of the files and the user's code behind them. It leaves out
// names, spellings and the place in the grid. Journals keep the keys, so they must never change.
// It is safe for concurrent use.
type Identifier struct {
	of, now  *results.Manifest
	catalog  experiments.Catalog
	readings *results.Readings

	mutex sync.Mutex
	known map[usage]string
}

// A usage is the spec of a policy or a workload, with the build of the program that ran it.
type usage struct {
	isPolicy    bool
	text, build string
}

// NewIdentifier identifies the runs that were made under the manifest of.
// The manifest now is the current one, to which the catalogue's code and scripts belong.
func NewIdentifier(of, now *results.Manifest, catalog experiments.Catalog, readings *results.Readings) *Identifier {
	return &Identifier{of: of, now: now, catalog: catalog, readings: readings, known: map[usage]string{}}
}

// Key identifies a run of the manifest's build.
func (id *Identifier) Key(run *results.Run) journal.Key {
	return id.KeyIn(journal.BuildTag(id.of.Build), run)
}

// KeyIn identifies a run of the build with this tag.
func (id *Identifier) KeyIn(build string, run *results.Run) journal.Key {
	text := fmt.Appendf(nil, "%d %s %q ", id.of.Steps, run.Source, id.meaning(usage{true, run.Policy, build}))
	if run.Source == results.File {
		text = fmt.Appendf(text, "%s %q", results.DigestOf(id.of.Inputs, run.Workload), run.ReaderFlags)
	} else {
		text = fmt.Appendf(text, "%q", id.meaning(usage{false, run.Workload, build}))
	}
	if id.IsOutdated(run) {
		text = append(text, " first reading"...)
	}
	if run.Seed != nil {
		text = fmt.Appendf(text, " seed=%d", *run.Seed)
	}
	if run.PolicySeed != nil {
		text = fmt.Appendf(text, " policy_seed=%d", *run.PolicySeed)
	}
	for _, count := range run.Counts() {
		text = fmt.Appendf(text, " %s=%s", count.Key, count.Value)
	}
	digest := sha256.Sum256(text)
	return journal.Key(digest[:])
}

// IsOutdated reports whether an earlier release may have read the run's file differently.
func (id *Identifier) IsOutdated(run *results.Run) bool { return id.readings.IsOutdated(id.of, run) }

func (id *Identifier) meaning(u usage) string {
	const mostKnown = 1 << 14 // a grid may have millions of cells
	id.mutex.Lock()
	defer id.mutex.Unlock()
	meaning, ok := id.known[u]
	if !ok {
		if len(id.known) == mostKnown {
			clear(id.known)
		}
		meaning = id.spell(u)
		id.known[u] = meaning
	}
	return meaning
}

// spell gives the canonical form of a spec. The defaults of another build or another version of a script
// are unknown, so its arguments stay as they were given. At worst, a run is then made again.
func (id *Identifier) spell(u usage) string {
	s, _ := spec.Parse(u.text) // it has been run
	build, scriptDigest := "", ""
	if u.isPolicy && isOwnPolicy(id.catalog.Policies, s) || !u.isPolicy && !id.catalog.Workloads.IsBuiltin(s.Name) {
		build = u.build
	}
	atHand := build == "" || build == journal.BuildTag(id.now.Build)
	path, isScript := results.ScriptOf(u.text)
	if isScript = isScript && (u.isPolicy || id.catalog.Workloads.IsBuiltin(s.Name)); isScript {
		scriptDigest = results.DigestOf(id.of.Inputs, path)
		atHand = atHand && scriptDigest == results.DigestOf(id.now.Inputs, path)
	}
	if atHand {
		s = id.withoutDefaults(s, u.isPolicy)
	}
	if s.Args = slices.SortedFunc(slices.Values(s.Args), byKey); isScript {
		s = results.WithScript(s, scriptDigest)
	}
	return s.String() + " " + build
}

func (id *Identifier) withoutDefaults(s spec.Spec, isPolicy bool) spec.Spec {
	if !isPolicy {
		if workload, err := id.catalog.Workloads.Choose(s.String()); err == nil {
			return canonical(workload.Values(), workload.Entry().Params)
		}
	} else if policy, err := id.catalog.Policies.Choose(s.String()); err == nil {
		return canonicalPolicy(policy)
	}
	return s
}
