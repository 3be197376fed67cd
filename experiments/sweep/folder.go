package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/gofrs/flock"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/grid"
	"github.com/machmin/machmin/experiments/internal/replay"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/results/columns"
	"github.com/machmin/machmin/experiments/internal/results/journal"
	"github.com/machmin/machmin/internal/guard"
)

// A folder is a results folder that this process alone may write to.
type folder struct {
	dir    string
	opts   Options
	inputs guard.Inputs
	lock   *flock.Flock

	// Set by open.
	manifest *results.Manifest
	replayer replay.Replayer
	keys     *grid.Identifier
	readings *results.Readings
	columns  columns.List[results.Run]
	journal  journal.Journal
	state    journal.State
	resumed  int

	faultsLogged int
}

// lockFolder makes dir if need be. It refuses a folder in which the results would replace an input.
func lockFolder(dir string, inputs guard.Inputs, opts Options) (*folder, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, refusal(fmt.Errorf("%s is a file; expected a folder for the results", dir))
	}
	if err := inputs.Check(results.Files(dir)...); err != nil {
		return nil, refusal(err)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, refusal(fmt.Errorf("cannot make the folder for the results: %w", err))
	}
	lock := flock.New(filepath.Join(dir, ".lock"), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	switch locked, err := lock.TryLock(); {
	case errors.Is(err, fs.ErrPermission):
		return nil, refusal(fmt.Errorf("cannot lock %s: %w", dir, err))
	case err != nil: // as on Lustre mounted without flock
		opts.Log.Warn().Msgf("cannot lock %s (%v); start no second sweep in this folder", dir, err)
	case !locked:
		return nil, refusal(fmt.Errorf("%s is locked: another sweep is writing to it; wait for that one, or choose another folder", dir))
	}
	return &folder{dir: dir, opts: opts, inputs: inputs, lock: lock}, nil
}

func (f *folder) unlock() { _ = f.lock.Close() } // the lock ends with the process at the latest

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

// open makes m the folder's manifest. If the journal there is of another experiment, it calls rewrite to replace both.
func (f *folder) open(m *results.Manifest, inputFolder string, catalog experiments.Catalog,
	rewrite func(old *results.Manifest) error,
) error {
	old, err := f.admit(m)
	if err != nil {
		return err
	}
	m.Version, m.Kept = cmp.Or(m.Version, f.opts.Version), f.inputs
	m.SetInputFolder(f.dir, inputFolder)
	if old != nil {
		old.Kept = f.inputs
		m.Version, m.GrewFrom = old.Version, old.GrewFrom
		if m.Shard != results.Whole() && m.Grid != old.Grid {
			m.GrewFrom = old.Grid
		}
	}
	if err := cmp.Or(old, m).FinishRewrite(f.dir); err != nil {
		return err
	}
	f.manifest, f.columns = m, m.RecordColumns()
	f.replayer = replay.Replayer{Manifest: m, InputFolder: inputFolder, Catalog: catalog, Program: cmp.Or(f.opts.Program, "machmin")}
	if f.readings == nil {
		f.readings = &results.Readings{Now: m, InputFolder: inputFolder, Found: func(run *results.Run) {
			f.opts.Log.Warn().Msgf("an earlier release may have read %s differently, so its runs on that are made again; "+
				"the old ones stay in the journal", run.InstanceName())
		}}
	}
	f.keys = f.keysOf(m)
	if err := f.takeOver(old, rewrite); err != nil {
		return err
	}
	if f.resumed = f.state.Succeeded.Len(); f.resumed > 0 {
		f.opts.Log.Info().Int("done", f.resumed).Int("runs", m.ShardRuns).Msg("carrying on from an earlier start")
	}
	return nil
}

