// Package guard keeps outputs from destroying inputs. It knows a file under every
// spelling, and through symbolic and hard links.
package guard

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// A ClashError says that an output would destroy an input.
type ClashError struct{ Output, Input string }

func (e *ClashError) Error() string {
	return fmt.Sprintf("cannot write %s: that would destroy %s, which is an input; write elsewhere, or read a copy", e.Output, e.Input)
}

// Inputs are the files that some work reads. The zero value has none.
type Inputs struct{ inputs []input }

type input struct {
	name string // for messages
	place
}

// With adds files, which need not exist, and the folders on the way to them.
func (in Inputs) With(paths ...string) Inputs {
	all, seen := slices.Clone(in.inputs), map[string]bool{}
	for _, path := range paths {
		for step := path; !seen[step]; step, _ = split(step) {
			all, seen[step] = append(all, input{path, placeOf(step)}), true
		}
	}
	return Inputs{all}
}

// Join adds the inputs of other work.
func (in Inputs) Join(other Inputs) Inputs { return Inputs{slices.Concat(in.inputs, other.inputs)} }

// WithStream adds the file behind r, if there is one, as when standard input is redirected.
func (in Inputs) WithStream(name string, r io.Reader) Inputs {
	if file, ok := r.(*os.File); ok {
		if info, err := file.Stat(); err == nil {
			in.inputs = append(slices.Clone(in.inputs), input{name, place{existing: info}})
		}
	}
	return in
}

// Check fails if writing or removing one of the paths would destroy an input. A folder stands for all that is in it.
func (in Inputs) Check(paths ...string) error {
	for _, path := range paths {
		err := filepath.WalkDir(path, func(inner string, _ fs.DirEntry, _ error) error { // the writer reports what cannot be read
			target := placeOf(inner)
			for _, input := range in.inputs {
				if input.is(target) {
					return &ClashError{Output: inner, Input: input.name}
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// Remove removes, in order, those of the files in dir that exist and are no input.
func (in Inputs) Remove(dir string, names ...string) error {
	for _, path := range Within(dir, names...) {
		if in.Check(path) != nil {
			continue
		}
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// Within gives the paths of files in a folder.
func Within(dir string, names ...string) (paths []string) {
	for _, name := range names {
		paths = append(paths, filepath.Join(dir, name))
	}
	return paths
}
