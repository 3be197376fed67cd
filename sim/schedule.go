package sim

// A Slice runs one job on one machine during [Start, End). Machines count from 0.
type Slice struct {
	Job        JobID
	Machine    int
	Start, End int64
}

// A Schedule is a list of slices in any order.
type Schedule []Slice

// Machines counts the distinct machines that the schedule uses.
func (s Schedule) Machines() int {
	used := map[int]bool{}
	for _, slice := range s {
		used[slice.Machine] = true
	}
	return len(used)
}
