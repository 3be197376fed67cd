package toll

import (
	"slices"

	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/optimum/internal/dispatch"
	"github.com/machmin/machmin/optimum/internal/effort"
	"github.com/machmin/machmin/sim"
)

// With the load of sim.MaxJobs jobs a toll stays below 2^39, so no sum over the gates overflows.
const (
	maxToll  = 1 << 34
	maxGates = 1 << 22
)

// A spread is a fractional schedule, with the tolls that it causes.
type spread struct {
	meter    *effort.Meter
	machines int
	tasks    []task

	gates  []int64 // the ticks that take toll, in order
	excess []int64 // by gate: the load less the capacity
	toll   []int64 // by gate: the standing toll plus the excess; it counts where it is positive
	paid   []int64 // scratch: sums of tolls
	kept   int     // the gates that were left when idle ones were last closed

	times, loads []int64 // scratch: when the load changes, and by how much
}

func newSpread(meter *effort.Meter, jobs []sim.Job, draft []int64, machines int) *spread {
	s := &spread{meter: meter, machines: machines, tasks: make([]task, len(jobs))}
	const room = 3
	shares := make([]share, room*len(jobs))
	for j, job := range jobs {
		s.tasks[j] = task{
			choice: choice{job.Release, dispatch.LatestStart(job)}, length: job.Processing,
			shares: append(shares[room*j:room*j:room*j+room], share{start: draft[j], load: whole}),
		}
	}
	s.openGates(0)
	return s
}

// A mood is how settle ended.
type mood int

const (
	restless mood = iota
	calm
	refuted
)

// settle lets every job shift, again and again, until no load is more than tolerance above the capacity.
func (s *spread) settle(sweeps int, tolerance int64) mood {
	for sweep := 1; sweep <= sweeps; sweep++ {
		for j := range s.tasks {
			if !s.meter.Spend(s.shift(&s.tasks[j])) {
				return restless
			}
		}
		isCalm := s.raiseTolls() <= tolerance
		if !isCalm && sweep%2 == 0 && s.audit() < 0 {
			return refuted
		}
		if (isCalm || sweep%4 == 0) && !s.openGates(tolerance) && isCalm {
			return calm
		}
	}
	return restless
}

// raiseTolls makes what is now paid the standing toll, and returns the highest excess.
func (s *spread) raiseTolls() (highest int64) {
	for g, excess := range s.excess {
		s.toll[g] = min(maxToll, max(0, s.toll[g])) + excess
		highest = max(highest, excess)
	}
	s.meter.Spend(len(s.toll) / 3)
	return highest
}

// audit returns what the machines can pay beyond what the jobs must. If that is negative
// the jobs do not fit. This is the proof: it holds for any tolls, however they came about.
func (s *spread) audit() (spare int64) {
	var owed wide.Uint
	work := len(s.toll)
	paid := s.sumTolls(span{0, len(s.toll)})
	for j := range s.tasks {
		t := &s.tasks[j]
		_, t.owed = s.cheapest(t, paid[t.first:], 0)
		owed, work = owed.Add(wide.From(t.owed)), work+4+t.end-t.first
	}
	s.meter.Spend(work / 2)
	purse := wide.Mul(int64(s.machines), paid[len(s.toll)])
	if owed.Cmp(purse) > 0 {
		return -1
	}
	return purse.Sub(owed).CeilDiv(1)
}

// sumTolls returns the sums of the first 0, 1, 2, ... tolls of some gates.
func (s *spread) sumTolls(gates span) []int64 {
	tolls := s.toll[gates.first:gates.end]
	paid := s.paid[:len(tolls)+1]
	var sum int64
	for i, toll := range tolls {
		sum += max(0, toll)
		paid[i+1] = sum
	}
	return paid
}

// cheapest returns a start that pays least, and of several the nearest to a given time.
// It need only try the earliest and those just after a gate: starting any other one
// tick sooner passes no further gate. The sums of tolls begin at the task's first gate.
func (s *spread) cheapest(t *task, paid []int64, near int64) (best share, least int64) {
	gates := s.gates[t.first:t.end]
	least = -1
	for first, end, start := 0, 0, t.earliest; start <= t.latest; first, start = first+1, gates[first]+1 {
		for end < len(gates) && gates[end] < start+t.length {
			end++
		}
		if cost := paid[end] - paid[first]; least < 0 || cost < least || cost == least && start-near < near-best.start {
			best, least = share{start: start, span: span{t.first + first, t.first + end}}, cost
		}
		if first == len(gates) {
			break
		}
	}
	return best, least
}

// confine narrows or widens the starts of a task, and moves its shares inside.
func (s *spread) confine(t *task, to choice) {
	t.choice, t.span = to, s.within(span{0, len(s.gates)}, to.earliest, to.latest+t.length)
	for {
		i := slices.IndexFunc(t.shares, func(part share) bool { return part.start < to.earliest || part.start > to.latest })
		if i < 0 {
			return
		}
		outside := t.shares[i]
		inside := share{start: min(max(outside.start, to.earliest), to.latest), load: outside.load}
		inside.span = s.within(t.span, inside.start, inside.start+t.length)
		s.meter.Spend(16 + s.charge(outside.span, -outside.load) + s.charge(inside.span, inside.load))
		t.shares[i].load = 0
		t.add(inside)
	}
}

// charge adds load to some gates, and returns their number.
func (s *spread) charge(gates span, load int64) int {
	for g := gates.first; g < gates.end; g++ {
		s.toll[g] += load
		s.excess[g] += load
	}
	return max(0, gates.end-gates.first)
}
