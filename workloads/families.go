package workloads

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/machmin/machmin/internal/staircase"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// The largest sizes whose jobs stay within sim.MaxJobs and sim.MaxTime.
const (
	maxStaircase = 1586
	maxLLFRounds = 13
	maxTightNest = 54
)

// familyEntries are the lower bounds that need not watch the policy.
func familyEntries() []Entry {
	return []Entry{
		{
			Name: "staircase", Class: sim.Unit, Theorem: "Table 1, the lower bound e",
			Summary: "unit jobs with one deadline, ever more of them as it nears",
			Params:  []spec.Param{spec.Int("n", "steps, and the deadline", 10, 1, maxStaircase)},
			Hard:    true, Generate: fixed(staircaseJobs),
		},
		{
			Name: "llf-rounds", Class: sim.General, Theorem: "Theorem 21",
			Summary: "optimum 2, and LLF needs c + 1",
			Params:  []spec.Param{spec.Int("c", "machines on which LLF fails", 3, 2, maxLLFRounds)},
			Hard:    true, Generate: fixed(llfRounds),
		},
		{
			Name: "deadline-ordered", Class: sim.CommonDeadline, Theorem: "Theorem 22",
			Summary: "optimum m, and EDF needs a machine for each of the n jobs",
			Params:  []spec.Param{spec.Int("m", "the optimum", 2, 2, sim.MaxJobs-1), jobCountParam(10)},
			Hard:    true, Generate: fixed(deadlineOrdered), Check: checkDeadlineOrdered,
		},
		{
			Name: "edf-trap", Class: sim.Agreeable,
			Summary: "optimum 2, and EDF needs p + 1",
			Params:  []spec.Param{spec.Int("p", "short jobs, which hold up the long one", 10, 1, sim.MaxJobs-1)},
			Hard:    true, Generate: fixed(edfTrap),
		},
		{
			Name: "edf-burst", Class: sim.EqualP,
			Summary: "equal jobs with one deadline and optimum m, on which EDF needs 2m − 1",
			Params:  []spec.Param{spec.Int("m", "the optimum", 4, 1, sim.MaxJobs/2)},
			Hard:    true, Generate: fixed(edfBurst),
		},
		{
			Name: "tight-nest", Class: sim.General, Theorem: "Section 6 is tight up to a constant",
			Summary: "optimum 1, and the policy general needs about 4·log₂ n machines, or k + 1 if that is less",
			Params: []spec.Param{
				spec.Int("k", "tight jobs with nested windows", 20, 1, maxTightNest),
				spec.Int("n", "jobs in all; those beyond k only raise the count", 100, 1, sim.MaxJobs),
			},
			Hard: true, Generate: fixed(tightNest), Check: checkTightNest,
		},
		lagEntry(),
		doublingEntry(),
	}
}

func fixed(construct func(spec.Values) []sim.Job) func(spec.Values, *rand.Rand) (Instance, error) {
	return func(values spec.Values, _ *rand.Rand) (Instance, error) {
		return Instance{Jobs: construct(values)}, nil
	}
}

func copies(count int64, job sim.Job) []sim.Job { return slices.Repeat([]sim.Job{job}, int(count)) }

func power(base, exponent int64) int64 {
	result := int64(1)
	for range exponent {
		result *= base
	}
	return result
}

// staircaseJobs reconstructs the bound e, which the paper only cites.
func staircaseJobs(values spec.Values) []sim.Job {
	n := values.Int("n")
	var jobs []sim.Job
	for t := range n {
		jobs = append(jobs, copies(staircase.Step(n, t), job(t, 1, n))...)
	}
	return jobs
}

// llfRounds adds a long job each round, and with waves of short jobs of less
// laxity keeps LLF from finishing it. The paper's indices of the rounds disagree; these work.
func llfRounds(values spec.Values) []sim.Job {
	c := values.Int("c")
	rounds := max(c+1, 4)
	deadline := power(c, rounds+2)
	var jobs []sim.Job
	start, length := int64(0), deadline/c*(c-1)
	for range rounds {
		jobs = append(jobs, job(start, length, deadline))
		short := length / (c * c * (c - 1))
		for end := start + length; start < end; start += c * short {
			jobs = append(jobs, copies(c, job(start, short, start+c*short))...)
		}
		length /= c
	}
	return jobs
}

// deadlineOrdered is the paper's J_{n−m}, scaled to whole numbers. Its other
// J_k do not fit m machines; sameOrder repairs them.
func deadlineOrdered(values spec.Values) []sim.Job {
	m, steps := values.Int("m"), values.Int("n")-values.Int("m")
	size, deadline := power(m-1, steps), power(m, steps)
	jobs := copies(m, job(0, size, deadline))
	for range steps {
		size = size / (m - 1) * m
		jobs = append(jobs, job(0, size, deadline))
	}
	return jobs
}

func checkDeadlineOrdered(values spec.Values) error {
	m, n := values.Int("m"), values.Int("n")
	most := m
	for room := sim.MaxTime; room >= m; room /= m {
		most++
	}
	if n <= m || n > most {
		return badKey(values, "n", fmt.Sprintf("%d to %d at m = %d, since the deadline m^(n−m) must stay within 2^60", m+1, most, m))
	}
	return nil
}

func edfTrap(values spec.Values) []sim.Job {
	p := values.Int("p")
	return append(copies(p, job(0, 1, p)), job(0, p+1, p+1))
}

// edfBurst releases a job with no laxity one tick before EDF finishes all the others.
func edfBurst(values spec.Values) []sim.Job {
	m := values.Int("m")
	return append(copies(2*m-2, job(0, m, 2*m-1)), job(m-1, m, 2*m-1))
}

// tightNest is not in the paper. Its k jobs come together, each just 1/2-tight and
// with laxity for all the shorter ones. That laxity is one tick short of the next
// shorter window, so Section 6 makes two chains, and deals each over μ(n) machines.
func tightNest(values spec.Values) []sim.Job {
	k, start := values.Int("k"), values.Int("n")-values.Int("k")
	var jobs []sim.Job
	for t := range start {
		jobs = append(jobs, job(t, 1, t+1))
	}
	var shorter int64
	for i := range k {
		laxity := shorter + k - 1 - i
		jobs = append(jobs, job(start, laxity+1, start+2*laxity+1))
		shorter += laxity + 1
	}
	return jobs
}

func checkTightNest(values spec.Values) error {
	if values.Int("n") < values.Int("k") {
		return badKey(values, "n", "at least k, which is "+values.Text("k"))
	}
	return nil
}
