package sweep

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"unicode/utf8"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep/internal/document"
	"github.com/machmin/machmin/internal/textfile"
	"github.com/machmin/machmin/optimum"
)

// maxSpecBytes stops a log that was given by mistake before it is parsed.
const maxSpecBytes = 1 << 20

// An Experiment is a spec that has been checked whole, its input files included.
type Experiment struct {
	name, text  string
	inputFolder string
	catalog     experiments.Catalog

	seed      uint64
	steps     int64
	workloads []*workloadBlock
	policies  []*policyBlock
	slurm     SlurmSettings

	axes      []string
	inputs    []Input
	build     string
	notes     []string
	instances int
	runs      int
}

// LoadOptions are the choices of Load and Read.
type LoadOptions struct {
	// InputFolder is where relative paths in the spec start. By default it is the spec's own folder.
	InputFolder string
	// Build identifies the code of the policies and workloads that are not built in. Their
	// runs are made again when it changes. By default it is a digest of this executable.
	Build string
}

// Load reads the spec at path. See Read.
func Load(ctx context.Context, path string, catalog experiments.Catalog, opts LoadOptions) (*Experiment, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // only read
	return Read(ctx, file, path, catalog, opts)
}

// Read reads a spec, which name stands for in messages, and checks every cell
// of its grid and every file that it names. Its error joins all the faults.
func Read(ctx context.Context, r io.Reader, name string, catalog experiments.Catalog, opts LoadOptions) (*Experiment, error) {
	text, isGuess, err := readText(r, name)
	if err != nil {
		return nil, err
	}
	doc, top, err := document.Parse(name, text)
	if err != nil {
		return nil, err
	}
	e := &Experiment{name: filepath.Base(name), text: text, inputFolder: opts.InputFolder, catalog: catalog}
	if e.inputFolder == "" {
		e.inputFolder = filepath.Dir(name)
	}
	if isGuess {
		e.notes = append(e.notes, name+" is not UTF-8, and was read as Windows-1252; if its names look wrong, save it as UTF-8")
	}
	e.readTop(top)
	e.check(ctx, top)
	if err := cmp.Or(ctx.Err(), doc.Err()); err != nil {
		return nil, err
	}
	if err := e.identifyBuild(opts.Build); err != nil {
		return nil, err
	}
	return e, nil
}

// readText also reports whether the encoding is a guess.
func readText(r io.Reader, name string) (text string, isGuess bool, err error) {
	data, err := io.ReadAll(io.LimitReader(r, maxSpecBytes+1))
	if err != nil {
		return "", false, err
	}
	if len(data) > maxSpecBytes {
		return "", false, fmt.Errorf("%s is past the limit of 1 MB for an experiment; expected a TOML file", name)
	}
	text, err = textfile.Decode(data)
	if err != nil {
		return "", false, fmt.Errorf("%s: %w", name, err)
	}
	return text, !utf8.Valid(data) && !slices.Contains(data, 0), nil
}

func (e *Experiment) readTop(top *document.Table) {
	top.Allow("seed", "repeats", "steps", "workload", "policy", "slurm")
	e.seed = uint64(top.Int("seed", 1, 0, math.MaxInt64))
	e.steps = top.Int("steps", optimum.DefaultSteps, 1, math.MaxInt64)
	repeats := readRepeats(top, 1)
	for _, table := range tablesOf(top, "workload", "general") {
		e.readWorkload(table, repeats)
	}
	for _, table := range tablesOf(top, "policy", "edf") {
		e.readPolicy(table)
	}
	if table := top.Table("slurm"); table != nil {
		e.slurm = readSlurm(table)
	}
}

func readRepeats(table *document.Table, byDefault int) int {
	return int(table.Int("repeats", int64(byDefault), 1, maxRuns))
}

func tablesOf(top *document.Table, key, example string) []*document.Table {
	tables := top.Tables(key)
	if len(tables) == 0 {
		top.Faultf(key, "there is no [[%s]] table; expected at least one, with a key such as kind = %q", key, example)
	}
	return tables
}

// Runs is the size of the grid.
func (e *Experiment) Runs() int { return e.runs }

// Notes are what a user should see before the results, such as that rows of an input were skipped.
func (e *Experiment) Notes() []string { return slices.Clone(e.notes) }

// Slurm returns the spec's [slurm] table.
func (e *Experiment) Slurm() SlurmSettings { return e.slurm }
