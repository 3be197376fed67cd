package sim_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/sim"
)

// threeWhole are on 4 machines: the second must wait for the first, and is late.
func threeWhole() sim.WholeJobs {
	return sim.WholeJobs{Jobs: []sim.Job{job(0, 4, 9), job(1, 3, 5), job(2, 1, 3)}, Widths: []int{3, 2, 1}, Requested: []int64{20, 2, 0}}
}

func wholePlan(machines int, decide func(*sim.Pool)) sim.Plan {
	plan := deciding(decide)
	plan.Whole, plan.Sizing, plan.Machines = true, sim.Fixed, machines
	return plan
}

func firstFit(pool *sim.Pool) {
	for _, task := range pool.Active() {
		if !pool.Running(task.ID) && pool.Fits(task.ID) {
			pool.Start(task.ID)
		}
	}
}

func TestAWholeJobHoldsItsWidthAndRunsLate(t *testing.T) {
	for _, scale := range []int{1, 1 << 28} { // machines cost nothing
		jobs := threeWhole()
		for i := range jobs.Widths {
			jobs.Widths[i] *= scale
		}
		for _, everyTick := range []bool{false, true} {
			run, err := sim.RunWhole(t.Context(), wholePlan(4*scale, firstFit),
				jobs, sim.Options{RecordCompletions: true, EveryTick: everyTick})
			if err != nil {
				t.Fatal(err)
			}
			if !slices.Equal(run.Completions, []int64{4, 7, 3}) ||
				!slices.Equal(run.Misses, []sim.Miss{{Job: 1, Time: 7}}) || run.Peak != 4*scale {
				t.Errorf("got %+v", run)
			}
		}
	}
}

// A witness writes down all that a pool and its tasks tell.
type witness struct {
	pool *sim.Pool
	seen *[]string
}

func (w witness) Release(batch []sim.Task) { *w.seen = append(*w.seen, fmt.Sprintf("%#v", batch)) }
func (w witness) Remove(sim.Task)          {}
func (w witness) Decide() {
	firstFit(w.pool)
	for _, task := range w.pool.AppendActive(w.pool.Active()) {
		if p, id := w.pool, task.ID; p.Now() < 5 {
			*w.seen = append(*w.seen, fmt.Sprint(task.Job, p.Task(id).Job, p.Remaining(id), p.Laxity(id), p.Width(id), p.Running(id)))
		}
	}
}

func TestAPolicyCannotTellTrueLengthsApart(t *testing.T) {
	observe := func(running, waiting int64) (seen []string) {
		plan := sim.Plan{Whole: true, Machines: 2, Rule: func(pool *sim.Pool) sim.Policy { return witness{pool, &seen} }}
		jobs := sim.WholeJobs{Jobs: []sim.Job{job(0, running, 30), job(1, waiting, 12)}, Widths: []int{2, 2}, Requested: []int64{20, 15}}
		if _, err := sim.RunWhole(t.Context(), plan, jobs, sim.Options{EveryTick: true}); err != nil {
			t.Fatal(err)
		}
		return seen
	}
	short, long := observe(5, 1), observe(19, 11)
	if !slices.Equal(short, long) || !slices.Contains(short, "(0,20,30) (0,20,30) 17 10 2 true") {
		t.Errorf("it saw\n%q\nand\n%q", short, long)
	}
}

func TestCheatingWithWholeJobsIsRefused(t *testing.T) {
	atOne := func(cheat func(*sim.Pool)) func(*sim.Pool) {
		return func(p *sim.Pool) {
			if p.Now() == 0 {
				p.Start(0)
			} else if p.Now() == 1 {
				cheat(p)
			}
		}
	}
	for want, decide := range map[string]func(*sim.Pool){
		"at time 1, job 1 is started, but does not fit: its width is 2, and 1 of the 4": atOne(func(p *sim.Pool) { p.Start(1) }),
		"job 1 is started, but does not fit":                                            atOne(func(p *sim.Pool) { p.RunOnly(p.Active()) }),
		"job 0 is started twice":                                                        atOne(func(p *sim.Pool) { p.Start(0) }),
		"job 0 is preempted":                                                            atOne(func(p *sim.Pool) { p.Stop(0); p.Start(1) }),
		"a whole job's machines have none":                                              atOne(func(p *sim.Pool) { p.StartOn(1, 3) }),
		"job 2 is not released":                                                         atOne(func(p *sim.Pool) { p.Width(2) }),
		"can neither spawn": atOne(func(p *sim.Pool) {
			p.Spawn(deciding(firstFit))
		}),
		"is of fixed size":                  atOne(func(p *sim.Pool) { p.Open(1) }),
		"at time 4, job 1 is never started": atOne(func(*sim.Pool) {}),
	} {
		for _, everyTick := range []bool{false, true} {
			_, err := sim.RunWhole(t.Context(), wholePlan(4, decide), threeWhole(), sim.Options{EveryTick: everyTick})
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}

func TestFaultyWholeRunsAreRefused(t *testing.T) {
	one, endless := []sim.Job{job(0, 1, 1)}, job(0, sim.MaxTime, sim.MaxTime)
	for want, jobs := range map[string]sim.WholeJobs{
		"1 jobs, but 2 widths":    {Jobs: one, Widths: []int{1, 1}},
		"its width is 0":          {Jobs: one, Widths: []int{0}},
		"requested length is pas": {Jobs: one, Requested: []int64{sim.MaxTime + 1}},
		"job 0 is never started":  {Jobs: one, Widths: []int{2}},
		"job 1 would end past":    {Jobs: []sim.Job{endless, endless}},
	} {
		_, err := sim.RunWhole(t.Context(), wholePlan(1, firstFit), jobs, sim.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := sim.RunWhole(t.Context(), deciding(firstFit), threeWhole(), sim.Options{}); err == nil {
		t.Error("an ordinary plan ran whole jobs")
	}
}
