// Package horn solves Horn's flow network for preemptive scheduling.
package horn

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/sim"
)

type arc struct {
	job    int
	amount int64
}

type network struct {
	jobs               []sim.Job
	cuts, left         []int64
	first, last, order []int
	arcs               [][]arc
	spare              []wide.Uint
	jobLevel, level    []int
	next               []int
}

func build(jobs []sim.Job) *network {
	n := &network{jobs: jobs}
	for j, job := range jobs {
		n.cuts = append(n.cuts, job.Release, job.Deadline)
		n.order = append(n.order, j)
	}
	slices.Sort(n.cuts)
	n.cuts = slices.Compact(n.cuts)
	for _, job := range jobs {
		a, _ := slices.BinarySearch(n.cuts, job.Release)
		b, _ := slices.BinarySearch(n.cuts, job.Deadline)
		n.first, n.last = append(n.first, a), append(n.last, b)
	}
	slices.SortStableFunc(n.order, func(a, b int) int { return n.first[a] - n.first[b] })
	spans := max(0, len(n.cuts)-1)
	n.arcs, n.spare, n.level = make([][]arc, spans), make([]wide.Uint, spans), make([]int, spans)
	n.left, n.jobLevel, n.next = make([]int64, len(jobs)), make([]int, len(jobs)), make([]int, len(jobs))
	return n
}

func (n *network) take(s int, most int64) int64 {
	if n.spare[s].Cmp(wide.From(most)) < 0 {
		most = n.spare[s].CeilDiv(1)
	}
	n.spare[s] = n.spare[s].Sub(wide.From(most))
	return most
}

func (n *network) sweep(machines int) {
	var active []int
	coming := n.order
	for s := range n.arcs {
		for ; len(coming) > 0 && n.first[coming[0]] == s; coming = coming[1:] {
			active, n.left[coming[0]] = append(active, coming[0]), n.jobs[coming[0]].Processing
		}
		active = slices.DeleteFunc(active, func(j int) bool { return n.left[j] == 0 || n.last[j] <= s })
		slices.SortFunc(active, func(a, b int) int {
			return cmp.Compare(n.jobs[a].Deadline-n.left[a], n.jobs[b].Deadline-n.left[b])
		})
		length := n.cuts[s+1] - n.cuts[s]
		n.spare[s], n.arcs[s] = wide.Mul(int64(machines), length), n.arcs[s][:0]
		for _, j := range active {
			amount := n.take(s, min(length, n.left[j]))
			if amount == 0 {
				break
			}
			n.left[j] -= amount
			n.arcs[s] = append(n.arcs[s], arc{j, amount})
		}
	}
}

func (n *network) room(j, s int) int64 {
	length := n.cuts[s+1] - n.cuts[s]
	for _, a := range n.arcs[s] {
		if a.job == j {
			return length - a.amount
		}
	}
	return length
}

func (n *network) layer() (short []int, found bool) {
	clear(n.level)
	clear(n.jobLevel)
	copy(n.next, n.first)
	for j, left := range n.left {
		if left > 0 {
			short, n.jobLevel[j] = append(short, j), 1
		}
	}
	for queue := slices.Clone(short); len(queue) > 0; queue = queue[1:] {
		j := queue[0]
		for s := n.first[j]; s < n.last[j]; s++ {
			if n.level[s] != 0 || n.room(j, s) == 0 {
				continue
			}
			n.level[s] = n.jobLevel[j]
			if n.spare[s] != (wide.Uint{}) {
				found = true
				continue
			}
			for _, a := range n.arcs[s] {
				if a.amount > 0 && n.jobLevel[a.job] == 0 {
					queue, n.jobLevel[a.job] = append(queue, a.job), n.level[s]+1
				}
			}
		}
	}
	return short, found
}

func (n *network) push(j int, most int64) (sent int64) {
	for ; n.next[j] < n.last[j]; n.next[j]++ {
		s := n.next[j]
		if n.level[s] != n.jobLevel[j] {
			continue
		}
		want := min(most-sent, n.room(j, s))
		got := n.take(s, want)
		for i := 0; i < len(n.arcs[s]) && got < want; i++ {
			if a := n.arcs[s][i]; a.amount > 0 && n.jobLevel[a.job] == n.level[s]+1 {
				moved := n.push(a.job, min(want-got, a.amount))
				n.arcs[s][i].amount -= moved
				got += moved
			}
		}
		if got < want {
			n.level[s] = -1
		}
		if i := slices.IndexFunc(n.arcs[s], func(a arc) bool { return a.job == j }); i >= 0 {
			n.arcs[s][i].amount += got
		} else if got > 0 {
			n.arcs[s] = append(n.arcs[s], arc{j, got})
		}
		if sent += got; sent == most {
			break
		}
	}
	return sent
}

func (n *network) maximise(ctx context.Context, machines int) (missing wide.Uint, err error) {
	n.sweep(machines)
	for ctx.Err() == nil {
		short, found := n.layer()
		if !found {
			for _, j := range short {
				missing = missing.Add(wide.From(n.left[j]))
			}
			return missing, nil
		}
		for _, j := range short {
			n.left[j] -= n.push(j, n.left[j])
		}
	}
	return missing, ctx.Err()
}

// Solve returns the optimum and its witness.
func Solve(ctx context.Context, jobs []sim.Job) (machines int, witness []sim.Interval, err error) {
	n := build(jobs)
	for {
		missing, err := n.maximise(ctx, machines)
		if err != nil || missing == (wide.Uint{}) {
			return machines, witness, err
		}
		witness = nil
		var length int64
		for s, level := range n.level {
			if level == 0 {
				continue
			}
			length += n.cuts[s+1] - n.cuts[s]
			if s == 0 || n.level[s-1] == 0 {
				witness = append(witness, sim.Interval{Start: n.cuts[s]})
			}
			witness[len(witness)-1].End = n.cuts[s+1]
		}
		machines += int(missing.CeilDiv(length))
	}
}

// MaxWork returns the maximum flow.
func MaxWork(ctx context.Context, jobs []sim.Job, machines int) (work wide.Uint, err error) {
	missing, err := build(jobs).maximise(ctx, machines)
	for _, job := range jobs {
		work = work.Add(wide.From(job.Processing))
	}
	return work.Sub(missing), err
}

// Schedule wraps the flow around the machines within each span.
func Schedule(ctx context.Context, jobs []sim.Job, machines int) (schedule sim.Schedule, err error) {
	n := build(jobs)
	missing, err := n.maximise(ctx, machines)
	if err != nil {
		return nil, err
	}
	if missing != (wide.Uint{}) {
		return nil, errors.New("the jobs do not fit the machines")
	}
	for s, arcs := range n.arcs {
		machine, at := 0, n.cuts[s]
		for _, a := range arcs {
			for a.amount > 0 {
				end := min(at+a.amount, n.cuts[s+1])
				schedule = append(schedule, sim.Slice{Job: sim.JobID(a.job), Machine: machine, Start: at, End: end})
				a.amount -= end - at
				if at = end; at == n.cuts[s+1] {
					machine, at = machine+1, n.cuts[s]
				}
			}
		}
	}
	return schedule, nil
}
