package policies_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/machmin/machmin/sim"
)

// A model plays a rule tick by tick, straight from its definition and without the engine.
type model struct {
	jobs      []sim.Job
	remaining []int64
	machines  int
	now       int64
	spent     map[[2]int]int64 // budgets: by job and level
	givenUp   map[int]bool
}

// A modelRule picks the jobs of this tick from the active ones, which come by release and row.
type modelRule func(m *model, active []int) []int

func (m *model) laxity(job int) int64 { return m.jobs[job].Deadline - m.now - m.remaining[job] }

func byScore(score func(m *model, job int) int64) modelRule {
	return func(m *model, active []int) []int {
		slices.SortStableFunc(active, func(a, b int) int { return cmp.Compare(score(m, a), score(m, b)) })
		return active[:min(len(active), m.machines)]
	}
}

func modelBudgets(m *model, active []int) (chosen []int) {
	slices.SortStableFunc(active, func(a, b int) int { return cmp.Compare(m.jobs[b].Release, m.jobs[a].Release) })
	for _, job := range active {
		level := len(chosen)
		switch budget := (m.jobs[job].Laxity() + int64(level)) / int64(m.machines+1); {
		case m.givenUp[job]:
		case m.spent[[2]int{job, level}] < budget:
			m.spent[[2]int{job, level}]++
		case level == m.machines:
			m.givenUp[job] = true
		default:
			chosen = append(chosen, job)
		}
	}
	return chosen
}

// modelFollow is follow:headroom=1.25, which starts with no machines.
func modelFollow(m *model, active []int) []int {
	if slices.ContainsFunc(active, func(job int) bool { return m.jobs[job].Release == m.now }) {
		for _, due := range active {
			end, forced := m.jobs[due].Deadline, int64(0)
			for _, job := range active {
				forced += max(0, m.remaining[job]-max(0, m.jobs[job].Deadline-end))
			}
			for 4*int64(m.machines)*(end-m.now) < 5*forced {
				m.machines++
			}
		}
	}
	return byScore((*model).laxity)(m, active)
}

func TestFollowMatchesItsTickByTickModel(t *testing.T) {
	plan, random := choose(t, "follow:headroom=1.25").Plan(0), rand.New(rand.NewPCG(3, 2))
	for range 1000 {
		jobs := crowdedJobs(random)
		if got, want := playEngine(t, plan, jobs, false), fmt.Sprint(playModel(modelFollow, jobs, 0)); got != want {
			t.Fatalf("%v:\n got %s\nwant %s", jobs, got, want)
		}
	}
}

func playEngine(t *testing.T, plan sim.Plan, jobs []sim.Job, schedule bool) string {
	t.Helper()
	r := run(t, plan, jobs, sim.Options{RecordCompletions: true, RecordSchedule: schedule})
	return fmt.Sprint(outcome{r.Completions, r.Misses, r.Peak, r.Preemptions.Int64()})
}

type outcome struct {
	completions []int64
	misses      []sim.Miss
	peak        int
	preemptions int64
}

func playModel(rule modelRule, jobs []sim.Job, machines int) outcome {
	m := &model{jobs: jobs, machines: machines, spent: map[[2]int]int64{}, givenUp: map[int]bool{}}
	for _, job := range jobs {
		m.remaining = append(m.remaining, job.Processing)
	}
	out := outcome{completions: make([]int64, len(jobs))}
	var active, ran []int
	for left := len(jobs); left > 0; m.now++ {
		for id, job := range jobs {
			if job.Release == m.now {
				active = append(active, id)
			}
			if m.remaining[id] > 0 && m.laxity(id) < 0 {
				out.misses, m.remaining[id] = append(out.misses, sim.Miss{Job: sim.JobID(id), Time: m.now}), 0
				left--
			}
		}
		active = slices.DeleteFunc(active, func(id int) bool { return m.remaining[id] == 0 })
		running := rule(m, slices.Clone(active))
		for _, id := range ran {
			if m.remaining[id] > 0 && !slices.Contains(running, id) {
				out.preemptions++
			}
		}
		for _, id := range running {
			if m.remaining[id]--; m.remaining[id] == 0 {
				out.completions[id] = m.now + 1
				left--
			}
		}
		ran, out.peak = running, max(out.peak, len(running))
	}
	return out
}

// crowdedJobs are many jobs on few distinct times, at one of many scales.
func crowdedJobs(random *rand.Rand) []sim.Job {
	horizon, longest, laxest := 1+random.Int64N(120), 1+random.Int64N(60), 1+random.Int64N(200)
	jobs := make([]sim.Job, 1+random.IntN(40))
	for i := range jobs {
		release, processing := random.Int64N(horizon), 1+random.Int64N(longest)
		jobs[i] = sim.Job{Release: release, Processing: processing, Deadline: release + processing + random.Int64N(laxest)}
		if i > 0 && random.IntN(4) == 0 {
			jobs[i] = jobs[random.IntN(i)]
		}
	}
	return jobs
}

func TestRulesMatchTheirTickByTickModels(t *testing.T) {
	for name, rule := range map[string]modelRule{
		"edf":     byScore(func(m *model, job int) int64 { return m.jobs[job].Deadline }),
		"llf":     byScore((*model).laxity),
		"edzl":    byScore(func(m *model, job int) int64 { return min(m.laxity(job), 1)<<32 + m.jobs[job].Deadline }),
		"budgets": modelBudgets,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			policy, random := choose(t, name), rand.New(rand.NewPCG(1, 2))
			for range 2000 {
				jobs, machines := crowdedJobs(random), 1+random.IntN(12)
				want := fmt.Sprint(playModel(rule, jobs, machines))
				for _, schedule := range []bool{false, true} {
					if got := playEngine(t, policy.Plan(machines), jobs, schedule); got != want {
						t.Fatalf("%v on %d machines, schedule %v:\n got %s\nwant %s", jobs, machines, schedule, got, want)
					}
				}
			}
		})
	}
}

func run(t *testing.T, plan sim.Plan, jobs []sim.Job, options sim.Options) *sim.Result {
	t.Helper()
	result, err := sim.Run(t.Context(), plan, sim.List(jobs), options)
	if err != nil {
		t.Fatalf("%v: %v", jobs, err)
	}
	return result
}
