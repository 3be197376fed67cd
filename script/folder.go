// Package script runs policies, generators and adversaries that are written in Starlark, so that trying one takes no Go.
// docs/scripts.md is the reference.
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
	"github.com/machmin/machmin/workloads"
)

// The name of a scripted policy or workload, and the key of a spec that gives the script's path.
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
	digest               string
	unread               error
	asPolicy, asWorkload func() (*program, error) // each compiles it once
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
		Name: Name, Summary: "your own policy in Starlark; gen and duel take scripts too",
		Params: append(ownParams(), claimParams()...), Resolve: f.resolve,
		Rule: func(spec.Values) sim.Rule { return nil }, // it marks the kind; Resolve gives the rule
	}
}

func ownParams() []spec.Param {
	return []spec.Param{
		fileParam(),
		spec.Choice(preemptiveKey, "false: a started job runs to its end; the script may set it too", "", "true", "false"),
	}
}

func fileParam() spec.Param {
	return spec.Param{Name: FileKey, Help: "the script; other keys are its parameters", Expected: "a path"}
}

func fileFault(err error) error { return &spec.KeyError{Name: Name, Key: FileKey, Err: err} }

func (f *Folder) resolve(_ *policies.Catalog, s spec.Spec) (policies.Entry, error) {
	loaded, err := f.fileOf(s)
	if err != nil {
		return policies.Entry{}, err
	}
	p, err := loaded.asPolicy()
	if err != nil {
		return policies.Entry{}, err
	}
	return p.policyEntry(s)
}

// Workload is the generator or the adversary that a spec script:file=PATH names.
func (f *Folder) Workload(s spec.Spec) (workloads.Entry, error) {
	loaded, err := f.fileOf(s)
	if err != nil {
		return workloads.Entry{}, err
	}
	p, err := loaded.asWorkload()
	switch {
	case err != nil:
		return workloads.Entry{}, err
	case p.defs[adversaryName] != nil:
		return p.adversaryEntry(s)
	}
	return p.generatorEntry(s)
}

func (f *Folder) fileOf(s spec.Spec) (*file, error) {
	path, given := s.Lookup(FileKey)
	if !given {
		return nil, fileFault(errors.New("file is missing; expected a spec such as script:file=rule.star"))
	}
	loaded := f.load(path)
	if loaded.unread != nil {
		return nil, fileFault(loaded.unread)
	}
	return loaded, nil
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
	compiler := func(as role) func() (*program, error) {
		return sync.OnceValues(func() (*program, error) {
			text, err := textfile.Decode(data)
			if err != nil {
				return nil, fileFault(fmt.Errorf("%s: %w", path, err))
			}
			p, err := compile(path, text, as)
			if err != nil {
				return nil, fileFault(err)
			}
			return p, nil
		})
	}
	loaded.asPolicy, loaded.asWorkload = compiler(policyRole()), compiler(workloadRole())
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
