package sweep

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/rs/zerolog"

	"github.com/machmin/machmin/experiments/internal/show"
	"github.com/machmin/machmin/internal/atomicfile"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads/jobfile"
)

// worstFiles writes the worst instance of each cell.
type worstFiles struct {
	remaker
	log     zerolog.Logger
	earlier []Table1Row
	copies  map[instanceKey]string // an input file may be long, and is copied once
}

func newWorstFiles(r remaker, log zerolog.Logger) *worstFiles {
	earlier, _ := ReadTable1(r.dir) // there need be none
	return &worstFiles{r, log, earlier, map[instanceKey]string{}}
}

// write returns the path of the instance, or "" if it cannot be made again.
func (w *worstFiles) write(ctx context.Context, cell Table1Row, worst *runRow) (string, error) {
	if path, copied := w.copies[worst.key()]; copied {
		return path, nil
	}
	jobs, err := w.jobs(ctx, worst)
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	path := worstPath(cell.Class, cell.Preemptive, cell.OptimumKnown)
	if err != nil {
		if w.isStillThere(cell, path) {
			return path, nil
		}
		w.log.Warn().Msgf("the worst instance of %s, %s, cannot be written: %v", cell.Policy, worst.instanceName(), err)
		return "", nil
	}
	if worst.source == fromFile {
		w.copies[worst.key()] = path
	}
	if err := os.MkdirAll(filepath.Join(w.dir, worstFolder), 0o777); err != nil {
		return "", err
	}
	return path, atomicfile.Write(filepath.Join(w.dir, path), func(out io.Writer) error { return jobfile.Write(out, jobs) })
}

// isStillThere finds the file that an earlier table, perhaps of an earlier release, wrote for the same run.
func (w *worstFiles) isStillThere(cell Table1Row, path string) bool {
	_, err := os.Stat(filepath.Join(w.dir, path))
	return err == nil && slices.ContainsFunc(w.earlier, func(old Table1Row) bool {
		return old.WorstInstance == path && old.Policy == cell.Policy && old.WorstWorkload == cell.WorstWorkload &&
			old.Worst != nil && *old.Worst == *cell.Worst
	})
}

func worstPath(class sim.Class, preemptive, optimumKnown bool) string {
	return fmt.Sprintf("%s/%s.%s.%s.csv", worstFolder, class,
		show.Either(preemptive, "preemptive", "non-preemptive"), show.Either(optimumKnown, "known", "unknown"))
}

// removeWorstInstances removes those that the rows do not name.
func removeWorstInstances(dir string, rows []Table1Row) error {
	for _, cell := range policies.Table1() {
		path := worstPath(cell.Class, cell.Preemptive, cell.OptimumKnown)
		if slices.ContainsFunc(rows, func(row Table1Row) bool { return row.WorstInstance == path }) {
			continue
		}
		if err := os.Remove(filepath.Join(dir, path)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (t *Table1) write(dir string) error {
	err := table1Columns().WriteFile(filepath.Join(dir, table1CSV), func(put func(*Table1Row) error) error {
		for i := range t.Rows {
			if err := put(&t.Rows[i]); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(dir, table1Text), []byte(t.markdown()))
}
