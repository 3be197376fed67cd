package sweep

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rs/zerolog"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
)

// TableOptions are the choices of WriteTable1.
type TableOptions struct {
	// NeedCells asks for ErrNoCells, and no files, in place of a table that is all empty.
	NeedCells bool
	Log       zerolog.Logger
}

// ErrNoCells says that no run of a folder belongs to a cell of Table 1.
var ErrNoCells = errors.New("no run belongs to a cell of Table 1")

// A Table1 is the paper's table with what one sweep measured.
type Table1 struct {
	Rows []Table1Row
	// Notes are what a reader must know about the figures, such as that the sweep is not finished.
	Notes []string
	// Violated counts the runs that broke a bound, in a cell or not.
	Violated int
}

// WriteTable1 folds the runs in dir, even of an unfinished sweep, into the paper's
// table. It writes table1.csv, table1.md and each cell's worst instance there.
// A cell counts the runs of its policy, with default parameters, on instances of its class.
func WriteTable1(ctx context.Context, dir string, catalog experiments.Catalog, opts TableOptions) (*Table1, error) {
	m, err := ReadManifest(dir)
	if err != nil {
		return nil, refusal(err)
	}
	fold := newTableFold(catalog.Policies)
	if err := m.readRuns(dir, fold.add); err != nil {
		return nil, refusal(err)
	}
	if opts.NeedCells && fold.counted == 0 {
		return nil, ErrNoCells
	}
	table := &Table1{Notes: fold.notes(m), Violated: fold.all.Violated}
	files := newWorstFiles(remaker{dir, m, catalog}, opts.Log)
	for _, cell := range fold.cells {
		cell.weighDuels(ctx, files.remaker)
		row := cell.summary()
		if cell.worst != nil {
			if row.WorstInstance, err = files.write(ctx, row, cell.worst); err != nil {
				return nil, err
			}
		}
		table.Rows = append(table.Rows, row)
	}
	if slices.ContainsFunc(table.Rows, Table1Row.isRoundedPastBound) {
		table.Notes = append(table.Notes, "A ratio can pass a bound that holds, as each pool rounds up to whole machines: ⌈e⌉ = 3 at optimum 1.")
	}
	if err := table.write(dir); err != nil {
		return nil, err
	}
	return table, removeWorstInstances(dir, table.Rows)
}

func (r Table1Row) isRoundedPastBound() bool {
	return r.Verdict == experiments.Holds && r.Worst != nil && r.Bound != nil && *r.Worst > *r.Bound && !r.WorstInexact
}

type tableFold struct {
	catalog *policies.Catalog
	cells   []*tableCell
	all     Outcome
	counted int // runs that belong to a cell
}

type tableCell struct {
	row    Table1Row
	policy string // with its defaults written out
	seen   map[instanceKey]bool
	random sample
	worst  *runRow
	duels  []*runRow // compete for worst once they are replayed
}

type instanceKey [12]byte

func newTableFold(catalog *policies.Catalog) *tableFold {
	fold := &tableFold{catalog: catalog}
	for _, cell := range policies.Table1() {
		fold.cells = append(fold.cells, &tableCell{
			row: Table1Row{
				Class: cell.Class, Preemptive: cell.Preemptive, OptimumKnown: cell.OptimumKnown, Policy: cell.Policy,
				PaperLower: cell.PaperLower, PaperUpper: cell.PaperUpper, Verdict: experiments.Holds,
			},
			policy: fold.withDefaults(cell.Policy),
			seen:   map[instanceKey]bool{},
		})
	}
	return fold
}

// withDefaults gives one spelling for all specs that mean the same policy.
func (f *tableFold) withDefaults(policy string) string {
	choice, err := f.catalog.Choose(policy)
	if err != nil {
		return policy
	}
	return choice.Values().Full().String()
}

func (f *tableFold) add(run *runRow) error {
	f.all.count(run)
	if run.figures.Ratio == nil && run.figures.Verdict != experiments.Violated {
		return nil
	}
	policy, classes, counts := f.withDefaults(run.Policy), strings.Fields(run.classes), false
	for _, cell := range f.cells {
		if cell.policy == policy && slices.Contains(classes, string(cell.row.Class)) {
			cell.add(run)
			counts = true
		}
	}
	f.counted += countIf(counts)
	return nil
}

// key is the same for an instance that a spec names twice.
func (r *runRow) key() instanceKey {
	name := r.instanceName()
	if r.source == fromRandom && r.seed != nil { // the seed stands for the parameters, however they are spelt
		name = fmt.Sprint(*r.seed)
	}
	digest := sha256.Sum256([]byte(name))
	return instanceKey(digest[:])
}

func (c *tableCell) add(run *runRow) {
	key := run.key()
	if c.seen[key] {
		return
	}
	c.seen[key] = true
	c.row.Instances++
	c.row.Inexact += countIf(run.inexact())
	c.row.Verdict = jointVerdict(c.row.Verdict, run.figures.Verdict)
	if run.source == fromRandom {
		c.row.RandomInstances++
		c.row.RandomInexact += countIf(run.inexact())
		c.random.add(run.figures.Ratio)
	}
	if run.source == fromAdversary {
		c.duels = append(c.duels, run)
	} else if run.isWorseThan(c.worst) {
		c.worst = run
	}
}

// weighDuels goes from the last, which is mostly the largest and spares replaying the others.
func (c *tableCell) weighDuels(ctx context.Context, r remaker) {
	for _, duel := range slices.Backward(c.duels) {
		if !duel.isWorseThan(c.worst) {
			continue
		}
		if fixed := r.asFixedJobs(ctx, duel); fixed.isWorseThan(c.worst) {
			c.worst = fixed
		}
	}
}

func (c *tableCell) summary() Table1Row {
	row := c.row
	row.RandomMean, row.RandomWorst = c.random.mean(), c.random.largest
	if row.Instances == 0 {
		row.Verdict = experiments.NoBound
	}
	if worst := c.worst; worst != nil {
		row.Worst, row.Bound, row.WorstInexact = worst.figures.Ratio, worst.figures.Bound, worst.inexact()
		row.WorstWorkload = strings.TrimSpace(worst.Workload + " " + worst.ReaderFlags)
		if worst.source == fromRandom {
			row.WorstSeed = worst.seed
		}
	}
	return row
}

func (f *tableFold) notes(m *Manifest) []string {
	var notes []string
	note := func(applies bool, format string, args ...any) {
		if applies {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	inexact := slices.ContainsFunc(f.cells, func(cell *tableCell) bool { return cell.row.Inexact > 0 })
	elsewhere := f.all.Runs - f.all.Failed - f.counted
	note(f.all.Violated > 0, "Runs that violate a proved bound: %d. See the verdicts in runs.csv.", f.all.Violated)
	note(f.all.Runs < m.ShardRuns, "The sweep is not finished: these are %d of its %d runs.", f.all.Runs, m.ShardRuns)
	note(m.Shard != whole(), "This is shard %v alone; merge the shards for the whole table.", m.Shard)
	note(f.all.Failed > 0, "Runs that failed, and count nowhere: %d. See failures.csv.", f.all.Failed)
	note(inexact, "A figure marked ≤ rests on an optimum that was not proved. It divides by a lower bound, and may be too high.")
	note(elsewhere > 0, "Runs that belong to no cell: %d of %d. A cell takes only its own policy, with default parameters, on instances of its class; summary.csv has the rest.", elsewhere, f.all.Runs)
	note(m.ResultsVersion != resultsVersion, "These results are of version %d; this release computes those of version %d.", m.ResultsVersion, resultsVersion)
	return notes
}
