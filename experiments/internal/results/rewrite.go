package results

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/results/journal"
	"github.com/machmin/machmin/internal/guard"
)

// A changed experiment numbers its runs anew, so its folder needs a new journal and a new manifest at once.
// The journal is written first, under a name that only the new manifest leads to. Writing the manifest
// is then the one step that changes the experiment, and whoever comes after a kill can do the rest.

const nextJournalPrefix = journalFile + ".next-"

func (m *Manifest) nextJournal() string {
	digest := sha256.Sum256([]byte(m.journalKey()))
	return fmt.Sprintf("%s%x", nextJournalPrefix, digest[:8])
}

// hasRunsFile passes over a runs.csv that is left from the experiment before.
func (m *Manifest) hasRunsFile(dir string) bool {
	return mayHave(dir, runsFile) && !has(dir, m.nextJournal())
}

// Rewrite gives dir this manifest in place of the old one, and a journal of the records that fill puts.
func (m *Manifest) Rewrite(dir string, old *Manifest, fill func(put func(journal.Record) error) error) error {
	next := m.Journal(dir)
	next.Path = filepath.Join(dir, m.nextJournal())
	hasSpare := false
	err := next.WriteWhole(func(put func(journal.Record) error) error {
		return fill(func(record journal.Record) error {
			hasSpare = hasSpare || record.Run == journal.Spare
			return put(record)
		})
	})
	if err != nil {
		return err
	}
	if err := m.Write(dir); err != nil {
		return err
	}
	readsAnew := hasSpare && (old.HasFirstReading() || m.HasFirstReading())
	if old.DifferenceOfShard(m) == nil && !readsAnew { // the same runs, so a table or a report still holds
		return os.Rename(next.Path, filepath.Join(dir, journalFile))
	}
	return m.FinishRewrite(dir)
}

// FinishRewrite completes a Rewrite that got as far as this manifest, and removes what any other left.
func (m *Manifest) FinishRewrite(dir string) error {
	// On a passing error, the only journal that fits the manifest must not be taken for a draft.
	if _, err := os.Lstat(filepath.Join(dir, m.nextJournal())); !errors.Is(err, fs.ErrNotExist) {
		if err != nil {
			return err
		}
		if err := removeDerived(dir, m.Kept); err != nil {
			return err
		}
		if err := os.Rename(filepath.Join(dir, m.nextJournal()), filepath.Join(dir, journalFile)); err != nil {
			return err
		}
	}
	return removeDrafts(dir, m.Kept)
}

// removeDrafts removes the temporary files that a kill left behind.
func removeDrafts(dir string, inputs guard.Inputs) error {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		name := entry.Name()
		isDraftOf := func(prefix string) bool {
			return strings.HasPrefix(name, "."+prefix) && strings.HasSuffix(name, ".tmp")
		}
		if strings.HasPrefix(name, nextJournalPrefix) ||
			slices.ContainsFunc([]string{manifestFile + ".", runsFile + ".", summaryFile + ".", failuresFile + ".", nextJournalPrefix}, isDraftOf) {
			err = errors.Join(err, inputs.Remove(dir, name))
		}
	}
	return err
}

// JournalIsShort reports whether runs.csv has runs that a journal in this state lacks, as when that was deleted.
func (m *Manifest) JournalIsShort(dir string, state *journal.State) bool {
	return state.Attempted.Len() < m.ShardRuns && m.hasRunsFile(dir)
}

// An Identifier gives a key to a run that was stored without one.
type Identifier interface {
	Key(*Run) journal.Key
	KeyIn(buildTag string, run *Run) journal.Key
}

// Succeeded visits every run in dir that did not fail, spare ones included, and some perhaps twice.
// A run is parsed only if visit calls read, which it may not keep.
func (m *Manifest) Succeeded(dir string, id Identifier, visit func(key journal.Key, read func() (*Run, error)) error) error {
	var state journal.State
	list := m.RecordColumns()
	err := m.Journal(dir).ScanAll(func(record journal.Record) error {
		if record.Run != journal.Spare {
			state.Attempted.Add(record.Run)
		}
		if record.Failed {
			return nil
		}
		if record.Key != (journal.Key{}) {
			return visit(record.Key, func() (*Run, error) { return ParseRecord(list, record) })
		}
		run, err := ParseRecord(list, record)
		if err != nil {
			return err
		}
		return visit(id.KeyIn(record.Build, run), func() (*Run, error) { return run, nil })
	})
	if err != nil || !m.JournalIsShort(dir, &state) {
		return err
	}
	// Every stored column is required, or one that a user has cut would come back as zeros.
	var failed error
	err = m.readRunsFile(dir, m.JournalColumns, func(run *Run) error {
		if run.Err == "" {
			failed = visit(id.Key(run), func() (*Run, error) { return run, nil })
		}
		return failed
	})
	if err != nil && failed == nil {
		return &UnreadableError{err}
	}
	return err
}

// An UnreadableError is about a runs.csv that is no longer as a sweep wrote it, and has runs that the journal lacks.
type UnreadableError struct{ Err error }

func (e *UnreadableError) Error() string { return e.Err.Error() }
