//go:build linux

package cli_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"testing"
)

func TestEveryFileFollowsTheUmask(t *testing.T) {
	b := newBench(t)
	b.write("spec.toml", "workload = [{kind = \"general\", n = 9}]\npolicy = [{kind = \"general\"}]\n")
	b.start("sh", "-c", `umask 007 && mkdir group && chmod g+s group && machmin sweep spec.toml --out group/out &&
		machmin report group/out && machmin gen unit --out group/jobs.csv &&
		machmin run group/jobs.csv --policy edf --schedule group/s.csv --gantt group/g.svg`).wantExit(0)
	b.must(filepath.WalkDir(filepath.Join(b.dir, "group"), func(path string, entry fs.DirEntry, err error) error {
		b.must(err)
		want := fs.FileMode(0o660)
		if entry.IsDir() {
			want = fs.ModeDir | fs.ModeSetgid | 0o770
		}
		info, err := entry.Info()
		if err == nil && info.Mode() != want {
			t.Errorf("%s has the mode %v, want %v", path, info.Mode(), want)
		}
		return err
	}))
}

// The limit is on data, since that on addresses also counts what the runtime only reserves.
func TestTooLittleMemoryIsSaidInPlainWords(t *testing.T) {
	if testing.Short() || isRaceBuild() {
		t.Skip("it fills the memory that it is given, and the race detector needs more")
	}
	b := newBench(t)
	within := func(command string) *process { return b.start("sh", "-c", "ulimit -d 300000 && exec machmin "+command) }
	sweep := func(workload, policy string) *process {
		b.write("spec.toml", "repeats = 2\nsteps = 1000\nworkload = [{"+workload+"}]\npolicy = [{"+policy+"}]\n")
		return within("sweep spec.toml --out out --fresh --workers 2")
	}
	sweep(`kind = "general", n = 20000000`, `kind = ["edf", "equal-p-np"]`).
		wantExit(2, "too little memory", "general:n=20000000 needs", "ulimit -d")
	if _, err := os.Stat(filepath.Join(b.dir, "out")); err == nil {
		t.Error("the refused sweep made its folder")
	}
	within("gen general:n=20000000").wantExit(2, "too little memory")
	sweep(`kind = "general", n = 1000000`, `kind = "edf", machines = 20`).wantExit(0, "1 at a time, not 2")
}

func isRaceBuild() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
