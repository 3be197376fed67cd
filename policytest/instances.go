package policytest

import (
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads"
)

// A hard family is tried at its default size if every tick of it can be played quickly.
const (
	mostHardJobs   = 300
	latestHardTime = 20_000
)

// instances yields random instances of the policy's class, small ones first, and then the hard families in it.
func instances(policy policies.Choice, count int, seed uint64) iter.Seq[[]sim.Job] {
	return func(yield func([]sim.Job) bool) {
		random := rand.New(rand.NewPCG(seed, 0))
		for i := range count {
			if !yield(randomJobs(random, policy.Entry().Class, policy.Alpha(), 1+random.IntN(4+min(i/4, 28)))) {
				return
			}
		}
		for _, jobs := range hardFamilies() {
			if inClass(policy, jobs) && !yield(jobs) {
				return
			}
		}
	}
}

func inClass(policy policies.Choice, jobs []sim.Job) bool {
	return len(jobs) > 0 && sim.ValidateJobs(jobs) == nil && len(workloads.Outside(policy.Entry().Class, policy.Alpha(), jobs)) == 0
}

func hardFamilies() (families [][]sim.Job) {
	catalog := workloads.Builtin()
	for _, entry := range catalog.Entries() {
		choice, err := catalog.Choose(entry.Name)
		if err != nil || !entry.Hard || choice.IsAdversary() {
			continue
		}
		instance, err := choice.Generate(0)
		tooLate := func(job sim.Job) bool { return job.Deadline > latestHardTime }
		if err == nil && len(instance.Jobs) <= mostHardJobs && !slices.ContainsFunc(instance.Jobs, tooLate) {
			families = append(families, instance.Jobs)
		}
	}
	return families
}

// randomJobs draws from few distinct times, in no order, since faults hide in ties and in events that coincide.
func randomJobs(random *rand.Rand, class sim.Class, alpha spec.Ratio, n int) []sim.Job {
	horizon, longest, laxest := 1+random.Int64N(25), 1+random.Int64N(12), 1+random.Int64N(25)
	jobs := make([]sim.Job, n)
	for i := range jobs {
		release, processing := random.Int64N(horizon), 1+random.Int64N(longest)
		window := random.Int64N(1 + random.Int64N(laxest)) // so far, the laxity
		switch class {
		case sim.Unit:
			processing = 1
		case sim.EqualP:
			processing = longest
		case sim.Loose:
			num, den := alpha.Fraction()
			window += spec.NewRatio(den, max(num, 1)).Ceil(processing) - processing
		case sim.CommonDeadline:
			window = horizon + longest - release
			processing = 1 + random.Int64N(min(window, longest+laxest))
			window -= processing
		}
		jobs[i] = sim.Job{Release: release, Processing: processing, Deadline: release + processing + window}
	}
	if class == sim.Agreeable {
		makeAgreeable(jobs)
	}
	return jobs
}

// makeAgreeable moves each deadline up to the latest of any job released earlier.
func makeAgreeable(jobs []sim.Job) {
	for i := range jobs {
		for _, other := range jobs {
			if other.Release < jobs[i].Release {
				jobs[i].Deadline = max(jobs[i].Deadline, other.Deadline)
			}
		}
	}
}
