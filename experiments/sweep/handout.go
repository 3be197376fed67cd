package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/results/journal"
)

func shardFolderName(s results.Shard) string { return fmt.Sprintf("%d-of-%d", s.Index, s.Count) }

func (d *distribution) shardFolder(index int) string {
	return filepath.Join(d.Dir, shardFolderName(results.Shard{Index: index, Count: d.Count}))
}

// handOut begins the shards' folders with the runs that are done, whichever shard or sweep made them.
// It includes finished shards that have no folder, since a launcher's task may start those as well.
func (d *distribution) handOut(ctx context.Context) error {
	const mostOpen = 128 // files
	if d.folder.state.Succeeded.Len() == 0 {
		return nil
	}
	var shards []int
	for index := 1; index <= d.Count; index++ {
		_, isLaunched := slices.BinarySearch(d.Shards, index)
		if _, err := os.Stat(d.shardFolder(index)); isLaunched || errors.Is(err, fs.ErrNotExist) {
			shards = append(shards, index)
		}
	}
	for some := range slices.Chunk(shards, mostOpen) {
		if err := d.handOutTo(ctx, some); err != nil {
			return err
		}
	}
	return nil
}

func (d *distribution) handOutTo(ctx context.Context, shards []int) (err error) {
	writers := map[int]*journal.Writer{}
	defer func() {
		for _, out := range writers {
			err = errors.Join(err, out.Close())
		}
	}()
	for _, index := range shards {
		out, err := d.beginShard(index)
		if err != nil {
			return err
		}
		writers[index] = out
	}
	_, err = d.folder.journal.Scan(journal.Position{}, func(record journal.Record) error {
		if out := writers[d.experiment.grid.ShardOf(record.Run, d.Count)]; out != nil && !record.Failed {
			return cmp.Or(out.Write(record), ctx.Err())
		}
		return nil
	})
	return err
}

// beginShard replaces the shard's folder.
func (d *distribution) beginShard(index int) (*journal.Writer, error) {
	dir, m := d.shardFolder(index), *d.folder.manifest
	m.Shard = results.Shard{Index: index, Count: d.Count}
	m.ShardRuns = d.experiment.grid.ShardRuns(m.Shard)
	if err := d.clear(dir); err != nil {
		return nil, err
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return nil, err
	}
	m.SetInputFolder(dir, d.InputFolder)
	if err := m.Write(dir); err != nil {
		return nil, err
	}
	return m.Journal(dir).Append(journal.Position{})
}

// clear removes a shard whose runs have all been collected, and sets any other aside.
// It reads the shard again, since on NFS another host's writes may show only after collect has looked.
func (d *distribution) clear(dir string) error {
	if _, err := os.Lstat(dir); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	switch collected, err := d.isCollected(dir); {
	case mayPass(err):
		return unreadShard(err)
	case collected:
		return os.RemoveAll(dir)
	}
	return d.setAside(dir)
}

func (d *distribution) isCollected(dir string) (bool, error) {
	m, err := results.ReadManifest(dir)
	if err != nil || !m.SharesRecords(d.folder.manifest) {
		return false, err
	}
	var state journal.State
	collected := true
	_, err = m.Journal(dir).Scan(journal.Position{}, func(record journal.Record) error {
		state.Attempted.Add(record.Run)
		collected = collected && (record.Failed || d.folder.state.Succeeded.Has(record.Run))
		return nil
	})
	return collected && err == nil && state.Attempted.Len() > 0 && !m.JournalIsShort(dir, &state), err
}
