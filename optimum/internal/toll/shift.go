package toll

import "github.com/machmin/machmin/internal/wide"

// shift moves load from a job's dearest start to its cheapest, and returns the steps that took.
func (s *spread) shift(t *task) int {
	if t.earliest == t.latest || t.first == t.end {
		return 1
	}
	paid := s.sumTolls(t.span)
	var dearest *share
	var most int64
	for i := range t.shares {
		if cost := paid[t.shares[i].end-t.first] - paid[t.shares[i].first-t.first]; cost > most {
			dearest, most = &t.shares[i], cost
		}
	}
	if dearest == nil {
		return 3 + len(paid)/4
	}
	to, least := s.cheapest(t, paid, dearest.start)
	if least == most {
		return 6 + len(paid)
	}
	left, entered := dearest.without(to.span), to.without(dearest.span)
	to.load = s.balance(left, entered, dearest.load)
	changed := s.charge(left, -to.load) + s.charge(entered, to.load)
	dearest.load -= to.load
	t.add(to)
	return 16 + len(paid) + changed
}

// without returns the gates that one placement of a job passes and another does not.
// The two are equally long in time, so neither lies strictly inside the other.
func (a span) without(b span) span {
	if a.first < b.first {
		return span{a.first, min(a.end, b.first)}
	}
	return span{min(a.end, max(a.first, b.end)), a.end}
}

// balance returns about the load, at most the given one, whose move would make the gates
// that it leaves as dear as those that it enters: one step of Newton's method, then a secant.
func (s *spread) balance(left, entered span, most int64) int64 {
	gap := func(load int64) (gap, tolled int64) {
		for _, toll := range s.toll[left.first:left.end] {
			gap, tolled = gap+max(0, toll-load), tolled+min(1, max(0, toll-load))
		}
		for _, toll := range s.toll[entered.first:entered.end] {
			gap, tolled = gap-max(0, toll+load), tolled+min(1, max(0, toll+load))
		}
		return gap, tolled
	}
	before, tolled := gap(0)
	load := min(most, before/tolled+1)
	if after, _ := gap(load); after < 0 {
		load = wide.Mul(load, before).CeilDiv(before - after)
	}
	return load
}
