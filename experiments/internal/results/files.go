package results

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"github.com/machmin/machmin/experiments/internal/results/columns"
	"github.com/machmin/machmin/experiments/internal/results/journal"
	"github.com/machmin/machmin/internal/guard"
)

// Runs visits runs in grid order, until visit fails. A run may be kept.
type Runs func(visit func(*Run) error) error

// ReadRuns streams the runs of runs.csv in dir, or until that is written, those of the journal.
// Runs that an earlier release stored get today's ratios.
func (m *Manifest) ReadRuns(dir string) Runs {
	return func(visit func(*Run) error) error {
		if !m.hasRunsFile(dir) {
			return m.JournalRuns(dir)(visit)
		}
		required := []string{"workload", "policy", "ratio", "verdict", "source", "classes"}
		return m.readRunsFile(dir, required, m.completing(visit))
	}
}

func (m *Manifest) readRunsFile(dir string, required []string, visit func(*Run) error) error {
	return StoredColumns(m.Axes).ReadFile(filepath.Join(dir, runsFile), required, func(run *Run) error {
		run.isStored = true
		return visit(run)
	})
}

// completing fills in what is not stored of a run: its ratios, its policy's name and its instance's content.
func (m *Manifest) completing(visit func(*Run) error) func(*Run) error {
	var workload, flags, content string // cached, since the runs on one instance follow each other
	return func(run *Run) error {
		if run.Source != Random {
			if run.Workload != workload || run.ReaderFlags != flags {
				workload, flags, content = run.Workload, run.ReaderFlags, m.contentOf(run)
			}
			run.content = content
		}
		run.Figures.Complete()
		run.NamePolicy(m.Axes)
		return visit(run)
	}
}

// JournalRuns streams the runs of the journal in dir.
func (m *Manifest) JournalRuns(dir string) Runs { return m.journalRuns(context.Background(), dir) }

func (m *Manifest) journalRuns(ctx context.Context, dir string) Runs {
	list := m.RecordColumns()
	return func(visit func(*Run) error) error {
		visit = m.completing(visit)
		return m.Journal(dir).InOrder(func(record journal.Record) error {
			run, err := ParseRecord(list, record)
			if err != nil {
				return fmt.Errorf("run %d in the journal of %s: %w", record.Run, dir, err)
			}
			return cmp.Or(ctx.Err(), visit(run))
		})
	}
}

// RecordColumns are the fields of a record in this folder's journal.
func (m *Manifest) RecordColumns() columns.List[Run] {
	return StoredColumns(m.Axes).Arrange(m.JournalColumns)
}

// ParseRecord reads a record that has these columns.
func ParseRecord(list columns.List[Run], record journal.Record) (*Run, error) {
	fields, err := record.Fields()
	if err != nil {
		return nil, err
	}
	run, err := list.Parse(fields)
	if err == nil {
		run.isStored = true
	}
	return run, err
}

// WriteFiles writes the CSV files from the journal, which must hold every run.
// Command gives the shell command that replays a failed run.
func (m *Manifest) WriteFiles(ctx context.Context, dir string, parallel bool, command func(*Run) string) (Tally, error) {
	var all Tally
	// Without runs.csv, or with failures, there are new runs that a table or a report lacks.
	if !has(dir, runsFile) || has(dir, failuresFile) {
		if err := removeReport(dir, m.Kept); err != nil {
			return all, err
		}
	}
	runs := m.journalRuns(ctx, dir)
	var others errgroup.Group
	others.Go(func() error {
		err := summaryColumns(m.Axes).WriteFile(filepath.Join(dir, summaryFile), func(put func(*Summary) error) error {
			return m.Summarise(runs.Counting(&all), put)
		})
		if err != nil {
			return err
		}
		if all.Failed == 0 {
			return m.Kept.Remove(dir, failuresFile)
		}
		return writeFailures(dir, runs, command)
	})
	if !parallel {
		_ = others.Wait() // the error is taken below
	}
	// runs.csv is written beside the others but appears after them, so that a folder with one is complete.
	err := RunColumns(m.Axes).WriteFile(filepath.Join(dir, runsFile), func(put func(*Run) error) error {
		return cmp.Or(runs(put), others.Wait())
	})
	err = cmp.Or(others.Wait(), err)
	return all, err
}

// Counting also adds each run to the tally.
func (runs Runs) Counting(tally *Tally) Runs {
	return func(visit func(*Run) error) error {
		return runs(func(run *Run) error {
			tally.Add(run)
			return visit(run)
		})
	}
}

// WorstOfEachKind returns the worst run of each Cell.PolicyKind.
func (runs Runs) WorstOfEachKind() (worst []*Run, err error) {
	index := map[string]int{}
	err = runs(func(run *Run) error {
		kind := run.PolicyKind()
		if i, seen := index[kind]; seen && run.WorseThan(worst[i]) {
			worst[i] = run
		} else if !seen && run.WorseThan(nil) {
			index[kind], worst = len(worst), append(worst, run)
		}
		return nil
	})
	return worst, err
}

func writeFailures(dir string, runs Runs, command func(*Run) string) error {
	list := StoredColumns(nil).Arrange([]string{"workload", "seed", "policy", "error"})
	list = append(list, columns.Column[Run]{Name: "replay", Format: command})
	return list.WriteFile(filepath.Join(dir, failuresFile), func(put func(*Run) error) error {
		return runs(func(run *Run) error {
			if run.Err == "" {
				return nil
			}
			return put(run)
		})
	})
}

// Files are the paths of all that a sweep writes in dir.
func Files(dir string) []string {
	return guard.Within(dir, manifestFile, journalFile, runsFile, summaryFile, failuresFile)
}

// CheckEmpty fails if dir, which has no manifest, has a file that a sweep would overwrite.
func CheckEmpty(dir string) error {
	for _, name := range []string{journalFile, runsFile, summaryFile, failuresFile} {
		if mayHave(dir, name) {
			return fmt.Errorf("%s has a %s but no %s that says what it is", dir, name, manifestFile)
		}
	}
	return nil
}

// removeDerived removes all that follows from the journal.
func removeDerived(dir string, inputs guard.Inputs) error {
	return errors.Join(removeReport(dir, inputs), inputs.Remove(dir, runsFile, summaryFile, failuresFile))
}

// Discard removes all results. The manifest goes last, so that a kill leaves no rows without one.
func Discard(dir string, inputs guard.Inputs) error {
	if err := errors.Join(removeDerived(dir, inputs), removeDrafts(dir, inputs)); err != nil {
		return err
	}
	return inputs.Remove(dir, journalFile, manifestFile)
}

func has(dir, name string) bool {
	_, err := os.Lstat(filepath.Join(dir, name))
	return err == nil
}

// mayHave is true unless the file is known to be missing, so that a temporary error never leads to overwriting it.
func mayHave(dir, name string) bool {
	_, err := os.Lstat(filepath.Join(dir, name))
	return !errors.Is(err, fs.ErrNotExist)
}
