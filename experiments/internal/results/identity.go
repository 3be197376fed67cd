package results

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/machmin/machmin/experiments/internal/results/journal"
	"github.com/machmin/machmin/spec"
)

// WrappedKey is the parameter that names the policy within another.
const WrappedKey = "of"

// FormulaKey is the name of a policy, with that of the policy it wraps.
func FormulaKey(policy string) string {
	s, _ := spec.Parse(policy) // a faulty spec has no formula
	s.Args = slices.DeleteFunc(s.Args, func(arg spec.Arg) bool { return arg.Key != WrappedKey })
	return s.String()
}

// Journal returns the journal in dir. After an interrupted Rewrite, that is the new one under its temporary name.
func (m *Manifest) Journal(dir string) journal.Journal {
	name := m.nextJournal()
	if !has(dir, name) {
		name = journalFile
	}
	return journal.Journal{Path: filepath.Join(dir, name), Key: m.journalKey(), Runs: m.Runs, Build: m.Build}
}

// journalKey seeds the checksum of each record, so that a line from another experiment is rejected.
func (m *Manifest) journalKey() string {
	key := fmt.Sprint(m.ResultsVersion, m.Grid, m.JournalColumns)
	for _, input := range m.Inputs {
		key += input.SHA256
	}
	if m.Format > 1 {
		key += fmt.Sprint(" ", m.Format, " ", m.Build)
	}
	if m.FirstReading {
		key += " first reading"
	} else if m.SecondReading {
		key += " second reading"
	}
	return key
}

// SharesRecords reports whether records can be copied between the two journals as they are.
func (m *Manifest) SharesRecords(other *Manifest) bool { return m.journalKey() == other.journalKey() }

// IsSiblingOf reports whether m is another shard of the same sweep. It may have grown since.
func (m *Manifest) IsSiblingOf(other *Manifest) bool {
	return m.ResultsVersion == other.ResultsVersion && m.Shard.Count == other.Shard.Count && m.Shard != other.Shard &&
		(m.Grid == other.Grid || m.GrewFrom == other.Grid)
}

// Conflict says why a sweep with the manifest other may not carry on in the folder of m, or is nil.
// A changed spec, input or build is no conflict, since the runs are then matched by their keys. If those
// are the same, the runs are kept unchecked, so a changed default is one. Another version of the results always is.
func (m *Manifest) Conflict(other *Manifest) error {
	keepsAllRuns := m.Grid == other.Grid && m.Build == other.Build && slices.Equal(m.Inputs, other.Inputs)
	if keepsAllRuns || m.ResultsVersion != other.ResultsVersion {
		return m.Difference(other)
	}
	return nil
}

// Difference says why the rows of m may not be mixed with those of other, or is nil.
func (m *Manifest) Difference(other *Manifest) error {
	switch {
	case m.ResultsVersion != other.ResultsVersion:
		return fmt.Errorf("its results are of version %d, which differ from those of version %d", m.ResultsVersion, other.ResultsVersion)
	case m.Seed != other.Seed:
		return fmt.Errorf("its spec has seed %d, not %d", m.Seed, other.Seed)
	case m.Grid != other.Grid || m.Runs != other.Runs || len(m.Defaults) != len(other.Defaults):
		return errors.New("it was made from a different spec, which its manifest.json holds")
	}
	for _, input := range m.Inputs {
		if DigestOf(other.Inputs, input.Path) != input.SHA256 {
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

// DifferenceOfShard also asks for the same build, since a merge cannot make runs again.
func (m *Manifest) DifferenceOfShard(other *Manifest) error {
	err := m.Difference(other)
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
