package results

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/machmin/machmin/internal/guard"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// The files that table and report derive from the runs. They are removed once they are out of date; a user's own files and inputs stay.
const (
	PageFile   = "report.html"
	PlotsDir   = "plots"
	TablesDir  = "tables"
	PlotList   = PlotsDir + "/files.txt" // names the files in PlotsDir and TablesDir that the report wrote, as seen from PlotsDir
	Table1CSV  = "table1.csv"
	Table1Text = "table1.md"
	BeyondCSV  = "beyond.csv"
	BeyondText = "beyond.md"
	BestCSV    = "best.csv"
	WorstDir   = "worst"
)

// WorstPath is the file of the worst instance in a cell of Table 1.
func WorstPath(class sim.Class, preemptive, optimumKnown bool) string {
	mode, optimum := "preemptive", "known"
	if !preemptive {
		mode = "non-" + mode
	}
	if !optimumKnown {
		optimum = "un" + optimum
	}
	return fmt.Sprintf("%s/%s.%s.%s.csv", WorstDir, class, mode, optimum)
}

// BeyondWorstPath is the file of the instance on which our policy for a cell has its highest ratio of a count, "opened" or "needed".
func BeyondWorstPath(cell policies.Improvement, count string) string {
	return WorstDir + "/" + string(cell.Class) + prose.If(cell.NeverPreempts, ".preemptive") + "." + cell.Ours + ".ours-" + count + ".csv"
}

// removeReport removes the report and the tables in dir. A page without its list, or a table with another header, is not ours.
func removeReport(dir string, inputs guard.Inputs) (err error) {
	if _, absent := os.Stat(filepath.Join(dir, PlotList)); absent == nil {
		if err = RemovePlots(dir, nil, inputs); err == nil {
			err = inputs.Remove(dir, PageFile, PlotList)
		}
	}
	isOurs := func(name, laterColumns string) bool {
		table, _ := os.ReadFile(filepath.Join(dir, name)) // there need be none
		return bytes.HasPrefix(table, []byte("class,preemptive,optimum_known,"+laterColumns))
	}
	var files []string // each CSV after the files that depend on it, so that a removal that is cut short can be repeated
	if isOurs(Table1CSV, "policy,") {
		for _, cell := range policies.Table1() {
			files = append(files, WorstPath(cell.Class, cell.Preemptive, cell.OptimumKnown))
		}
		files = append(files, Table1Text, Table1CSV)
	}
	if isOurs(BeyondCSV, "paper_policy,") {
		for _, cell := range policies.Beyond() {
			files = append(files, BeyondWorstPath(cell, "opened"), BeyondWorstPath(cell, "needed"))
		}
		files = append(files, BeyondText, BeyondCSV)
	}
	if isOurs(BestCSV, "policy,default_mean,") {
		files = append(files, BestCSV)
	}
	return errors.Join(err, inputs.Remove(dir, files...))
}

// RemovePlots removes the listed plots and tables, but for those to keep.
func RemovePlots(dir string, keep []string, inputs guard.Inputs) error {
	listed, _ := os.ReadFile(filepath.Join(dir, PlotList)) // there need be none
	return inputs.Remove(filepath.Join(dir, PlotsDir), slices.DeleteFunc(strings.Fields(string(listed)), func(name string) bool {
		base := filepath.Base(name)
		return name != base && name != "../"+TablesDir+"/"+base || base == ".." || base == "." || slices.Contains(keep, name)
	})...)
}
