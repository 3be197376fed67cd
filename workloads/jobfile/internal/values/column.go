package values

// A Grain finds how finely a column is written. Programs drop zeros at the end, so one cell does not tell.
type Grain struct {
	Kind Kind // of the first value

	count     int
	finest    Unit
	offMinute bool
}

// Add takes a value that a Clock has read.
func (g *Grain) Add(r *Reading) {
	if g.count++; g.count == 1 {
		g.Kind, g.finest = r.Kind, r.Step
	}
	g.finest = min(g.finest, r.Step)
	if r.IsDate() {
		g.offMinute = g.offMinute || r.Whole%60 != 0 || r.Micro != 0
	}
}

// Step is what the finest digit counts; in timestamps, a minute at most.
func (g *Grain) Step() Unit {
	const tooManyForChance = 10
	switch {
	case g.Kind < KindLocal:
		return g.finest
	case !g.offMinute && g.count >= tooManyForChance: // the seconds are written, but were never recorded
		return Minute
	}
	return min(g.finest, Minute)
}
