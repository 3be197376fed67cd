package experiments

import (
	"cmp"
	"context"
	"fmt"

	"github.com/machmin/machmin/internal/panics"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads"
)

// A DuelResult is what an adversary forced. Its figures hold the policy against
// the optimum of Jobs, which is computed, not taken from the adversary's promise.
type DuelResult struct {
	Figures
	// Jobs beat the policy on LostOn machines. If that is 0 they are those of the one game played.
	Jobs []sim.Job
	// LostOn is one machine fewer than the policy needed to get through a game. It is 0
	// if the policy cannot be resized, or got through on the adversary's promised optimum.
	LostOn int
	// Forced is Needed, or else Opened.
	Forced int
	// Beaten says that the policy missed a deadline, lost on as many machines as the optimum, or was forced past it.
	Beaten bool
}

// CheckDuel reports why the two cannot play, without running either.
func CheckDuel(adversary workloads.Choice, policy policies.Choice) error {
	opponent, err := adversary.Adversary()
	if err != nil {
		return err
	}
	entry, class := policy.Entry(), adversary.Class()
	switch {
	case policy.IsWhole():
		return RefuseWhole(policy)
	case opponent.NonPreemptiveOnly && !entry.NonPreemptive:
		return fmt.Errorf("%s plays only non-preemptive policies, such as edf-np or earlyfit, and %s may preempt", adversary, policy)
	case entry.OnlyInClass && !entry.Class.Includes(class):
		return fmt.Errorf("%s is defined only on the class %s, and the jobs of %s are %s; choose an adversary of that class",
			policy, entry.Class, adversary, class)
	}
	return nil
}

// Duel lets an adversary play a policy. A plain rule, and a told policy that is
// one Fixed pool, play on ever more machines until they get through. Any other
// policy plays once. Either way the jobs are then measured as a fixed instance.
func Duel(ctx context.Context, adversary workloads.Choice, policy policies.Choice) (*DuelResult, error) {
	return DuelUnder(ctx, adversary, policy, Settings{})
}

// DuelUnder is Duel under settings. The adversary sees and releases jobs in ticks, whatever the speed.
func DuelUnder(ctx context.Context, adversary workloads.Choice, policy policies.Choice, settings Settings) (result *DuelResult, err error) {
	if err := cmp.Or(CheckDuel(adversary, policy), settings.Check(policy)); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			result, err = nil, fmt.Errorf("%s against %s: %w", adversary, policy, err)
		}
	}()
	defer panics.Catch(&err) // in the entries' own functions: the engine catches the rest
	opponent, err := adversary.Adversary()
	if err != nil {
		return nil, err
	}
	d := duel{opponent, policy, settings}
	own, err := d.play(ctx, policy.Plan(settings.Told(opponent.Optimum)))
	if err != nil {
		return nil, err
	}
	if len(own.run.Pools) > 1 || own.run.Pools[0].Plan.Sizing != sim.Fixed || sizesOnline(policy, own.run) || settings.scalesForecast() {
		return d.measure(ctx, own.jobs, nil)
	}
	return d.playUpward(ctx, own)
}

type duel struct {
	opponent workloads.Adversary
	policy   policies.Choice
	settings Settings
}

// A game is one run against the adversary.
type game struct {
	jobs []sim.Job
	run  *sim.Result
}

func (g game) lost() bool { return len(g.run.Misses) > 0 }

func (d duel) play(ctx context.Context, plan sim.Plan) (game, error) {
	source := &recorder{Source: d.opponent.Source()}
	run, err := sim.Run(ctx, plan, source, sim.Options{Settings: d.settings.Engine})
	if source.err != nil {
		err = source.err
	}
	return game{source.jobs, run}, err
}

// A climb is the end of playing upward: the game that the policy got through, and the one on a machine fewer.
type climb struct {
	need
	lastLost, won game
	plan          func(machines int) sim.Plan
	lostOn        []int
}

