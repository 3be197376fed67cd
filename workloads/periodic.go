package workloads

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/internal/periodic"
)

const (
	maxTasks = 10_000
	// maxDiscards ends UUniFast-Discard, which may hardly ever succeed when the tasks are many and heavy.
	maxDiscards = 1000
	// periodsByDefault is the horizon, in longest periods.
	periodsByDefault = 5
)

func periodicEntry() Entry {
	return Entry{
		Name: "periodic", Class: sim.General,
		Summary: "random: the jobs of a periodic task set with a given utilization, by UUniFast-Discard",
		Params: []spec.Param{
			spec.Int("tasks", "number of tasks", 16, 1, maxTasks),
			spec.Above("utilization", "sum of size/period over the tasks; whole ticks lower it by less than 1/min-period", "4", 0),
			spec.Int("min-period", "periods are drawn from this", 100, 1, maxMeanProcessing),
			spec.Int("max-period", "up to this", 1000, 1, maxMeanProcessing),
			spec.Int("horizon", "jobs are released before this time; 0 means 5·max-period", 0, 0, maxPart),
			spec.Choice("periods", "divisors draws only periods that divide horizon, so that a run is a hyperperiod",
				"log-uniform", "log-uniform", "divisors"),
			spec.Choice("deadlines", "a task's window is its period, or uniform from its size to its period",
				"implicit", "implicit", "constrained"),
			spec.Choice("offsets", "a task's first release is at 0, or uniform below its period", "zero", "zero", "random"),
		},
		Check: checkPeriodic, Warn: warnPeriodic,
		Generate: func(values spec.Values, random *rand.Rand) (Instance, error) {
			set := newTaskSet(values, random)
			tasks, err := set.draw()
			if err != nil {
				return Instance{}, err
			}
			jobs, err := set.unroll(tasks)
			return Instance{Jobs: jobs}, err
		},
	}
}

type periodicTask struct {
	periodic.Task
	fraction float64 // of a tick, by which the size is below what was drawn
}

type taskSet struct {
	sampler
	tasks                      int
	utilization                spec.Ratio
	minPeriod, maxPeriod, end  int64
	constrained, randomOffsets bool
	dividesEnd                 bool
	divisors                   []int64 // of end, within the range of periods
}

func newTaskSet(values spec.Values, random *rand.Rand) taskSet {
	t := taskSet{
		sampler: sampler{random: random}, tasks: int(values.Int("tasks")), utilization: values.Ratio("utilization"),
		minPeriod: values.Int("min-period"), maxPeriod: values.Int("max-period"),
		end:         cmp.Or(values.Int("horizon"), periodsByDefault*values.Int("max-period")),
		constrained: values.Text("deadlines") == "constrained", randomOffsets: values.Text("offsets") == "random",
		dividesEnd: values.Text("periods") == "divisors",
	}
	if t.dividesEnd {
		// A pair of divisors that both pass MaxJobs would give too many jobs.
		for small := int64(1); small <= min(t.end/small, sim.MaxJobs); small++ {
			if t.end%small == 0 {
				t.divisors = append(t.divisors, small, t.end/small)
			}
		}
		t.divisors = slices.DeleteFunc(slices.Compact(t.divisors), func(d int64) bool { return d < t.minPeriod || d > t.maxPeriod })
	}
	return t
}

func (t taskSet) drawPeriod() int64 {
	if t.dividesEnd {
		return t.divisors[t.upTo(int64(len(t.divisors)-1))]
	}
	span := logarithm(float64(t.maxPeriod+1) / float64(t.minPeriod))
	return min(int64(float64(t.minPeriod)*exponential(float64(span*t.unit()))), t.maxPeriod)
}

// jobsPerTick is the mean of Σ 1/period, which is also the utilization of tasks of one tick.
func (t taskSet) jobsPerTick() float64 {
	if t.dividesEnd {
		var sum float64
		for _, period := range t.divisors {
			sum += 1 / float64(period)
		}
		return float64(t.tasks) * sum / float64(len(t.divisors))
	}
	least, past := float64(t.minPeriod), float64(t.maxPeriod+1)
	middle := (1/least - 1/past) / math.Log1p((past-least)/least) // before the periods are rounded down
	return float64(t.tasks) * min(middle*(1+0.5/least), 1/least)
}

