package evidence

import (
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/workloads/jobfile/internal/fault"
	"github.com/machmin/machmin/workloads/jobfile/internal/record"
)

// checkUnused puts each unused column in each role, and compares the scores.
func (r *reading) checkUnused() Finding {
	if r.checkParts() != "" {
		return found(Doubt, "%s", r.checkParts())
	}
	own := r.rescore().score
	for _, role := range []record.Role{release, length, deadline} {
		candidates, margin := r.p.instants, 3.5
		if role == length {
			candidates = r.p.lengthColumns()
		}
		for _, c := range candidates {
			other := *r
			if other.of[role] = c; r.of[role] == nil { // a rule makes the deadlines
				other.rule, margin = "", 1+when(r.rule == observed, 2.5)
			}
			isAlike := role == length && r.of[role] != nil && c.is(energy) == (r.rate > 0) || role != length && areAlike(c, r.of[release])
			isWhatIf := r.of[role] == nil && (c.is(ended) && !c.is(due) || r.p.isTaken(role, c))
			isDay := c.holds == dates && !c.is(opening|closing) // as logs have beside their timestamps
			if r.uses(c) || !isAlike || isWhatIf || isDay || other.inBestUnit().rescore().score < own+margin || other.refutation() != "" {
				continue
			}
			return found(Doubt, "column %s is not read, but its name and values suit the %s better than %s; if so, give --%s %[1]s",
				c.Name, prose.Either(role == length, "length", role.String()), r.source(role), role.Key())
		}
	}
	if first := r.of[release]; first.ahead != nil && (!first.is(submitted) || r.fit().isEmpty()) {
		return found(Doubt, "%s is typically %.0f hours before %s; if a job cannot be served so early, give --release-column %[3]s",
			first.Name, r.p.gap(first, first.ahead)/3600, first.ahead.Name)
	}
	return Finding{}
}

func (r *reading) source(role record.Role) string {
	if r.of[role] == nil {
		return "the rule " + r.rule
	}
	return r.of[role].Name
}

// checkParts finds a filled column that is named as a used one is but for a number, as a job's second attempt is.
func (r *reading) checkParts() string {
	withoutDigits := func(c *column) string {
		return strings.Join(strings.FieldsFunc(c.Header, func(c rune) bool { return c >= '0' && c <= '9' }), "#")
	}
	for _, used := range r.of[length:wait] {
		for _, c := range r.p.columns {
			if used.is(started|ended|work|duration) && c.holds != text && c.Header != used.Header &&
				withoutDigits(c) == withoutDigits(used) {
				return fmt.Sprintf("some jobs have several parts, as %s and %s show, and only one would be read; write a row for each part",
					used.Name, c.Name)
			}
		}
	}
	return ""
}

// unusedWidth prefers a column of processors to one of nodes.
func (r *reading) unusedWidth() (best *column) {
	for _, c := range r.p.columns {
		if !r.uses(c) && c.isWidth() && quantile(c.sorted, 1) > 1 && (best == nil || best.says("nodes", "nnodes")) {
			best = c
		}
	}
	return best
}

func (r *reading) checkWidth(given Given) (f Finding) {
	switch c, used := r.unusedWidth(), r.of[width]; {
	case c == nil || given.IgnoreWidth:
		return f
	case used == nil:
		f = found(Doubt, "column %s is not read, so each job takes one machine; "+
			"if it says how many a job holds, give --width-column %[1]s", c.Name)
		f.Flags = []fault.Flag{widthFlag(c)}
	case !used.isWidth() && quantile(used.sorted, 0.5) > 8*quantile(c.sorted, 0.5):
		f = found(Doubt, "column %s, with a median of %.0f, hardly counts processors; column %s seems to",
			used.Name, quantile(used.sorted, 0.5), c.Name)
	}
	return f
}

// checkTwice finds rows that are there again, the same but for a serial number. Jobs that were submitted together
// come in groups of all sizes, side by side, and those that meet by chance share little more than their release.
func (r *reading) checkTwice() Finding {
	first, n := r.of[release], len(r.p.sample.rows)
	if first.holds < clocks || first.distinct() == len(first.sorted) {
		return Finding{}
	}
	keys := r.withoutSerials()
	same, together := map[string]int{}, map[float64]int{}
	for row, key := range keys {
		same[key]++
		together[first.values[row]]++
	}
	paired, others, lengths := 0, 0, map[float64]bool{}
	for row, key := range keys {
		isRepeat := same[key] == 2 || same[key] > 2 && key != keys[(row+n-1)%n] && key != keys[(row+1)%n]
		if length := r.job(row, row, row).length; isRepeat && length > 0 {
			lengths[length] = true
		}
		paired, others = paired+oneIf(isRepeat), others+oneIf(!isRepeat && together[first.values[row]] > 1)
	}
	if len(lengths) < 2 || paired < 6 || 10*paired < n || paired < 4*others {
		return Finding{}
	}
	return found(Doubt, "%.0f%% of the rows have a duplicate, the same but for a serial number, as when two exports overlap",
		100*float64(paired)/float64(n))
}

// withoutSerials gives each row as one text, but for unused columns that differ in all rows or count them.
func (r *reading) withoutSerials() []string {
	n := len(r.p.sample.rows)
	keys := make([]string, n)
	for _, c := range r.p.columns {
		cells, rising := make([]string, n), 0
		for row := range cells {
			if cells[row] = r.p.cell(c, row); c.holds == numbers {
				cells[row], rising = fmt.Sprint(c.values[row]), rising+oneIf(row > 0 && c.values[row] == c.values[row-1]+1)
			}
		}
		if isSerial := len(slices.Compact(slices.Sorted(slices.Values(cells)))) == n || 10*rising > 9*n; !isSerial || r.uses(c) {
			for row, cell := range cells {
				keys[row] += cell + "\n"
			}
		}
	}
	return keys
}
