package policies_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/machmin/machmin/sim"
)

// A wholeModel follows the definitions word for word, on plain lists.
type wholeModel struct {
	sim.WholeJobs
	idle           int
	now            int64
	starts         []int64
	queue, running []int
}

func (m *wholeModel) estimate(j int) int64 { return max(m.Jobs[j].Processing, m.Requested[j]) }

func (m *wholeModel) start(j int) {
	m.starts[j], m.idle, m.running = m.now, m.idle-m.Widths[j], append(m.running, j)
	m.queue = slices.DeleteFunc(m.queue, func(other int) bool { return other == j })
}

func (m *wholeModel) backfill() {
	ends := slices.SortedFunc(slices.Values(m.running), func(a, b int) int {
		return cmp.Compare(m.starts[a]+m.estimate(a), m.starts[b]+m.estimate(b))
	})
	shadow, spare := int64(0), m.idle-m.Widths[m.queue[0]]
	for _, j := range ends {
		if end := m.starts[j] + m.estimate(j); spare < 0 || end == shadow {
			shadow, spare = end, spare+m.Widths[j]
		}
	}
	for _, j := range slices.Clone(m.queue[1:]) {
		switch {
		case m.Widths[j] > m.idle:
		case m.now+m.estimate(j) <= shadow:
			m.start(j)
		case m.Widths[j] <= spare:
			spare -= m.Widths[j]
			m.start(j)
		}
	}
}

// advance applies the ends and releases of the next instant, if there is one.
func (m *wholeModel) advance() bool {
	next := int64(math.MaxInt64)
	for _, j := range m.running {
		next = min(next, m.starts[j]+m.Jobs[j].Processing)
	}
	for _, job := range m.Jobs {
		if job.Release > m.now {
			next = min(next, job.Release)
		}
	}
	m.now = next
	m.running = slices.DeleteFunc(m.running, func(j int) bool {
		ended := m.starts[j]+m.Jobs[j].Processing == m.now
		if ended {
			m.idle += m.Widths[j]
		}
		return ended
	})
	for j, job := range m.Jobs {
		if job.Release == m.now {
			m.queue = append(m.queue, j)
		}
	}
	return next < math.MaxInt64
}

func modelEnds(policy string, jobs sim.WholeJobs, machines int) []int64 {
	m := wholeModel{WholeJobs: jobs, idle: machines, now: -1, starts: make([]int64, len(jobs.Jobs))}
	for m.advance() {
		if policy == "edf-easy" {
			slices.SortStableFunc(m.queue, func(a, b int) int { return cmp.Compare(m.Jobs[a].Deadline, m.Jobs[b].Deadline) })
		}
		for len(m.queue) > 0 && m.Widths[m.queue[0]] <= m.idle {
			m.start(m.queue[0])
		}
		if policy != "fcfs" && len(m.queue) > 0 {
			m.backfill()
		}
	}
	for j, job := range jobs.Jobs {
		m.starts[j] += job.Processing
	}
	return m.starts
}

// randomWholeJobs are out of order and full of ties. A share of them is narrow, so that many run at once.
func randomWholeJobs(random *rand.Rand, count, machines int) (jobs sim.WholeJobs) {
	span, longest, narrow := 1+random.Int64N(int64(count)), 1+random.Int64N(40), random.Float64()
	for range count {
		release, length, width := random.Int64N(span), 1+random.Int64N(longest), 1+random.IntN(machines)
		if random.Float64() < narrow {
			width = 1 + random.IntN(1+machines>>random.IntN(12)/2)
		}
		jobs.Jobs = append(jobs.Jobs, job(release, length, release+length+random.Int64N(4*span)))
		jobs.Widths, jobs.Requested = append(jobs.Widths, width), append(jobs.Requested, random.Int64N(2*longest))
	}
	return jobs
}

func TestWholeJobPoliciesAgreeWithAPlainModel(t *testing.T) {
	for seed := range uint64(600) {
		random := rand.New(rand.NewPCG(seed, 14))
		count, machines := 1+random.IntN(30), []int{2, 5, 16, 100, 5000, 1 << 30}[seed%6]
		if seed%7 == 0 { // queues that outgrow a node of the trees
			count = 100 + random.IntN(300)
		}
		if seed%97 == 0 {
			count = 1500
		}
		jobs := randomWholeJobs(random, count, machines)
		for _, policy := range []string{"fcfs", "easy", "edf-easy"} {
			got, err := sim.RunWhole(t.Context(), choose(t, policy).Plan(machines), jobs, sim.Options{RecordCompletions: true})
			if err != nil || !slices.Equal(got.Completions, modelEnds(policy, jobs, machines)) {
				t.Fatalf("%s differs from the model with seed %d, on %d jobs and %d machines (error: %v)",
					policy, seed, count, machines, err)
			}
		}
	}
}

func TestEASYBackfillsByTheShadowTimeOrOnSpareMachines(t *testing.T) {
	// On 6 machines job 1 is promised time 10, with 1 to spare. Job 2 takes that one, so job 3
	// must wait; job 4 is through by 10. Job 0 then ends early, but job 4 holds job 1 up until 8.
	jobs := sim.WholeJobs{
		Jobs:      []sim.Job{job(0, 5, 99), job(1, 2, 99), job(1, 30, 99), job(1, 3, 99), job(1, 7, 99)},
		Widths:    []int{3, 5, 1, 1, 2},
		Requested: []int64{10, 0, 0, 10, 9},
	}
	for policy, want := range map[string][]int64{"fcfs": {5, 7, 35, 10, 14}, "easy": {5, 10, 31, 13, 8}} {
		got, err := sim.RunWhole(t.Context(), choose(t, policy).Plan(6), jobs, sim.Options{RecordCompletions: true})
		if err != nil || !slices.Equal(got.Completions, want) {
			t.Errorf("%s: got %+v and %v, want %v", policy, got, err, want)
		}
	}
}
