// Package size finds how many machines a whole-job policy needs for a share of the jobs to be on time.
package size

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// ParseShare reads a share above 0: "95%", "95" and "0.95" are the same. Without a percent
// sign, a number up to 1 is a share and any other a percentage, so "1" is all of the jobs.
func ParseShare(text string) (spec.Ratio, error) {
	number, isPercent := strings.CutSuffix(strings.TrimSpace(text), "%")
	share, err := spec.ParseRatio(strings.Replace(strings.TrimSpace(number), ",", ".", 1))
	num, den := share.Fraction()
	if err != nil || num == 0 || den > 1e15 || share.Cmp(spec.NewRatio(100, 1)) > 0 {
		return spec.Ratio{}, errors.New("expected a share above 0 and up to 100%, such as 95% or 0.95")
	}
	if isPercent || num > den {
		return spec.NewRatio(num, 100*den), nil
	}
	return share, nil
}

// An Answer is a policy's figures on one number of machines, which is Figures.Opened.
type Answer struct {
	Policy  policies.Choice
	Figures experiments.Figures
	// Unreached says that Find met the share on no count. Figures are then those on the most machines that it tried.
	Unreached bool
	// OneFewer are the figures that fall short of the share. They are nil where the widest job would not fit.
	OneFewer *experiments.Figures
	// Least says that Find tried every smaller count too.
	Least bool

	ends []int64
}

// outcome gives a job's wait in ticks.
func (a Answer) outcome(id int, job sim.Job) (wait float64, isOnTime bool) {
	return float64(a.ends[id] - job.Processing - job.Release), a.ends[id] <= job.Deadline
}

// On measures a policy on that many machines.
func On(ctx context.Context, instance *experiments.Instance, policy policies.Choice, machines int) (Answer, error) {
	if !policy.IsWhole() {
		return Answer{}, fmt.Errorf("%s is not a policy for whole jobs", policy)
	}
	m, err := experiments.Measure(ctx, instance, policy, experiments.MeasureOptions{Machines: machines})
	if err != nil {
		return Answer{}, err
	}
	return Answer{Policy: policy, Figures: m.Figures, ends: m.Run.Completions}, nil
}

// scanJobs is how many jobs Find simulates, at most, to try every smaller count. That takes about a second.
const scanJobs = 3_000_000

// Find returns a number of machines on which that share of the jobs is on time, and on one fewer is not. The share need
// not rise with every machine, so a larger number may fail. Where it is quick to try all smaller ones, it returns the least.
func Find(ctx context.Context, instance *experiments.Instance, policy policies.Choice, share spec.Ratio) (Answer, error) {
	jobs := len(instance.Jobs())
	if jobs == 0 {
		return Answer{Policy: policy, Least: true}, nil
	}
	_, widest := instance.Whole().Widest()
	mayMiss := jobs - int(share.Ceil(int64(jobs)))
	found, err := findCrossing(ctx, instance, policy, widest, mayMiss)
	const setUp = 100 // what a run costs beyond its jobs, in jobs
	if err != nil || found.Figures.Opened-widest > scanJobs/(jobs+setUp) {
		return found, err
	}
	var short *experiments.Figures
	for machines := widest; machines < found.Figures.Opened; machines++ {
		tried, err := On(ctx, instance, policy, machines)
		if err != nil || tried.Figures.Missed <= mayMiss {
			tried.OneFewer, tried.Least = short, true
			return tried, err
		}
		short = new(tried.Figures)
	}
	found.Least = !found.Unreached
	return found, nil
}

// findCrossing steps up from the widest job in growing strides, and then narrows the gap between a count that fails and one that holds.
func findCrossing(ctx context.Context, instance *experiments.Instance, policy policies.Choice, widest, mayMiss int) (Answer, error) {
	b, most := bracket{mayMiss: mayMiss}, totalWidth(instance.Whole())
	var best Answer
	for machines, stride := widest, max(widest/4, 1); ; {
		tried, err := On(ctx, instance, policy, machines)
		if err != nil {
			return Answer{}, err
		}
		if b.add(new(tried.Figures)); tried.Figures.Missed <= mayMiss {
			best = tried
		}
		switch {
		case b.enough == nil && machines == most:
			tried.Unreached = true
			return tried, nil
		case b.enough == nil:
			machines, stride = min(machines+stride, most), 2*stride
		case b.short == nil || b.enough.Opened == b.short.Opened+1:
			best.OneFewer = b.short
			return best, nil
		default:
			machines = b.guess()
		}
	}
}

// A bracket is a run with too many late jobs, and one on more machines with few enough.
type bracket struct {
	mayMiss       int
	short, enough *experiments.Figures
	streak        int // of guesses in a row that fell short if positive, and that held if negative
}

func (b *bracket) add(f *experiments.Figures) {
	if b.enough == nil {
		b.streak = 0
	}
	if f.Missed <= b.mayMiss {
		b.enough, b.streak = f, min(b.streak, 0)-1
	} else {
		b.short, b.streak = f, max(b.streak, 0)+1
	}
}

// guess returns a count strictly inside the bracket, by false position. It takes 1 / late to be linear, since each machine
// buys less than the last. As in the Illinois method, guesses that keep falling on one side are pushed towards the other.
func (b *bracket) guess() int {
	many, few, wanted := int64(2*b.short.Missed+1), int64(2*b.enough.Missed+1), int64(2*b.mayMiss+2)
	push := b.streak - cmp.Compare(b.streak, 0)
	odds := math.Ldexp(float64((many-wanted)*few)/float64((wanted-few)*many), 2*push)
	gap := b.enough.Opened - b.short.Opened
	return b.enough.Opened - min(max(int(float64(gap)/(1+odds)), 1), gap-1)
}

// totalWidth is the number of machines on which every job has its own.
func totalWidth(jobs *sim.WholeJobs) (total int) {
	for id := range sim.JobID(len(jobs.Jobs)) {
		total = min(total+jobs.Width(id), sim.MaxMachines)
	}
	return total
}
