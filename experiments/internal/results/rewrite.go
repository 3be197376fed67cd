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
// The journal is written first, under a temporary name that is computed from the new manifest. Writing the
// manifest commits the change. After a kill, the next start finds that journal and renames it.

const nextJournalPrefix = journalFile + ".next-"

func (m *Manifest) nextJournal() string {
	digest := sha256.Sum256([]byte(m.journalKey()))
	return fmt.Sprintf("%s%x", nextJournalPrefix, digest[:8])
}

// hasRunsFile is false during a Rewrite, when runs.csv still belongs to the old experiment.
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
	readsAnew := hasSpare && (old.HasOldReading() || m.HasOldReading())
	if old.DifferenceOfShard(m) == nil && !readsAnew { // the same runs, so a table or a report still holds
		return os.Rename(next.Path, filepath.Join(dir, journalFile))
	}
	return m.FinishRewrite(dir)
}

// FinishRewrite completes a Rewrite that has written this manifest, and removes temporary files.
func (m *Manifest) FinishRewrite(dir string) error {
	// Stop on any error but a missing file, or removeDrafts would delete the new journal.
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
		written := []string{manifestFile + ".", runsFile + ".", summaryFile + ".", failuresFile + ".", nextJournalPrefix}
		if strings.HasPrefix(name, nextJournalPrefix) || slices.ContainsFunc(written, isDraftOf) {
			err = errors.Join(err, inputs.Remove(dir, name))
		}
	}
	return err
}

// JournalIsShort reports whether runs.csv has runs that the journal lacks, as when the journal was deleted.
func (m *Manifest) JournalIsShort(dir string, state *journal.State) bool {
	return state.Attempted.Len() < m.ShardRuns && m.hasRunsFile(dir)
}

// An Identifier gives a key to a run that was stored without one.
type Identifier interface {
	Key(*Run) journal.Key
	KeyIn(buildTag string, run *Run) journal.Key
	IsOutdated(*Run) bool
}

// Succeeded visits every run in dir that did not fail, spare ones included, and some perhaps twice.
// A run is parsed only if visit calls read, which is valid until visit returns.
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
		if record.Key != (journal.Key{}) && !m.HasOldReading() {
			return visit(record.Key, func() (*Run, error) { return ParseRecord(list, record) })
		}
		run, err := ParseRecord(list, record)
		if err != nil {
			return err
		}
		if record.Key == (journal.Key{}) || id.IsOutdated(run) {
			record.Key = id.KeyIn(record.Build, run)
		}
		return visit(record.Key, func() (*Run, error) { return run, nil })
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
