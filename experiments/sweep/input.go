package sweep

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/sweep/internal/columns"
	"github.com/machmin/machmin/internal/shell"
	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile"
)

// checkFile reads the file in each of its ways, so that a broken row is found before any run.
func (e *Experiment) checkFile(ctx context.Context, w *workloadBlock, most int) {
	w.checkRepeatedValues()
	keysAreSound := w.checkReaderKeys(most)
	path := inputPath(e.inputFolder, w.head)
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		w.table.Faultf("file", "there is no file %s; a relative path starts in the folder of the spec", path)
		return
	}
	if !keysAreSound || e.runs > maxRuns {
		return
	}
	for cell := 0; cell < w.cells && ctx.Err() == nil; cell++ {
		flags := w.args(cell)
		file, digest, err := readInput(path, flags)
		if err != nil {
			w.table.Faultf("file", "%s", strings.ReplaceAll(err.Error(), "\n", "\n  "))
			continue
		}
		if e.inputDigest(w.head) == "" {
			e.inputs = append(e.inputs, Input{w.head, digest})
		}
		e.note(w.head, file)
		e.checkDefined(w, sim.General, func() []sim.Job { return file.Jobs })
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
		switch flag := flagName(setting.Key); {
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

func (e *Experiment) note(path string, file *jobfile.File) {
	notes := file.Notes()
	for _, skip := range file.SkipReasons() {
		notes = append(notes, fmt.Sprintf("rows skipped, from line %d: %d (%s)", skip.FirstLine, skip.Rows, skip.Reason))
	}
	for _, note := range notes {
		if note = path + ": " + note; !slices.Contains(e.notes, note) {
			e.notes = append(e.notes, note)
		}
	}
}

func (e *Experiment) inputDigest(path string) string { return digestOf(e.inputs, path) }

func digestOf(inputs []Input, path string) string {
	for _, input := range inputs {
		if input.Path == path {
			return input.SHA256
		}
	}
	return ""
}

// flagName lets a key have underscores, as is usual in TOML.
func flagName(key string) string { return strings.ReplaceAll(key, "_", "-") }

func inputPath(folder, path string) string {
	if path = filepath.FromSlash(path); filepath.IsAbs(path) {
		return path
	}
	if strings.HasPrefix(path, "..") { // Join would step back over a link in the folder's name
		resolved, _ := filepath.EvalSymlinks(folder)
		folder = cmp.Or(resolved, folder)
	}
	return filepath.Join(folder, path)
}

// readInput returns the jobs with the digest of the very bytes that they came from.
func readInput(path string, flags []spec.Arg) (file *jobfile.File, digest string, err error) {
	var opts jobfile.Options
	for _, flag := range flags {
		if err := opts.Set(flagName(flag.Key), flag.Value); err != nil {
			return nil, "", err
		}
	}
	opened, err := os.Open(path)
	if err != nil {
		return nil, "", err
	}
	defer func() { _ = opened.Close() }() // only read
	hash := sha256.New()
	in := io.TeeReader(opened, hash)
	if file, err = jobfile.Read(in, path, opts); err == nil {
		_, err = io.Copy(io.Discard, in)
	}
	return file, fmt.Sprintf("%x", hash.Sum(nil)), err
}

// rereadInput is readInput for a file that must still have the given digest.
func rereadInput(path string, flags []spec.Arg, digest string) (*jobfile.File, error) {
	file, found, err := readInput(path, flags)
	if err == nil && found != digest {
		err = fmt.Errorf("%s has changed since the sweep began", path)
	}
	return file, err
}

// formatFlags writes a reader's keys as they follow the run command in a shell.
func formatFlags(flags []spec.Arg) string { return joinFlags("--", flags) }

func joinFlags(dashes string, flags []spec.Arg) string {
	flags = slices.SortedFunc(slices.Values(flags), byKey)
	words := make([]string, len(flags))
	for i, flag := range flags {
		words[i] = dashes + flagName(flag.Key) + "=" + flag.Value
	}
	return shell.Join(words...)
}

// parseFlags reads what joinFlags writes.
func parseFlags(text string) []spec.Arg {
	var flags []spec.Arg
	for _, word := range shell.Split(text) {
		key, value, _ := strings.Cut(strings.TrimPrefix(word, "--"), "=")
		flags = append(flags, spec.Arg{Key: key, Value: value})
	}
	return flags
}

// readerColumn holds the flags without their dashes, which a spreadsheet would take for a formula.
func readerColumn[R any](cell func(*R) *Cell) columns.Column[R] {
	return columns.Column[R]{
		Name:   "reader_keys",
		Format: func(row *R) string { return joinFlags("", parseFlags(cell(row).ReaderFlags)) },
		Parse: func(row *R, text string) error {
			cell(row).ReaderFlags = formatFlags(parseFlags(text))
			return nil
		},
	}
}
