package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/results/journal"
	"github.com/machmin/machmin/internal/guard"
	"github.com/machmin/machmin/script"
)

// A part is the folder of one shard.
type part struct {
	dir      string
	manifest *results.Manifest
}

// Merge joins the folders of all the shards of an experiment in dir, which then
// holds what one Run would have left. It refuses, by name, shards that are
// missing, repeated, unfinished or from another experiment.
func Merge(ctx context.Context, shardDirs []string, dir string, opts Options) (*Outcome, error) {
	parts, err := readParts(shardDirs, dir)
	if err != nil {
		return nil, err
	}
	var inputs guard.Inputs
	for _, p := range parts {
		inputs = inputs.Join(p.manifest.Reads(p.dir))
	}
	f, err := lockFolder(dir, inputs, opts)
	if err != nil {
		return nil, err
	}
	defer f.unlock()
	latest := slices.MaxFunc(parts, func(a, b part) int { return results.StartedAt(a.dir).Compare(results.StartedAt(b.dir)) })
	merged := *latest.manifest // for its plots and tables
	merged.Format, merged.GrewFrom, merged.Shard, merged.ShardRuns = results.Format, "", results.Whole(), merged.Runs
	merged.Columns, merged.JournalColumns = results.RunColumns(merged.Axes).Names(), results.StoredColumns(merged.Axes).Names()
	inputFolder := merged.InputDir(latest.dir)
	catalog := cmp.Or(opts.Catalog, experiments.Builtin()).WithScripts(script.In(inputFolder))
	if err := f.settleReading(&merged, inputFolder, parts); err != nil {
		return nil, err
	}
	var t *transfer
	err = f.open(&merged, inputFolder, catalog, func(old *results.Manifest) (err error) {
		t, err = f.mergeOver(ctx, old, parts)
		return err
	})
	if err != nil {
		return nil, err
	}
	if t != nil {
		f.resumed = t.placed.Len()
		t.report()
	} else if err := f.absorb(ctx, parts); err != nil {
		return nil, err
	}
	return f.finish(ctx)
}

// mergeOver merges into a folder that holds another experiment. Its runs that the shards lack are kept as spare.
func (f *folder) mergeOver(ctx context.Context, old *results.Manifest, parts []part) (*transfer, error) {
	t := &transfer{folder: f, wanted: make(index, 0, f.manifest.Runs)}
	t.place = func(int, journal.Key, *results.Run) error { return nil } // the shard's copy is there already
	return t, f.manifest.Rewrite(f.dir, old, func(put func(journal.Record) error) error {
		err := f.copyRecords(ctx, parts, &journal.Set{}, func(record journal.Record) error {
			if !record.Failed {
				t.wanted = append(t.wanted, numberedKey{record.Key, int32(record.Run)})
			}
			return put(record)
		})
		if err != nil {
			return err
		}
		slices.SortFunc(t.wanted, compareKeys)
		t.put = put
		return t.take(ctx, part{f.dir, old}, true)
	})
}

// readParts returns the shards in order.
func readParts(dirs []string, target string) ([]part, error) {
	var parts []part
	var faults []error
	for _, dir := range dirs {
		m, err := results.ReadManifest(dir)
		switch {
		case err != nil:
			faults = append(faults, err)
		case results.Resolve(dir) == results.Resolve(target):
			faults = append(faults, fmt.Errorf("%s is both a shard and the folder for the results; choose another folder", dir))
		default:
			parts = append(parts, part{dir, m})
		}
	}
	if len(parts) == 0 {
		return nil, refusal(append(faults, errors.New("there are no shards to merge"))...)
	}
	reference := commonest(parts)
	holders := map[int]string{}
	for _, p := range parts {
		shard := p.manifest.Shard
		if err := p.foreignTo(reference); err != nil {
			faults = append(faults, fmt.Errorf("%s (shard %v) is foreign to %s: %w", p.dir, shard, reference.dir, err))
		} else if other, repeated := holders[shard.Index]; repeated {
			faults = append(faults, fmt.Errorf("shard %v is repeated: in %s and in %s", shard, other, p.dir))
		} else {
			holders[shard.Index] = p.dir
			faults = append(faults, p.checkFinished())
		}
	}
	var missing []int
	for index := 1; index <= reference.manifest.Shard.Count; index++ {
		if _, found := holders[index]; !found {
			missing = append(missing, index)
		}
	}
	if len(missing) > 0 {
		faults = append(faults, fmt.Errorf("missing: %s", nameShards(missing, reference.manifest.Shard.Count)))
	}
	slices.SortFunc(parts, func(a, b part) int { return a.manifest.Shard.Index - b.manifest.Shard.Index })
	return parts, refusal(faults...)
}

