package sweep

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"

	"github.com/rs/zerolog"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/experiments/internal/replay"
	"github.com/machmin/machmin/experiments/internal/reportdir"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/table1"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
)

// This file keeps the released names for reading a results folder. A sweep uses none of them.

// A Manifest says what a results folder holds. It is the folder's manifest.json.
type Manifest struct {
	Format         int    `json:"format"`
	ResultsVersion int    `json:"results_version"`
	Version        string `json:"version,omitempty"` // of the program that began the folder
	Build          string `json:"build,omitempty"`   // see LoadOptions

	Name        string   `json:"name"` // of the spec's file
	Spec        string   `json:"spec"` // its text
	Seed        uint64   `json:"seed"`
	Steps       int64    `json:"steps"`
	Grid        string   `json:"grid"` // a digest of what the spec means
	Inputs      []Input  `json:"inputs,omitempty"`
	InputFolder string   `json:"input_folder,omitempty"` // where their paths start, as seen from the results folder
	Defaults    []string `json:"defaults"`               // the first cell of each generator and policy, in full

	Runs      int               `json:"runs"`               // in the whole experiment
	Shard     Shard             `json:"shard"`              // the part of them that this folder holds
	ShardRuns int               `json:"shard_runs"`         // how many that is
	Axes      []string          `json:"axes"`               // such as "workload.n" and "policy.alpha"
	Columns   []string          `json:"columns"`            // of runs.csv
	Formulas  map[string]string `json:"formulas,omitempty"` // the bound of each kind of policy that has one
}

// An Input is a jobs file or log that the experiment reads: its Path in the spec, and its SHA256.
type Input results.Input

// ReadManifest reads the manifest of a results folder. If there is none, its error is an fs.ErrNotExist.
func ReadManifest(dir string) (m *Manifest, err error) {
	read, err := results.ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	text, _ := json.Marshal(read) // it came from JSON
	err = json.Unmarshal(text, &m)
	return m, err
}

// A Cell is one point of the grid.
// Its WorkloadName, Workload, ReaderFlags, Policy, Axes, PolicyName, Machines and Tell are those of summary.csv.
type Cell results.Cell

// A SummaryRow is one row of summary.csv: the runs of one cell.
type SummaryRow struct {
	Cell
	Hard   bool // a construction, an adversary or a find
	Runs   int  // that finished
	Failed int  // runs that ended in an error

	// The ratio over the runs; nil if any run has none. The 95% interval of the mean is Student's.
	// It needs two random instances whose ratios differ.
	RatioMean, RatioLow, RatioHigh, RatioMax *float64
	Bound                                    *float64 // the largest of the runs' bounds; nil if any run has none
	BoundFormula                             string
	Verdict                                  experiments.Verdict

	Inexact int // runs whose ratio divides by a lower bound of the optimum, and may be too high
	Outside int // runs on jobs outside the policy's class
	Missed  int // runs that missed a deadline
}

// ReadSummary returns the cells of a results folder, in grid order. Of a sweep
// that is not finished it summarises the runs so far.
func ReadSummary(dir string) (rows []SummaryRow, err error) {
	m, err := results.ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	err = m.Summarise(m.ReadRuns(dir), func(s *results.Summary) error {
		ratio := s.Stats["ratio"]
		rows = append(rows, SummaryRow{
			Cell(s.Cell), s.Hard, s.Runs, s.Failed, ratio.Mean, ratio.Low, ratio.High, ratio.Max,
			s.Bound, s.BoundFormula, s.Verdict(), s.Inexact, s.Outside, s.Missed,
		})
		return nil
	})
	return rows, err
}

// A WorstRun is the run in which one kind of policy has its highest ratio.
type WorstRun struct {
	Cell
	Ratio   float64   // +Inf if the run has none because it missed a deadline
	Inexact bool      // Ratio divides by a lower bound of the optimum
	Jobs    []sim.Job // nil if they cannot be made again

	run      *results.Run
	replayer replay.Replayer
}

// Replay is the shell command with which program, such as "machmin", makes the run again.
func (w WorstRun) Replay(program string) string {
	w.replayer.Program = program
	return w.replayer.Command(w.run)
}

// WorstRuns returns the worst run of each kind of policy in a results folder, and writes nothing.
func WorstRuns(ctx context.Context, dir string, catalog experiments.Catalog) (worst []WorstRun, err error) {
	replayer, err := replay.Open(dir, catalog)
	if err != nil {
		return nil, err
	}
	runs, err := replayer.Manifest.ReadRuns(dir).WorstOfEachKind()
	for _, run := range runs {
		worst = append(worst, WorstRun{Cell(run.Cell), run.Rank(), run.Figures.Inexact(), nil, run, replayer})
		if again, err := replayer.Replay(ctx, run); err == nil {
			worst[len(worst)-1].Jobs = again.Jobs
		}
	}
	return worst, cmp.Or(err, ctx.Err())
}

// A Table1Row is one row of table1.csv, with a field for each column: a cell of the paper's Table 1, and what a sweep measured in it.
type Table1Row table1.Row

// A Table1 is the paper's table with what one sweep measured.
type Table1 struct {
	Rows     []Table1Row
	Notes    []string // what a reader must know about the figures, such as that the sweep is not finished
	Violated int      // runs that broke a bound, in a cell or not
}

// String lays the table out for a terminal.
func (t *Table1) String() string {
	return render.Table1Text(&table1.Table{Rows: prose.Map(t.Rows, func(r Table1Row) table1.Row { return table1.Row(r) }), Notes: t.Notes})
}

// TableOptions are the choices of WriteTable1.
type TableOptions struct {
	// NeedCells asks for ErrNoCells, and no files, in place of a table that is all empty.
	NeedCells bool
	Log       zerolog.Logger
}

// ErrNoCells says that no run of a folder belongs to a cell of Table 1.
var ErrNoCells = errors.New("no run belongs to a cell of Table 1")

// WriteTable1 folds the runs in dir, even of an unfinished sweep, into the paper's
// table. It writes table1.csv, table1.md and each cell's worst instance there.
// A cell counts the runs of its policy, with default parameters, on instances of its class.
func WriteTable1(ctx context.Context, dir string, catalog experiments.Catalog, opts TableOptions) (*Table1, error) {
	table, err := reportdir.Open(ctx, dir, catalog)
	if err != nil {
		return nil, refusal(err)
	}
	if opts.NeedCells && table.Counted == 0 {
		return nil, ErrNoCells
	}
	if err := table.Write(ctx, dir, opts.Log); err != nil {
		return nil, err
	}
	return &Table1{prose.Map(table.Rows, releasedRow), table.Notes, table.Violated}, nil
}

// ReadTable1 reads the table1.csv of a folder. If there is none, its error is an fs.ErrNotExist.
func ReadTable1(dir string) ([]Table1Row, error) {
	rows, err := reportdir.Read(dir)
	return prose.Map(rows, releasedRow), err
}

func releasedRow(row table1.Row) Table1Row { return Table1Row(row) }
