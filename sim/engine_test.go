package sim_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/sim"
)

func job(r, p, d int64) sim.Job { return sim.Job{Release: r, Processing: p, Deadline: d} }

// deciding is a pool of two machines whose policy is decide alone.
func deciding(decide func(pool *sim.Pool)) sim.Plan {
	return sim.Plan{Name: "test", Machines: 2, Rule: func(pool *sim.Pool) sim.Policy {
		return sim.DecideFunc(func() { decide(pool) })
	}}
}

func firstComeFirstServed(pool *sim.Pool) {
	pool.RunOnly(pool.Active()[:min(pool.Pending(), pool.Machines())])
}

func mustRun(t *testing.T, plan sim.Plan, jobs []sim.Job, options sim.Options) *sim.Result {
	t.Helper()
	result, err := sim.Run(t.Context(), plan, sim.List(jobs), options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func ExampleRun() {
	firstCome := sim.Plan{Machines: 1, Rule: func(pool *sim.Pool) sim.Policy {
		return sim.DecideFunc(func() { pool.RunOnly(pool.Active()[:min(pool.Pending(), 1)]) })
	}}
	jobs := []sim.Job{{Release: 0, Processing: 3, Deadline: 9}, {Release: 1, Processing: 2, Deadline: 4}}
	result, _ := sim.Run(context.Background(), firstCome, sim.List(jobs), sim.Options{RecordSchedule: true})
	fmt.Printf("%+v\n%+v\n", result.Schedule, result.Misses)
	// Output:
	// [{Job:0 Machine:0 Start:0 End:3}]
	// [{Job:1 Time:3}]
}

func TestCheatingIsRefused(t *testing.T) {
	jobs := []sim.Job{job(3, 4, 20), job(3, 4, 20), job(3, 4, 20), job(5, 1, 20)}
	idle := deciding(func(*sim.Pool) {})
	atFive := func(cheat func(*sim.Pool)) func(*sim.Pool) {
		return func(p *sim.Pool) {
			if p.Now() == 3 {
				p.StartOn(0, 0)
			} else {
				cheat(p)
			}
		}
	}
	for _, c := range []struct {
		want  string
		cheat func(*sim.Pool)
	}{
		{"at time 3, job 0 is started on two machines", func(p *sim.Pool) { p.StartOn(0, 0); p.StartOn(0, 1) }},
		{"at time 3, job 1 is started on two machines", func(p *sim.Pool) { p.RunOnly([]sim.Task{p.Task(1), p.Task(1)}) }},
		{"at time 3, job 1 is started on machine 0, which already has a job", func(p *sim.Pool) { p.StartOn(0, 0); p.StartOn(1, 0) }},
		{"at time 3, job 0 is started on machine 2, which is not open", func(p *sim.Pool) { p.StartOn(0, 2) }},
		{"at time 3, job 0 is started on machine -1, which is not open", func(p *sim.Pool) { p.StartOn(0, -1) }},
		{"at time 3, job 2 is started on machine 2, which is not open", func(p *sim.Pool) { p.RunOnly(p.Active()) }},
		{"at time 3, job 3 is not released", func(p *sim.Pool) { p.Start(3) }},
		{"at time 3, job 3 is not released", func(p *sim.Pool) { p.Remaining(3) }},
		{"at time 3, job -7 is not released", func(p *sim.Pool) { p.Start(-7) }},
		{"at time 5, job 0 is preempted by a non-preemptive policy", atFive(func(p *sim.Pool) { p.Stop(0) })},
		{"at time 5, job 0 is preempted by a non-preemptive policy", atFive(func(p *sim.Pool) { p.Stop(0); p.StartOn(0, 1) })},
		{"at time 5, job 0 is preempted by a non-preemptive policy", atFive(func(p *sim.Pool) { p.Hand(0, p.Spawn(idle)) })},
		{"at time 7, job 0 has already completed", atFive(func(p *sim.Pool) { p.Remaining(0) })},
		{"at time 3, job 0 is stopped, but is not running", func(p *sim.Pool) { p.Stop(0) }},
		{`at time 3, job 0 is not in pool "test"`, func(p *sim.Pool) { p.Hand(0, p.Spawn(idle)); p.Start(0) }},
		{"at time 3, job 0 is handed to a pool that", func(p *sim.Pool) { p.Hand(0, p) }},
		{"at time 3, job 0 is handed over with deadline 21", func(p *sim.Pool) { p.HandDueBy(0, p.Spawn(idle), 21) }},
		{"at time 3, a policy acts on a pool that is not its own", func(p *sim.Pool) { p.Spawn(idle).Open(1) }},
		{`at time 3, pool "test" opens -1 machines`, func(p *sim.Pool) { p.Open(-1) }},
		{`at time 3, pool "test" asks for a wake-up at 3`, func(p *sim.Pool) { p.WakeAt(p.Now()) }},
		{"the policy asks for wake-ups for ever", (*sim.Pool).WakeNextTick},
		{"at time 3, panic: runtime error: index out of range [3] with length 3 (engine_test.go:",
			func(p *sim.Pool) { p.Start(p.Active()[3].ID) }},
	} {
		plan := deciding(c.cheat)
		plan.NonPreemptive = true
		if _, err := sim.Run(t.Context(), plan, sim.List(jobs), sim.Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v; want %s", err, c.want)
		}
	}
}

func TestAFixedPoolCannotGrow(t *testing.T) {
	plan := deciding(func(p *sim.Pool) { p.Open(1) })
	plan.Sizing = sim.Fixed
	_, err := sim.Run(t.Context(), plan, sim.List([]sim.Job{job(0, 1, 1)}), sim.Options{})
	if err == nil || !strings.Contains(err.Error(), "fixed size") {
		t.Errorf("got %v", err)
	}
}

// A diary starts whatever it can, and writes down what it hears.
type diary struct {
	pool  *sim.Pool
	lines *[]string
}

func (d diary) note(event string) {
	*d.lines = append(*d.lines, fmt.Sprintf("%d %s", d.pool.Now(), event))
}
func (d diary) Release(batch []sim.Task) { d.note(fmt.Sprint("release ", batch)) }
func (d diary) Remove(task sim.Task)     { d.note(fmt.Sprint("remove ", task.ID)) }
func (d diary) Decide() {
	d.note("decide")
	firstComeFirstServed(d.pool)
	if d.pool.Now() == 0 {
		d.pool.WakeAt(2)
		d.pool.WakeAt(4)
	}
}

func TestAllEventsOfAnInstantComeBeforeOneDecision(t *testing.T) {
	var lines []string
	plan := sim.Plan{Machines: 1, Rule: func(pool *sim.Pool) sim.Policy { return diary{pool, &lines} }}
	result := mustRun(t, plan, []sim.Job{job(4, 1, 9), job(0, 4, 4), job(0, 2, 5), job(4, 2, 9)}, sim.Options{RecordCompletions: true})
	want := []string{
		"0 release [(0,4,4) (0,2,5)]", "0 decide", "2 decide",
		"4 remove 1", "4 remove 2", "4 release [(4,1,9) (4,2,9)]", "4 decide",
		"5 remove 0", "5 decide", "7 remove 3", "7 decide",
	}
	if !slices.Equal(lines, want) {
		t.Errorf("heard %q", lines)
	}
	if !slices.Equal(result.Completions, []int64{5, 4, 0, 7}) || !slices.Equal(result.Misses, []sim.Miss{{Job: 2, Time: 4}}) {
		t.Errorf("completions %v, misses %v", result.Completions, result.Misses)
	}
}

func TestEveryTickIsDeliveredOnlyOnRequest(t *testing.T) {
	for everyTick, want := range map[bool][]int64{false: {5, 8}, true: {5, 6, 7, 8}} {
		var times []int64
		mustRun(t, deciding(func(p *sim.Pool) {
			times = append(times, p.Now())
			firstComeFirstServed(p)
		}), []sim.Job{job(5, 3, 20)}, sim.Options{EveryTick: everyTick})
		if !slices.Equal(times, want) {
			t.Errorf("EveryTick %v: decided at %v", everyTick, times)
		}
	}
}

func TestAJobThatKeepsRunningKeepsItsMachine(t *testing.T) {
	result := mustRun(t, deciding(func(p *sim.Pool) {
		p.RunOnly(nil)
		firstComeFirstServed(p)
	}), []sim.Job{job(0, 1, 9), job(0, 5, 9), job(2, 1, 9)}, sim.Options{RecordSchedule: true, RecordUsage: true})
	got := fmt.Sprint(result.Schedule, result.Preemptions, result.Usage)
	if got != "[{0 0 0 1} {1 1 0 5} {2 0 2 3}] 0 [{0 2 2} {1 1 2} {2 2 2} {3 1 2} {5 0 2}]" {
		t.Error(got)
	}
}

func TestAPoolGetsTheResidueOfAHandedJob(t *testing.T) {
	second := deciding(firstComeFirstServed)
	second.Sizing = sim.Fixed
	result := mustRun(t, deciding(func(p *sim.Pool) {
		if p.Now() == 0 {
			p.Start(0)
			p.WakeAt(2)
		} else {
			p.HandDueBy(0, p.Spawn(second), 8)
		}
	}), []sim.Job{job(0, 5, 9)}, sim.Options{RecordSchedule: true, RecordPoolJobs: true})
	got := fmt.Sprint(result.Schedule, result.Pools[1].Jobs, result.Opened, result.Peak, result.Preemptions)
	if got != "[{0 0 0 2} {0 1 2 5}] [(2,3,8)] 4 1 1" {
		t.Error(got)
	}
}

func TestRunStops(t *testing.T) {
	jobs := slices.Repeat([]sim.Job{job(0, 1, 9)}, 5)
	_, err := sim.Run(t.Context(), deciding(firstComeFirstServed), sim.List(jobs), sim.Options{RecordSchedule: true, MaxSlices: 4})
	if !errors.Is(err, sim.ErrScheduleTooLong) {
		t.Errorf("too many slices: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := sim.Run(ctx, deciding(firstComeFirstServed), sim.List(jobs), sim.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	for _, bad := range []sim.Job{job(-1, 1, 5), job(0, 0, 5), job(3, 3, 5), job(0, 1, sim.MaxTime+1)} {
		if _, err := sim.Run(t.Context(), deciding(firstComeFirstServed), sim.List([]sim.Job{bad}), sim.Options{}); err == nil {
			t.Errorf("%v was run", bad)
		}
	}
}

// An idler is a source that acts at every tick, and never releases a job.
type idler struct{}

func (idler) Next(run sim.View) (int64, bool) { return run.Now() + 1, true }
func (idler) Release(sim.View) []sim.Task     { return nil }

func TestASourceThatActsForEverIsStopped(t *testing.T) {
	_, err := sim.Run(t.Context(), deciding(firstComeFirstServed), idler{}, sim.Options{})
	if err == nil || !strings.Contains(err.Error(), "the source acts for ever") {
		t.Errorf("got %v", err)
	}
}

func TestEveryTickDoesNotUseUpTheWakeUps(t *testing.T) {
	const start = 5100 // the policy repeats its request 51 million times before then
	patient := deciding(func(p *sim.Pool) {
		if p.Now() >= start {
			firstComeFirstServed(p)
			return
		}
		for range 10_000 {
			p.WakeAt(start)
		}
	})
	result := mustRun(t, patient, []sim.Job{job(0, 1, 2*start)}, sim.Options{EveryTick: true, RecordCompletions: true})
	if result.Completions[0] != start+1 {
		t.Errorf("the job completes at %d", result.Completions[0])
	}
}

func TestAClassIncludesItsSpecialCases(t *testing.T) {
	var pairs []string
	for _, outer := range sim.Classes()[1:] {
		if !sim.General.Includes(outer) || !outer.Includes(outer) {
			t.Errorf("%s lies outside general or itself", outer)
		}
		for _, inner := range sim.Classes() {
			if inner != outer && outer.Includes(inner) {
				pairs = append(pairs, fmt.Sprint(inner, " in ", outer))
			}
		}
	}
	if !slices.Equal(pairs, []string{"common-deadline in agreeable", "unit in equal-p"}) {
		t.Error(pairs)
	}
}
