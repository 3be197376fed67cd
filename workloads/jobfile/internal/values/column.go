package values

// This file has properties that only a whole column shows: its precision, and whether its unit suits the windows.

// A Grain finds how finely a column is written. Programs drop zeros at the end, so one cell does not tell.
type Grain struct {
	Kind Kind // of the first value

	count       int
	finest      Unit
	offMinute   bool
	offMidnight bool
}

// Add takes a value that a Clock has read.
func (g *Grain) Add(r *Reading) {
	if g.count++; g.count == 1 {
		g.Kind, g.finest = r.Kind, r.Step
	}
	g.finest = min(g.finest, r.Step)
	if r.IsDate() && (!g.offMinute || !g.offMidnight) {
		g.offMinute = g.offMinute || r.Whole%60 != 0 || r.Micro != 0
		g.offMidnight = g.offMidnight || r.Step != Day && (r.Whole+int64(r.Offset))%secondsADay != 0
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

// HasDatesAlone tells whether no timestamp has a time of day other than midnight.
func (g *Grain) HasDatesAlone() bool { return g.Kind >= KindLocal && !g.offMidnight }

// A Fit tells whether lengths suit their windows far better at another scale. It counts the
// shares of their windows that they take, so that it needs no memory for the rows.
type Fit struct {
	rows   int
	scales []scaleFit // the first is the lengths as they are
}

type scaleFit struct {
	factor               float64
	fitting, full, blown int
}

// NewFit tries the lengths times each of the factors.
func NewFit(factors ...float64) *Fit {
	f := &Fit{scales: []scaleFit{{factor: 1}}}
	for _, factor := range factors {
		f.scales = append(f.scales, scaleFit{factor: factor})
	}
	return f
}

// Add takes a length and its window, in one unit.
func (f *Fit) Add(length, window Fixed) {
	if !length.Positive() || !window.Positive() {
		return
	}
	f.rows++
	share := length.Float() / window.Float()
	for i := range f.scales {
		switch s := &f.scales[i]; {
		case share*s.factor > 2:
			s.blown++
		case share*s.factor > 1.05:
		case share*s.factor >= 0.3:
			s.full++
			fallthrough
		default:
			s.fitting++
		}
	}
}

// Fills returns the index of the first factor at which the lengths just fill their windows, or −1: most lengths fit, some take a
// good part of their window, and hardly any pass it by far. That seldom happens by chance, so it points to the right unit.
func (f *Fit) Fills() (index int) {
	for i, s := range f.scales[1:] {
		fewBlown := 50*s.blown <= f.rows || 10*s.blown <= f.rows && 2*s.full >= f.rows
		if f.rows > 0 && f.mostFit(s) && 10*s.full >= f.rows && fewBlown && (s.factor > 1 || f.mostAreBlown()) {
			return i
		}
	}
	return -1
}

// Rescues returns the first factor at which most lengths fit, if as they are most pass their window by far; or −1.
func (f *Fit) Rescues() (index int) {
	for i, s := range f.scales[1:] {
		if f.mostAreBlown() && f.mostFit(s) {
			return i
		}
	}
	return -1
}

func (f *Fit) mostFit(s scaleFit) bool { return 4*s.fitting >= 3*f.rows }
func (f *Fit) mostAreBlown() bool      { return 2*f.scales[0].blown > f.rows }