// playUpward finds the machines needed. Own is the game at the policy's own size.
func (d duel) playUpward(ctx context.Context, own game) (*DuelResult, error) {
	plan := d.policy.Plan
	if !d.policy.IsRule() {
		plan = resizer(plan(d.opponent.Optimum))
	}
	c := climb{plan: plan}
	var err error
	// The jobs change with the machines, so not even EDF is known to be monotone here.
	c.need, err = leastSize(d.lowest(), sim.MaxJobs, false, func(machines int) (bool, error) {
		g, err := d.play(ctx, plan(machines))
		if err != nil {
			return false, err
		}
		if g.lost() {
			c.lastLost, c.lostOn = g, append(c.lostOn, machines)
			err = NewInstance(g.jobs, InstanceOptions{}).refuseTooSlow(d.settings.Engine)
		} else {
			c.won = g
		}
		return !g.lost(), err
	})
	switch {
	case err != nil:
		return nil, err
	case c.lastLost.run == nil:
		return d.measure(ctx, c.won.jobs, nil)
	}
	result, err := d.measure(ctx, c.lastLost.jobs, &c)
	if err == nil && d.policy.IsTold() && own.lost() && result.Missed == 0 {
		return d.measure(ctx, own.jobs, nil) // a loss at its own size must not go unreported
	}
	return result, err
}

// lowest is the size at which the climb begins. Faster machines may get by with fewer than the optimum.
func (d duel) lowest() int {
	if d.settings.Engine.Speed.Float() > 1 {
		return 1
	}
	return d.opponent.Optimum
}

// measure gives the figures of the jobs. The climb may be nil.
func (d duel) measure(ctx context.Context, jobs []sim.Job, c *climb) (*DuelResult, error) {
	instance := NewInstance(jobs, InstanceOptions{})
	solution, err := instance.Preemptive(ctx)
	if err != nil {
		return nil, fmt.Errorf("the optimum: %w", err)
	}
	if solution.Machines > d.opponent.Optimum {
		return nil, fmt.Errorf("the adversary promised an optimum of %d, but its jobs need %d machines",
			d.opponent.Optimum, solution.Machines)
	}
	m, err := Measure(ctx, instance, d.policy, MeasureOptions{Settings: d.settings})
	if err != nil {
		return nil, err
	}
	result := &DuelResult{Jobs: jobs, Forced: m.Opened}
	if c != nil {
		result.LostOn = c.machines - 1
		if err := d.raiseNeed(ctx, m, c); err != nil {
			return nil, err
		}
	}
	if m.Needed != nil {
		result.Forced = *m.Needed
	}
	result.Figures = m.Figures
	result.Beaten = m.Missed > 0 || result.Forced > *m.OptimumUpper || c != nil && result.LostOn >= *m.OptimumUpper
	return result, nil
}

// raiseNeed covers a policy that gets through the fixed jobs on fewer machines
// than they were aimed at. There the adversary had other jobs for it. The ratio
// divides by the optimum of these jobs, so the other games count only if this is
// the promised optimum, and none of them has a greater one.
func (d duel) raiseNeed(ctx context.Context, m *Measurement, c *climb) error {
	if m.Needed == nil || *m.Needed >= c.machines || m.Optimum == nil || *m.Optimum != d.opponent.Optimum {
		return nil
	}
	for _, machines := range c.lostOn { // played again, since keeping every game's jobs would cost much memory
		g, err := d.play(ctx, c.plan(machines))
		if err != nil {
			return err
		}
		_, upper, err := NewInstance(g.jobs, InstanceOptions{}).bracket(ctx, d.policy.Entry().NonPreemptive)
		if err != nil || upper > *m.Optimum {
			return err
		}
	}
	m.setNeed(c.need)
	if d.policy.IsRule() { // its figures are those of a run on the machines needed
		run := *c.won.run
		run.Jobs = m.Jobs
		m.countRun(&run)
		m.countWork(&run, d.settings.Engine, NewInstance(c.won.jobs, InstanceOptions{}))
		if m.hasBound(d.policy) {
			m.judge(&run, d.policy.Bound(m.Jobs), d.policy.Entry().BoundConstant)
		}
	}
	m.setRatios(false)
	return nil
}

// A recorder keeps what a source releases.
type recorder struct {
	sim.Source
	jobs []sim.Job
	err  error
}

func (r *recorder) Release(run sim.View) []sim.Task {
	batch := r.Source.Release(run)
	for _, task := range batch {
		if int(task.ID) != len(r.jobs) && r.err == nil {
			r.err = fmt.Errorf("the adversary released job %d where job %d was due; it must count from 0 in order of release",
				task.ID, len(r.jobs))
		}
		r.jobs = append(r.jobs, task.Job)
	}
	return batch
}
