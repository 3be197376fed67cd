package search

import (
	"context"
	"slices"
	"strconv"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

// mostMembers is how many sizes of one family are measured.
const mostMembers = 6

// A family is a hard entry of the catalogue, with all but its sizes settled.
type family struct {
	catalog *workloads.Catalog
	spec    spec.Spec
	hasM    bool     // it has the parameter m, which is taken for its optimum
	sizes   []string // its first two other parameters that are whole numbers
}

func (f family) with(key, value string) family {
	f.spec.Args = append(slices.Clip(f.spec.Args), spec.Arg{Key: key, Value: value})
	return f
}

// families lists each hard entry once for every value of its choices and for three values of α. A parameter factor gets the policy's.
func (s *search) families(within space) (all []family) {
	for _, entry := range s.Families.Entries() {
		if !entry.Hard {
			continue
		}
		base := family{catalog: s.Families, spec: spec.Spec{Name: entry.Name}}
		var axes [][]spec.Arg
		for _, param := range entry.Params {
			values := param.Words()
			switch _, notWhole := strconv.Atoi(param.Default); {
			case param.Name == "m":
				base.hasM = true
			case param.Name == "alpha":
				values = slices.Compact([]string{within.alpha.String(), s.Policy.Alpha().String(), "0.99"})
			case param.Name == "factor":
				values = []string{s.factor().String()}
			case values == nil && notWhole == nil && len(base.sizes) < 2:
				base.sizes = append(base.sizes, param.Name)
			}
			if values != nil {
				axes = append(axes, prose.Map(values, func(value string) spec.Arg { return spec.Arg{Key: param.Name, Value: value} }))
			}
		}
		all = append(all, base.variants(axes)...)
	}
	return all
}

func (f family) variants(axes [][]spec.Arg) (variants []family) {
	if len(axes) == 0 {
		return []family{f}
	}
	for _, arg := range axes[0] {
		variants = append(variants, f.with(arg.Key, arg.Value).variants(axes[1:])...)
	}
	return variants
}

// members makes a few instances of the family that lie in the space, up to the largest, at the greatest m that has any.
func (f family) members(ctx context.Context, e evaluator) (members [][]sim.Job, err error) {
	var fitting []workloads.Choice
	if !f.hasM {
		fitting, _ = f.grow(ctx, e)
	}
	for m := e.optimum; f.hasM && m > 0 && fitting == nil; m = min(m-1, m*7/8+1) {
		fitting, _ = f.with("m", strconv.Itoa(m)).grow(ctx, e)
	}
	count := min(len(fitting), mostMembers)
	for i := range count {
		// The last two are always taken, since there may be no room for all copies of the last.
		at := len(fitting) - count + i
		if i < count-2 {
			at = i * (len(fitting) - 2) / (count - 2)
		}
		jobs, err := e.generate(ctx, fitting[at], 0)
		if err != nil {
			return nil, err
		}
		members = append(members, jobs)
	}
	return members, context.Cause(ctx)
}

// grow raises the sizes until the instances leave the space. If full, the smallest was already too large, so the caller stops too.
func (f family) grow(ctx context.Context, e evaluator) (fitting []workloads.Choice, full bool) {
	if len(f.sizes) == 0 {
		choice, refused := f.catalog.Choose(f.spec.String())
		if refused != nil {
			return nil, false
		}
		fits, roomLeft := e.fits(ctx, choice)
		if fits {
			fitting = append(fitting, choice)
		}
		return fitting, !roomLeft
	}
	for _, size := range e.ladder() {
		inner := f.with(f.sizes[0], strconv.Itoa(size))
		inner.sizes = f.sizes[1:]
		more, full := inner.grow(ctx, e)
		if full {
			return append(fitting, more...), fitting == nil
		}
		fitting = append(fitting, more...)
	}
	return fitting, false
}

// ladder has the sizes to try: all small ones, then ever fewer, and those just above the optimum and at the limit on jobs.
func (s space) ladder() []int {
	sizes := []int{s.optimum + 1, s.optimum + 2, s.optimum + 4, s.optimum + 8, s.maxJobs/max(s.optimum/2, 1) - 1, s.maxJobs}
	for size := 1; size < s.maxJobs; size += max(1, size/6) {
		sizes = append(sizes, size)
	}
	slices.Sort(sizes)
	return slices.Compact(sizes)
}

// fits reports whether the jobs lie in the space but for a smaller optimum, and whether there is room for the copies that raise it.
func (e evaluator) fits(ctx context.Context, choice workloads.Choice) (fits, roomLeft bool) {
	if choice.IsAdversary() {
		fits = e.fitsGame(ctx, choice)
		return fits, fits
	}
	instance, err := choice.Generate(0)
	if err != nil || !e.admits(instance.Jobs) {
		return false, false
	}
	own, err := newInstance(instance.Jobs).Preemptive(ctx)
	if err != nil || own.Machines > e.optimum {
		return false, false
	}
	return true, e.optimum/own.Machines*len(instance.Jobs) <= e.maxJobs
}

// fitsGame plays one game, and breaks it off when it leaves the space. A whole duel of the wrong size can take very long.
func (e evaluator) fitsGame(ctx context.Context, choice workloads.Choice) bool {
	adversary, err := choice.Adversary()
	if err != nil || adversary.Optimum > e.optimum || experiments.CheckDuel(choice, e.policy) != nil {
		return false
	}
	game := &fencedSource{Source: adversary.Source(), space: e.space}
	game.maxJobs /= e.optimum / adversary.Optimum
	_, err = sim.Run(ctx, e.policy.Plan(e.settings.Told(adversary.Optimum)), game, sim.Options{Settings: e.settings.Engine})
	return !game.left && (err != nil || game.admits(game.jobs)) // the duel will report the error
}

// A fencedSource falls silent when its jobs become too many or too late for the space.
type fencedSource struct {
	sim.Source
	space
	jobs []sim.Job
	left bool
}

func (f *fencedSource) Next(run sim.View) (int64, bool) {
	if f.left {
		return 0, false
	}
	return f.Source.Next(run)
}

func (f *fencedSource) Release(run sim.View) []sim.Task {
	batch := f.Source.Release(run)
	for _, task := range batch {
		f.jobs = append(f.jobs, task.Job)
		f.left = f.left || len(f.jobs) > f.maxJobs || task.Deadline > f.horizon
	}
	if f.left {
		return nil
	}
	return batch
}

// generate returns the jobs of a generator, or those with which an adversary beat the policy.
func (e evaluator) generate(ctx context.Context, choice workloads.Choice, seed uint64) ([]sim.Job, error) {
	if !choice.IsAdversary() {
		instance, err := choice.Generate(seed)
		return instance.Jobs, err
	}
	duel, err := experiments.DuelUnder(ctx, choice, e.policy, e.settings)
	if err != nil {
		return nil, err
	}
	return duel.Jobs, nil
}
