package sweep

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/machmin/machmin/internal/atomicfile"
)

// The files of a results folder.
const (
	manifestFile = "manifest.json"
	journalFile  = "journal"
	lockFile     = ".lock"
	runsFile     = "runs.csv"
	summaryFile  = "summary.csv"
	failuresFile = "failures.csv"
	table1CSV    = "table1.csv"
	table1Text   = "table1.md"
	worstFolder  = "worst"
	shardsFolder = "shards"
)

const (
	// folderFormat numbers the layout of a results folder. Every release reads all earlier ones.
	folderFormat = 1
	// resultsVersion must rise with any change, anywhere in the module, that alters
	// a row of runs.csv. Rows of two versions are never mixed.
	resultsVersion = 1
)

// A Manifest says what a results folder holds. It is the folder's manifest.json.
type Manifest struct {
	Format         int    `json:"format"`
	ResultsVersion int    `json:"results_version"`
	Version        string `json:"version,omitempty"` // of the program that began the folder
	// Build identifies the program, if the experiment uses policies or workloads that are not built in.
	Build string `json:"build,omitempty"`

	Name  string `json:"name"` // of the spec's file
	Spec  string `json:"spec"` // its text
	Seed  uint64 `json:"seed"`
	Steps int64  `json:"steps"` // of each search for a non-preemptive optimum
	// Grid is a digest of what the spec means; comments and the [slurm] table are no part of it.
	Grid   string  `json:"grid"`
	Inputs []Input `json:"inputs,omitempty"`
	// InputFolder is where the relative paths of Inputs start, as seen from the results folder.
	InputFolder string `json:"input_folder,omitempty"`
	// Defaults gives the first cell of each generator and policy with its defaults written out.
	Defaults []string `json:"defaults"`

	Runs      int   `json:"runs"`       // in the whole experiment
	Shard     Shard `json:"shard"`      // the part of them that this folder holds
	ShardRuns int   `json:"shard_runs"` // how many that is

	Axes    []string `json:"axes"`    // such as "workload.n" and "policy.alpha"
	Columns []string `json:"columns"` // of runs.csv and of the journal
	// Formulas gives the bound of each kind of policy that has one.
	Formulas map[string]string `json:"formulas,omitempty"`
}

// An Input is a jobs file or log that the experiment reads.
type Input struct {
	Path   string `json:"path"` // as the spec gives it
	SHA256 string `json:"sha256"`
}

// A Shard is part Index, counted from 1, of Count parts of an experiment.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// errStranger marks another program's manifest.json, which not even Fresh discards.
var errStranger = errors.New("is not the manifest of a sweep")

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
	case m.Format > folderFormat:
		return nil, fmt.Errorf("%s has format %d, and this release reads up to %d; use a later release", path, m.Format, folderFormat)
	case err != nil:
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	case m.Format < 1:
		return nil, fmt.Errorf("%s %w", path, errStranger)
	case m.Grid == "" || m.Shard.check() != nil || m.ShardRuns < 0 || m.ShardRuns > m.Runs || m.Runs > maxRuns:
		return nil, fmt.Errorf("%s is damaged: its grid, shard or runs are not those of a sweep", path)
	}
	return &m, nil
}

func (m *Manifest) write(dir string) error {
	return atomicfile.Write(filepath.Join(dir, manifestFile), func(w io.Writer) error {
		out := json.NewEncoder(w)
		out.SetIndent("", "  ")
		out.SetEscapeHTML(false)
		return out.Encode(m)
	})
}
