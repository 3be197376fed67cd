package grid

import (
	"iter"
	"maps"
	"slices"

	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/workloads"
)

// The grid is never written out: a run's number says what it is. Its order is
// workload, the workload's cell, policy, the policy's cell, repeat. So the runs
// of a cell of summary.csv follow each other.

// layOut numbers the instances and the runs, and names the axes.
func (g *Grid) layOut() {
	for _, w := range g.workloads {
		for _, p := range g.policies {
			if p.on == nil || slices.Contains(p.on, w.name) {
				w.policies = append(w.policies, p)
				w.runsEach = min(w.runsEach+p.cells, results.MaxRuns+1)
			}
		}
		w.firstInstance, w.firstRun = g.Instances, g.Runs
		g.Instances = min(g.Instances+w.instances(), results.MaxRuns+1)
		g.Runs = min(g.Runs+product(w.instances(), w.runsEach), results.MaxRuns+1)
		g.addAxes(&w.block)
	}
	for _, p := range g.policies {
		g.addAxes(&p.block)
	}
}

func (g *Grid) addAxes(b *block) {
	for _, name := range b.axisNames() {
		if !slices.Contains(g.axes, name) {
			g.axes = append(g.axes, name)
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

// A Batch is one instance, and those of its runs that a shard has: the policy
// cells First, First + Stride and so on, below End.
type Batch struct {
	workload           *workloadBlock
	cell, repeat       int
	First, Stride, End int
}

// Run is the number of the run of a policy cell.
func (b Batch) Run(policyCell int) int {
	w := b.workload
	return w.firstRun + (b.cell*w.runsEach+policyCell)*w.repeats + b.repeat
}

// find is the inverse of Batch.Run. It leaves the batch's First, Stride and End unset.
func (g *Grid) find(run int) (b Batch, policyCell int) {
	for _, w := range g.workloads {
		if w.firstRun <= run && w.instances() > 0 {
			b.workload = w
		}
	}
	w := b.workload
	run -= w.firstRun
	b.repeat, b.cell = run%w.repeats, run/w.repeats/w.runsEach
	return b, run / w.repeats % w.runsEach
}

// Describe gives all of a run but its figures.
func (g *Grid) Describe(number int) (results.Run, error) {
	b, policyCell := g.find(number)
	run, _, err := g.Workload(b)
	if err == nil {
		_, err = g.Policy(b, policyCell, &run)
	}
	return run, err
}

// A workloadCell is a generator or an adversary with its values.
type workloadCell struct {
	index     int
	workload  workloads.Choice
	canonical string
}

// chooseWorkload remembers the last cell, whose repeats mostly follow each other.
func (g *Grid) chooseWorkload(w *workloadBlock, cell int) (*workloadCell, error) {
	if last := w.lastCell.Load(); last != nil && last.index == cell {
		return last, nil
	}
	workload, err := g.Catalog.Workloads.Choose(w.spec(cell))
	if err != nil {
		return nil, err
	}
	chosen := &workloadCell{cell, workload, canonical(workload.Values(), workload.Entry().Params).String()}
	w.lastCell.Store(chosen)
	return chosen, nil
}

// Workload describes the instance of a batch, with its generator or adversary if it is no file.
func (g *Grid) Workload(b Batch) (run results.Run, workload workloads.Choice, err error) {
	w := b.workload
	run = results.Run{Cell: results.Cell{WorkloadName: w.name, Axes: map[string]string{}}, Repeat: b.repeat + 1, Source: w.source}
	if w.source == results.File {
		w.addAxisValues(run.Axes, w.args(b.cell))
		run.Workload, run.ReaderFlags = w.head, results.FormatFlags(w.args(b.cell))
		return run, workload, nil
	}
	chosen, err := g.chooseWorkload(w, b.cell)
	if err != nil {
		return run, workload, err
	}
	workload = chosen.workload
	w.addAxisValues(run.Axes, workload.Values().Full().Args)
	run.Workload, run.Source = workload.String(), sourceOf(workload.Entry())
	switch run.Source {
	case results.Random:
		run.Seed = new(g.instanceSeed(chosen, b.repeat))
	case results.Construction:
		run.Seed = new(uint64)
	}
	return run, workload, nil
}

// Policy returns the seeded policy of one of a batch's policy cells, and adds its columns to a run from Workload.
func (g *Grid) Policy(b Batch, policyCell int, run *results.Run) (policies.Choice, error) {
	p, i := b.workload.policyCell(policyCell)
	run.Axes = maps.Clone(run.Axes)
	policy, err := g.choose(p, i, &run.Cell)
	if err == nil && policy.Entry().Randomized {
		run.PolicySeed = new(g.policySeed(b, run, policy))
		policy = policy.WithSeed(*run.PolicySeed)
	}
	return policy, err
}

// Cells gives the cells of summary.csv in order, each with its source, and passes over any that is faulty.
// A cell's Axes may also hold parameters that are on no axis.
func (g *Grid) Cells() iter.Seq2[results.Cell, results.Source] {
	return func(yield func(results.Cell, results.Source) bool) {
		for _, w := range g.workloads {
			for cell := range w.cells {
				b := Batch{workload: w, cell: cell}
				instance, _, err := g.Workload(b)
				for i := 0; err == nil && i < w.runsEach; i++ {
					run := instance
					if _, err := g.Policy(b, i, &run); err != nil {
						continue
					}
					if run.NamePolicy(g.axes); !yield(run.Cell, run.Source) {
						return
					}
				}
			}
		}
	}
}

// Batches deals the instances to the shards in turn, so that each optimum is
// computed once. With more shards than instances, as on one long log, several
// shards take an instance and deal out its policies.
func (g *Grid) Batches(shard results.Shard) iter.Seq[Batch] {
	mine, first, stride := shard.Index-1, 0, 1
	if shard.Count > g.Instances {
		mine, first = mine%g.Instances, mine/g.Instances
		stride = (shard.Count - mine + g.Instances - 1) / g.Instances
	}
	return func(yield func(Batch) bool) {
		for _, w := range g.longestFirst() {
			for i := (mine + shard.Count - w.firstInstance%shard.Count) % shard.Count; i < w.instances(); i += shard.Count {
				if first < w.runsEach && !yield(Batch{w, i / w.repeats, i % w.repeats, first, stride, w.runsEach}) {
					return
				}
			}
		}
	}
}

// ShardOf is the index of the shard, one of count, to which Batches deals a run.
func (g *Grid) ShardOf(run, count int) int {
	b, policyCell := g.find(run)
	instance := b.workload.firstInstance + b.cell*b.workload.repeats + b.repeat
	if count <= g.Instances {
		return instance%count + 1
	}
	stride := (count - instance + g.Instances - 1) / g.Instances
	return policyCell%stride*g.Instances + instance + 1
}

// longestFirst is the order of work. A log or a hard instance may take long, while
// the many random ones keep every worker busy to the end.
func (g *Grid) longestFirst() []*workloadBlock {
	place := map[results.Source]int{results.Random: 1}
	return slices.SortedStableFunc(slices.Values(g.workloads), func(a, b *workloadBlock) int { return place[a.source] - place[b.source] })
}

// ShardRuns is the number of runs that fall to a shard.
func (g *Grid) ShardRuns(shard results.Shard) int {
	if shard.Check() != nil {
		return 0
	}
	runs := 0
	for b := range g.Batches(shard) {
		runs += (b.End - b.First + b.Stride - 1) / b.Stride
	}
	return runs
}
