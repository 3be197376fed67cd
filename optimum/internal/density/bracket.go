package density

import (
	"context"
	"math"
	"sort"
)

// A bracket follows a density that keeps rising, with no new simulation for each rise.
//
// It runs a machine that is too slow and one that is too fast. Each interval in which the slow one is late bounds the
// density from below. The most by which the work due by some deadlines exceeds what a speed can do is convex in the
// speed, so the chord between the two machines bounds their densities from above. For a single deadline the bounds
// meet if its worst interval has the same start on both machines.
type bracket struct {
	slow, fast machine
	restarts   []restart // of the slow machine, by falling deadline

	scale, ceiling float64
	credit         int // the nodes that may still be visited before a narrower bracket would be cheaper
}

// visitsPerDemand is about what it costs to simulate a demand again, in nodes visited.
const visitsPerDemand = 16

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
	b.credit += visitsPerDemand
}

// settle raises the ceiling to that of the intervals that end in a subtree of the slow queue, at a time
// or later. It takes the work due before the subtree, and reports false if the ceiling stays in doubt.
func (b *bracket) settle(d *node, before number, from int64) bool {
	if b.credit--; d == nil {
		return true
	}
	if _, fastPeak := b.fast.loadsFrom(from); b.covers(d.tightest, before.add(d.peak), fastPeak) {
		return true
	}
	through := before.add(d.through())
	if d.deadline >= from {
		fastLoad, _ := b.fast.loadsFrom(d.deadline)
		if !b.covers(d.deadline, through.add(d.after), fastLoad) || !b.settle(d.left, before, from) {
			return false
		}
	}
	return b.credit > 0 && b.settle(d.right, through, max(from, d.deadline))
}

// covers takes the slow machine's load at a deadline, and raises the ceiling to that of its interval.
// It reports whether the ceiling holds for all deadlines with no higher loads than the two given.
func (b *bracket) covers(end int64, slowLoad, fastLoad number) bool {
	slow, fast := &b.slow, &b.fast
	if !slow.possible().less(slowLoad) {
		return true
	}
	start := b.restarts[sort.Search(len(b.restarts), func(i int) bool { return b.restarts[i].deadline <= end })-1].time
	excess := speed{slowLoad.sub(slow.possible()), slow.speed.length}.float()
	low := slow.speed.float() + excess/float64(end-start)
	b.ceiling = max(b.ceiling, math.Ceil(b.scale*low*(1-floatError)))

	spare := speed{fast.possible().sub(fastLoad), fast.speed.length}.float()
	high := (slow.speed.float()*spare + fast.speed.float()*excess) / (spare + excess)
	return b.scale*high*(1+floatError) <= b.ceiling
}

// leastAhead is the least distance between the ceilings of a bracket's machines.
const leastAhead = 4

// openBracket simulates the present busy period at the speeds of this ceiling and of a higher one.
func (c *Ceiling) openBracket(ctx context.Context, demands []demand) {
	c.ahead = max(min(c.ahead, c.value), leastAhead)
	c.bracket = &bracket{slow: machine{speed: c.machine.speed}, fast: machine{speed: c.highest(c.value + c.ahead)}}
	c.bracket.scale, _ = c.Scale.Float64()
	c.bracket.ceiling = float64(c.value)
	for i := c.machine.busy; i < len(demands) && ctx.Err() == nil; i++ {
		c.bracket.take(&demands[i])
	}
}

// followBracket takes the new demands for as long as the bracket tells their ceiling, and reports whether that is all of them.
func (c *Ceiling) followBracket(ctx context.Context, demands []demand) bool {
	b, m := c.bracket, &c.machine
	for ; m.seen < len(demands) && ctx.Err() == nil; m.seen++ {
		d := &demands[m.seen]
		if b.slow.serveUntil(d.release); b.slow.queue == nil {
			m.busy = m.seen
			return false
		}
		switch b.take(d); {
		case b.fast.possible().less(b.fast.queue.peak):
			c.ahead *= 2
			return false
		case !b.settle(b.slow.queue, number{}, d.deadline):
			c.ahead /= 2
			return false
		}
		c.value = int(b.ceiling)
	}
	return true
}
