package binpack

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/optimum/internal/binpack/cover"
)

// Limits on listing the completions of one bin. A list that is cut short proves nothing.
const (
	maxCompletions = 500
	maxTrials      = 50_000
)

// choices picks an item and lists the bins that it could go in, the most promising first.
// If the list is complete and the items fit at all, they fit with one of these bins.
func (p *packer) choices(proof cover.Proof, bins int) (choices [][]int, complete bool) {
	shares := slices.DeleteFunc(p.master.Shares(), func(s cover.Share) bool { return !p.Allows(s.Column) })
	kind := slices.IndexFunc(p.left, func(count int) bool { return count > 0 })
	if len(shares) > 0 {
		kind = shares[0].Rows[0]
	}
	c := p.completions(proof, bins, kind, maxCompletions)
	if p.careful {
		c = p.narrowest(proof, bins, c)
	}
	for _, share := range shares {
		if slices.Contains(share.Rows, c.bin[0]) {
			choices = append(choices, share.Rows)
		}
	}
	led := len(choices)
	for _, found := range c.found {
		if !slices.ContainsFunc(choices[:led], func(bin []int) bool { return slices.Equal(bin, found.bin) }) {
			choices = append(choices, found.bin)
		}
	}
	return choices, !c.cutShort()
}

// narrowest looks for an item with fewer completions than the best so far, the largest items first.
func (p *packer) narrowest(proof cover.Proof, bins int, best *completer) *completer {
	trials := 0
	for kind, count := range p.left {
		fewest := len(best.found)
		if best.cutShort() {
			fewest = maxCompletions
		}
		if fewest <= 1 || trials > 8*maxTrials {
			break
		}
		if count > 0 {
			c := p.completions(proof, bins, kind, fewest)
			if trials += c.trials; !c.cutShort() {
				best = c
			}
		}
	}
	return best
}

type completion struct {
	bin    []int
	weight int64
}

// A completer lists the ways to fill a bin around one item.
type completer struct {
	*packer
	weights     []int64
	leastWeight int64 // the other bins cannot make up for a lighter one
	mostRoom    int64 // nor for an emptier one
	densest     []int // by kind: the densest kind from there on
	bin         []int
	found       []completion
	trials      int
	limit       int // the completions at which to stop
}

func (p *packer) completions(proof cover.Proof, bins, kind, limit int) *completer {
	c := &completer{packer: p, limit: limit, weights: proof.Weights, bin: []int{kind}, densest: make([]int, len(p.sizes))}
	if others := wide.Mul(proof.Most, int64(bins-1)); others.Cmp(wide.From(proof.Total)) < 0 {
		c.leastWeight = proof.Total - proof.Most*int64(bins-1)
	}
	room := wide.Mul(p.capacity, int64(bins))
	for k, densest := len(p.sizes)-1, len(p.sizes)-1; k >= 0; k-- {
		room = room.Sub(wide.Mul(p.sizes[k], int64(p.left[k])))
		if wide.Mul(c.weights[k], p.sizes[densest]).Cmp(wide.Mul(c.weights[densest], p.sizes[k])) > 0 {
			densest = k
		}
		c.densest[k] = densest
	}
	c.mostRoom = room.CeilDiv(1)
	p.left[kind]--
	c.fill(0, p.capacity-p.sizes[kind], c.weights[kind])
	p.left[kind]++
	p.meter.Spend(2*c.trials + len(p.sizes))
	slices.SortStableFunc(c.found, func(a, b completion) int { return cmp.Compare(b.weight, a.weight) })
	return c
}

func (c *completer) cutShort() bool { return len(c.found) >= c.limit || c.trials >= maxTrials }

// fill adds items of the given kind or smaller ones.
func (c *completer) fill(from int, room, weight int64) {
	if room <= c.mostRoom && weight >= c.leastWeight && !c.isDominated(room) {
		c.found = append(c.found, completion{slices.Sorted(slices.Values(c.bin)), weight})
	}
	for kind := max(from, c.largestWithin(room)); kind < len(c.sizes) && !c.cutShort(); kind++ {
		c.trials++
		densest := c.densest[kind]
		if weight < c.leastWeight && wide.Mul(room, c.weights[densest]).Cmp(wide.Mul(c.leastWeight-weight, c.sizes[densest])) < 0 {
			return
		}
		if c.left[kind] > 0 {
			c.left[kind]--
			c.bin = append(c.bin, kind)
			c.fill(kind, room-c.sizes[kind], weight+c.weights[kind])
			c.bin = c.bin[:len(c.bin)-1]
			c.left[kind]++
		}
	}
}

// isDominated reports whether an unpacked item could be added, or replace a smaller item,
// or replace two that are no larger together. The exchange would harm no packing.
func (c *completer) isDominated(room int64) bool {
	if c.hasItem(1, room) {
		return true
	}
	added := c.bin[1:]
	for i, kind := range added {
		size := c.sizes[kind]
		if c.cutShort() || c.hasItem(size+1, size+room) {
			return true
		}
		for _, other := range added[:i] {
			if both := size + c.sizes[other]; c.hasItem(both, both+room) {
				return true
			}
		}
	}
	return false
}

func (c *completer) hasItem(least, most int64) bool {
	c.trials++
	for kind := c.largestWithin(most); kind < len(c.sizes) && c.sizes[kind] >= least; kind++ {
		if c.left[kind] > 0 {
			return true
		}
	}
	return false
}

// largestWithin returns the first kind whose size is at most room.
func (p *packer) largestWithin(room int64) int {
	kind, _ := slices.BinarySearchFunc(p.sizes, room, func(size, room int64) int { return cmp.Compare(room, size) })
	return kind
}
