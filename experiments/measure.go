package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/machmin/machmin/internal/panics"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/workloads"
)

// ErrUndefined is matched by the error for a policy that has no meaning on the given jobs.
var ErrUndefined = errors.New("undefined on these jobs")

// ErrNotDeterministic is matched by the error for a policy whose replay disagrees with its run.
var ErrNotDeterministic = errors.New("it is not deterministic; look for a map's order, " +
	"a random source other than Pool.Random, the clock, or state that outlives a run")

// MeasureOptions vary a measurement. The zero value gives every figure.
type MeasureOptions struct {
	// Machines, unless 0, runs a plain rule on that many, and computes no optimum. A whole-job policy must have it.
	Machines int
	// Tell, unless 0, is what a told policy is told in place of the optimum. The verdict still uses the true one.
	Tell int
	// Settings apply to every run that the measurement makes. If their Engine is zero, Sim.Settings stands in for it.
	Settings Settings
	// Sim applies to the run that the figures describe.
	Sim sim.Options
}

// A Measurement is the figures with what lies behind them.
type Measurement struct {
	Figures
	Run *sim.Result
	// Outside lists the jobs that break the policy's class.
	Outside []sim.JobID
	// Settings are those under which it was made.
	Settings Settings

	options sim.Options // of Run
}

// Measure runs a policy on an instance. A plain rule runs on the machines that it
// needs, and a told policy is told the upper end of the optimum's bracket. A miss
// or a violated bound is a result; a policy's panic or illegal move is an error.
func Measure(ctx context.Context, instance *Instance, policy policies.Choice, options MeasureOptions) (m *Measurement, err error) {
	defer func() {
		if err != nil {
			m, err = nil, fmt.Errorf("policy %s: %w", policy, err)
		}
	}()
	defer panics.Catch(&err) // in the entry's own functions: the engine catches the rest
	entry := policy.Entry()
	m = &Measurement{Figures: Figures{Policy: policy.String()}, Outside: workloads.Outside(entry.Class, policy.Alpha(), instance.jobs)}
	m.Settings = Settings{cmp.Or(options.Settings.Engine, options.Sim.Settings), options.Settings.TellFactor}
	options.Sim.Settings = m.Settings.Engine
	if err := cmp.Or(m.Settings.Check(policy), m.Settings.Engine.Validate(instance.jobs...)); err != nil {
		return nil, err
	}
	switch {
	case entry.OnlyInClass && len(m.Outside) > 0:
		return nil, &UndefinedError{entry.Class, m.Outside}
	case options.Machines == 0 && policy.IsWhole():
		return nil, RefuseWhole(policy)
	case options.Machines != 0 && !policy.IsRule() && !policy.IsWhole():
		return nil, errors.New("only a plain rule runs on a given number of machines")
	case options.Tell != 0 && !policy.IsTold():
		return nil, errors.New("it is not told the optimum")
	case options.Tell != 0 && m.Settings.scalesForecast():
		return nil, errors.New("it is told both a number and a factor")
	case policy.IsWhole():
		return m, m.measureWhole(ctx, instance, policy, options)
	case options.Machines != 0:
		return m, m.run(ctx, instance, policy, options.Machines, options.Sim)
	}
	lower, upper, err := instance.bracket(ctx, entry.NonPreemptive)
	if err != nil {
		return nil, fmt.Errorf("the optimum: %w", err)
	}
	m.setOptimum(lower, upper)
	if entry.AgainstPreemptive {
		preemptive, _, err := instance.bracket(ctx, false)
		if err != nil {
			return nil, fmt.Errorf("the preemptive optimum: %w", err)
		}
		m.PreemptiveOptimum = &preemptive
	}
	told := cmp.Or(options.Tell, m.Settings.Told(upper))
	if policy.IsRule() {
		err = m.measureRule(ctx, instance, policy, options.Sim)
	} else {
		err = m.measurePlan(ctx, instance, policy, told, options.Sim)
	}
	if err == nil {
		m.setRatios(m.keepsItsSize(policy))
	}
	if err == nil && m.Missed == 0 && m.Settings.Engine.IsPlain() && m.Peak < instance.options.KnownOptimum {
		err = fmt.Errorf("it got by with %d machines, so the instance's KnownOptimum of %d is wrong", m.Peak, lower)
	}
	if err == nil && m.hasBound(policy) {
		m.judge(m.Run, policy.BoundIfTold(instance.jobs, told, upper), entry.BoundConstant)
	}
	return m, err
}

