package sweep

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

// The grid is never written out: a run's number says what it is. Its order is
// workload, the workload's cell, policy, the policy's cell, repeat. So the runs
// of a cell of summary.csv follow each other.

// layOut numbers the instances and the runs, and names the axes.
func (e *Experiment) layOut() {
	for _, w := range e.workloads {
		for _, p := range e.policies {
			if p.on == nil || slices.Contains(p.on, w.name) {
				w.policies = append(w.policies, p)
				w.runsEach = min(w.runsEach+p.cells, maxRuns+1)
			}
		}
		w.firstInstance, w.firstRun = e.instances, e.runs
		e.instances = min(e.instances+w.instances(), maxRuns+1)
		e.runs = min(e.runs+product(w.instances(), w.runsEach), maxRuns+1)
		e.addAxes(&w.block)
	}
	for _, p := range e.policies {
		e.addAxes(&p.block)
	}
}

func (e *Experiment) addAxes(b *block) {
	for _, name := range b.axisNames() {
		if !slices.Contains(e.axes, name) {
			e.axes = append(e.axes, name)
		}
	}
}

// instances counts those that some policy meets.
func (w *workloadBlock) instances() int {
	if w.runsEach == 0 {
		return 0
	}
	return product(w.cells, w.repeats)
}

// policyCell returns the i-th of the policy cells that meet the workload.
func (w *workloadBlock) policyCell(i int) (p *policyBlock, cell int) {
	for _, p = range w.policies {
		if i < p.cells {
			break
		}
		i -= p.cells
	}
	return p, i
}

// A batch is one instance, and those of its runs that a shard has: the policy
// cells first, first + stride and so on.
type batch struct {
	workload      *workloadBlock
	cell, repeat  int
	first, stride int
}

func (b batch) run(policyCell int) int {
	w := b.workload
	return w.firstRun + (b.cell*w.runsEach+policyCell)*w.repeats + b.repeat
}

// batches deals the instances to the shards in turn, so that each optimum is
// computed once. With more shards than instances, as on one long log, several
// shards take an instance and deal out its policies.
func (e *Experiment) batches(shard Shard) iter.Seq[batch] {
	mine, first, stride := shard.Index-1, 0, 1
	if shard.Count > e.instances {
		mine, first = mine%e.instances, mine/e.instances
		stride = (shard.Count - mine + e.instances - 1) / e.instances
	}
	return func(yield func(batch) bool) {
		for _, w := range e.longestFirst() {
			for i := (mine + shard.Count - w.firstInstance%shard.Count) % shard.Count; i < w.instances(); i += shard.Count {
				if first < w.runsEach && !yield(batch{w, i / w.repeats, i % w.repeats, first, stride}) {
					return
				}
			}
		}
	}
}

// longestFirst is the order of work. A log or a hard instance may take long, while
// the many random ones keep every worker busy to the end.
func (e *Experiment) longestFirst() []*workloadBlock {
	return slices.SortedStableFunc(slices.Values(e.workloads), func(a, b *workloadBlock) int {
		return countIf(a.source == fromRandom) - countIf(b.source == fromRandom)
	})
}

// ShardRuns is the number of runs that fall to a shard.
func (e *Experiment) ShardRuns(shard Shard) int {
	if shard.check() != nil {
		return 0
	}
	runs := 0
	for b := range e.batches(shard) {
		runs += (b.workload.runsEach - b.first + b.stride - 1) / b.stride
	}
	return runs
}

// instanceSeed depends on the parameters that differ from their defaults, so
// that neither writing a default out nor a new parameter changes an instance.
// It has at most 15 digits, which a spreadsheet keeps.
func instanceSeed(seed uint64, workload workloads.Choice, repeat int) uint64 {
	full := workload.Values().Full()
	defaults, _ := spec.Spec{Name: full.Name}.Bind(workload.Entry().Params) // the catalogue has checked them
	changed := slices.DeleteFunc(slices.Clone(full.Args), func(arg spec.Arg) bool {
		return slices.Contains(defaults.Full().Args, arg)
	})
	slices.SortFunc(changed, byKey)
	digest := sha256.Sum256(fmt.Appendf(nil, "%d %v %d", seed, spec.Spec{Name: full.Name, Args: changed}, repeat))
	return binary.BigEndian.Uint64(digest[:]) >> 16
}

func byKey(a, b spec.Arg) int { return strings.Compare(a.Key, b.Key) }

// gridDigest covers all that decides the rows and their order, apart from the
// content of the inputs. Stored folders rely on it: it must never change for a spec that is valid today.
func (e *Experiment) gridDigest() string {
	digest := sha256.New()
	fmt.Fprintf(digest, "seed %d steps %d axes %q\n", e.seed, e.steps, e.axes)
	for _, w := range e.workloads {
		fmt.Fprintf(digest, "workload %q %d %s\n", w.name, w.repeats, w.meaning())
		for _, p := range w.policies {
			fmt.Fprintf(digest, "policy %s\n", p.meaning())
		}
	}
	return fmt.Sprintf("%x", digest.Sum(nil))
}

// meaning leaves out the order of the single values, which changes no row.
func (b *block) meaning() string {
	var singles, axes []string
	for _, setting := range b.settings {
		text := fmt.Sprintf("%q %d %q", setting.Key, setting.Len, setting.Listed())
		if setting.Listed() == nil {
			text += fmt.Sprintf(" from %s to %s", setting.At(0), setting.At(setting.Len-1))
		}
		if setting.IsAxis {
			axes = append(axes, text)
		} else {
			singles = append(singles, text)
		}
	}
	slices.Sort(singles)
	return fmt.Sprintf("%s %q %q %q", b.headKey, b.head, singles, axes)
}
