package results

import (
	"slices"
	"sync"

	"github.com/machmin/machmin/workloads/jobfile"
)

// Each earlier release read some input files differently, so its runs on those are outdated.
// They stay in the journal under keys that match no experiment, and so are made again.

// Reading is the format of the release that read the files for the folder's runs.
func (m *Manifest) Reading() int {
	switch {
	case m.FirstReading:
		return 1
	case m.SecondReading:
		return 2
	}
	return m.Format
}

// HasOldReading reports whether the folder may have outdated runs.
func (m *Manifest) HasOldReading() bool { return m.Reading() < 3 && len(m.Inputs) > 0 }

// IsOutdated reports whether a run of this folder may have had other jobs than its file, as read today.
func (m *Manifest) IsOutdated(run *Run, file *jobfile.File) bool {
	return m.Reading() == 1 && !file.ReadsAsInFirstRelease(run.Figures.Jobs, run.Skipped) ||
		m.Reading() == 2 && !file.ReadsAsInSecondRelease(run.Skipped)
}

// Readings finds the outdated runs among those of many folders, and reads a file once for them all.
// It is safe for concurrent use.
type Readings struct {
	// Now and InputFolder say where the files are.
	Now         *Manifest
	InputFolder string
	// Found is called with the first outdated run of each file and flags, if Now still uses the file.
	Found func(*Run)

	mutex    sync.Mutex
	outdated map[reading]bool
}

type reading struct {
	digest, flags          string
	release, jobs, skipped int
}

// IsOutdated judges a run of the manifest of. One whose file is not at hand counts as outdated.
func (r *Readings) IsOutdated(of *Manifest, run *Run) bool {
	if run.Source != File || run.Err != "" || !of.HasOldReading() {
		return false
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	key := reading{DigestOf(of.Inputs, run.Workload), run.ReaderFlags, of.Reading(), run.Figures.Jobs, run.Skipped}
	if outdated, known := r.outdated[key]; known {
		return outdated
	}
	path, at := run.Workload, slices.IndexFunc(r.Now.Inputs, func(input Input) bool { return input.SHA256 == key.digest })
	if at >= 0 { // it may have moved
		path = r.Now.Inputs[at].Path
	}
	// Since the second release, a run may be of whole jobs that are too many to split.
	file, digest, err := readInput(InputPath(r.InputFolder, path), parseFlags(run.ReaderFlags), jobfile.Options{Unsplit: key.release > 1})
	outdated := err != nil || digest != key.digest || of.IsOutdated(run, file)
	if r.outdated == nil {
		r.outdated = map[reading]bool{}
	}
	if r.outdated[key] = outdated; outdated && at >= 0 {
		r.Found(run)
	}
	return outdated
}
