// Package anneal looks for a non-preemptive schedule on m machines by simulated annealing.
// Every job is always on some machine, possibly late, and moves reduce the lateness.
// All arithmetic is in whole numbers, so the same jobs give the same walk on every platform.
package anneal

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/optimum/internal/dispatch"
	"github.com/machmin/machmin/optimum/internal/solve"
	"github.com/machmin/machmin/sim"
)

// A Walk is a search that can be taken up again where it stopped.
type Walk struct {
	meter    *solve.Meter
	machines []machine
	late     []int // the machines that have any lateness
	jobs     int
	scale    scale
	random   rand.PCG
	scratch  []task

	typical                int64 // the mean processing time, as a cost, times 256
	temperature            int64 // times 256
	stageLength, movesLeft int
}

// New deals the jobs out to the machines in the order of a draft's start times.
func New(meter *solve.Meter, jobs []sim.Job, draft []int64, machines int) *Walk {
	var work uint64
	var longest int64
	for _, job := range jobs {
		longest = max(longest, job.Deadline)
	}
	w := &Walk{
		meter: meter, machines: make([]machine, machines), jobs: len(jobs), random: *rand.NewPCG(uint64(len(jobs)), uint64(machines)),
	}
	w.scale = scale(max(0, bits.Len64(uint64(longest))+bits.Len(uint(len(jobs)))-54))
	sequences, free := make([][]task, machines), make(minheap.Heap[int], machines)
	for i := range free {
		free[i] = dispatch.At(0, i)
	}
	for _, start := range dispatch.ByTime(draft) {
		t, i := newTask(jobs[start.Value], start.Value), free[0].Item
		sequences[i] = append(sequences[i], t)
		free.ReplaceMin(dispatch.At(start.Time+t.length, i))
		work += uint64(w.scale.cost(t.length))
	}
	for i, sequence := range sequences {
		w.machines[i].cuts = []cut{{due: sim.MaxTime}}
		w.splice(i, 0, 0, sequence)
	}
	w.typical = int64(work << 8 / uint64(len(jobs)))
	w.stageLength = 8 * len(jobs)
	meter.Spend(16 * len(jobs))
	return w
}

// Run walks until no job is late or the steps run out. It never proves that the jobs do not fit.
func (w *Walk) Run() ([]int64, solve.Outcome) {
	for ; len(w.late) > 0; w.movesLeft-- {
		if w.movesLeft == 0 {
			w.cool()
		}
		if !w.meter.Spend(w.move()) {
			return nil, solve.Undecided
		}
	}
	return w.starts(), solve.Feasible
}

// cool lowers the temperature by an eighth. Below an eighth of a tick, or a 4096th of the
// mean processing time, nothing moves any more; a new and slower cooling then begins.
func (w *Walk) cool() {
	if w.temperature -= w.temperature / 8; w.temperature <= max(32, w.typical>>12) {
		w.temperature, w.stageLength = w.typical/16, min(w.stageLength+w.stageLength/2, 1<<30)
	}
	w.movesLeft = w.stageLength
}

func (w *Walk) starts() []int64 {
	starts := make([]int64, w.jobs)
	for _, m := range w.machines {
		for i, t := range m.tasks {
			starts[t.index] = m.cuts[i+1].free - t.length
		}
	}
	return starts
}

func (w *Walk) splice(i, from, to int, tasks []task) {
	m := &w.machines[i]
	wasLate := m.lateness() > 0
	m.splice(w.scale, from, to, tasks)
	if isLate := m.lateness() > 0; isLate && !wasLate {
		w.late = append(w.late, i)
	} else if wasLate && !isLate {
		at := slices.Index(w.late, i)
		w.late = slices.Delete(w.late, at, at+1)
	}
}

// below draws a number from 0 up to n, n left out.
func (w *Walk) below(n int64) int64 {
	drawn, _ := bits.Mul64(w.random.Uint64(), uint64(n))
	return int64(drawn)
}

// accepts takes every move that costs nothing, and a costlier one with
// probability about 2^(−cost/temperature).
func (w *Walk) accepts(cost int64) bool {
	if cost <= 0 {
		return true
	}
	if cost > w.temperature>>3 {
		return false
	}
	draw := w.random.Uint64()
	halvings := int64(bits.LeadingZeros64(draw|1<<32))<<8 | int64(draw&255)
	return cost<<8 <= w.temperature>>8*halvings+w.temperature&255*halvings>>8
}
