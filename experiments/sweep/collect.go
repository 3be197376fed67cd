package sweep

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"

	"github.com/machmin/machmin/experiments/internal/results"
)

// asideFolder, beside the shards, keeps those that were in the way of a launch.
const asideFolder = "set-aside"

// collect copies the shards' runs into the folder. A shard of an earlier spec, input or program is then
// set aside, so that it can run again; foreign has the reason for each.
// A shard that cannot be read stays as it is, since the error may be temporary.
func (d *distribution) collect(ctx context.Context) (foreign []error, err error) {
	f := d.folder
	dirs, err := shardFolders(d.Dir)
	if err != nil {
		return nil, unreadShard(err)
	}
	var same, others []part
	var outdated []string
	for _, dir := range dirs {
		m, err := results.ReadManifest(dir)
		switch {
		case errors.Is(err, fs.ErrNotExist) && results.CheckEmpty(dir) == nil:
			continue // its task ended before it began
		case mayPass(err):
			return nil, unreadShard(err)
		case err == nil && m.SharesRecords(f.manifest):
			same = append(same, part{dir, m})
			continue
		case err == nil:
			if err = m.DifferenceOfShard(f.manifest); m.ResultsVersion == f.manifest.ResultsVersion {
				others = append(others, part{dir, m})
			}
		}
		if outdated = append(outdated, dir); err != nil {
			foreign = append(foreign, fmt.Errorf("shard %s is set aside: %w", filepath.Base(dir), err))
		}
	}
	if err := d.adopt(ctx, others); err != nil {
		return nil, err
	}
	if err := d.setAside(outdated...); err != nil {
		return nil, err
	}
	return foreign, f.absorb(ctx, same)
}

// mayPass reports whether an error may be temporary, as a stale NFS handle is. A missing or damaged file is not.
func mayPass(err error) bool {
	_, ofFileSystem := errors.AsType[*fs.PathError](err)
	return ofFileSystem && !errors.Is(err, fs.ErrNotExist)
}

func unreadShard(err error) error {
	return fmt.Errorf("cannot read the shards: %w; they are kept, and the same command tries again", err)
}

// adopt takes over the runs of shards that were launched under another spec.
func (d *distribution) adopt(ctx context.Context, parts []part) error {
	if len(parts) == 0 {
		return nil
	}
	f := d.folder
	if err := d.experiment.grow(ctx, f, f.manifest, parts, slices.Values([]part{})); err != nil {
		return err
	}
	return f.readJournal()
}

// setAside moves shards into a new numbered folder, so that none replaces an earlier one.
func (d *distribution) setAside(dirs ...string) error {
	if len(dirs) == 0 {
		return nil
	}
	aside, err := makeNumbered(filepath.Join(d.Dir, asideFolder))
	if err != nil {
		return err
	}
	for _, dir := range dirs {
		if err := os.Rename(dir, filepath.Join(aside, filepath.Base(dir))); err != nil {
			return err
		}
	}
	d.folder.opts.Log.Info().Int("shards", len(dirs)).Str("folder", aside).
		Msg("set aside shards that do not fit the experiment as it is now")
	return nil
}

func makeNumbered(parent string) (string, error) {
	if err := os.MkdirAll(parent, 0o777); err != nil {
		return "", err
	}
	for number := 1; ; number++ {
		dir := filepath.Join(parent, fmt.Sprint(number))
		if err := os.Mkdir(dir, 0o777); !errors.Is(err, fs.ErrExist) {
			return dir, err
		}
	}
}

// launchedShards are the shards in the folder, whose runs may not be collected yet.
// It skips one that cannot be read, which collect reports.
func (f *folder) launchedShards() iter.Seq[part] {
	return func(yield func(part) bool) {
		dirs, _ := shardFolders(f.path(shardsFolder))
		for _, dir := range dirs {
			if m, err := results.ReadManifest(dir); err == nil && m.ResultsVersion == f.manifest.ResultsVersion && !yield(part{dir, m}) {
				return
			}
		}
	}
}

// discardShards is for a fresh start.
func (f *folder) discardShards() error {
	dirs, err := shardFolders(f.path(shardsFolder))
	if err := f.inputs.Check(dirs...); err != nil {
		return refusal(err)
	}
	for _, dir := range dirs {
		err = errors.Join(err, os.RemoveAll(dir))
	}
	return err
}

// shardFolders lists those that launches have made. A folder without the copy of the spec is not ours.
func shardFolders(dir string) ([]string, error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, nil
	}
	if _, err := os.Stat(filepath.Join(dir, specCopy)); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	var folders []string
	for _, entry := range entries {
		var s results.Shard
		if _, err := fmt.Sscanf(entry.Name(), "%d-of-%d", &s.Index, &s.Count); err == nil && entry.Name() == shardFolderName(s) {
			folders = append(folders, filepath.Join(dir, entry.Name()))
		}
	}
	return folders, err
}
