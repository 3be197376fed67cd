package policies

import (
	"cmp"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/machmin/machmin/optimum"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// nestedTightJobs have windows of very different lengths, so that chains grow longer than μ.
func nestedTightJobs(random *rand.Rand) []sim.Job {
	var jobs []sim.Job
	for range 1 + random.IntN(3) {
		release := random.Int64N(40)
		for window := int64(1) << (10 + random.IntN(30)); window > 3; {
			laxity := window/2 - 1 - random.Int64N(window/16+1)
			jobs = append(jobs, sim.Job{Release: release, Processing: window - laxity, Deadline: release + window})
			release += random.Int64N(2) * random.Int64N(2)
			window = laxity - random.Int64N(4)
		}
	}
	return jobs
}

// watched calls check after each of the policy's decisions.
type watched struct {
	*critical
	check func(c *critical, regrouped bool)
}

func (w watched) Decide() {
	regrouped := w.regroupDue
	w.critical.Decide()
	w.check(w.critical, regrouped)
}

func watchCritical(t *testing.T, check func(c *critical, regrouped bool)) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 1))
	for range 150 {
		jobs := nestedTightJobs(random)
		plan := sim.Plan{Rule: func(pool *sim.Pool) sim.Policy {
			return watched{newCritical(pool, spec.NewRatio(1, 2), fixedEDF(len(jobs))), check}
		}}
		if result, err := sim.Run(t.Context(), plan, sim.List(jobs), sim.Options{}); err != nil || len(result.Misses) > 0 {
			t.Fatalf("%v: %v, %+v", jobs, err, result)
		}
	}
}

func TestLemma13CriticalJobsKeepAShareOfTheirLaxity(t *testing.T) {
	share, waited := quotient(whole(4), laxityCost()), 0
	watchCritical(t, func(c *critical, _ bool) {
		for _, task := range c.pool.Active() {
			left := c.pool.Laxity(task.ID)
			if big.NewRat(left, 1).Cmp(product(share, big.NewRat(task.Laxity(), 1))) < 0 {
				t.Fatalf("at %d, %v has laxity %d", c.pool.Now(), task, left)
			}
			if left < task.Laxity() {
				waited++
			}
		}
	})
	if waited == 0 {
		t.Error("no job ever waited, so nothing was tested")
	}
}

func TestLemma14ChainsAreFew(t *testing.T) {
	watchCritical(t, func(c *critical, regrouped bool) {
		if !regrouped {
			return
		}
		var residues []sim.Job
		jobs := c.pool.AppendActive(nil)
		slices.SortFunc(jobs, func(a, b sim.Task) int { return cmp.Or(cmp.Compare(b.Deadline, a.Deadline), cmp.Compare(a.ID, b.ID)) })
		for _, task := range jobs {
			residues = append(residues, sim.Job{Release: c.pool.Now(), Processing: c.pool.Remaining(task.ID), Deadline: task.Deadline})
		}
		best, err := optimum.Preemptive(t.Context(), residues)
		if err != nil {
			t.Fatal(err)
		}
		chains := c.chains.build(c.pool, jobs)
		if len(chains) > 1+6*best.Machines {
			t.Fatalf("%d chains for %v, whose optimum is %d", len(chains), residues, best.Machines)
		}
		if want := firstFitChains(c, jobs); !slices.EqualFunc(chains, want, slices.Equal) {
			t.Fatalf("chains %v; want %v", chains, want)
		}
		heads := 0
		for _, chain := range chains {
			heads += min(len(chain), groupsPerChain(c.alpha, c.released))
		}
		if busy := c.pool.Machines() - c.pool.Idle(); busy != heads {
			t.Fatalf("%d machines are busy for %d groups", busy, heads)
		}
	})
}

func firstFitChains(c *critical, jobs []sim.Task) (chains [][]sim.JobID) {
	for _, job := range jobs {
		i := slices.IndexFunc(chains, func(chain []sim.JobID) bool {
			return c.pool.Laxity(chain[len(chain)-1]) >= job.Deadline-c.pool.Now()
		})
		if i < 0 {
			i, chains = len(chains), append(chains, nil)
		}
		chains[i] = append(chains[i], job.ID)
	}
	return chains
}

func TestGroupsPerChainIsExact(t *testing.T) {
	for _, alpha := range []spec.Ratio{spec.NewRatio(1, 2), spec.NewRatio(2, 3), spec.NewRatio(9, 10), spec.NewRatio(1, 7)} {
		k, power := 0, whole(1)
		for n := 1; n <= 1100; n++ {
			for product(power, whole(n*n)).Cmp(whole(1)) > 0 {
				k, power = k+1, product(power, oneMinus(alpha.Rat()))
			}
			if got := groupsPerChain(alpha, n); got != 1+k {
				t.Fatalf("α = %v, n = %d: μ = %d; want %d", alpha, n, got, 1+k)
			}
		}
	}
}
