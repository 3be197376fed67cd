// Package script runs plain rules that are written in Starlark, so that trying one takes no Go.
// A script defines priority(job), or decide(pool). docs/scripts.md is the reference.
package script

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/machmin/machmin/internal/textfile"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// The policy's name, and the key of a spec that gives the script's path.
const (
	Name    = "script"
	FileKey = "file"
)

// maxBytes stops a log that was given by mistake before it is parsed.
const maxBytes = 1 << 20

// A Folder is where the relative paths of scripts start. It reads each file
// once, so all runs see the same bytes. It is safe for concurrent use.
type Folder struct {
	path  string
	check func(path string) error
	mutex sync.Mutex
	files map[string]*file // by the path as it was typed
}

type file struct {
	digest  string
	unread  error
	program *program
	fault   error // of a file that was read, and is no script
}

// In returns the scripts of a folder; "" is the working directory.
func In(folder string) *Folder { return Checked(folder, func(string) error { return nil }) }

// Checked is In with a check of each file before it is read. An error refuses that script.
func Checked(folder string, check func(path string) error) *Folder {
	return &Folder{path: folder, check: check, files: map[string]*file{}}
}

// Digest is the SHA-256, in hexadecimal, of the bytes that run for this path.
func (f *Folder) Digest(path string) (string, error) {
	loaded := f.load(path)
	return loaded.digest, loaded.unread
}

// Entry is the catalogue's entry for script:file=PATH.
func (f *Folder) Entry() policies.Entry {
	return policies.Entry{
		Name: Name, Summary: "a rule of your own in Starlark, which defines priority(job) or decide(pool)",
		Params: ownParams(), Resolve: f.resolve,
		Rule: func(spec.Values) sim.Rule { return nil }, // it marks the kind; Resolve gives the rule
	}
}

func ownParams() []spec.Param {
	return []spec.Param{
		{Name: FileKey, Help: "the script; other keys are its parameters", Expected: "a path"},
		spec.Choice(preemptiveKey, "false: a started job runs to its end; the script may set it too", "", "true", "false"),
	}
}

func (f *Folder) resolve(_ *policies.Catalog, s spec.Spec) (policies.Entry, error) {
	path, given := s.Lookup(FileKey)
	if !given {
		return policies.Entry{}, &spec.KeyError{
			Name: Name, Key: FileKey, Err: errors.New("file is missing; expected a spec such as script:file=rule.star"),
		}
	}
	loaded := f.load(path)
	if err := errors.Join(loaded.unread, loaded.fault); err != nil {
		return policies.Entry{}, &spec.KeyError{Name: Name, Key: FileKey, Err: err}
	}
	return loaded.program.entry(s)
}

func (f *Folder) load(path string) *file {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if loaded, ok := f.files[path]; ok {
		return loaded
	}
	loaded := &file{}
	f.files[path] = loaded
	if !filepath.IsAbs(path) {
		path = filepath.Join(f.path, path)
	}
	if loaded.unread = f.check(path); loaded.unread != nil {
		return loaded
	}
	data, err := read(path)
	if loaded.unread = err; err != nil {
		return loaded
	}
	loaded.digest = fmt.Sprintf("%x", sha256.Sum256(data))
	if text, err := textfile.Decode(data); err != nil {
		loaded.fault = fmt.Errorf("%s: %w", path, err)
	} else {
		loaded.program, loaded.fault = compile(path, text)
	}
	return loaded
}

func read(path string) ([]byte, error) {
	opened, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no file %s", path)
	} else if err != nil {
		return nil, err
	}
	defer func() { _ = opened.Close() }() // only read
	data, err := io.ReadAll(io.LimitReader(opened, maxBytes+1))
	if len(data) > maxBytes {
		return nil, fmt.Errorf("%s is past the limit of 1 MB for a script", path)
	}
	return data, err
}
