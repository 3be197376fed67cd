package lowerbounds

import (
	"context"
	"fmt"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads"
)

// force plays a construction against a policy. With stopEarly the releases end at the time of the policy's worst ratio.
func force(ctx context.Context, construction, policy string, stopEarly bool) (point, error) {
	if policy == everyOrdered {
		return forceEveryOrdered(ctx, construction)
	}
	workload, err := workloads.Builtin().Choose(construction)
	if err != nil {
		return point{}, err
	}
	choice, err := policies.Builtin().Choose(policy)
	if err != nil {
		return point{}, err
	}
	figures, err := play(ctx, workload, choice, stopEarly)
	switch {
	case err != nil:
		return point{}, err
	case figures.Optimum == nil:
		return point{}, fmt.Errorf("the optimum of %s against %s is not proved", construction, policy)
	case figures.Verdict == experiments.Violated:
		return point{}, fmt.Errorf("%s violated its bound on %s", policy, construction)
	case figures.Needed == nil:
		return point{figures.Jobs, *figures.Optimum, figures.Opened}, nil
	}
	return point{figures.Jobs, *figures.Optimum, *figures.Needed}, nil
}

func play(ctx context.Context, workload workloads.Choice, policy policies.Choice, stopEarly bool) (*experiments.Figures, error) {
	if workload.IsAdversary() {
		duel, err := experiments.Duel(ctx, workload, policy)
		if err != nil {
			return nil, err
		}
		return &duel.Figures, nil
	}
	instance, err := workload.Generate(0)
	if err == nil && stopEarly {
		instance.Jobs, err = worstPrefix(ctx, instance.Jobs, policy)
	}
	if err != nil {
		return nil, err
	}
	m, err := experiments.Measure(ctx, experiments.NewInstance(instance.Jobs, experiments.InstanceOptions{}),
		policy, experiments.MeasureOptions{})
	if err != nil {
		return nil, err
	}
	return &m.Figures, nil
}

// worstPrefix returns the jobs, which are in order of release, up to the time t at
// which an online policy has opened the most machines for each of m(t).
func worstPrefix(ctx context.Context, jobs []sim.Job, policy policies.Choice) ([]sim.Job, error) {
	run, err := sim.Run(ctx, policy.Plan(0), sim.List(jobs), sim.Options{RecordUsage: true})
	if err != nil {
		return nil, err
	}
	released := optimum.NewTrackerContext(ctx)
	usage, worst := run.Usage, point{optimum: 1}
	for row, job := range jobs {
		released.Add(job)
		if row+1 < len(jobs) && jobs[row+1].Release == job.Release {
			continue
		}
		for len(usage) > 1 && usage[1].Time <= job.Release {
			usage = usage[1:]
		}
		now := point{jobs: row + 1, machines: usage[0].Opened}
		if now.optimum, err = released.Optimum(); err != nil {
			return nil, err
		}
		if worst.below(now) {
			worst = now
		}
	}
	return jobs[:worst.jobs], nil
}