func checkPeriodic(values spec.Values) error {
	t := newTaskSet(values, nil)
	switch {
	case t.utilization.Ceil(1) > int64(t.tasks):
		return badKey(values, "utilization", fmt.Sprintf("at most tasks, which is %d, since a task uses at most one machine", t.tasks))
	case t.maxPeriod < t.minPeriod:
		return badKey(values, "max-period", "at least min-period, which is "+values.Text("min-period"))
	case t.dividesEnd && len(t.divisors) == 0:
		return badKey(values, "horizon", fmt.Sprintf("a multiple of some period from %d to %d", t.minPeriod, t.maxPeriod))
	case t.jobsPerTick() > t.utilization.Float()*(1+1e-9):
		return badKey(values, "utilization",
			fmt.Sprintf("at least about %.3g, which jobs of one tick use; or take longer periods or fewer tasks", t.jobsPerTick()))
	case t.jobsPerTick()*float64(t.end) > sim.MaxJobs:
		return badKey(values, "horizon", fmt.Sprintf("1 to %.0f, so that there are at most %d jobs",
			sim.MaxJobs/t.jobsPerTick(), sim.MaxJobs))
	}
	return nil
}

func warnPeriodic(values spec.Values) (warnings []Warning) {
	t := newTaskSet(values, nil)
	if size := t.utilization.Float() / t.jobsPerTick(); size < 5 {
		warnings = append(warnings,
			warn("utilization", "a job takes about %.2g ticks, so whole ticks blur the tasks' utilizations; take longer periods", size))
	}
	if t.end < t.maxPeriod && !t.dividesEnd {
		warnings = append(warnings, warn("horizon", "the horizon is shorter than max-period, so the jobs may not show the utilization"))
	}
	return warnings
}

func (t taskSet) draw() ([]periodicTask, error) {
	utilizations, tasks := t.utilizations(), make([]periodicTask, t.tasks)
	for range maxDiscards {
		for i, utilization := range utilizations {
			period := t.drawPeriod()
			exact := float64(utilization * float64(period))
			size := max(int64(exact), 1)
			tasks[i] = periodicTask{Task: periodic.Task{Size: size, Period: period, Window: period}, fraction: exact - float64(size)}
		}
		if !t.round(tasks) {
			continue
		}
		for i, task := range tasks {
			if t.constrained {
				tasks[i].Window = task.Size + t.upTo(task.Period-task.Size)
			}
			if t.randomOffsets {
				tasks[i].Offset = t.upTo(task.Period - 1)
			}
		}
		return tasks, nil
	}
	return nil, fmt.Errorf("in %d draws of the periods, even jobs of one tick passed the utilization; take longer periods or fewer tasks",
		maxDiscards)
}

// round moves sizes by a tick, so that the utilization is as near as it comes without passing the
// one asked for: a hair above a whole number would cost a machine. It fails if sizes of 1 pass it.
func (t taskSet) round(tasks []periodicTask) bool {
	// In units of 1/common, all is whole.
	num, den := t.utilization.Fraction()
	common := big.NewInt(den)
	for _, task := range tasks {
		period := big.NewInt(task.Period)
		common.Mul(common, period.Quo(period, new(big.Int).GCD(nil, nil, common, period)))
	}
	worth := func(ticks, period int64) *big.Int {
		each := new(big.Int).Quo(common, big.NewInt(period))
		return each.Mul(each, big.NewInt(ticks))
	}
	spare := worth(num, den)
	for _, task := range tasks {
		spare.Sub(spare, worth(task.Size, task.Period))
	}
	order := make([]*periodicTask, len(tasks))
	for i := range tasks {
		order[i] = &tasks[i]
	}
	slices.SortStableFunc(order, func(a, b *periodicTask) int { return cmp.Compare(b.fraction, a.fraction) })
	for spare.Sign() < 0 { // the tasks that were raised to one tick took too much
		if order = slices.DeleteFunc(order, func(task *periodicTask) bool { return task.Size == 1 }); len(order) == 0 {
			return false
		}
		for _, task := range slices.Backward(order) {
			ticks := new(big.Int).Quo(spare, worth(-int64(len(order)), task.Period)).Int64() // its part of the excess
			ticks = min(max(ticks, 1), task.Size-1)
			task.Size -= ticks
			if spare.Add(spare, worth(ticks, task.Period)); spare.Sign() >= 0 {
				break
			}
		}
	}
	for _, task := range order {
		if tick := worth(1, task.Period); task.Size < task.Period && tick.Cmp(spare) <= 0 {
			task.Size++
			spare.Sub(spare, tick)
		}
	}
	return true
}

// unroll gives the jobs by release, then by task.
func (t taskSet) unroll(tasks []periodicTask) ([]sim.Job, error) {
	var count int64
	for _, task := range tasks {
		if count += task.Count(t.end); count > sim.MaxJobs {
			return nil, fmt.Errorf("the tasks release more than %d jobs; take a shorter horizon", sim.MaxJobs)
		}
	}
	jobs := make([]sim.Job, 0, count)
	for _, task := range tasks {
		for _, job := range task.Jobs(t.end) {
			jobs = append(jobs, job)
		}
	}
	slices.SortStableFunc(jobs, func(a, b sim.Job) int { return cmp.Compare(a.Release, b.Release) })
	return jobs, nil
}
