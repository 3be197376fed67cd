// Package compare answers a planner's question about one list of jobs: how few
// machines could have served them, and how many each policy would have needed.
// Run ranks the policies, and Tradeoff shows what fewer machines would cost.
package compare

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

// Options say how to do the work. Without a time limit they change no result.
type Options struct {
	// Workers is how many pieces of work run at once; 0 is one a core.
	Workers int
	// Timeout, unless 0, makes a Failure of a policy whose measurement, or one run of whose trade-off, takes longer.
	Timeout time.Duration
	// Progress, unless nil, is called at the start and after each piece of work, from one goroutine at a time.
	Progress func(done, total int)
	// Finished, unless nil, is given each of Run's rows as soon as it is measured, from one goroutine at a time.
	Finished func(Row)
}

// A Comparison is the preemptive optimum beside the figures of some policies.
type Comparison struct {
	Optimum int
	Witness Witness
	// Rows has the best first: those that miss nothing, then by Machines; among
	// equals, those that need not be told the optimum, then by fewer preemptions.
	Rows     []Row
	Failures []Failure
}

// A Row is one policy's figures. For a non-preemptive policy, their optimum and ratio are the non-preemptive ones.
type Row struct {
	Choice  policies.Choice
	Figures experiments.Figures
	Outside []sim.JobID // the jobs that break the policy's class
}

// Machines is what the policy needed, or else what it opened.
func (r Row) Machines() int {
	if r.Figures.Needed != nil {
		return *r.Figures.Needed
	}
	return r.Figures.Opened
}

// A Failure is a policy that gave no figures. Its error names it.
type Failure struct {
	Choice policies.Choice
	Err    error
}

// Applicable chooses the catalogue's policies whose class holds the jobs, with their default parameters, and names the others.
// Policies for whole jobs have no ratio, and are in neither list. follow-first wraps the online policy that gives it the least bound.
func Applicable(catalog *policies.Catalog, jobs []sim.Job) (chosen []policies.Choice, leftOut []string) {
	type test struct {
		class sim.Class
		alpha spec.Ratio
	}
	holds := map[test]bool{}
	for _, entry := range catalog.Entries() {
		choice, err := catalog.Choose(entry.Name)
		if err != nil { // a parameter has no default
			leftOut = append(leftOut, entry.Name)
			continue
		}
		t := test{choice.Entry().Class, choice.Alpha()}
		if _, known := holds[t]; !known {
			holds[t] = len(workloads.Outside(t.class, t.alpha, jobs)) == 0
		}
		if holds[t] {
			chosen = append(chosen, choice)
		} else {
			leftOut = append(leftOut, entry.Name)
		}
	}
	strengthenFollowFirst(catalog, chosen)
	return chosen, leftOut
}

// Classes lists the classes that hold the jobs, loose being meant at α = 1/2.
func Classes(jobs []sim.Job) []sim.Class {
	return slices.DeleteFunc(sim.Classes(), func(class sim.Class) bool {
		return len(workloads.Outside(class, spec.NewRatio(1, 2), jobs)) > 0
	})
}

// Run measures the policies side by side. It fails only if the optimum does. A policy that
// fails, or has not finished when ctx ends, becomes a Failure; the others still get their rows.
func Run(ctx context.Context, instance *experiments.Instance, choices []policies.Choice, options Options) (*Comparison, error) {
	solution, err := instance.Preemptive(ctx)
	if err != nil {
		return nil, fmt.Errorf("the optimum: %w", err)
	}
	c := &Comparison{Optimum: solution.Machines, Witness: explain(instance.Jobs(), nil, solution.Witness)}
	rows, order := make([]Row, len(choices)), startingOrder(choices)
	var reporting sync.Mutex
	errs := options.each(ctx, len(order), func(ctx context.Context, piece int) error {
		i := order[piece]
		m, err := experiments.Measure(ctx, instance, choices[i], experiments.MeasureOptions{})
		if err != nil {
			return err
		}
		if rows[i] = (Row{choices[i], m.Figures, m.Outside}); options.Finished != nil {
			reporting.Lock()
			defer reporting.Unlock()
			options.Finished(rows[i])
		}
		return nil
	})
	for i, choice := range choices {
		if err := errs[slices.Index(order, i)]; err != nil {
			c.Failures = append(c.Failures, Failure{choice, err})
		} else {
			c.Rows = append(c.Rows, rows[i])
		}
	}
	slices.SortStableFunc(c.Rows, better)
	return c, nil
}

// OptimumAlone is a Comparison without rows, of copies[i] copies of jobs[i]. They may be too many to simulate.
func OptimumAlone(ctx context.Context, jobs []sim.Job, copies []int) (*Comparison, error) {
	solution, err := optimum.PreemptiveCounted(ctx, jobs, copies)
	if err != nil {
		return nil, fmt.Errorf("the optimum: %w", err)
	}
	return &Comparison{Optimum: solution.Machines, Witness: explain(jobs, copies, solution.Witness)}, nil
}

// startingOrder puts the quick policies first. The non-preemptive ones come last, since they wait for an NP-hard optimum.
func startingOrder(choices []policies.Choice) []int {
	order := make([]int, len(choices))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		a, b := choices[i], choices[j]
		return cmp.Or(falseFirst(a.Entry().NonPreemptive, b.Entry().NonPreemptive), falseFirst(!a.IsRule(), !b.IsRule()))
	})
	return order
}

func better(a, b Row) int {
	return cmp.Or(
		falseFirst(a.Figures.Missed > 0, b.Figures.Missed > 0),
		cmp.Compare(a.Machines(), b.Machines()),
		falseFirst(a.Choice.IsTold(), b.Choice.IsTold()),
		a.Figures.Preemptions.Cmp(b.Figures.Preemptions),
	)
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}
