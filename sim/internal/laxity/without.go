package laxity

// RanWithout tells, for each job, the ticks from the last Advance up to now in which it ran
// and the job of this slot did not. It returns the number of jobs that it visited.
func (q *Queue) RanWithout(slot int32, now int64, ran func(slot int32, ticks int64)) (visited int) {
	waiter, ticks := &q.nodes[slot+1], now-q.now
	if waiter.tie == 0 || ticks == 0 {
		return 0
	}
	waited := ticks
	if q.turning != 0 {
		t, place := &q.ties[q.turning], int64(-1)
		if waiter.tie == q.turning {
			place = q.countBefore(t.members, waiter.arrival)
		}
		waited, visited = q.turnsWithout(t, place, ticks, ran), int(t.size)
	}
	for job := range q.dedicated.All() {
		ran(job-1, waited)
	}
	return visited + q.dedicated.Len()
}

// turnsWithout does that for the members of the turning tie, and counts the ticks in which the member at place waits.
// The turns repeat after as many ticks as there are members.
func (q *Queue) turnsWithout(t *tie, place, ticks int64, ran func(slot int32, ticks int64)) (waited int64) {
	width, first := q.width(), t.served
	changes := make([]int64, t.size+1) // from one member's count to the next one's
	for tick := range min(ticks, t.size) {
		end := first + width
		if place < 0 || (place-first+t.size)%t.size >= width {
			times := (ticks-tick-1)/t.size + 1
			waited += times
			changes[first] += times
			if end > t.size {
				changes[0] += times
				end -= t.size
			}
			changes[end] -= times
		}
		first = end % t.size
	}
	var turns int64
	for member := range t.size {
		turns += changes[member]
		ran(q.nth(t.members, member)-1, turns)
	}
	return waited
}
