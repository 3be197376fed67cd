package sim

// machines are those of one pool. Only those that were ever used take memory.
type machines struct {
	opened int
	slots  []machineSlot
	spare  []int // holds every idle machine of slots, and perhaps some busy ones
}

type machineSlot struct {
	busy, listed bool
}

func (m *machines) isBusy(machine int) bool { return machine < len(m.slots) && m.slots[machine].busy }

// anyIdle returns a machine that was used before, if one is idle, and else the first that never was.
func (m *machines) anyIdle() int {
	for len(m.spare) > 0 {
		machine := m.spare[len(m.spare)-1]
		if !m.slots[machine].busy {
			return machine
		}
		m.slots[machine].listed = false
		m.spare = m.spare[:len(m.spare)-1]
	}
	return len(m.slots)
}

func (m *machines) take(machine int) {
	for len(m.slots) <= machine {
		m.slots = append(m.slots, machineSlot{})
		m.free(len(m.slots) - 1)
	}
	m.slots[machine].busy = true
}

func (m *machines) free(machine int) {
	if !m.slots[machine].listed {
		m.spare = append(m.spare, machine)
	}
	m.slots[machine] = machineSlot{listed: true}
}
