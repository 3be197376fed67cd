package memory

import "fmt"

// A Need is in bytes. Least is what the work takes when garbage is collected very often. It seldom takes more than Usual.
type Need struct{ Least, Usual int64 }

// Work is what is done with the jobs of an instance.
type Work int

// Each kind includes those before it.
const (
	Holding Work = iota
	Simulating
	Solving
	SolvingNonPreemptive
)

// On estimates the need for so many jobs. The figures are rounded from the peak resident memory
// on random instances of one and two million jobs: down with GOGC=10, and up with Go's default.
func (w Work) On(jobs int) Need {
	each := [...]Need{Holding: {24, 64}, Simulating: {48, 140}, Solving: {88, 220}, SolvingNonPreemptive: {128, 500}}[w]
	return Need{each.Least * int64(jobs), each.Usual * int64(jobs)}
}

// IsSmall reports whether the need is not worth a look at the limits.
func (n Need) IsSmall() bool { return n.Usual < 8<<20 }

// Check refuses a need that cannot fit. What names the work, as the subject of a sentence.
func (r Room) Check(what string, need Need) error {
	if need.Least <= r.Bytes {
		return nil
	}
	return fmt.Errorf("there is too little memory: %s needs %s to %s, and %s leaves %s; take fewer jobs, or allow more memory",
		what, Format(need.Least), Format(need.Usual), r.Limit, Format(r.Bytes))
}

// Check is Room.Check under the limits in force.
func Check(what string, need Need) error {
	if need.IsSmall() {
		return nil
	}
	return FindRoom().Check(what, need)
}

// AtOnce is how many pieces of work with this need fit side by side: from 1 to most.
func (r Room) AtOnce(need Need, most int) int {
	return int(max(1, min(r.Bytes/max(need.Usual, 1), int64(most))))
}

// Format writes a size as people say it.
func Format(bytes int64) string {
	if bytes < 1<<30 {
		return fmt.Sprintf("%d MiB", bytes>>20)
	}
	return fmt.Sprintf("%.1f GiB", float64(bytes)/(1<<30))
}
