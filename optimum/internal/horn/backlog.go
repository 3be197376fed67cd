package horn

import (
	"context"

	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/sim"
)

// backlogAt returns what a complete flow leaves for after a release time, once
// as much work as possible has been moved before it. It spoils the flow.
func (n *network) backlogAt(ctx context.Context, now int64, machines int) (backlog []group, err error) {
	present := countUpTo(n.cuts, now, 0) - 1
	n.closeFuture(present)
	if _, err := n.augment(ctx); err != nil {
		return nil, err
	}
	if n.waved {
		// A group may now have more left than the future can take. Completing the flow
		// again repairs that, and no augmenting path makes the past less full.
		n.reopenFuture(present, machines)
		if _, err := n.augment(ctx); err != nil {
			return nil, err
		}
		n.closeFuture(present)
	}
	for i, g := range n.groups {
		each, odd := n.nodes[i].missing/g.copies, n.nodes[i].missing%g.copies
		if each > 0 {
			backlog = append(backlog, group{sim.Job{Release: now, Processing: each, Deadline: g.Deadline}, g.copies - odd})
		}
		if odd > 0 {
			backlog = append(backlog, group{sim.Job{Release: now, Processing: each + 1, Deadline: g.Deadline}, odd})
		}
	}
	return backlog, nil
}

// closeFuture ends all windows at a span, and counts the flow from there on as missing.
func (f *flow) closeFuture(present int) {
	for group := range f.nodes {
		node := &f.nodes[group]
		if int(node.end) <= present {
			continue
		}
		node.end = int32(present)
		for index := node.firstShare; index != 0; index = f.shares[index].nextOfGroup {
			sh := &f.shares[index]
			future := sh.some &^ spanMask(sh.block, 0, node.end)
			for mask := future; mask != 0; mask &= mask - 1 {
				node.missing += f.amount(sh, lowestSpan(sh.block, mask))
			}
			sh.some, sh.full = sh.some&^future, sh.full&^future
		}
	}
}

// reopenFuture gives back the windows, with all machines idle from that span on.
func (f *flow) reopenFuture(present, machines int) {
	for group := range f.nodes {
		if node := &f.nodes[group]; int(node.end) == present {
			node.end = int32(countUpTo(f.cuts, f.groups[group].Deadline, present) - 1)
		}
	}
	for span := present; span < len(f.spare); span++ {
		f.spare[span] = wide.Mul(int64(machines), f.length(span))
		f.blocks[span/blockSpans].unsaturated |= spanBit(span)
	}
}
