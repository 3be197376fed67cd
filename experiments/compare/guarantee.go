package compare

import (
	"cmp"
	"slices"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/policies"
)

const followFirst = "follow-first"

// strengthenFollowFirst puts follow-first around the chosen online policy with the least bound, if that lowers its own.
func strengthenFollowFirst(catalog *policies.Catalog, chosen []policies.Choice) {
	at := slices.IndexFunc(chosen, func(c policies.Choice) bool { return c.Entry().Name == followFirst })
	if at < 0 {
		return
	}
	for _, inner := range chosen {
		if inner.Entry().Online == nil || inner.Entry().Name == followFirst {
			continue
		}
		wrapped, err := catalog.Choose(followFirst + ":of=" + inner.Entry().Name)
		if err != nil { // its bound is not against the preemptive optimum
			continue
		}
		if wrapped.Beats(chosen[at]) {
			chosen[at] = wrapped
		}
	}
}

// hasGuarantee reports whether a proved bound covers these jobs, and the run kept it.
func (r Row) hasGuarantee() bool {
	return r.Figures.Bound != nil && r.Figures.Missed == 0 && r.Figures.Verdict != experiments.Violated
}

// BestGuaranteed is the row with the fewest machines among those that are told nothing and have a guarantee. Among
// equals it prefers a guarantee against the preemptive optimum, which is the smaller one, and then the lower guarantee.
func (c *Comparison) BestGuaranteed() (best Row, ok bool) {
	rows := slices.DeleteFunc(slices.Clone(c.Rows), func(r Row) bool { return r.Choice.Entry().Online == nil || !r.hasGuarantee() })
	if len(rows) == 0 {
		return Row{}, false
	}
	return slices.MinFunc(rows, func(a, b Row) int {
		return cmp.Or(
			cmp.Compare(a.Figures.Opened, b.Figures.Opened),
			falseFirst(!a.Choice.Entry().HoldsAgainstPreemptive(), !b.Choice.Entry().HoldsAgainstPreemptive()),
			falseFirst(b.Choice.Beats(a.Choice), a.Choice.Beats(b.Choice)),
			cmp.Compare(*a.Figures.Bound, *b.Figures.Bound), // of two that grow with the instance
		)
	}), true
}

// Outdone reports whether a row has a guarantee, and another has a lower one without needing or opening more
// machines. The other must be told the same, and be held against the same optimum. A plain rule is never outdone.
func (c *Comparison) Outdone(row Row) bool {
	return row.hasGuarantee() && !row.Choice.IsRule() && slices.ContainsFunc(c.Rows, func(other Row) bool {
		alike := !other.Choice.IsRule() && other.Choice.IsTold() == row.Choice.IsTold() &&
			other.Choice.Entry().NonPreemptive == row.Choice.Entry().NonPreemptive
		return alike && other.hasGuarantee() && *other.Figures.Bound < *row.Figures.Bound &&
			other.Machines() <= row.Machines() && other.Figures.Opened <= row.Figures.Opened
	})
}
