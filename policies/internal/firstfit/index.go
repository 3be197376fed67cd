// Package firstfit finds the first machine on which EDF can take one more job, without a scan of the machines or their jobs.
package firstfit

import "github.com/machmin/machmin/sim"

// Room is what one job on a machine leaves for a newcomer. The newcomer must either start after that job's
// End, or delay it by no more than its Slack. The zero value, that of an idle machine, rules nothing out.
type Room struct{ End, Slack int64 }

func (r Room) allows(job sim.Job) bool {
	return r.End+job.Processing <= job.Deadline || job.Processing <= r.Slack
}

func (r Room) or(other Room) Room { return Room{min(r.End, other.End), max(r.Slack, other.Slack)} }

type rooms struct{ first, last Room }

// An Index is a segment tree of the Room that each machine's first and last job leave. On agreeable jobs
// these decide, and a search costs O(log machines). On others it also visits the machines that are full in between.
// Its zero value has idle machines only.
type Index struct{ nodes []rooms }

// Set records a machine's state. Machines come into use in order.
func (x *Index) Set(machine int, first, last Room) {
	if leaves := x.nodes[len(x.nodes)/2:]; machine+1 >= len(leaves) { // one leaf always stays idle
		x.nodes = make([]rooms, 4*max(len(leaves), 1))
		for i, leaf := range leaves {
			x.set(i, leaf)
		}
	}
	x.set(machine, rooms{first, last})
}

func (x *Index) set(machine int, leaf rooms) {
	at := len(x.nodes)/2 + machine
	for x.nodes[at] = leaf; at > 1; at /= 2 {
		a, b := x.nodes[at], x.nodes[at^1]
		x.nodes[at/2] = rooms{a.first.or(b.first), a.last.or(b.last)}
	}
}

// First returns the first machine that admits the job. An idle one must.
func (x *Index) First(job sim.Job, admits func(machine int) bool) int {
	leaves := len(x.nodes) / 2
	for at := 1; leaves > 0; {
		switch node := x.nodes[at]; {
		case !node.first.allows(job) || !node.last.allows(job):
		case at < leaves:
			at *= 2
			continue
		case admits(at - leaves):
			return at - leaves
		}
		for at%2 == 1 { // up past the subtrees that are done
			at /= 2
		}
		at++
	}
	return 0
}
