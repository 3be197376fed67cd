package horn

import (
	"context"
	"slices"

	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/sim"
)

// A network is a flow with all that it takes to make it a maximum one. Its
// buffers serve one instance after another.
type network struct {
	flow
	layers
	sweeper sweeper
	loader  loader

	short  []int32
	passed []int32 // by span, its current arc: how many holders of its reach cannot give way in it
}

// finishSweep takes the sweep to its end, makes its schedule a maximum flow, and
// reports whether that carries all work. If not, the layers hold a minimum cut.
func (n *network) finishSweep(ctx context.Context, machines int) (bool, error) {
	if err := n.sweeper.resume(ctx, never); err != nil {
		return false, err
	}
	if err := n.loader.load(ctx, &n.flow, n.sweeper.groups, n.sweeper.runs, machines); err != nil {
		return false, err
	}
	return n.augment(ctx)
}

// backlogAt returns what a complete flow leaves for after a release time, once
// as much work as possible has been moved before it. It spoils the flow.
func (n *network) backlogAt(ctx context.Context, now int64) (backlog []group, err error) {
	present := int32(countUpTo(n.cuts, now, 0) - 1)
	for group := range n.nodes {
		node := &n.nodes[group]
		if node.end <= present {
			continue
		}
		node.end = present
		for piece := range n.pieces(group) {
			if piece.first >= int(present) {
				node.missing += piece.amount
			} else if piece.end > int(present) {
				node.missing += n.groups[group].copies * (n.cuts[piece.end] - now)
			}
		}
	}
	if _, err := n.augment(ctx); err != nil {
		return nil, err
	}
	for _, short := range n.short {
		g, left := n.groups[short], n.nodes[short].missing
		each, odd := left/g.copies, left%g.copies
		if each > 0 {
			backlog = append(backlog, group{sim.Job{Release: now, Processing: each, Deadline: g.Deadline}, g.copies - odd})
		}
		if odd > 0 {
			backlog = append(backlog, group{sim.Job{Release: now, Processing: each + 1, Deadline: g.Deadline}, odd})
		}
	}
	return backlog, nil
}

// augment runs Dinic's phases, and reports whether the flow then carries all work.
func (n *network) augment(ctx context.Context) (bool, error) {
	n.reset(&n.flow)
	n.short, n.passed = n.short[:0], zeroed(n.passed, len(n.spare))
	for group := range n.nodes {
		if n.nodes[group].missing > 0 {
			n.short = append(n.short, int32(group))
		}
	}
	for len(n.short) > 0 && n.build(&n.flow, n.short) {
		for _, group := range n.short {
			if err := ctx.Err(); err != nil {
				return false, err
			}
			n.nodes[group].missing -= n.push(group, n.nodes[group].missing)
			if err := checkMemory(len(n.nodes), int64(len(n.shares)), int64(len(n.amounts))); err != nil {
				return false, err
			}
		}
		for _, r := range n.reaches {
			if r.first < r.end {
				first := int(r.block) * blockSpans
				clear(n.passed[first:min(first+blockSpans, len(n.passed))])
			}
		}
		n.short = slices.DeleteFunc(n.short, func(group int32) bool { return n.nodes[group].missing == 0 })
	}
	return len(n.short) == 0, nil
}

// push finds the group up to want more machine time along the level graph, and
// returns how much. A group that gets less is useless for the rest of the phase.
func (n *network) push(group int32, want int64) (got int64) {
	v, window := &n.visits[group], &n.nodes[group]
	if v.reach == 0 {
		start := n.levels[v.level]
		skipped, _ := slices.BinarySearchFunc(n.reaches[start:n.levels[v.level+1]], window.first/blockSpans,
			func(r reach, block int32) int { return int(r.block - block) })
		v.reach = start + int32(skipped)
	}
	for ; ; v.reach++ {
		v.reach = n.aliveFrom(v.reach)
		r := &n.reaches[v.reach]
		if r.block*blockSpans >= window.end {
			v.level = 0
			return got
		}
		if got += n.takeSpare(group, r, want-got); got < want {
			got += n.displace(group, r, want-got)
		}
		if got == want {
			return got
		}
		if r.alive &^= n.openSpans(group, r); r.alive == 0 {
			r.skip++
		}
	}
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
func (n *network) displace(group int32, r *reach, want int64) (got int64) {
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
		got += n.trade(group, holder, contested, want-got)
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
func (n *network) trade(group, holder int32, contested uint64, want int64) int64 {
	block, cursor := n.shares[holder].block, &n.visits[group].share
	movable := func(own *share, span int) int64 {
		return min(n.amount(&n.shares[holder], span), n.capacity(group, span)-n.amount(own, span))
	}
	var offered int64
	own := &n.shares[n.seek(group, block, cursor)]
	for mask := contested; mask != 0 && offered < want; mask &= mask - 1 {
		offered += min(want-offered, movable(own, lowestSpan(block, mask)))
	}
	got := n.push(n.shares[holder].group, offered)
	for mask, left := contested, got; left > 0; mask &= mask - 1 {
		own, span := n.claim(group, block, cursor), lowestSpan(block, mask)
		amount := min(left, movable(own, span))
		n.add(&n.shares[holder], span, -amount)
		n.add(own, span, amount)
		left -= amount
	}
	return got
}