// admit returns the manifest that the folder has, if any, and refuses one that cannot become wanted.
func (f *folder) admit(wanted *results.Manifest) (*results.Manifest, error) {
	found, err := results.ReadManifest(f.dir)
	switch {
	case errors.Is(err, results.ErrNotManifest):
		return nil, refusal(fmt.Errorf("%w; choose another folder", err))
	case f.opts.Fresh:
		return nil, results.Discard(f.dir, f.inputs)
	case errors.Is(err, fs.ErrNotExist):
		err = results.CheckEmpty(f.dir)
	case err != nil:
	case found.Conflict(wanted) != nil:
		err = fmt.Errorf("%s holds another experiment: %w", f.dir, found.Conflict(wanted))
	case found.Shard != wanted.Shard:
		err = fmt.Errorf("%s holds %s, not %s", f.dir, found.Shard.Describe(), wanted.Shard.Describe())
	}
	if err != nil {
		return nil, refusal(fmt.Errorf("%w; choose another folder, or discard its results with --fresh", err))
	}
	return found, nil
}

// takeOver writes the manifest in place of old, which may be nil, and reads the journal.
func (f *folder) takeOver(old *results.Manifest, rewrite func(old *results.Manifest) error) error {
	m := f.manifest
	if old == nil || old.SharesRecords(m) {
		if err := f.readJournal(); err != nil {
			return err
		}
		if f.state.Damaged > 0 {
			f.opts.Log.Warn().Int("lines", f.state.Damaged).Msg("the journal has damaged lines, which are passed over")
		}
		if !m.JournalIsShort(f.dir, &f.state) {
			return m.Write(f.dir)
		}
	} else if old.Build != m.Build && old.Build != "" && m.Build != "" {
		f.opts.Log.Warn().Msg("the program has been rebuilt, so the runs of its own policies and workloads are made again")
	}
	f.opts.Log.Info().Msg("matching the folder's finished runs to the experiment")
	err := rewrite(old)
	if unreadable, ok := errors.AsType[*results.UnreadableError](err); ok {
		return refusal(fmt.Errorf("%w, and the journal lacks its runs; "+
			"mend or remove that file, or discard the results with --fresh", unreadable))
	} else if err != nil {
		return err
	}
	debug.FreeOSMemory() // or the index of the runs would add to the peak of what follows
	return f.readJournal()
}

func (f *folder) readJournal() error {
	f.journal, f.state = f.manifest.Journal(f.dir), journal.State{}
	return f.journal.Update(&f.state)
}

func (f *folder) record(number int, key journal.Key, run *results.Run) journal.Record {
	return journal.Record{Run: number, Failed: run.Err != "", Key: key}.With(f.columns.Format(run))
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

// finish writes the files that follow from the journal, which must hold every run.
func (f *folder) finish(ctx context.Context) (*Outcome, error) {
	if tried := f.state.Attempted.Len(); tried != f.manifest.ShardRuns {
		return nil, fmt.Errorf("%s holds %d runs; expected %d", f.journal.Path, tried, f.manifest.ShardRuns)
	}
	all, err := f.manifest.WriteFiles(ctx, f.dir, f.opts.Workers != 1, f.replayer.Command)
	if err != nil {
		return nil, err
	}
	return &Outcome{Runs: all.Tried(), Resumed: f.resumed, Failed: all.Failed, Violated: all.Violated, Inexact: all.Inexact}, nil
}

// logFault tells of a failed run or a violated bound; of the first few only, since one fault may repeat a million times.
func (f *folder) logFault(row *results.Run) {
	const most = 20
	switch f.faultsLogged++; {
	case f.faultsLogged == most+1:
		f.opts.Log.Error().Msg("further failed runs and violated bounds are listed only in the results")
	case f.faultsLogged > most:
	case row.Err != "":
		f.opts.Log.Error().Msgf("a run failed %s; replay it with: %s", row.Err, f.replayer.Command(row))
	default:
		f.opts.Log.Error().Msgf("policy %s violates its bound; replay it with: %s", row.PolicyText(), f.replayer.Command(row))
	}
}