// hasBound reports whether the policy's theorem covers the run.
func (m *Measurement) hasBound(policy policies.Choice) bool {
	return len(m.Outside) == 0 && m.Settings.KeepBoundOf(policy)
}

// keepsItsSize reports whether the run is judged by what it opened, and its pools are not resized in hindsight.
func (m *Measurement) keepsItsSize(policy policies.Choice) bool {
	return m.Settings.scalesForecast() || sizesOnline(policy, m.Run)
}

// An UndefinedError names the jobs on which a policy has no meaning. It matches ErrUndefined.
type UndefinedError struct {
	Class   sim.Class
	Outside []sim.JobID
}

func (e *UndefinedError) Error() string {
	return fmt.Sprintf("%v: it needs the class %s, which %d of them break, job %d first",
		ErrUndefined, e.Class, len(e.Outside), e.Outside[0])
}

func (e *UndefinedError) Unwrap() error { return ErrUndefined }

func (m *Measurement) run(ctx context.Context, instance *Instance, policy policies.Choice, machines int, options sim.Options) (err error) {
	if m.Run, err = instance.Run(ctx, policy.Plan(machines), options); err != nil {
		return err
	}
	if m.Run.Randomized && !policy.Entry().Randomized {
		return errors.New("it draws random numbers, so its entry must set Randomized; else every run of a sweep would have one seed")
	}
	m.options = options
	m.countRun(m.Run)
	if !policy.IsWhole() {
		m.countWork(m.Run, options.Settings, instance)
	}
	return nil
}

func (m *Measurement) measureRule(ctx context.Context, instance *Instance, rule policies.Choice, options sim.Options) error {
	alone, err := newReplay(ctx, instance, *m.OptimumLower, options)
	if err != nil {
		return err
	}
	found, tried, err := alone.need(ctx, rule.Plan)
	if err != nil {
		return err
	}
	m.setNeed(found)
	if err := m.run(ctx, instance, rule, found.machines, options); err != nil {
		return err
	}
	if tried == nil {
		if m.Missed > 0 {
			return fmt.Errorf("it misses %d jobs on %d machines, where policies.Shortcut foresaw none", m.Missed, found.machines)
		}
		return nil
	}
	if first, second := countsOf(tried), countsOf(m.Run); first != second {
		return fmt.Errorf("two runs on %d machines differ (%s; then %s), so %w", found.machines, first, second, ErrNotDeterministic)
	}
	return nil
}

func countsOf(run *sim.Result) string {
	return fmt.Sprintf("missed %d, peak %d, preemptions %v", len(run.Misses), run.Peak, run.Preemptions)
}

func (m *Measurement) measurePlan(ctx context.Context, instance *Instance, policy policies.Choice, told int, options sim.Options) error {
	options.RecordPoolJobs = options.RecordPoolJobs || policy.IsTold()
	if err := m.run(ctx, instance, policy, told, options); err != nil || m.keepsItsSize(policy) {
		return err
	}
	found, err := totalNeed(ctx, instance, m.Run, *m.OptimumLower, options)
	if errors.Is(err, errNeverEnough) {
		return nil // so it has neither a need nor a ratio
	}
	if err == nil {
		m.setNeed(found)
	}
	return err
}

func (f *Figures) setNeed(found need) {
	f.Needed, f.NeededBisected = &found.machines, found.bisected
}
