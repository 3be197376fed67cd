package binpack

import (
	"slices"

	"github.com/machmin/machmin/internal/wide"
	"github.com/machmin/machmin/optimum/internal/binpack/cover"
)

// A load is a set of items in one bin, as its last item and the load before that.
type load struct {
	size, weight int64
	link         int32
}

type link struct{ kind, previous int32 }

// maxLinks keeps one knapsack within about 100 MB.
const maxLinks = 1 << 21

// Allows reports whether the items of a bin are all still unpacked. The rows of a column are sorted.
func (p *packer) Allows(column *cover.Column) bool {
	copies := 0
	for i, kind := range column.Rows {
		if i > 0 && column.Rows[i-1] != kind {
			copies = 0
		}
		if copies++; copies > p.left[kind] {
			return false
		}
	}
	return true
}

// Price solves the knapsack problem. It takes the items by falling weight for size, and
// keeps only the loads that no smaller one outweighs and that could still become the
// heaviest. So its cost does not grow with the capacity as a table's would.
func (p *packer) Price(weights []int64) (most int64, columns []*cover.Column) {
	kinds := p.byDensity(weights)
	p.links = append(p.links[:0], link{})
	p.loads = append(p.loads[:0], load{})
	most = cover.One
	var heaviest []int32
	for _, kind := range kinds {
		for range min(int64(p.left[kind]), p.capacity/p.sizes[kind]) {
			if !p.meter.Spend(1+len(p.loads)) || len(p.links) > maxLinks {
				return max(most, p.densityBound(kinds[0], weights)), p.columns(heaviest)
			}
			p.loads, p.spare = p.extend(p.loads, kind, weights[kind], most), p.loads
			if last := len(p.loads) - 1; last >= 0 && p.loads[last].weight > most {
				most, heaviest = p.loads[last].weight, append(heaviest, p.loads[last].link)
			}
		}
	}
	return most, p.columns(heaviest)
}

func (p *packer) byDensity(weights []int64) (kinds []int) {
	for kind, weight := range weights {
		if weight > 0 {
			kinds = append(kinds, kind)
		}
	}
	slices.SortStableFunc(kinds, func(a, b int) int {
		return wide.Mul(weights[b], p.sizes[a]).Cmp(wide.Mul(weights[a], p.sizes[b]))
	})
	p.meter.Spend(16 * len(kinds))
	return kinds
}

// densityBound is the weight of a bin full of the densest kind, or of all items if that is less.
func (p *packer) densityBound(densest int, weights []int64) int64 {
	return min(wide.Mul(weights[densest], p.capacity).CeilDiv(p.sizes[densest]), cover.One*int64(len(p.jobs)))
}

// extend merges the loads with those that gain one item of a kind. No later item is
// denser, so a load is dropped if a filling of this density would not outweigh most.
func (p *packer) extend(loads []load, kind int, weight, most int64) []load {
	size, merged, heaviest := p.sizes[kind], p.spare[:0], int64(-1)
	for without, with := 0, 0; ; {
		var next load
		fits := with < len(loads) && loads[with].size+size <= p.capacity
		gains := fits && (without == len(loads) || loads[with].size+size < loads[without].size)
		switch {
		case gains:
			next = load{loads[with].size + size, loads[with].weight + weight, loads[with].link}
			with++
		case without < len(loads):
			next = loads[without]
			without++
		default:
			return merged
		}
		if next.weight <= heaviest {
			continue
		}
		heaviest = next.weight
		if next.weight <= most && wide.Mul(p.capacity-next.size, weight).Cmp(wide.Mul(most-next.weight, size)) <= 0 {
			continue
		}
		if gains {
			p.links = append(p.links, link{int32(kind), next.link})
			next.link = int32(len(p.links) - 1)
		}
		if last := len(merged) - 1; last >= 0 && merged[last].size == next.size {
			merged = merged[:last]
		}
		merged = append(merged, next)
	}
}

func (p *packer) columns(ends []int32) (columns []*cover.Column) {
	for _, at := range ends {
		var rows []int
		for ; at != 0; at = p.links[at].previous {
			rows = append(rows, int(p.links[at].kind))
		}
		slices.Sort(rows)
		columns = append(columns, &cover.Column{Rows: rows})
	}
	return columns
}
