package density

import (
	"context"
	"math"
	"sort"

	"github.com/machmin/machmin/sim"
)

// A bracket follows a density that keeps rising, with no new simulation for each rise.
//
// It runs a machine that is too slow and one that is too fast. The interval in which the slow one is latest bounds
// the density from below. The most by which an interval's work exceeds what a speed can do in it is convex in the
// speed, so the chord between the two machines bounds it from above. The bounds meet while one interval is the worst for both.
type bracket struct {
	slow, fast machine
	restarts   []restart // of the slow machine, by falling deadline
}

// A restart is the last release at which no work was left that is due before a deadline.
type restart struct{ deadline, time int64 }

// floatError is far above the relative error of the few operations that give a bound.
const floatError = 1e-12

// take simulates the next demand.
func (b *bracket) take(d *demand) {
	b.slow.serveUntil(d.release)
	first := b.slow.queue.firstDeadline()
	for len(b.restarts) > 0 && b.restarts[len(b.restarts)-1].deadline <= first {
		b.restarts = b.restarts[:len(b.restarts)-1]
	}
	b.restarts = append(b.restarts, restart{first, d.release})
	b.slow.accept(d)
	b.fast.serveUntil(d.release)
	b.fast.accept(d)
}

// bounds gives a density that is reached, and one that no interval with the last demand exceeds. Both are 0 if the slow machine is in time.
func (b *bracket) bounds(last *demand) (low, high float64) {
	slow, fast := &b.slow, &b.fast
	if !slow.possible().less(slow.queue.peak) {
		return 0, 0
	}
	end := slow.queue.tightest
	start := b.restarts[sort.Search(len(b.restarts), func(i int) bool { return b.restarts[i].deadline <= end })-1].time
	excess := speed{slow.queue.peak.sub(slow.possible()), slow.speed.length}.float()
	low = (slow.speed.float() + excess/float64(end-start)) * (1 - floatError)

	// Earlier deadlines are out of doubt, and would spoil the chord.
	from := max(last.deadline, slow.queue.firstAbove(slow.possible()))
	peak := fast.queue.peakFrom(from, fast.speed.work.times(sim.MaxTime-from))
	if !peak.less(fast.possible()) {
		return low, math.Inf(1)
	}
	spare := speed{fast.possible().sub(peak), fast.speed.length}.float()
	return low, (slow.speed.float()*spare + fast.speed.float()*excess) / (spare + excess) * (1 + floatError)
}

// leastAhead is the least distance between the ceilings of a bracket's machines.
const leastAhead = 4

// openBracket simulates the present busy period at the speeds of this ceiling and of a higher one.
func (c *Ceiling) openBracket(ctx context.Context, demands []demand) {
	c.opened, c.ahead = c.value, max(min(c.ahead, c.value), leastAhead)
	c.bracket = &bracket{slow: machine{speed: c.machine.speed}, fast: machine{speed: c.highest(c.value + c.ahead)}}
	for i := c.machine.busy; i < len(demands) && ctx.Err() == nil; i++ {
		c.bracket.take(&demands[i])
	}
}

// followBracket takes the new demands for as long as the bracket tells their ceiling, and reports whether that is all of them.
func (c *Ceiling) followBracket(ctx context.Context, demands []demand) bool {
	b, m := c.bracket, &c.machine
	scale, _ := c.Scale.Float64()
	for ; m.seen < len(demands) && ctx.Err() == nil; m.seen++ {
		d := &demands[m.seen]
		if b.slow.serveUntil(d.release); b.slow.queue == nil {
			m.busy = m.seen
			return false
		}
		b.take(d)
		low, high := b.bounds(d)
		switch value := max(float64(c.value), math.Ceil(scale*low)); {
		case value > float64(c.opened+c.ahead):
			c.ahead *= 2
			return false
		case scale*high > value:
			c.ahead /= 2
			return false
		default:
			c.value = int(value)
		}
	}
	return true
}