// commonest returns a part from the experiment that has the most parts, so that errors blame the odd one out.
func commonest(parts []part) part {
	var references []part
	var votes []int
	for _, p := range parts {
		i := slices.IndexFunc(references, func(reference part) bool { return p.foreignTo(reference) == nil })
		if i < 0 {
			i, references, votes = len(references), append(references, p), append(votes, 0)
		}
		votes[i]++
	}
	return references[slices.Index(votes, slices.Max(votes))]
}

func (p part) foreignTo(reference part) error {
	if err := p.manifest.DifferenceOfShard(reference.manifest); err != nil {
		return err
	}
	if count, expected := p.manifest.Shard.Count, reference.manifest.Shard.Count; count != expected {
		return fmt.Errorf("it is one of %d shards, not of %d", count, expected)
	}
	return nil
}

func (p part) checkFinished() error {
	var state journal.State
	if err := p.manifest.Journal(p.dir).Update(&state); err != nil {
		return err
	}
	if done := state.Attempted.Len(); done != p.manifest.ShardRuns {
		return fmt.Errorf("shard %v in %s is unfinished: its journal holds %d of %d runs; start it again",
			p.manifest.Shard, p.dir, done, p.manifest.ShardRuns)
	}
	return nil
}

func nameShards(indices []int, count int) string {
	const most = 30
	var names []string
	for _, index := range indices[:min(len(indices), most)] {
		names = append(names, results.Shard{Index: index, Count: count}.Describe())
	}
	if len(indices) > most {
		names = append(names, fmt.Sprintf("and %d more", len(indices)-most))
	}
	return strings.Join(names, ", ")
}

// absorb copies the runs that have not succeeded in the folder yet.
func (f *folder) absorb(ctx context.Context, parts []part) error {
	return f.append(func(out *journal.Writer) error { return f.copyRecords(ctx, parts, &f.state.Succeeded, out.Write) })
}

func (f *folder) copyRecords(ctx context.Context, parts []part, except *journal.Set, put func(journal.Record) error) error {
	for _, p := range parts {
		convert := f.converter(p.manifest)
		_, err := p.manifest.Journal(p.dir).Scan(journal.Position{}, func(record journal.Record) (err error) {
			if except.Has(record.Run) {
				return nil
			}
			if record, err = convert(record); err != nil {
				return fmt.Errorf("%s: %w", p.dir, err)
			}
			return errors.Join(ctx.Err(), put(record))
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// converter brings the records of a shard to the folder's format and columns, which another release may have chosen.
func (f *folder) converter(from *results.Manifest) func(journal.Record) (journal.Record, error) {
	if from.SharesRecords(f.manifest) {
		return func(record journal.Record) (journal.Record, error) { return record, nil }
	}
	list, keys := from.RecordColumns(), f.keysOf(from)
	return func(record journal.Record) (journal.Record, error) {
		run, err := results.ParseRecord(list, record)
		if err != nil {
			return record, err
		}
		if record.Key == (journal.Key{}) {
			record.Key = keys.Key(run)
		}
		return f.record(record.Run, record.Key, run), nil
	}
}
