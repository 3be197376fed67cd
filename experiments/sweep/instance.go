package sweep

import (
	"context"
	"fmt"
	"maps"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

// An instance is what the runs of a batch share, their optima above all.
type instance struct {
	row       runRow // the part that describes the workload
	jobs      *experiments.Instance
	adversary workloads.Choice
	err       error // of a generator, which fails every run
}

// prepare makes the instance of a batch. Its error ends the sweep.
func (e *Experiment) prepare(b batch) (*instance, error) {
	w := b.workload
	in := &instance{row: runRow{Cell: Cell{WorkloadName: w.name, Axes: map[string]string{}}, repeat: b.repeat + 1, source: w.source}}
	if w.source == fromFile {
		flags := w.args(b.cell)
		file, err := rereadInput(inputPath(e.inputFolder, w.head), flags, e.inputDigest(w.head))
		if err != nil {
			return nil, err
		}
		w.addAxisValues(in.row.Axes, flags)
		in.row.Workload, in.row.ReaderFlags, in.row.skipped = w.head, formatFlags(flags), file.Skipped()
		in.setJobs(workloads.Instance{Jobs: file.Jobs}, e.steps)
		return in, nil
	}
	workload, err := e.catalog.Workloads.Choose(w.spec(b.cell))
	if err != nil {
		return nil, err
	}
	w.addAxisValues(in.row.Axes, workload.Values().Full().Args)
	in.row.Workload = workload.String()
	if w.source == fromAdversary {
		in.adversary = workload
		return in, nil
	}
	var seed uint64
	if w.source == fromRandom {
		seed = instanceSeed(e.seed, workload, b.repeat)
	}
	in.row.seed = &seed
	var generated workloads.Instance
	if generated, in.err = workload.Generate(seed); in.err == nil {
		in.setJobs(generated, e.steps)
	}
	return in, nil
}

func (in *instance) setJobs(generated workloads.Instance, steps int64) {
	in.jobs = experiments.NewInstance(generated.Jobs, experiments.InstanceOptions{Steps: steps, KnownOptimum: generated.KnownOptimum})
	in.row.classes = classesOf(generated.Jobs)
}

func classesOf(jobs []sim.Job) string {
	var names []string
	for _, class := range sim.Classes() {
		if len(workloads.Outside(class, spec.NewRatio(1, 2), jobs)) == 0 {
			names = append(names, string(class))
		}
	}
	return strings.Join(names, " ")
}

// measure makes one run. A failure goes into the row.
func (e *Experiment) measure(ctx context.Context, in *instance, p *policyBlock, cell int) *runRow {
	row := in.row
	row.Axes, row.Policy = maps.Clone(in.row.Axes), p.spec(cell)
	if err := e.fill(ctx, &row, in, p); err != nil {
		// Only the first line: a stack would differ from run to run.
		cause, _, _ := strings.Cut(err.Error(), "\n")
		row.err = fmt.Sprintf("on %s: %s", row.instanceName(), cause)
	}
	return &row
}

func (e *Experiment) fill(ctx context.Context, row *runRow, in *instance, p *policyBlock) error {
	policy, err := e.catalog.Policies.Choose(row.Policy)
	if err != nil {
		return err
	}
	row.Policy = policy.String()
	p.addAxisValues(row.Axes, policy.Values().Full().Args)
	if in.err != nil {
		return in.err
	}
	if row.source == fromAdversary {
		duel, err := experiments.Duel(ctx, in.adversary, policy)
		if err == nil {
			row.figures, row.classes = duel.Figures, classesOf(duel.Jobs)
			row.outside = len(workloads.Outside(policy.Entry().Class, policy.Alpha(), duel.Jobs))
		}
		return err
	}
	measured, err := experiments.Measure(ctx, in.jobs, policy, experiments.MeasureOptions{})
	if err == nil {
		row.figures, row.outside = measured.Figures, len(measured.Outside)
	}
	return err
}

func (r *runRow) instanceName() string {
	if r.source == fromRandom && r.seed != nil {
		return fmt.Sprintf("%s with seed %d", r.Workload, *r.seed)
	}
	return strings.TrimSpace(r.Workload + " " + r.ReaderFlags)
}
