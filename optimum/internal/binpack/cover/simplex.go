package cover

import "slices"

const (
	// negligible is a level that only the perturbation of the demands accounts for.
	negligible = 1e-4
	// firstPenalty is small, since a large one throws the duals far off.
	firstPenalty = 1.0 / 64
)

// prepare fits the pool and the basis to a problem that may have changed.
func (m *Master) prepare(demands []int) {
	if most := 200 + 12*len(demands); len(m.pool) > most {
		m.pool = slices.Delete(m.pool, 0, len(m.pool)-most)
	}
	m.allowed = m.allowed[:0]
	for _, column := range m.pool {
		if m.problem.Allows(column) {
			m.allowed = append(m.allowed, column)
		}
	}
	m.penalty = firstPenalty
	m.restart(demands)
	m.meter.Spend(2 * len(m.pool))
}

// restart computes levels and duals anew. Each demand is raised by a different tiny
// amount, so that no pivot is degenerate and the method cannot cycle.
func (m *Master) restart(demands []int) {
	perturbed := make([]float64, len(demands))
	for row, demand := range demands {
		perturbed[row] = float64(demand) + float64(1e-10*float64(1000+row*7919%1009))
	}
	m.basis.meet(perturbed)
	m.basis.price(m.cost)
	m.meter.Spend(2 * len(demands) * len(demands) / entriesPerStep)
}

func (m *Master) cost(v variable) float64 {
	switch {
	case v.sign < 0:
		return 0
	case m.isForbidden(v):
		return 1 + m.penalty
	}
	return 1
}

func (m *Master) isForbidden(v variable) bool {
	return v.sign > 0 && v.column != m.singles[v.column.Rows[0]] && !m.problem.Allows(v.column)
}

func (m *Master) usesForbidden() bool {
	return slices.ContainsFunc(m.basis.variables, func(v variable) bool { return v.level > negligible && m.isForbidden(v) })
}

// raisePenalty makes forbidden columns dearer if the solution still uses one.
func (m *Master) raisePenalty() bool {
	if m.penalty > float64(len(m.singles)) || !m.usesForbidden() {
		return false
	}
	m.penalty *= 8
	m.basis.price(m.cost)
	return true
}

// optimise pivots until no known column gains anything, and reports whether it got there.
func (m *Master) optimise(demands []int) bool {
	for !m.meter.Exhausted() {
		if m.basis.pivots >= refreshAfter {
			m.basis.refresh(m.meter, m.singles)
			m.restart(demands)
		}
		entering, gain := m.steepest()
		if gain <= tolerance {
			return true
		}
		work := m.basis.enter(entering, gain)
		if work == 0 {
			m.basis.reset(m.singles)
			m.restart(demands)
		}
		m.meter.Spend(work / entriesPerStep)
	}
	return false
}

// steepest returns the variable that gains the most a unit.
func (m *Master) steepest() (best variable, gain float64) {
	for row, dual := range m.basis.duals {
		if -dual > gain {
			best, gain = variable{column: m.singles[row], sign: -1}, -dual
		} else if dual-1 > gain {
			best, gain = variable{column: m.singles[row], sign: 1}, dual-1
		}
	}
	work := len(m.singles)
	for _, column := range m.allowed {
		if worth := column.sum(m.basis.duals) - 1; worth > gain {
			best, gain = variable{column: column, sign: 1}, worth
		}
		work += 4 + len(column.Rows)
	}
	m.meter.Spend(work / entriesPerStep)
	return best, gain
}
