package policytest

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/machmin/machmin/internal/panics"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// maxWidth is the width of the widest job that a whole-job policy meets.
const maxWidth = 4

// shaped gives each job a width and a requested length. They follow from the job alone, so they survive shrinking.
func shaped(jobs []sim.Job) sim.WholeJobs {
	whole := sim.WholeJobs{Jobs: jobs}
	for _, job := range jobs {
		whole.Widths = append(whole.Widths, 1+int((job.Release+job.Deadline)%maxWidth))
		whole.Requested = append(whole.Requested, job.Processing+job.Laxity()/2)
	}
	return whole
}

// examineWhole checks a whole-job policy. It cannot see a job before its release, so Causal can fail only with Deterministic.
func examineWhole(policy policies.Choice, jobs []sim.Job) (Property, error) {
	whole := shaped(jobs)
	for _, machines := range []int{maxWidth, 2*maxWidth - 1} {
		plan, err := planOf(policy, machines)
		property := Legal
		if err == nil {
			property, err = examineWholePlan(plan, whole, policy.Entry().Randomized)
		}
		if err != nil {
			return property, fmt.Errorf("with --machines %d, the widths %v and the requested lengths %v, %w",
				machines, whole.Widths, whole.Requested, err)
		}
	}
	return "", nil
}

func planOf(policy policies.Choice, machines int) (plan sim.Plan, err error) {
	defer panics.Catch(&err) // in the entry's own function: the engine catches the rest
	return policy.Plan(machines), nil
}

func examineWholePlan(plan sim.Plan, jobs sim.WholeJobs, randomized bool) (_ Property, err error) {
	var runs [3]*sim.Result
	for i := range runs {
		runs[i], err = sim.RunWhole(context.Background(), plan, jobs, sim.Options{RecordCompletions: true, EveryTick: i == 2})
		if err != nil {
			return Legal, err
		}
	}
	if runs[0].Randomized && !randomized {
		return Legal, errors.New("it draws random numbers, so its entry must set Randomized")
	}
	if !slices.Equal(runs[0].Completions, runs[1].Completions) {
		return Deterministic, errors.New("two runs differ; look for a map's order, shared state, or a random source other than Pool.Random")
	}
	if err := sameOutcome(runs[0], runs[2]); err != nil {
		return TickInvariant, fmt.Errorf("%w; ask for a wake-up at each time that the policy would change its mind", err)
	}
	return "", nil
}
