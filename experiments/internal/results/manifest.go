package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/machmin/machmin/internal/atomicfile"
	"github.com/machmin/machmin/internal/guard"
	"github.com/machmin/machmin/workloads"
)

// The files of a results folder.
const (
	manifestFile = "manifest.json"
	journalFile  = "journal"
	runsFile     = "runs.csv"
	summaryFile  = "summary.csv"
	failuresFile = "failures.csv"
)

const (
	// Format numbers the layout of a results folder. Every release reads all earlier ones.
	// Format 2 gave each record of the journal its key, and runs their machines, tell and policy_seed.
	// Format 3 has the same layout, and says that its runs are on files as they are read today; see Readings.
	Format = 3
	// Version must rise with any change, anywhere in the module, that alters a stored
	// figure in a way that Figures.Complete cannot make up for. Rows of two versions are never mixed.
	Version = 1
)

// A Manifest says what a results folder holds. It is the folder's manifest.json.
type Manifest struct {
	Format         int    `json:"format"`
	ResultsVersion int    `json:"results_version"`
	Version        string `json:"version,omitempty"` // of the program that began the folder
	// Build identifies the program, if the experiment uses policies or workloads that are not built in.
	Build string `json:"build,omitempty"`

	Name  string `json:"name"` // of the spec's file
	Spec  string `json:"spec"` // its text at the latest start
	Seed  uint64 `json:"seed"`
	Steps int64  `json:"steps"` // of each search for a non-preemptive optimum
	// Grid is a digest of what the spec means; comments, plots, tables and [slurm] are no part of it.
	Grid string `json:"grid"`
	// GrewFrom is a shard's Grid before it last grew. Shards that have not grown yet find it by that.
	GrewFrom string  `json:"grew_from,omitempty"`
	Inputs   []Input `json:"inputs,omitempty"`
	// FirstReading marks a merge of the first release's shards that has outdated runs; see Readings.
	FirstReading bool `json:"first_reading,omitempty"`
	// SecondReading is the same for the second release.
	SecondReading bool `json:"second_reading,omitempty"`
	// InputFolder is where the relative paths of Inputs start, as seen from the results folder.
	InputFolder string `json:"input_folder,omitempty"`
	// Defaults gives the first cell of each generator and policy with its defaults written out.
	Defaults []string `json:"defaults"`

	Runs      int   `json:"runs"`       // in the whole experiment
	Shard     Shard `json:"shard"`      // the part of them that this folder holds
	ShardRuns int   `json:"shard_runs"` // how many that is

	Axes    []string `json:"axes"`    // such as "workload.n" and "policy.alpha"
	Columns []string `json:"columns"` // of runs.csv
	// JournalColumns are the fields of a record. The first release left them out, as they were the Columns.
	JournalColumns []string `json:"journal_columns"`
	// Formulas gives the bound of each kind of policy that has one.
	Formulas map[string]string `json:"formulas,omitempty"`

	// Workloads, which is not stored, knows the defaults by which two spellings of a construction are one instance.
	Workloads *workloads.Catalog `json:"-"`
	// Kept, which is not stored, are the files that the sweep reads. They stay when outdated files are removed.
	Kept guard.Inputs `json:"-"`
}

// An Input is a jobs file, log or script that the experiment reads.
type Input struct {
	Path   string `json:"path"` // as the spec gives it
	SHA256 string `json:"sha256"`
}

// ErrNotManifest marks another program's manifest.json, which must never be discarded.
var ErrNotManifest = errors.New("is not the manifest of a sweep")

// ReadManifest reads the manifest of a results folder. If there is none, its error is an fs.ErrNotExist.
func ReadManifest(dir string) (*Manifest, error) {
	path := filepath.Join(dir, manifestFile)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is not the folder of a sweep: %w", dir, err)
	} else if err != nil {
		return nil, err
	}
	var m Manifest
	err = json.Unmarshal(text, &m)
	switch {
	case m.Format > Format:
		return nil, fmt.Errorf("%s has format %d, and this release reads up to %d; use a later release", path, m.Format, Format)
	case err != nil:
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	case m.Format < 1:
		return nil, fmt.Errorf("%s %w", path, ErrNotManifest)
	case m.Grid == "" || m.Shard.Check() != nil || m.ShardRuns < 0 || m.ShardRuns > m.Runs || m.Runs > MaxRuns:
		return nil, fmt.Errorf("%s is damaged: its grid, shard or runs are not those of a sweep", path)
	}
	if m.JournalColumns == nil {
		m.JournalColumns = m.Columns
	}
	return &m, nil
}

// StartedAt is when a sweep last started in dir, or zero.
func StartedAt(dir string) time.Time {
	info, err := os.Stat(filepath.Join(dir, manifestFile))
	if err != nil {
		return time.Time{}
	}
	return info.ModTime()
}

// Write writes manifest.json in dir.
func (m *Manifest) Write(dir string) error {
	return atomicfile.Write(filepath.Join(dir, manifestFile), func(w io.Writer) error {
		out := json.NewEncoder(w)
		out.SetIndent("", "  ")
		out.SetEscapeHTML(false)
		return out.Encode(m)
	})
}
