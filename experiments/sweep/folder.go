package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"

	"github.com/machmin/machmin/experiments/internal/reportdir"
	"github.com/machmin/machmin/experiments/sweep/internal/columns"
	"github.com/machmin/machmin/experiments/sweep/internal/journal"
)

// A folder is a results folder that this process alone may write to.
type folder struct {
	dir  string
	opts Options
	lock *flock.Flock

	// Set by open.
	manifest    *Manifest
	inputFolder string
	columns     columns.List[runRow]
	journal     journal.Journal
	state       journal.State
	resumed     int

	faultsLogged int
}

// lockFolder makes dir if need be. The system drops the lock when the process ends, however it ends.
func lockFolder(dir string, opts Options) (*folder, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, refusal(fmt.Errorf("%s is a file; expected a folder for the results", dir))
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, refusal(fmt.Errorf("cannot make the folder for the results: %w", err))
	}
	opts.Program = cmp.Or(opts.Program, "machmin")
	f := &folder{dir: dir, opts: opts}
	f.lock = flock.New(f.path(lockFile), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	switch locked, err := f.lock.TryLock(); {
	case errors.Is(err, errors.ErrUnsupported): // as on Lustre mounted without flock
		opts.Log.Warn().Str("folder", dir).Msg("this file system has no locks; start no second sweep in this folder")
	case err != nil:
		return nil, refusal(fmt.Errorf("cannot lock %s: %w", dir, err))
	case !locked:
		return nil, refusal(fmt.Errorf("%s is locked: another sweep is writing to it; wait for that one, or choose another folder", dir))
	}
	return f, nil
}

func (f *folder) unlock() { _ = f.lock.Close() } // the lock ends with the process at the latest

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

// open begins the folder with this manifest, or carries on if it holds the same experiment.
func (f *folder) open(wanted *Manifest, inputFolder string) error {
	if _, err := ReadManifest(f.dir); errors.Is(err, errStranger) {
		return refusal(fmt.Errorf("%w; choose another folder", err))
	}
	if f.opts.Fresh {
		if err := f.discard(); err != nil {
			return err
		}
	}
	m, err := f.admit(wanted)
	if err != nil {
		return refusal(fmt.Errorf("%w; choose another folder, or discard its results with --fresh", err))
	}
	if m.Build != wanted.Build {
		f.opts.Log.Warn().Msg("the program has been rebuilt, so the runs of its own policies and workloads are made again")
		// The journal keeps the old runs, for the old build.
		if err := f.removeResults(); err != nil {
			return err
		}
		m.Build = wanted.Build
	}
	m.setInputFolder(f.dir, inputFolder)
	if err := errors.Join(f.removeDrafts(), m.write(f.dir)); err != nil {
		return err
	}
	f.manifest, f.inputFolder, f.journal = m, inputFolder, m.journal(f.dir)
	f.columns = runColumns(m.Axes).Arrange(m.Columns)
	if err := f.journal.Update(&f.state); err != nil {
		return err
	}
	if f.state.Damaged > 0 {
		f.opts.Log.Warn().Int("lines", f.state.Damaged).Msg("the journal has damaged lines, whose runs count as not done")
	}
	if f.resumed = f.state.Succeeded.Len(); f.resumed > 0 {
		f.opts.Log.Info().Int("done", f.resumed).Int("runs", m.ShardRuns).Msg("carrying on from an earlier start")
	}
	return nil
}

// admit returns the manifest that the folder is to have. One that it has keeps its columns.
func (f *folder) admit(wanted *Manifest) (*Manifest, error) {
	found, err := ReadManifest(f.dir)
	if errors.Is(err, fs.ErrNotExist) {
		for _, name := range []string{journalFile, runsFile, summaryFile, failuresFile} {
			if f.has(name) {
				return nil, fmt.Errorf("%s has a %s but no %s that says what it is", f.dir, name, manifestFile)
			}
		}
		begun := *wanted
		begun.Version = cmp.Or(wanted.Version, f.opts.Version)
		return &begun, nil
	}
	if err != nil {
		return nil, err
	}
	if err := found.difference(wanted); err != nil {
		return nil, fmt.Errorf("%s holds another experiment: %w", f.dir, err)
	}
	if found.Shard != wanted.Shard {
		return nil, fmt.Errorf("%s holds %s, not %s", f.dir, found.Shard.describe(), wanted.Shard.describe())
	}
	return found, nil
}

// discard removes what a sweep wrote. The manifest goes last, so that a kill leaves no rows without one.
func (f *folder) discard() error {
	if err := f.removeResults(); err != nil {
		return err
	}
	return f.remove(journalFile, manifestFile)
}

// removeResults removes all that follows from the journal.
func (f *folder) removeResults() error {
	return errors.Join(f.removeViews(), f.remove(runsFile, summaryFile, failuresFile))
}

// removeViews removes what the table and report commands wrote.
func (f *folder) removeViews() error {
	err := reportdir.Remove(f.dir)
	if _, notOurs := ReadTable1(f.dir); notOurs == nil {
		err = errors.Join(err, removeWorstInstances(f.dir, nil), f.remove(table1Text, table1CSV))
	}
	return err
}

func (f *folder) has(name string) bool {
	_, err := os.Lstat(f.path(name))
	return err == nil
}

func (f *folder) remove(names ...string) error {
	for _, name := range names {
		if err := os.Remove(f.path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// removeDrafts clears away what a kill left of a file that was being written.
func (f *folder) removeDrafts() error {
	entries, err := os.ReadDir(f.dir)
	for _, entry := range entries {
		for _, name := range []string{manifestFile, runsFile, summaryFile, failuresFile} {
			if strings.HasPrefix(entry.Name(), "."+name+".") && strings.HasSuffix(entry.Name(), ".tmp") {
				err = errors.Join(err, f.remove(entry.Name()))
			}
		}
	}
	return err
}

// append lets fill add records to the journal.
func (f *folder) append(fill func(out *journal.Writer) error) error {
	out, err := f.journal.Append(f.state.Position)
	if err != nil {
		return err
	}
	err = fill(out)
	if closeErr := out.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return err
	}
	return f.journal.Update(&f.state)
}

// logFault tells of a failed run or a violated bound; of the first few only, since one fault may repeat a million times.
func (f *folder) logFault(row *runRow) {
	const most = 20
	switch f.faultsLogged++; {
	case f.faultsLogged == most+1:
		f.opts.Log.Error().Msg("further failed runs and violated bounds are listed only in the results")
	case f.faultsLogged > most:
	case row.err != "":
		f.opts.Log.Error().Msgf("a run failed %s; replay it with: %s", row.err, row.replay(f.opts.Program, f.inputFolder))
	default:
		f.opts.Log.Error().Msgf("policy %s violates its bound; replay it with: %s", row.Policy, row.replay(f.opts.Program, f.inputFolder))
	}
}
