package sweep

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/machmin/machmin/experiments/sweep/internal/journal"
	"github.com/machmin/machmin/spec"
)

// manifest describes a folder for one shard of the experiment.
func (e *Experiment) manifest(shard Shard) *Manifest {
	m := &Manifest{
		Format: folderFormat, ResultsVersion: resultsVersion,
		Name: e.name, Spec: e.text, Seed: e.seed, Steps: e.steps, Grid: e.gridDigest(), Inputs: e.inputs, Build: e.build,
		Runs: e.runs, Shard: shard, ShardRuns: e.ShardRuns(shard),
		Axes: append([]string{}, e.axes...), Columns: runColumns(e.axes).Names(), Formulas: map[string]string{},
	}
	for _, w := range e.workloads {
		if w.runsEach == 0 {
			continue
		}
		if workload, err := e.catalog.Workloads.Choose(w.spec(0)); err == nil && w.source != fromFile {
			m.Defaults = append(m.Defaults, workload.Values().Full().String())
		}
	}
	for _, p := range e.policies {
		if policy, err := e.catalog.Policies.Choose(p.spec(0)); err == nil {
			m.Defaults = append(m.Defaults, policy.Values().Full().String())
		}
		e.addFormulas(m.Formulas, p)
	}
	return m
}

// addFormulas looks at each policy that the block may wrap, since that has a formula of its own.
func (e *Experiment) addFormulas(formulas map[string]string, p *policyBlock) {
	cells := 1
	if slices.Contains(p.axisNames(), "policy."+wrappedKey) {
		cells = p.cells
	}
	for cell := range cells {
		if policy, err := e.catalog.Policies.Choose(p.spec(cell)); err == nil && policy.Entry().Formula != "" {
			formulas[formulaKey(policy.String())] = policy.Entry().Formula
		}
	}
}

const wrappedKey = "of"

// formulaKey is the name of a policy, with that of the policy it wraps.
func formulaKey(policy string) string {
	s, _ := spec.Parse(policy) // a faulty spec has no formula
	s.Args = slices.DeleteFunc(s.Args, func(arg spec.Arg) bool { return arg.Key != wrappedKey })
	return s.String()
}

// journal is keyed by all that decides the rows, so another experiment's lines are never taken for its own.
func (m *Manifest) journal(dir string) journal.Journal {
	key := fmt.Sprint(m.ResultsVersion, m.Grid, m.Columns)
	for _, input := range m.Inputs {
		key += input.SHA256
	}
	return journal.Journal{Path: filepath.Join(dir, journalFile), Key: key, Runs: m.Runs, Build: m.Build}
}

// difference says why the rows of m may not be mixed with those of other, or is nil.
func (m *Manifest) difference(other *Manifest) error {
	switch {
	case m.ResultsVersion != other.ResultsVersion:
		return fmt.Errorf("its results are of version %d, which differ from those of version %d", m.ResultsVersion, other.ResultsVersion)
	case m.Seed != other.Seed:
		return fmt.Errorf("its spec has seed %d, not %d", m.Seed, other.Seed)
	case m.Grid != other.Grid || m.Runs != other.Runs || len(m.Defaults) != len(other.Defaults):
		return errors.New("it was made from a different spec, which its manifest.json holds")
	}
	for _, input := range m.Inputs {
		if digestOf(other.Inputs, input.Path) != input.SHA256 {
			return fmt.Errorf("the input file %s has changed", input.Path)
		}
	}
	for i, text := range m.Defaults {
		if err := changedDefault(text, other.Defaults[i]); err != nil {
			return err
		}
	}
	return nil
}

// differenceOfShard also asks for the same build, since a merge cannot make runs again.
func (m *Manifest) differenceOfShard(other *Manifest) error {
	err := m.difference(other)
	if err == nil && m.Build != other.Build {
		return errors.New("its own policies or workloads come from another build of the program")
	}
	return err
}

// changedDefault passes over a parameter that only one side has, so that a later release may add one.
func changedDefault(before, now string) error {
	old, _ := spec.Parse(before)
	current, _ := spec.Parse(now)
	for _, arg := range old.Args {
		if value, ok := current.Lookup(arg.Key); ok && value != arg.Value {
			return fmt.Errorf("it was made when %s had the default %s=%s, not %s", old.Name, arg.Key, arg.Value, value)
		}
	}
	return nil
}

// setInputFolder records it relative to dir, so that the two can move together.
func (m *Manifest) setInputFolder(dir, inputFolder string) {
	if len(m.Inputs) == 0 {
		return
	}
	path := resolve(inputFolder)
	if relative, err := filepath.Rel(resolve(dir), path); err == nil {
		path = relative
	}
	m.InputFolder = filepath.ToSlash(path)
}

func (m *Manifest) inputFolder(dir string) string { return inputPath(resolve(dir), m.InputFolder) }

// resolve makes a path absolute and free of links, as far as it can.
func resolve(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	return path
}
