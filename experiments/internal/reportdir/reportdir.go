// Package reportdir knows the files of a report, so that a sweep can remove one
// that is out of date, lest a plot of it go into a paper. A user's own files stay.
package reportdir

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// The files of a report, within its folder.
const (
	Page  = "report.html"
	Plots = "plots"
	List  = Plots + "/files.txt" // names the files in Plots that the report wrote
)

// Remove removes the report in dir, if there is one.
func Remove(dir string) error {
	if _, err := os.Stat(filepath.Join(dir, List)); err != nil {
		return nil //nolint:nilerr // a page without the list is not ours
	}
	if err := RemovePlots(dir, nil); err != nil {
		return err
	}
	return errors.Join(remove(filepath.Join(dir, Page)), remove(filepath.Join(dir, List)))
}

// RemovePlots removes the listed plots, but for those to keep.
func RemovePlots(dir string, keep []string) error {
	listed, _ := os.ReadFile(filepath.Join(dir, List)) // there need be none
	for _, name := range strings.Fields(string(listed)) {
		if name == filepath.Base(name) && !slices.Contains(keep, name) {
			if err := remove(filepath.Join(dir, Plots, name)); err != nil {
				return err
			}
		}
	}
	return nil
}

func remove(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
