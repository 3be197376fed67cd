package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads"
)

// Limits say where a search has looked.
type Limits struct {
	MaxJobs int   `json:"max_jobs"`
	Horizon int64 `json:"horizon"`
	// MoveHorizon is the annealers'. Only the starts reach beyond it.
	MoveHorizon int64 `json:"move_horizon"`
	Budget      int64 `json:"budget"`
}

// ErrStart is matched by the error for one of Options.Starts that does not fit the search.
var ErrStart = errors.New("cannot start from")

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

// jobsOf returns the jobs of a start if they lie in the space, and how many copies of them leave room to reach its optimum.
func (e evaluator) jobsOf(ctx context.Context, start workloads.Choice, seed uint64) (jobs []sim.Job, copies int, err error) {
	if jobs, err = e.generate(ctx, start, seed); err != nil {
		return nil, 0, err
	}
	outside := workloads.Outside(e.class, e.alpha, jobs)
	switch {
	case len(jobs) == 0 || len(jobs) > e.maxJobs:
		return nil, 0, fmt.Errorf("it has %d jobs; expected from 1 to the limit of %d", len(jobs), e.maxJobs)
	case span(jobs).End > e.horizon:
		return nil, 0, fmt.Errorf("its last deadline, %d, is past the horizon of %d", span(jobs).End, e.horizon)
	case len(outside) > 0:
		return nil, 0, fmt.Errorf("its job %d breaks the class %s", outside[0], e.class)
	}
	own, _, err := e.bracket(ctx, newInstance(jobs))
	if err != nil || own > e.optimum {
		return nil, 0, cmp.Or(err, fmt.Errorf("its jobs need at least %d machines, and the search is at the optimum %d", own, e.optimum))
	}
	return jobs, (e.optimum + own - 1) / own, nil
}

// admit brings the jobs of the Starts to the optimum of the search.
func (s *search) admit(ctx context.Context, e evaluator, given [][]sim.Job) error {
	for i, jobs := range given {
		start, err := s.scaleUp(ctx, e, jobs)
		if start == nil {
			return cmp.Or(err, fmt.Errorf("%w %s: no copies of its jobs have the proved optimum %d within the limit of %d jobs",
				ErrStart, s.Starts[i], e.optimum, e.maxJobs))
		}
		s.given = append(s.given, start)
	}
	return nil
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
