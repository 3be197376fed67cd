package experiments_test

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
)

// everyPolicy lists the catalogue, each kind of script, and told rules that are too small.
func everyPolicy(t *testing.T) []string {
	specs := []string{"double:of=llf,augment=0.3", "double:of=general", "edzl:augment=0.6", "follow-first:limit=1"}
	for _, entry := range experiments.Builtin().Policies.Entries() {
		specs = append(specs, entry.Name)
	}
	folder := t.TempDir()
	for i, text := range []string{
		"def priority(job):\n  return job.deadline\n",
		"def priority(job):\n  return job.laxity\ndef reserve(pool):\n  return pool.optimum\n",
		"def priority(job):\n  return job.deadline\ndef reserve(pool):\n  return int(pool.density) + 1\n",
		"def priority(job):\n  return job.deadline\ndef reserve(pool):\n  return pool.told\n",
		"def decide(pool):\n  pool.open(max(len(pool.jobs) - pool.machines, 0))\n  pool.run(pool.jobs)\n",
		"def priority(job):\n  return job.laxity\n",
		"def priority(job):\n  return job.remaining\n",
		"def decide(pool):\n  pool.run(sorted(pool.jobs, key = lambda j: j.processing)[:pool.machines])\n",
		"def decide(pool):\n  pool.run(sorted(pool.jobs, key = lambda j: j.laxity)[:pool.machines])\n",
	} {
		path := fmt.Sprintf("%s/%d.star", folder, i)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		specs = append(specs, "script:file="+path)
	}
	return specs
}

func everyMix() (mixes []string) {
	for _, speed := range []string{"1", "3/2", "2/3"} {
		for _, rest := range []string{"overhead=0", "overhead=1", "overhead=4"} {
			for _, late := range []string{"drop", "deadline", "finish"} {
				mixes = append(mixes, fmt.Sprintf("speed=%s %s late=%s", speed, rest, late))
			}
		}
	}
	return mixes
}

func TestEveryPolicyRunsUnderEveryMixOfSettings(t *testing.T) {
	mixes := everyMix()
	catalog := experiments.Builtin().Policies
	for p, name := range everyPolicy(t) {
		policy, err := catalog.Choose(name)
		if err != nil {
			t.Fatal(err)
		}
		ended := 0
		for i, mix := range slices.Repeat(mixes, 2) {
			random := rand.New(rand.NewPCG(uint64(p), uint64(i)))
			jobs, options := smallJobs(random), experiments.MeasureOptions{Settings: under(t, mix)}
			if policy.Entry().OnlyInClass {
				jobs = generate(t, string(policy.Entry().Class)+":n=10,load=3", random.Uint64())
			}
			if policy.IsRule() && i < len(mixes) {
				options.Machines = 1 + random.IntN(3)
			}
			if options.Settings.Engine.Late == sim.LateFinish && options.Settings.Engine.Overhead > 0 {
				options.Sim.MaxSlices = 20_000 // a run that does not end is cut short
			}
			if err := checkUnderSettings(t, catalog, name, jobs, options); err == nil {
				ended++
			} else if !errors.Is(err, errNoRun) {
				t.Errorf("%s with %s and %d machines on %v: %v", name, mix, options.Machines, jobs, err)
			}
		}
		if ended < len(mixes) {
			t.Errorf("%s gave figures in only %d of %d runs", name, ended, 2*len(mixes))
		}
	}
}

var errNoRun = errors.New("the run is refused, or does not end")

// checkUnderSettings holds the quick run against that of every tick, and both against the schedule.
func checkUnderSettings(t *testing.T, catalog *policies.Catalog, policy string, jobs []sim.Job, options experiments.MeasureOptions) error {
	instance := experiments.NewInstance(jobs, experiments.InstanceOptions{})
	slowly := options
	slowly.Sim.EveryTick, slowly.Sim.RecordSchedule = true, true
	slow, err := tryMeasure(t, catalog, policy, jobs, slowly)
	if errors.Is(err, sim.ErrScheduleTooLong) {
		return errNoRun
	}
	quick, quickErr := tryMeasure(t, catalog, policy, jobs, options)
	if errors.Is(err, sim.ErrSettings) && errors.Is(quickErr, sim.ErrSettings) {
		return errNoRun
	}
	if err := cmp.Or(err, quickErr); err != nil {
		return err
	}
	quick.Migrations = cmp.Or(quick.Migrations, slow.Migrations)
	if measures(quick.Figures) != measures(slow.Figures) || !slices.Equal(quick.Run.Misses, slow.Run.Misses) {
		return fmt.Errorf("got %s, and at every tick %s", measures(quick.Figures), measures(slow.Figures))
	}
	if !options.Settings.IsPlain() && (quick.Bound != nil || quick.Verdict != experiments.NoBound) {
		return errors.New("it has a bound")
	}
	first, err := quick.FirstMiss(t.Context(), instance)
	again, slowErr := slow.FirstMiss(t.Context(), instance)
	if err := cmp.Or(err, slowErr); err != nil || fmt.Sprint(first) != fmt.Sprint(again) {
		return fmt.Errorf("the first miss is %v, and at every tick %v; %w", first, again, err)
	}
	if first != nil && len(slow.Run.Pools) == 1 {
		if want := blockersIn(slow.Run, jobs, first.Miss); !slices.Equal(first.Blockers, want[:min(len(want), 3)]) ||
			len(first.Blockers)+first.Others != len(want) {
			return fmt.Errorf("the first miss is %v, and the schedule has the blockers %v", first, want)
		}
	}
	return checkAgainstSchedule(slow, jobs)
}

