package search

import (
	"cmp"
	"context"
	"fmt"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/sim"
)

// Limits say where a search has looked.
type Limits struct {
	MaxJobs int   `json:"max_jobs"`
	Horizon int64 `json:"horizon"`
	// MoveHorizon is the annealers'. Only the starts reach beyond it.
	MoveHorizon int64 `json:"move_horizon"`
	Budget      int64 `json:"budget"`
}

// setLimits fills in the defaults, and returns the jobs of each of the Starts.
func (s *search) setLimits(ctx context.Context) (given [][]sim.Job, err error) {
	asked := s.Options
	s.Options = asked.withDefaults()
	if s.Families == nil {
		s.Families = experiments.Builtin().Workloads
	}
	if s.moveHorizon = s.Horizon; asked.Horizon == 0 {
		ticking, err := s.wakesEveryTick(ctx)
		if err != nil {
			return nil, err
		}
		if ticking {
			s.moveHorizon = min(max(tickingMoveHorizon, 16*s.space().shortestWindow(1)), s.Horizon)
			s.Horizon = max(tickingHorizon, s.moveHorizon)
		}
	}
	widest := evaluator{space: s.space(), policy: s.Policy, settings: s.Settings}
	widest.maxJobs, widest.horizon = cmp.Or(asked.MaxJobs, maxMaxJobs), cmp.Or(asked.Horizon, maxHorizon)
	for _, start := range s.Starts {
		jobs, copies, err := widest.jobsOf(ctx, start, s.Seed)
		if err != nil {
			return nil, fmt.Errorf("%w %s: %w", ErrStart, start, err)
		}
		given = append(given, jobs)
		s.MaxJobs = max(s.MaxJobs, min(len(jobs)*copies, widest.maxJobs))
		s.Horizon, s.moveHorizon = max(s.Horizon, span(jobs).End), max(s.moveHorizon, span(jobs).End)
	}
	return given, nil
}

// wakesEveryTick reports whether the cost of the policy follows the length of time.
func (s *search) wakesEveryTick(ctx context.Context) (bool, error) {
	long := sim.Job{Processing: max(s.space().longest(defaultHorizon)/2, 1), Deadline: defaultHorizon}
	if s.Class == sim.Unit {
		long.Processing = 1
	}
	jobs := []sim.Job{long, long}
	clock := &instantCounter{Source: sim.List(jobs)}
	if _, err := sim.Run(ctx, s.Policy.Plan(1), clock, sim.Options{Settings: s.Settings.Engine}); err != nil {
		return false, inInstance(jobs, fmt.Errorf("policy %s: %w", s.Policy, err))
	}
	return clock.instants > tickingMoveHorizon, nil
}

type instantCounter struct {
	sim.Source
	instants int
}

func (c *instantCounter) Next(run sim.View) (int64, bool) {
	c.instants++
	return c.Source.Next(run)
}
