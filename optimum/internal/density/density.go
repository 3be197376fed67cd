// Package density follows the largest density of jobs that come in order of release.
//
// The density is at most s exactly when one machine of speed s finishes the jobs
// by earliest deadline first. So the package simulates such a machine, at O(log n)
// a job. When it falls behind, the interval in which it does gives a higher speed,
// and the present busy period is simulated again. Where that would happen often, a bracket spares it.
package density

import (
	"context"
	"math"
	"math/big"

	"github.com/machmin/machmin/internal/grow"
	"github.com/machmin/machmin/sim"
)

// A demand is the work of jobs that share a window.
type demand struct {
	release, deadline int64
	work              number
}

// Jobs is the jobs so far. Its zero value has none.
type Jobs struct {
	demands []demand
	sealed  int // how many of them a machine has seen, which may not change
}

// Add takes the next job, which must be valid and in order of release.
func (j *Jobs) Add(job sim.Job) {
	if len(j.demands) > j.sealed {
		if last := &j.demands[len(j.demands)-1]; last.release == job.Release && last.deadline == job.Deadline {
			last.work = last.work.add(numberOf(job.Processing))
			return
		}
	}
	j.demands = append(grow.Room(j.demands, 1), demand{job.Release, job.Deadline, numberOf(job.Processing)})
}

// A machine is fast enough for the demands that it has seen. Its zero value has seen none.
type machine struct {
	speed speed
	queue *node
	now   int64
	seen  int
	busy  int // the demand since which it has had work at every release
}

func (m *machine) serveUntil(time int64) {
	if time > m.now {
		m.queue, m.now = m.queue.serve(m.speed.work.times(time-m.now)), time
	}
}

func (m *machine) accept(d *demand) {
	m.queue = m.queue.insert(d.deadline, d.work.times(m.speed.length), m.speed.work.times(sim.MaxTime-d.deadline))
}

// possible is all that the machine can do from now to the end of time.
func (m *machine) possible() number { return m.speed.work.times(sim.MaxTime - m.now) }

// restart has the machine simulate its present busy period again.
func (m *machine) restart(s speed) { m.speed, m.queue, m.now, m.seen = s, nil, 0, m.busy }

// catchUp takes the new demands. Whenever the machine is too slow for them, it
// finds an interval of a higher density and takes the speed that round gives for it.
func (m *machine) catchUp(ctx context.Context, jobs *Jobs, round func(speed) speed) {
	jobs.sealed, m.speed.length = len(jobs.demands), max(m.speed.length, 1)
	for {
		dense, late := m.run(ctx, jobs.demands)
		if !late {
			return
		}
		m.restart(round(dense))
	}
}

// run simulates the demands not yet seen. If some are late, it returns the density
// of an interval that ends at the deadline missed by most.
func (m *machine) run(ctx context.Context, demands []demand) (dense speed, late bool) {
	var worst number
	var worstDemands []demand
	var worstDeadline int64
	for busy := m.busy; m.seen < len(demands) && ctx.Err() == nil; m.seen++ {
		d := &demands[m.seen]
		if m.serveUntil(d.release); m.queue == nil {
			busy = m.seen
		}
		if !late {
			m.busy = busy
		}
		m.accept(d)
		if possible := m.possible(); possible.add(worst).less(m.queue.peak) {
			late, worst = true, m.queue.peak.sub(possible)
			worstDemands, worstDeadline = demands[busy:m.seen+1], m.queue.tightest
		}
	}
	return densestUpTo(worstDemands, worstDeadline), late
}

// densestUpTo returns the largest density of an interval with that end.
func densestUpTo(demands []demand, end int64) speed {
	densest := speed{length: 1}
	var work number
	for i := len(demands) - 1; i >= 0; i-- {
		if d := &demands[i]; d.deadline <= end {
			work = work.add(d.work)
			if s := (speed{work, end - d.release}); densest.less(s) {
				densest = s
			}
		}
	}
	return densest
}

// Exact follows the density itself. Its zero value is ready for use.
type Exact struct{ machine machine }

// Of returns the density of the jobs, which may only have grown since the last call.
func (e *Exact) Of(ctx context.Context, jobs *Jobs) *big.Rat {
	e.machine.catchUp(ctx, jobs, func(s speed) speed { return s })
	return new(big.Rat).SetFrac(e.machine.speed.work.big(), big.NewInt(e.machine.speed.length))
}

// Ceiling follows ⌈Scale·density⌉, which changes far less often than the density.
type Ceiling struct {
	Scale   *big.Rat // positive
	machine machine
	value   int

	bracket  *bracket // in place of the machine's queue, while the ceiling rises often
	ahead    int      // how much higher the ceiling of its fast machine is than that of its slow one
	lastRise int      // how many demands there were at the last rise that the machine found
}

// A bracket pays from a busy period of longPeriod demands on. Its floats hold every ceiling up to exactCeiling.
const (
	longPeriod   = 32
	exactCeiling = 1 << 29
)

// Of returns the ceiling for the jobs, which may only have grown since the last
// call. A value past the range of int comes back as math.MaxInt.
func (c *Ceiling) Of(ctx context.Context, jobs *Jobs) int {
	before, m, demands := c.value, &c.machine, len(jobs.demands)
	if jobs.sealed = demands; c.bracket != nil {
		if c.followBracket(ctx, jobs.demands) {
			return c.value
		}
		c.bracket = nil
		m.restart(c.highest(c.value))
	}
	if m.catchUp(ctx, jobs, c.round); c.value > before {
		if period := demands - m.busy; period > longPeriod && demands-c.lastRise < period/2 && c.value < exactCeiling {
			c.openBracket(ctx, jobs.demands)
		}
		c.lastRise = demands
	}
	return c.value
}

// round takes note of a density, and returns about the highest with the same ceiling.
func (c *Ceiling) round(dense speed) speed {
	divisor := new(big.Int).Mul(c.Scale.Denom(), big.NewInt(dense.length))
	ceiling := dense.work.big()
	ceiling.Mul(ceiling, c.Scale.Num()).Add(ceiling, divisor).Sub(ceiling, big.NewInt(1)).Quo(ceiling, divisor)
	if c.value = math.MaxInt; ceiling.Cmp(big.NewInt(math.MaxInt)) < 0 {
		c.value = int(ceiling.Int64())
	}
	if highest := c.highest(c.value); dense.less(highest) {
		return highest
	}
	return dense
}

// highest returns a speed with that ceiling, less than 2^−60 below the highest.
func (c *Ceiling) highest(ceiling int) speed {
	work := big.NewInt(int64(ceiling))
	work.Mul(work, big.NewInt(sim.MaxTime)).Mul(work, c.Scale.Denom()).Quo(work, c.Scale.Num())
	highest := speed{numberOf(sim.MaxJobs).times(sim.MaxTime), sim.MaxTime} // no density is higher
	if work.Cmp(highest.work.big()) < 0 {
		highest.work = fromBig(work)
	}
	return highest
}
