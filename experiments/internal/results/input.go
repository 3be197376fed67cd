package results

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/results/columns"
	"github.com/machmin/machmin/internal/guard"
	"github.com/machmin/machmin/internal/shell"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile"
)

// DigestOf is "" for a path that is not among the inputs.
func DigestOf(inputs []Input, path string) string {
	for _, input := range inputs {
		if input.Path == path {
			return input.SHA256
		}
	}
	return ""
}

// FlagName lets a key have underscores, as is usual in TOML.
func FlagName(key string) string { return strings.ReplaceAll(key, "_", "-") }

// InputPath finds a path of the spec, which starts in folder.
func InputPath(folder, path string) string {
	if path = filepath.FromSlash(path); filepath.IsAbs(path) {
		return path
	}
	if strings.HasPrefix(path, "..") { // Join would step back over a link in the folder's name
		resolved, _ := filepath.EvalSymlinks(folder)
		folder = cmp.Or(resolved, folder)
	}
	return filepath.Join(folder, path)
}

// ReadInput returns the jobs with the digest of the very bytes that they came from.
func ReadInput(path string, flags []spec.Arg) (file *jobfile.File, digest string, err error) {
	return readInput(path, flags, jobfile.Options{})
}

// ReadWholeInput is ReadInput for whole-job policies, which take wide jobs as they are.
func ReadWholeInput(path string, flags []spec.Arg) (*jobfile.WholeJobs, string, error) {
	file, digest, err := readInput(path, flags, jobfile.Options{Unsplit: true})
	if err != nil {
		return nil, "", err
	}
	whole, err := file.Whole()
	return whole, digest, err
}

func readInput(path string, flags []spec.Arg, opts jobfile.Options) (file *jobfile.File, digest string, err error) {
	for _, flag := range flags {
		if err := opts.Set(FlagName(flag.Key), flag.Value); err != nil {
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

// RereadInput reads the file of a cell, which must not have changed since the sweep began.
func (m *Manifest) RereadInput(folder string, cell Cell) (*jobfile.File, error) {
	return reread(m, folder, cell, ReadInput)
}

// RereadWholeInput is RereadInput for whole-job policies.
func (m *Manifest) RereadWholeInput(folder string, cell Cell) (*jobfile.WholeJobs, error) {
	return reread(m, folder, cell, ReadWholeInput)
}

func reread[File any](m *Manifest, folder string, cell Cell, read func(string, []spec.Arg) (File, string, error)) (File, error) {
	path := InputPath(folder, cell.Workload)
	file, digest, err := read(path, parseFlags(cell.ReaderFlags))
	if err == nil && digest != DigestOf(m.Inputs, cell.Workload) {
		err = fmt.Errorf("%s has changed since the sweep began", path)
	}
	return file, err
}

// DeadlinesTellRunTimes reports whether a rule made the deadlines of the cell's file from the true run times.
func (c Cell) DeadlinesTellRunTimes() bool {
	return slices.ContainsFunc(parseFlags(c.ReaderFlags), func(flag spec.Arg) bool {
		return flag.Key == "deadline" && flag.Value != "" && !strings.EqualFold(strings.TrimSpace(flag.Value), "requested")
	})
}

// FormatFlags writes a reader's keys as they follow the run command in a shell.
func FormatFlags(flags []spec.Arg) string { return joinFlags("--", flags) }

func joinFlags(dashes string, flags []spec.Arg) string {
	flags = slices.SortedStableFunc(slices.Values(flags), func(a, b spec.Arg) int { return strings.Compare(a.Key, b.Key) })
	var words []string
	for _, flag := range flags {
		values := []string{flag.Value}
		if flag.Key == "where" { // one condition a line, and one a flag
			values = strings.Split(strings.TrimSpace(flag.Value), "\n")
		}
		for _, value := range values {
			words = append(words, dashes+FlagName(flag.Key)+"="+value)
		}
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
			cell(row).ReaderFlags = FormatFlags(parseFlags(text))
			return nil
		},
	}
}

// SetInputFolder records it relative to dir, so that the two can move together.
func (m *Manifest) SetInputFolder(dir, inputFolder string) {
	if len(m.Inputs) == 0 {
		return
	}
	path := Resolve(inputFolder)
	if relative, err := filepath.Rel(Resolve(dir), path); err == nil {
		path = relative
	}
	m.InputFolder = filepath.ToSlash(path)
}

// InputDir is where the paths of the inputs start, for the results folder dir.
func (m *Manifest) InputDir(dir string) string { return InputPath(Resolve(dir), m.InputFolder) }

// Reads are the files that are read to fold or merge the results in dir: its own, and the experiment's inputs.
func (m *Manifest) Reads(dir string) guard.Inputs {
	paths, folder := Files(dir), m.InputDir(dir)
	for _, input := range m.Inputs {
		paths = append(paths, InputPath(folder, input.Path))
	}
	return guard.Inputs{}.With(paths...)
}

// Resolve makes a path absolute and free of links, as far as it can.
func Resolve(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	return path
}
