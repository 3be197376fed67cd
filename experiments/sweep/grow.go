package sweep

import (
	"bytes"
	"cmp"
	"context"
	"iter"
	"os"
	"path/filepath"
	"slices"

	"github.com/machmin/machmin/experiments/internal/grid"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/results/journal"
)

// An index finds the numbers of runs by their keys, in 16 bytes a run.
type index []numberedKey

type numberedKey struct {
	key journal.Key
	run int32
}

func compareKeys(a, b numberedKey) int { return bytes.Compare(a.key[:], b.key[:]) }

// runs needs the index sorted. A key has several runs where a spec names an instance or a policy twice.
func (x index) runs(key journal.Key) iter.Seq[int] {
	return func(yield func(int) bool) {
		i, _ := slices.BinarySearchFunc(x, numberedKey{key: key}, compareKeys)
		for i < len(x) && x[i].key == key && yield(int(x[i].run)) {
			i++
		}
	}
}

// indexOf holds the runs that the folder is to have.
func (e *Experiment) indexOf(ctx context.Context, f *folder) (index, error) {
	wanted := make(index, 0, f.manifest.ShardRuns)
	for b := range e.grid.Batches(f.manifest.Shard) {
		instance, _, err := e.grid.Workload(b)
		for cell := b.First; cell < b.End && err == nil; cell += b.Stride {
			run := instance
			_, err = e.grid.Policy(b, cell, &run)
			wanted = append(wanted, numberedKey{f.keys.Key(&run), int32(b.Run(cell))})
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(wanted, compareKeys)
	return wanted, nil
}

// A transfer fills the new journal of a folder with runs that are stored already.
type transfer struct {
	folder *folder
	wanted index
	put    func(journal.Record) error
	// place enters a stored run under a number of the new experiment.
	place func(number int, key journal.Key, stored *results.Run) error

	placed journal.Set
	spare  int
	failed error // to place a run, unlike an error in reading one
}

// take places the runs of a part that are wanted. With keepSpare it also keeps the others.
func (t *transfer) take(ctx context.Context, p part, keepSpare bool) error {
	f := t.folder
	return p.manifest.Succeeded(p.dir, f.keysOf(p.manifest), func(key journal.Key, read func() (*results.Run, error)) error {
		isWanted := false
		for number := range t.wanted.runs(key) {
			if isWanted = true; t.placed.Has(number) {
				continue
			}
			run, err := read()
			if err != nil {
				return err
			}
			if t.failed = t.place(number, key, run); t.failed != nil {
				return t.failed
			}
			t.placed.Add(number)
		}
		if isWanted || !keepSpare {
			return ctx.Err()
		}
		run, err := read()
		if err != nil {
			return err
		}
		t.spare++
		return cmp.Or(t.put(f.record(journal.Spare, key, run)), ctx.Err())
	})
}

func (t *transfer) report() {
	if t.spare > 0 {
		t.folder.opts.Log.Info().Int("runs", t.spare).
			Msg("finished runs that are not asked for now stay in the journal, for a later start that asks for them")
	}
}

// grow rewrites the folder, whose manifest was old, for a changed experiment. It keeps every finished run
// of the folder and of the parts to adopt. From the lenders it copies only the runs that it still lacks.
func (e *Experiment) grow(ctx context.Context, f *folder, old *results.Manifest, adopt []part, lenders iter.Seq[part]) error {
	wanted, err := e.indexOf(ctx, f)
	if err != nil {
		return err
	}
	t := &transfer{folder: f, wanted: wanted}
	t.place = func(number int, key journal.Key, stored *results.Run) error {
		run, err := e.grid.Describe(number)
		if err != nil {
			return err
		}
		return t.put(f.record(number, key, stored.As(&run)))
	}
	err = f.manifest.Rewrite(f.dir, old, func(put func(journal.Record) error) error {
		t.put = put
		for _, p := range append([]part{{f.dir, old}}, adopt...) {
			if err := t.take(ctx, p, true); err != nil {
				return err
			}
		}
		for p := range lenders {
			if t.placed.Len() == len(wanted) {
				break
			}
			err := t.take(ctx, p, false)
			if t.failed != nil || ctx.Err() != nil {
				return err
			} else if err != nil {
				f.opts.Log.Warn().Msgf("the runs in %s cannot be read, and are made again: %v", p.dir, err)
			}
		}
		return nil
	})
	if err == nil {
		t.report()
	}
	return err
}

// siblings are the other shards of the sweep in dir, as far as their folders lie beside it. Growth
// deals the instances anew, so they may hold runs that now fall to this shard. They may have grown already.
func siblings(dir string, m *results.Manifest) iter.Seq[part] {
	return func(yield func(part) bool) {
		parent := filepath.Dir(results.Resolve(dir))
		entries, _ := os.ReadDir(parent) // without them, the runs are made again
		for _, entry := range entries {
			path := filepath.Join(parent, entry.Name())
			other, err := results.ReadManifest(path)
			if err == nil && other.IsSiblingOf(m) && !yield(part{path, other}) {
				return
			}
		}
	}
}

// keysOf identifies the runs that a folder with this manifest stores without keys.
func (f *folder) keysOf(m *results.Manifest) *grid.Identifier {
	return grid.NewIdentifier(m, f.manifest, f.replayer.Catalog, f.readings)
}
