// Package results reads and writes the folder of a sweep: its manifest, its runs
// and their summary. It simulates nothing.
package results

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/machmin/machmin/experiments"
)

// A Source says where an instance comes from.
type Source string

// The sources.
const (
	Random       Source = "random"
	Construction Source = "construction" // a hard family or a find
	Adversary    Source = "adversary"
	File         Source = "file"
)

// A Run is one row of runs.csv.
type Run struct {
	Cell
	Seed *uint64 // 0 for a construction; nil for an adversary or a file
	// PolicySeed is nil unless the policy is randomized.
	PolicySeed *uint64
	Repeat     int // from 1
	Source     Source
	Classes    string              // all that hold the instance, with spaces between; loose means α = 1/2
	Skipped    int                 // rows of a file
	Outside    int                 // jobs that break the policy's class
	Figures    experiments.Figures // of a stored run, only the counts and ratios; Value gives every measure
	Err        string              // why the run failed; it then has no figures

	content  string              // see Manifest.contentOf
	isStored bool                // it was read from a file
	measures map[string]*float64 // by name, those of a stored run that Figures does not get back
	measured *Run                // see AsMeasured
}

// As returns a copy with the cell and repeat of place, which is the same run as another experiment names it.
func (r *Run) As(place *Run) *Run {
	moved := *r
	moved.Cell, moved.Repeat = place.Cell, place.Repeat
	return &moved
}

// AgainstPreemptive returns a copy whose ratios divide by the PreemptiveOptimum, or the run itself if it has none.
func (r *Run) AgainstPreemptive() *Run {
	if r.Figures.PreemptiveOptimum == nil {
		return r
	}
	other := *r
	other.Figures, other.measured = r.Figures.Against(*r.Figures.PreemptiveOptimum), r
	return &other
}

// AsMeasured undoes AgainstPreemptive.
func (r *Run) AsMeasured() *Run { return cmp.Or(r.measured, r) }

// Value is nil if the run failed, or lacks the measure.
func (r *Run) Value(metric experiments.Metric) *float64 {
	switch {
	case r.Err != "":
		return nil
	case r.isStored && !followsFromFigures(metric):
		return r.measures[metric.Name]
	}
	return metric.Of(&r.Figures)
}

// DroppedJobs reports whether the run left work undone.
func (r *Run) DroppedJobs() bool { return r.Figures.Dropped() && r.Settings["late"] != "finish" }

// InstanceName names the instance in a message.
func (r *Run) InstanceName() string {
	if r.Source == Random && r.Seed != nil {
		return fmt.Sprintf("%s with seed %d", r.Workload, *r.Seed)
	}
	return strings.TrimSpace(r.Workload + " " + r.ReaderFlags)
}

// Rank orders runs by how badly they did. It is the ratio; +Inf for a run that has none
// because it missed a deadline; and 0 for any other run without one, such as one of whole jobs.
func (r *Run) Rank() float64 {
	switch {
	case r.Figures.Ratio != nil:
		return *r.Figures.Ratio
	case r.Figures.Dropped():
		return math.Inf(1)
	}
	return 0
}

// WorseThan compares by Rank, and other may be nil. Among equals it prefers an
// exact optimum, and then the instance with fewer jobs.
func (r *Run) WorseThan(other *Run) bool {
	switch {
	case r.Rank() == 0 || other == nil:
		return r.Rank() > 0
	case r.Rank() != other.Rank():
		return r.Rank() > other.Rank()
	case r.Figures.Inexact() != other.Figures.Inexact():
		return other.Figures.Inexact()
	}
	return r.Figures.Jobs < other.Figures.Jobs
}
