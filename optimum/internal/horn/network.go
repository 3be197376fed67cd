package horn

import (
	"cmp"
	"context"
	"slices"

	"github.com/machmin/machmin/sim"
)

// A network is a flow with all that it takes to make it a maximum one. Its
// buffers serve one instance after another.
type network struct {
	flow
	layers
	sweeper sweeper
	loader  loader

	short  []int32 // the groups with missing work
	passed []int32 // by span, its current arc: how many holders of its reach cannot give way in it
	pushes int
	halt   error // why the pushes must stop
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

// augment runs Dinic's phases, and reports whether the flow then carries all work.
func (n *network) augment(ctx context.Context) (bool, error) {
	n.reset(&n.flow)
	n.short, n.passed, n.halt = n.short[:0], zeroed(n.passed, len(n.spare)), nil
	for group := range n.nodes {
		if n.nodes[group].missing > 0 {
			n.short = append(n.short, int32(group))
		}
	}
	for len(n.short) > 0 && n.build(&n.flow, n.short) {
		n.halt = n.mayContinue(ctx)
		for _, group := range n.short {
			n.nodes[group].missing -= n.push(ctx, group, n.nodes[group].missing)
		}
		if n.halt != nil {
			return false, n.halt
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

func (n *network) mayContinue(ctx context.Context) error {
	bytes := flowBytes(int64(len(n.shares)), int64(len(n.amounts))) + levelBytes*int64(len(n.levels))
	return cmp.Or(ctx.Err(), reserve("flow", len(n.nodes), bytes))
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