func blockersIn(run *sim.Result, jobs []sim.Job, miss sim.Miss) []sim.JobID {
	ran := map[sim.JobID]int{}
	for time := jobs[miss.Job].Release * run.Parts; time < miss.Time; time++ {
		running := slices.DeleteFunc(slices.Clone(run.Schedule), func(s sim.Slice) bool { return time < s.Start || time >= s.End })
		if !slices.ContainsFunc(running, func(s sim.Slice) bool { return s.Job == miss.Job }) {
			for _, slice := range running {
				ran[slice.Job]++
			}
		}
	}
	return slices.SortedFunc(maps.Keys(ran), func(a, b sim.JobID) int { return cmp.Or(ran[b]-ran[a], int(a-b)) })
}

func checkAgainstSchedule(m *experiments.Measurement, jobs []sim.Job) error {
	settings := m.Settings.Engine
	settings.Late = max(settings.Late, sim.LateDeadline) // a dropped job is left unfinished
	if missed, err := m.Run.Schedule.CheckUnder(jobs, true, settings); err != nil || missed != m.Missed {
		return fmt.Errorf("the schedule misses %d jobs, and the run %d; %w", missed, m.Missed, err)
	}
	var migrations int
	var work, done, tardiness int64
	for id, job := range jobs {
		job = settings.InParts(job)
		machine, left, least := -1, job.Processing, job.Processing
		for _, slice := range m.Run.Schedule {
			if int(slice.Job) != id {
				continue
			}
			if machine >= 0 && machine != slice.Machine {
				migrations++
			}
			left -= max(min(slice.End, job.Deadline)-slice.Start, 0)
			machine, least, tardiness = slice.Machine, min(least, left), max(tardiness, slice.End-job.Deadline)
			left += settings.Overhead * settings.Parts()
		}
		work, done = work+job.Processing, done+job.Processing-least
	}
	late := float64(tardiness) / float64(settings.Parts())
	if migrations != *m.Migrations || float64(done)/float64(work) != *m.WorkDone || *cmp.Or(m.MaxTardiness, new(0.0)) != late {
		return fmt.Errorf("the schedule has %d migrations, %d of %d work and the tardiness %v; got %s",
			migrations, done, work, late, measures(m.Figures))
	}
	return nil
}

// Windows that shrink tenfold make chains so long that critical jobs wait, and an overhead then makes them late.
func TestCriticalJobsMayBeLate(t *testing.T) {
	misses := 0
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 1))
		var jobs []sim.Job
		for release, window := int64(0), int64(1e12); window > 20; release, window = release+random.Int64N(3), window/12 {
			jobs = append(jobs, sim.Job{Release: release, Processing: window - window/11, Deadline: release + window})
		}
		settings := sim.Settings{Overhead: 1 << random.IntN(40), Late: sim.Late(seed % 3)}
		options := experiments.MeasureOptions{Sim: sim.Options{Settings: settings, RecordSchedule: true}}
		m := measure(t, "general-online:alpha=0.9", jobs, options)
		if err := checkAgainstSchedule(m, jobs); err != nil {
			t.Errorf("%v with %+v: %v", jobs, settings, err)
		}
		misses += m.Missed
	}
	if misses == 0 {
		t.Error("no job was late")
	}
}

func TestPartitionedAllowsForTheOverhead(t *testing.T) {
	for seed := range uint64(200) {
		jobs := smallJobs(rand.New(rand.NewPCG(seed, 2)))
		m := measure(t, "partitioned", jobs, experiments.MeasureOptions{Settings: under(t, "overhead=2 speed=3/2")})
		if m.Missed > 0 || *m.Migrations > 0 {
			t.Errorf("%v: %s", jobs, measures(m.Figures))
		}
	}
}

func TestEveryAdversaryPlaysUnderSettings(t *testing.T) {
	catalog := experiments.Builtin()
	for _, entry := range catalog.Workloads.Entries() {
		adversary, err := catalog.Workloads.Choose(entry.Name)
		if err != nil || !adversary.IsAdversary() {
			continue
		}
		for _, name := range []string{"edf-np", "llf", "mediumfit", "general-online", "agreeable"} {
			policy, _ := catalog.Policies.Choose(name)
			for _, mix := range []string{"speed=3/2", "speed=7/3 overhead=1 late=deadline", "speed=4/5", "late=finish"} {
				if experiments.CheckDuel(adversary, policy) != nil {
					continue
				}
				duel, err := experiments.DuelUnder(t.Context(), adversary, policy, under(t, mix))
				if err == nil && duel.Bound != nil || err != nil && (mix != "speed=4/5" || !errors.Is(err, sim.ErrSettings)) {
					t.Errorf("%s against %s with %s: %v", adversary, policy, mix, err)
				}
			}
		}
	}
}
