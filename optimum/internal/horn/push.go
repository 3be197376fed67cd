package horn

import (
	"context"
	"slices"

	"github.com/machmin/machmin/internal/wide"
)

// levelsPerStack keeps a search of any depth within the size limit of a goroutine's stack.
const levelsPerStack = 1 << 14

// push finds the group up to want more machine time along the level graph, and
// returns how much. A group that gets less is useless for the rest of the phase.
func (n *network) push(ctx context.Context, group int32, want int64) (got int64) {
	v, window := &n.visits[group], &n.nodes[group]
	if v.reach == 0 {
		start := n.levels[v.level]
		skipped, _ := slices.BinarySearchFunc(n.reaches[start:n.levels[v.level+1]], window.first/blockSpans,
			func(r reach, block int32) int { return int(r.block - block) })
		v.reach = start + int32(skipped)
	}
	for ; n.halt == nil; v.reach++ {
		if n.pushes++; n.pushes%stepsPerCheck == 0 {
			n.halt = n.mayContinue(ctx)
		}
		v.reach = n.aliveFrom(v.reach)
		r := &n.reaches[v.reach]
		if r.block*blockSpans >= window.end {
			break
		}
		if got += n.takeSpare(group, r, want-got); got < want {
			got += n.displace(ctx, group, r, want-got)
		}
		if got == want {
			return got
		}
		if r.alive &^= n.openSpans(group, r); r.alive == 0 {
			r.skip++
		}
	}
	v.level = 0
	return got
}

// descend is push for a group that is being displaced.
func (n *network) descend(ctx context.Context, group int32, want int64) int64 {
	if n.absorbing.has(group) {
		n.nodes[group].missing += want
		return want
	}
	if n.visits[group].level%levelsPerStack != 0 {
		return n.push(ctx, group, want)
	}
	got := make(chan int64)
	go func() { got <- n.push(ctx, group, want) }()
	return <-got
}

// openSpans returns the live spans of the reach in which the group could run more.
func (n *network) openSpans(group int32, r *reach) uint64 {
	own := n.seek(group, r.block, &n.visits[group].share)
	return r.alive & spanMask(r.block, n.nodes[group].first, n.nodes[group].end) &^ n.shares[own].full
}

// takeSpare gives the group unused machine time in the reach.
func (n *network) takeSpare(group int32, r *reach, want int64) (got int64) {
	unsaturated := &n.blocks[r.block].unsaturated
	if r.alive&*unsaturated == 0 {
		return 0
	}
	for open := n.openSpans(group, r) & *unsaturated; open != 0 && got < want; open &= open - 1 {
		span, own := lowestSpan(r.block, open), n.claim(group, r.block, &n.visits[group].share)
		amount := min(want-got, n.capacity(group, span)-n.amount(own, span))
		if n.spare[span].Cmp(wide.From(amount)) <= 0 {
			amount = n.spare[span].CeilDiv(1)
			*unsaturated &^= spanBit(span)
		}
		n.spare[span] = n.spare[span].Sub(wide.From(amount))
		n.add(own, span, amount)
		got += amount
	}
	return got
}

// displace gives the group machine time in the reach that groups of the next
// level can make up for elsewhere.
func (n *network) displace(ctx context.Context, group int32, r *reach, want int64) (got int64) {
	open, next := n.openSpans(group, r), r.end
	for mask := open; mask != 0 && next > r.first; mask &= mask - 1 {
		next = min(next, r.first+n.passed[lowestSpan(r.block, mask)])
	}
	for ; next < r.end && open != 0; next++ {
		holder := n.holders[next]
		contested := n.shares[holder].some & open
		if contested == 0 || n.visits[n.shares[holder].group].level == 0 {
			continue
		}
		got += n.trade(ctx, group, holder, contested, want-got)
		stillOpen := n.openSpans(group, r)
		if got == want {
			stillOpen = 0
		}
		for mask := open &^ stillOpen; mask != 0 && next > r.first; mask &= mask - 1 {
			passed := &n.passed[lowestSpan(r.block, mask)]
			*passed = max(*passed, next-r.first)
		}
		open = stillOpen
	}
	return got
}

// trade moves time in the contested spans from a holder to the group, as far as
// the holder finds other time. One search deeper serves all those spans.
func (n *network) trade(ctx context.Context, group, holder int32, contested uint64, want int64) int64 {
	block, cursor := n.shares[holder].block, &n.visits[group].share
	movable := func(own *share, span int) int64 {
		return min(n.amount(&n.shares[holder], span), n.capacity(group, span)-n.amount(own, span))
	}
	var offered int64
	own := &n.shares[n.seek(group, block, cursor)]
	for mask := contested; mask != 0 && offered < want; mask &= mask - 1 {
		offered += min(want-offered, movable(own, lowestSpan(block, mask)))
	}
	got := n.descend(ctx, n.shares[holder].group, offered)
	for mask, left := contested, got; left > 0; mask &= mask - 1 {
		own, span := n.claim(group, block, cursor), lowestSpan(block, mask)
		amount := min(left, movable(own, span))
		n.add(&n.shares[holder], span, -amount)
		n.add(own, span, amount)
		left -= amount
	}
	return got
}
