//go:build unix

package sweep_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments/sweep"
)

// uncollected leaves three finished shards in out/shards, as a submitter does that is killed.
func uncollected(t *testing.T) *study {
	s := newStudy(t, mixed+"[slurm]\nshards = 3\n")
	s.run("whole", sweep.Options{})
	launcher := &late{forgetful: forgetful{study: s}}
	wantText(t, fmt.Sprint(s.distribute(launcher)), "not finished")
	must(t, launcher.Await(t.Context(), ""))
	return s
}

func (s *study) distribute(launcher sweep.Launcher) error {
	_, err := s.experiment().Distribute(s.t.Context(), s.path("out"), launcher, sweep.Options{})
	return err
}

// spoil makes a file fail with an error of the file system, even for root, until mend is called.
func (s *study) spoil(name string) (mend func()) {
	path, kept := s.path(name), s.path("kept")
	must(s.t, os.Rename(path, kept))
	must(s.t, os.Symlink(filepath.Base(path), path))
	return func() { must(s.t, os.Rename(kept, path)) }
}

func TestAPassingErrorCostsNoShard(t *testing.T) {
	for _, name := range []string{"2-of-3/manifest.json", "2-of-3/journal", "spec.toml"} {
		t.Run(name, func(t *testing.T) {
			s := uncollected(t)
			launcher := &forgetful{study: s}
			mend := s.spoil("out/shards/" + name)
			wantText(t, fmt.Sprint(s.distribute(launcher)), name)
			mend()
			if must(t, s.distribute(launcher)); launcher.asked != nil {
				t.Errorf("launched %v again", launcher.asked)
			}
			s.wantSameResults("out", "whole")
		})
	}
}

func TestAForeignShardIsSetAside(t *testing.T) {
	const manifest = "out/shards/2-of-3/manifest.json"
	for name, alter := range map[string]func(s *study){
		"other results": func(s *study) { s.replace(manifest, `"results_version": 1`, `"results_version": 9`) },
		"later format":  func(s *study) { s.replace(manifest, `"format": 3`, `"format": 99`) },
		"damaged":       func(s *study) { s.write(manifest, "{") },
		"no manifest":   func(s *study) { must(t, os.Remove(s.path(manifest))) },
	} {
		t.Run(name, func(t *testing.T) {
			s := uncollected(t)
			s.write("out/shards/2-of-3/remark", "mine")
			must(t, os.MkdirAll(s.path("out/shards/set-aside/1/2-of-3"), 0o777))
			journal := s.read("out/shards/2-of-3/journal")
			alter(s)
			launcher := &forgetful{study: s}
			if must(t, s.distribute(launcher)); !slices.Equal(launcher.asked, []int{2}) {
				t.Errorf("launched %v, want the second shard", launcher.asked)
			}
			if aside := "out/shards/set-aside/2/2-of-3/"; s.read(aside+"journal") != journal || s.read(aside+"remark") != "mine" {
				t.Error("the shard was not kept as it was")
			}
			s.wantSameResults("out", "whole")
		})
	}
}

func TestALaunchReplacesNoShardThatWasNotCollected(t *testing.T) {
	s := uncollected(t)
	table := s.read("out/shards/2-of-3/runs.csv")
	must(t, os.Remove(s.path("out/shards/2-of-3/journal"))) // or it does not show yet
	must(t, s.distribute(&forgetful{study: s}))
	if s.read("out/shards/set-aside/1/2-of-3/runs.csv") != table {
		t.Error("the shard's runs.csv was not kept")
	}
}

// A stopping launcher ends after half of each journal.
type stopping struct{ forgetful }

func (l *stopping) Launch(ctx context.Context, launch sweep.Launch) error {
	err := l.forgetful.Launch(ctx, launch)
	for _, index := range launch.Shards {
		dir := fmt.Sprintf("out/shards/%d-of-%d/", index, launch.Count)
		lines := strings.SplitAfter(l.study.read(dir+"journal"), "\n")
		l.study.write(dir+"journal", strings.Join(lines[:len(lines)/2], ""))
		must(l.study.t, os.Remove(l.study.path(dir+"runs.csv")))
	}
	return err
}

func TestACollectedShardIsNotKeptTwice(t *testing.T) {
	s := newStudy(t, mixed+"[slurm]\nshards = 3\n")
	wantText(t, fmt.Sprint(s.distribute(&stopping{forgetful{study: s}})), "not finished")
	must(t, s.distribute(&forgetful{study: s}))
	if _, err := os.Stat(s.path("out/shards/set-aside")); err == nil {
		t.Error("shards were set aside whose runs the folder has")
	}
}
