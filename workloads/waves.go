package workloads

import (
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

const (
	// wavesPatience is how many waves in a row may fail to raise the backlog before
	// the adversary gives up. Below the ratio that it proves, every wave raises it.
	wavesPatience = 4
	mostWaveWidth = 1000
)

// equalJobs are count jobs of one size.
type equalJobs struct{ count, size int64 }

// A wave comes once a period. Its urgent jobs are due by the next wave, and its patient ones by the one after.
// The threat would come lead ticks before the next wave, and is due then, or as soon after as it can be.
type wave struct {
	period, lead            int64
	urgent, patient, threat equalJobs
}

func wavesEntries() []Entry {
	return []Entry{
		halfPatient(Entry{
			Name: "equal-p-waves", Class: sim.EqualP, Theorem: "Theorem 9, which claims only 8/7",
			Summary: "jobs of two ticks; forces 7/6 of the preemptive optimum",
		}, func(m int64) wave { return wave{3, 1, equalJobs{m, 2}, equalJobs{m / 2, 2}, equalJobs{m, 2}} }),
		halfPatient(Entry{
			Name: "waves", Class: sim.General, Theorem: "Table 1, the lower bound 5/4",
			Summary: "jobs of one and two ticks; forces 5/4 of the optimum",
		}, func(m int64) wave { return wave{2, 1, equalJobs{m, 1}, equalJobs{m / 2, 2}, equalJobs{m, 1}} }),
		halfPatient(Entry{
			Name: "loose-waves", Class: sim.Loose, Theorem: ourLowerBound,
			Summary: "1/2-loose jobs; forces 5/4 of the optimum",
		}, func(m int64) wave { return wave{4, 2, equalJobs{m, 2}, equalJobs{m / 2, 4}, equalJobs{2 * m, 1}} }),
		playingWaves(Entry{
			Name: "agreeable-waves", Class: sim.Agreeable, Theorem: ourLowerBound,
			Summary: "agreeable jobs; forces 7/6 of the optimum if 6 divides it",
			Params:  []spec.Param{spec.Int("m", "the optimum; a third of it, rounded down, must be a job", 6, 3, mostWaveWidth)},
		}, func(m int64) wave {
			third := m / 3
			return wave{2, 1, equalJobs{2 * (m - third), 1}, equalJobs{third, 2}, equalJobs{2 * third, 3}}
		}),
	}
}

// halfPatient completes the entry of waves that have m/2 patient jobs.
func halfPatient(entry Entry, waveFor func(m int64) wave) Entry {
	entry.Params = []spec.Param{spec.Int("m", "the optimum, which must be even", 4, 2, mostWaveWidth)}
	entry.Check = func(values spec.Values) error {
		if values.Int("m")%2 != 0 {
			return badKey(values, "m", "an even number from 2 to 1000, since each wave has m/2 patient jobs")
		}
		return nil
	}
	return playingWaves(entry, waveFor)
}

func playingWaves(entry Entry, waveFor func(m int64) wave) Entry {
	entry.Hard = true
	entry.Adversary = func(values spec.Values) Adversary {
		m := values.Int("m")
		return Adversary{Optimum: int(m), Source: func() sim.Source { return &waves{wave: waveFor(m)} }}
	}
	return entry
}

// waves releases one wave after another. To be ready for the threat a policy
// must put off the patient jobs, so its backlog grows until it cannot be ready.
type waves struct {
	numbering
	wave
	start      int64 // of the current wave
	threatens  bool  // the next act is the threat, not a wave
	over       bool
	backlog    int64 // the most work that a wave has left to the next
	sinceWorse int   // waves since the backlog last grew
}

func (w *waves) Next(sim.View) (int64, bool) {
	if w.threatens {
		return w.start + w.period - w.lead, !w.over
	}
	return w.start, true
}

func (w *waves) Release(run sim.View) []sim.Task {
	if w.threatens {
		return w.threaten(run)
	}
	w.sinceWorse++
	if left := w.workLeft(run, w.patient.count, 0); left > w.backlog {
		w.backlog, w.sinceWorse = left, 0
	}
	w.threatens = true
	urgent := w.release(w.urgent.count, job(w.start, w.urgent.size, w.start+w.period))
	return append(urgent, w.release(w.patient.count, job(w.start, w.patient.size, w.start+2*w.period))...)
}

// threaten ends the game if the policy has no room for the threat. It also ends
// a game that it gives up with the threat, so that the optimum is always m.
func (w *waves) threaten(run sim.View) []sim.Task {
	due := w.workLeft(run, w.urgent.count+2*w.patient.count, w.patient.count) // the last wave's patient jobs and this wave's urgent ones
	room := w.lead*int64(run.Opened()) - w.threat.count*min(w.threat.size, w.lead)
	if w.over = due > room || run.Missed() > 0 || w.sinceWorse >= wavesPatience; w.over {
		return w.release(w.threat.count, job(run.Now(), w.threat.size, run.Now()+max(w.threat.size, w.lead)))
	}
	w.start, w.threatens = w.start+w.period, false
	return nil
}

// workLeft sums over the newest jobs, apart from the very newest skip of them.
func (w *waves) workLeft(run sim.View, newest, skip int64) int64 {
	var work int64
	for id := max(int64(w.released)-newest, 0); id < int64(w.released)-skip; id++ {
		work += run.Remaining(sim.JobID(id))
	}
	return work
}
