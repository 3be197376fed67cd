package compare

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// A Point is what one plain rule achieves on one number of machines. Shares are
// rounded down to six decimals, so that 1 means that nothing at all is lost.
type Point struct {
	Machines int    `json:"machines"`
	Policy   string `json:"policy"`
	Missed   int    `json:"missed"`
	// JobsShare is the share of the jobs that finish in time, and WorkShare those jobs' share of the work.
	JobsShare float64 `json:"jobs_share"`
	WorkShare float64 `json:"work_share"`
	// MaxWorkShare is the most work that any schedule could fit, parts of jobs included: the maximum flow.
	MaxWorkShare float64 `json:"max_work_share"`
}

// Tradeoff runs each plain rule of the comparison on every number of machines from 1 to what it needs, or on a
// sample of them where some rule needs more than 64. The points come by machines, and then in the order of the
// rows. A rule that fails loses only its own points. The error is that of the maximum flow, or of ctx.
func Tradeoff(ctx context.Context, instance *experiments.Instance, c *Comparison, options Options) ([]Point, []Failure, error) {
	jobs := instance.Jobs()
	trials, counts := planTrials(c)
	total, flows := totalWork(jobs), make([]float64, len(counts))
	points := make([]Point, len(trials))
	errs := options.each(ctx, len(counts)+len(trials), func(limited context.Context, piece int) (err error) {
		if piece < len(counts) {
			flows[piece], err = maxWorkShare(ctx, jobs, total, counts[piece], c.Optimum)
		} else {
			points[piece-len(counts)], err = trials[piece-len(counts)].run(limited, instance, total)
		}
		return err
	})
	if ctx.Err() != nil {
		return nil, nil, context.Cause(ctx)
	}
	if err := errors.Join(errs[:len(counts)]...); err != nil {
		return nil, nil, fmt.Errorf("the maximum flow: %w", err)
	}
	kept, failures := []Point{}, []Failure(nil)
	for i, t := range trials {
		sameRule := func(f Failure) bool { return f.Choice.String() == t.rule.String() }
		if err := errs[len(counts)+i]; err == nil {
			points[i].MaxWorkShare = flows[slices.Index(counts, t.machines)]
			kept = append(kept, points[i])
		} else if !slices.ContainsFunc(failures, sameRule) {
			failures = append(failures, Failure{t.rule, fmt.Errorf("on %d machines: %w", t.machines, err)})
		}
	}
	return kept, failures, nil
}

// A trial is one run of a rule.
type trial struct {
	rule     policies.Choice
	machines int
}

func planTrials(c *Comparison) (trials []trial, counts []int) {
	rules := slices.DeleteFunc(slices.Clone(c.Rows), func(row Row) bool { return !row.Choice.IsRule() })
	var needs []int
	for _, rule := range rules {
		needs = append(needs, rule.Machines())
	}
	counts = sampleCounts(c.Optimum, needs)
	for _, machines := range counts {
		for _, rule := range rules {
			if machines <= rule.Machines() {
				trials = append(trials, trial{rule.Choice, machines})
			}
		}
	}
	return trials, counts
}

// sampleCounts keeps 1, the optimum and every need. Between them it takes even steps up
// to the optimum, and ever longer ones above it, where a poor rule may need far more.
func sampleCounts(optimum int, needs []int) []int {
	const allUpTo, steps = 64, 16
	if len(needs) == 0 || optimum == 0 {
		return nil
	}
	most := slices.Max(needs)
	counts := append([]int{1, optimum}, needs...)
	for machines := 1; most <= allUpTo && machines <= most; machines++ {
		counts = append(counts, machines)
	}
	for step := 1; step < steps; step++ {
		counts = append(counts, max(optimum*step/steps, 1), optimum+(most-optimum)*step*step/(steps*steps))
	}
	slices.Sort(counts)
	return slices.Compact(counts)
}

func (t trial) run(ctx context.Context, instance *experiments.Instance, total wide.Uint) (Point, error) {
	m, err := experiments.Measure(ctx, instance, t.rule, experiments.MeasureOptions{Machines: t.machines})
	if err != nil {
		return Point{}, err
	}
	finished := total
	for _, miss := range m.Run.Misses {
		finished = finished.Sub(wide.From(instance.Jobs()[miss.Job].Processing))
	}
	return Point{
		Machines: t.machines, Policy: m.Policy, Missed: m.Missed,
		JobsShare: share(big.NewInt(int64(m.Jobs-m.Missed)), big.NewInt(int64(m.Jobs))),
		WorkShare: share(finished.Big(), total.Big()),
	}, nil
}

func maxWorkShare(ctx context.Context, jobs []sim.Job, total wide.Uint, machines, enough int) (float64, error) {
	if machines >= enough {
		return 1, nil
	}
	work, err := optimum.MaxWork(ctx, jobs, machines)
	if err != nil {
		return 0, err
	}
	return share(work, total.Big()), nil
}

func totalWork(jobs []sim.Job) (total wide.Uint) {
	for _, job := range jobs {
		total = total.Add(wide.From(job.Processing))
	}
	return total
}

func share(part, whole *big.Int) float64 {
	const million = 1_000_000
	millionths := new(big.Int).Mul(part, big.NewInt(million))
	return float64(millionths.Quo(millionths, whole).Int64()) / million
}
