package horn

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/machmin/machmin/internal/grow"
	"github.com/machmin/machmin/internal/minheap"
	"github.com/machmin/machmin/sim"
)

// Schedule returns a schedule of the jobs on the machines, in order of start.
func Schedule(ctx context.Context, jobs []sim.Job, machines int) (sim.Schedule, error) {
	var n network
	w := wrapper{rows: sortedRows(jobs), latest: make([]int32, len(jobs)), slices: make(sim.Schedule, 0, len(jobs))}
	for _, p := range splitParts(groupJobs(jobs)) {
		if err := w.schedulePart(ctx, &n, p.groups, machines); err != nil {
			return nil, err
		}
	}
	assignMachines(w.slices)
	return w.slices, nil
}

// sortedRows lists the rows in the order of their groups.
func sortedRows(jobs []sim.Job) []int32 {
	rows := make([]int32, len(jobs))
	for i := range rows {
		rows[i] = int32(i)
	}
	slices.SortFunc(rows, func(a, b int32) int { return cmp.Or(compareJobs(jobs[a], jobs[b]), cmp.Compare(a, b)) })
	return rows
}

// A wrapper turns amounts of work into slices that have no machine yet.
type wrapper struct {
	rows    []int32   // of the groups still to come
	members []jobRows // of the present part's groups
	latest  []int32   // by row: one more than the index of its latest slice
	slices  sim.Schedule
	granted int // the number of slices up to which the size needs no check
}

// jobRows are the rows of the jobs in one group. turn is the next to take an odd tick.
type jobRows struct {
	rows []int32
	turn int
}

func (w *wrapper) schedulePart(ctx context.Context, n *network, groups []group, machines int) error {
	w.members = grow.Zeroed(w.members, len(groups))
	for i, g := range groups {
		w.members[i].rows, w.rows = w.rows[:g.copies], w.rows[g.copies:]
	}
	if err := n.sweeper.sweep(ctx, groups, machines, never); err != nil {
		return err
	}
	if !n.sweeper.short {
		return w.wrapRuns(ctx, n.sweeper.runs)
	}
	fits, err := n.finishSweep(ctx, machines)
	if err != nil || !fits {
		return cmp.Or(err, fmt.Errorf("the jobs do not fit on %d machines", machines))
	}
	return w.wrapFlow(ctx, &n.flow)
}

func (w *wrapper) wrapRuns(ctx context.Context, runs []run) error {
	for _, r := range runs {
		w.deal(&w.members[r.group], int64(r.copies)*(r.end-r.start), r.start, r.end, 0)
		if err := cmp.Or(ctx.Err(), w.checkSize()); err != nil {
			return err
		}
	}
	return nil
}

func (w *wrapper) wrapFlow(ctx context.Context, f *flow) error {
	filled := make([]int64, len(f.spare))
	for group := range f.groups {
		for p := range f.pieces(group) {
			filled[p.first] = w.deal(&w.members[group], p.amount, f.cuts[p.first], f.cuts[p.end], filled[p.first])
			if err := cmp.Or(ctx.Err(), w.checkSize()); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkSize counts each slice twice, since a growing list is copied.
func (w *wrapper) checkSize() error {
	if len(w.slices) <= w.granted {
		return nil
	}
	w.granted = len(w.slices) + len(w.slices)/64
	return reserve("schedule", len(w.latest), 2*sliceBytes*int64(len(w.slices)))
}

// deal shares an amount of work in [start, end) evenly among a group's jobs. The odd
// ticks go round in turn, so that all rows end with the same total. The shares
// are laid end to end on a machine that is already filled for some time, and wrap
// around to the next (McNaughton's rule). It returns how far the last is filled.
func (w *wrapper) deal(g *jobRows, amount, start, end, filled int64) int64 {
	size := int64(len(g.rows))
	each, odd := amount/size, int(amount%size)
	for i := range int(min(amount, size)) {
		row, from := g.rows[(g.turn+i)%len(g.rows)], start+filled
		to := from + each
		if i < odd {
			to++
		}
		filled = to - start
		if to >= end {
			filled = to - end
			w.add(row, start, start+filled)
		}
		w.add(row, from, min(to, end))
	}
	g.turn = (g.turn + odd) % len(g.rows)
	return filled
}

// add gives the row a slice, joined to its latest if they touch.
func (w *wrapper) add(row int32, start, end int64) {
	switch latest := w.latest[row]; {
	case start == end:
	case latest > 0 && w.slices[latest-1].End == start:
		w.slices[latest-1].End = end
	default:
		w.slices = append(w.slices, sim.Slice{Job: sim.JobID(row), Start: start, End: end})
		w.latest[row] = int32(len(w.slices))
	}
}

// assignMachines sorts the slices by start and opens a machine only when all are busy.
func assignMachines(schedule sim.Schedule) {
	slices.SortFunc(schedule, func(a, b sim.Slice) int {
		if a.Start != b.Start {
			return cmp.Compare(a.Start, b.Start)
		}
		return cmp.Compare(a.Job, b.Job)
	})
	var ends minheap.Heap[int] // of every machine
	for i := range schedule {
		slice := &schedule[i]
		slice.Machine = len(ends)
		if len(ends) > 0 && ends[0].Major <= slice.Start {
			slice.Machine = ends.Pop().Item
		}
		ends.Push(minheap.At(slice.End, slice.Machine))
	}
}
