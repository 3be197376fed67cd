// Package grid reads an experiment's TOML, checks it, and says which runs to make. It makes none.
package grid

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"unicode/utf8"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/grid/document"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/guard"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/internal/textfile"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/script"
)

// maxSpecBytes stops a log that was given by mistake before it is parsed.
const maxSpecBytes = 1 << 20

// A Grid is a spec that has been checked whole, its input files included.
type Grid struct {
	Text            string
	InputFolder     string
	Catalog         experiments.Catalog
	Inputs          guard.Inputs // the spec, and every file that it names
	Slurm           SlurmSettings
	Notes           []string // for the user, before the results
	Unmet           []Unmet
	Instances, Runs int
	Sampled         bool // only some cells are checked, so no run may be made

	timeIsAmbiguous bool // the time for Slurm is a bare 10:00

	name      string
	seed      uint64
	steps     int64
	workloads []*workloadBlock
	policies  []*policyBlock
	axes      []string
	inputs    []results.Input
	scripts   *script.Folder
	build     string

	mostChecked int // cells of each table
}

// Options are those of sweep.LoadOptions.
type Options struct {
	InputFolder, Build string
	DryRun             bool
}

// Read reads a spec, which name stands for in messages. Its error joins all the faults.
func Read(ctx context.Context, r io.Reader, name string, catalog experiments.Catalog, opts Options) (*Grid, error) {
	text, isGuess, err := readText(r, name)
	if err != nil {
		return nil, err
	}
	doc, top, err := document.Parse(name, text)
	if err != nil {
		return nil, err
	}
	g := &Grid{name: filepath.Base(name), Text: text, InputFolder: cmp.Or(opts.InputFolder, filepath.Dir(name))}
	g.scripts = script.In(g.InputFolder)
	g.Catalog = catalog.WithScripts(g.scripts)
	if isGuess {
		g.Notes = append(g.Notes, name+" is not UTF-8, and was read as Windows-1252; if its names look wrong, save it as UTF-8")
	}
	g.readTop(top)
	g.layOut()
	g.limitChecks(opts.DryRun)
	g.check(ctx, top)
	g.checkViews(ctx, doc, top)
	if err := cmp.Or(ctx.Err(), doc.Err()); err != nil {
		return nil, err
	}
	paths := prose.Map(g.inputs, func(input results.Input) string { return results.InputPath(g.InputFolder, input.Path) })
	g.Inputs = guard.Inputs{}.WithStream(name, r).With(paths...)
	if err := g.identifyBuild(opts.Build); err != nil {
		return nil, err
	}
	return g, nil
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

func (g *Grid) readTop(top *document.Table) {
	top.Allow("seed", "repeats", "steps", "workload", "policy", "slurm", "plot", "table", "auto_plots")
	g.seed = uint64(top.Int("seed", 1, 0, math.MaxInt64))
	g.steps = top.Int("steps", optimum.DefaultSteps, 1, math.MaxInt64)
	repeats := readRepeats(top, 1)
	for _, table := range tablesOf(top, "workload", "general") {
		g.readWorkload(table, repeats)
	}
	for _, table := range tablesOf(top, "policy", "edf") {
		g.readPolicy(table)
	}
	if table := top.Table("slurm"); table != nil {
		g.Slurm, g.timeIsAmbiguous = readSlurm(table), table.LacksSeconds("time")
	}
}

func readRepeats(table *document.Table, byDefault int) int {
	return int(table.Int("repeats", int64(byDefault), 1, results.MaxRuns))
}

func tablesOf(top *document.Table, key, example string) []*document.Table {
	tables := top.Tables(key)
	if len(tables) == 0 {
		top.Faultf(key, "there is no [[%s]] table; expected at least one, with a key such as kind = %q", key, example)
	}
	return tables
}
