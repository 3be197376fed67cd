package grid

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

// checkFile reads the file with each combination of the reader's keys, so that a broken row is found before any run.
func (g *Grid) checkFile(ctx context.Context, w *workloadBlock) {
	w.checkRepeatedValues()
	keysAreSound := w.checkReaderKeys(g.mostChecked)
	path := results.InputPath(g.InputFolder, w.head)
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		w.table.Faultf("file", "there is no file %s; a relative path starts in the folder of the spec", path)
		return
	}
	if !keysAreSound || g.Runs > results.MaxRuns {
		return
	}
	split, whole := g.reads(w)
	for cell := range g.checked(w.cells) {
		if ctx.Err() != nil {
			return
		}
		var digest string
		var err error
		if split {
			digest, err = g.checkSplit(w, path, cell)
		}
		if whole && err == nil {
			digest, err = g.checkWhole(w, path, cell)
		}
		if err != nil {
			w.table.Faultf("file", "%s", strings.ReplaceAll(err.Error(), "\n", "\n  "))
		} else {
			g.addInput(w.head, digest)
		}
	}
}

func (g *Grid) checkSplit(w *workloadBlock, path string, cell int) (digest string, err error) {
	file, digest, err := results.ReadInput(path, w.args(cell))
	if err == nil {
		g.note(w.head, file)
		w.noteSize(cell, len(file.Jobs))
		g.checkDefined(w, sim.General, func() []sim.Job { return file.Jobs })
	}
	return digest, err
}

func (g *Grid) addInput(path, digest string) {
	if results.DigestOf(g.inputs, path) == "" {
		g.inputs = append(g.inputs, results.Input{Path: path, SHA256: digest})
	}
}

// addScript declares the script of a policy or a workload that has just been chosen, if it has one.
func (g *Grid) addScript(chosen string) {
	if path, isScript := results.ScriptOf(chosen); isScript {
		digest, _ := g.scripts.Digest(path) // it has been read
		g.addInput(path, digest)
	}
}

func (b *block) checkReaderKeys(most int) (sound bool) {
	keys := []string{"name"}
	for _, key := range jobfile.Keys() {
		keys = append(keys, key.Name)
	}
	sound = true
	fault := func(key string, err error) {
		b.table.Faultf(key, "%v", err)
		sound = false
	}
	for _, setting := range b.settings {
		switch flag := results.FlagName(setting.Key); {
		case !slices.Contains(keys, flag):
			fault(setting.Key, suggest.Unknown("key", setting.Key, keys))
		case flag != setting.Key && b.table.Has(flag):
			fault(setting.Key, fmt.Errorf("%s and %s are the same key; keep one", setting.Key, flag))
		default:
			for i := range min(setting.Len, most) {
				if err := new(jobfile.Options).Set(flag, setting.At(i)); err != nil {
					fault(setting.Key, err)
				}
			}
		}
	}
	return sound
}

func (g *Grid) note(path string, file *jobfile.File, more ...string) {
	notes := append(file.Notes(), more...)
	account := file.Account()
	for _, doubt := range account.Doubts {
		notes = append(notes, "doubt: "+doubt)
	}
	for _, skip := range account.Skipped {
		notes = append(notes, fmt.Sprintf("rows skipped, from line %d: %d (%s)", skip.FirstLine, skip.Rows, skip.Reason))
	}
	for _, trim := range account.Trimmed {
		notes = append(notes, fmt.Sprintf("rows trimmed, from line %d: %d (%s)", trim.FirstLine, trim.Rows, trim.Reason))
	}
	if skipped := file.Skipped(); skipped > 0 {
		notes = append(notes, fmt.Sprintf("%.3g%% of the rows were skipped, which can only lower the optimum", 100*account.Share(skipped)))
	}
	for _, note := range notes {
		if note = path + ": " + note; !slices.Contains(g.Notes, note) {
			g.Notes = append(g.Notes, note)
		}
	}
}
