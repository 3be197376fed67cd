package results

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile"
)

// An InstanceKey identifies an instance by its content, however a spec names or spells it.
type InstanceKey [12]byte

// InstanceKey is that of the run's instance. A run that was not read from a folder has only its spelling to go by.
func (r *Run) InstanceKey() InstanceKey {
	var content string
	switch {
	case r.Source == Random && r.Seed != nil: // the seed is a digest of the canonical spec and the repeat
		content = fmt.Sprint(*r.Seed)
	case r.content != "":
		content = r.content
	default:
		content = r.InstanceName()
	}
	digest := sha256.Sum256([]byte(content))
	return InstanceKey(digest[:])
}

// contentOf describes an instance that is not random: a file by its digest and
// reader's options, a script by its digest and keys, and any other by its spec with the defaults written out.
func (m *Manifest) contentOf(run *Run) string {
	if run.Source == File {
		var options jobfile.Options
		for _, flag := range parseFlags(run.ReaderFlags) {
			_ = options.Set(flag.Key, flag.Value) // the sweep has checked it
		}
		options.Where = strings.Join(slices.Sorted(strings.SplitSeq(options.Where, "\n")), "\n")
		return fmt.Sprintf("%s %#v", cmp.Or(DigestOf(m.Inputs, run.Workload), run.Workload), options)
	}
	if path, _ := ScriptOf(run.Workload); DigestOf(m.Inputs, path) != "" {
		s, _ := spec.Parse(run.Workload) // it has been run
		return WithScript(s, DigestOf(m.Inputs, path)).String()
	}
	if m.Workloads != nil {
		if workload, err := m.Workloads.Choose(run.Workload); err == nil {
			return workload.Values().Full().String()
		}
	}
	return run.Workload
}

// A RunKey is the same for two runs that must give the same figures, as the repeats of a deterministic policy on a file do.
type RunKey struct {
	Instance InstanceKey
	policy   [8]byte
}

// Key identifies the run by its instance, its policy and the policy's seed.
func (r *Run) Key() RunKey {
	policy := r.Policy
	if r.PolicySeed != nil { // a digest of the canonical spec and the repeat
		policy = fmt.Sprint(*r.PolicySeed)
	}
	digest := sha256.Sum256([]byte(withFlags(policy, r.Counts())))
	return RunKey{r.InstanceKey(), [8]byte(digest[:])}
}

// ByInstance reduces the runs on each instance to their mean in one measure, so that
// an instance counts once in a statistic, however often it was run. The zero value is empty.
type ByInstance struct {
	order   []InstanceKey
	samples map[InstanceKey]*Sample
	seen    map[RunKey]bool
}

// Add takes nil for a run that lacks the measure. It passes over a run that it has already.
func (b *ByInstance) Add(run RunKey, value *float64) {
	if b.seen == nil {
		b.samples, b.seen = map[InstanceKey]*Sample{}, map[RunKey]bool{}
	}
	if b.seen[run] {
		return
	}
	if b.samples[run.Instance] == nil {
		b.order, b.samples[run.Instance] = append(b.order, run.Instance), &Sample{}
	}
	b.seen[run] = true
	b.samples[run.Instance].Add(value)
}

// Len counts the instances.
func (b *ByInstance) Len() int { return len(b.order) }

// Runs counts the different runs on an instance.
func (b *ByInstance) Runs(instance InstanceKey) int {
	if sample := b.samples[instance]; sample != nil {
		return sample.size + sample.absent
	}
	return 0
}

// Mean is nil if the instance has no run, or one that lacks the measure.
func (b *ByInstance) Mean(instance InstanceKey) *float64 {
	if sample := b.samples[instance]; sample != nil && sample.absent == 0 {
		return new(sample.average)
	}
	return nil
}

// Means gives each instance with its Mean, in the order of their first runs.
func (b *ByInstance) Means() iter.Seq2[InstanceKey, *float64] {
	return func(yield func(InstanceKey, *float64) bool) {
		for _, instance := range b.order {
			if !yield(instance, b.Mean(instance)) {
				return
			}
		}
	}
}

// Sample holds the Means.
func (b *ByInstance) Sample() *Sample {
	var means Sample
	for _, mean := range b.Means() {
		means.Add(mean)
	}
	return &means
}
