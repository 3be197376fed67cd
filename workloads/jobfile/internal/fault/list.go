package fault

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	faultsShown = 5
	// After this many faults the file is plainly not what it was taken for, and reading stops.
	maxFaults = 1000
)

// A List gathers what is wrong with a file, so that one run shows more than the first fault.
type List struct {
	Name    string // of the file
	Format  string
	Headers []string

	Question *Question
	against  string

	shown     []entry // the earliest
	count     int
	stopped   bool
	overruled bool
	advice    []string
	suggested []Flag
}

type entry struct {
	line    int // 0 for the whole file
	message string
}

// Add notes a fault after which reading goes on.
func (l *List) Add(line int, format string, args ...any) {
	if l.overruled {
		return
	}
	l.count++
	l.stopped = l.stopped || l.count >= maxFaults
	at := len(l.shown)
	for at > 0 && l.shown[at-1].line > line {
		at--
	}
	if at < faultsShown {
		l.shown = slices.Insert(l.shown, at, entry{line, fmt.Sprintf(format, args...)})
		l.shown = l.shown[:min(len(l.shown), faultsShown)]
	}
}

// Stop adds a fault after which reading makes no sense. It is shown however many came before.
func (l *List) Stop(line int, format string, args ...any) {
	if !l.stopped {
		l.count++
		l.shown, l.stopped = append(l.shown, entry{line, fmt.Sprintf(format, args...)}), true
	}
}

// Overrule reports a misreading of the whole file, and drops the faults that this caused in single rows. Only its first call
// counts.
func (l *List) Overrule(line int, message string, suggested ...Flag) {
	if !l.overruled {
		l.shown, l.advice, l.suggested = []entry{{line, message}}, nil, suggested
		l.count, l.stopped, l.overruled = 1, true, true
	}
}

// Advise adds a line below the faults, once.
func (l *List) Advise(advice string) {
	if !l.overruled && !slices.Contains(l.advice, advice) {
		l.advice = append(l.advice, advice)
	}
}

// Suggest adds flags that get past the faults. Of those with the same key, the first stands.
func (l *List) Suggest(flags ...Flag) {
	for _, flag := range flags {
		if !l.overruled && !slices.ContainsFunc(l.suggested, func(other Flag) bool { return other.Key == flag.Key }) {
			l.suggested = append(l.suggested, flag)
		}
	}
}

// Propose puts the flags of a whole reading, or the evidence that none fits, in the place of all that was suggested.
func (l *List) Propose(flags []Flag, question *Question, against string) {
	l.suggested, l.Question, l.against = flags, question, against
	if against != "" {
		l.advice = append(l.advice, "no reading fits: "+against)
	}
}

// Any tells whether there is a fault.
func (l *List) Any() bool { return l.count > 0 }

// Stopped tells whether reading should end.
func (l *List) Stopped() bool { return l.stopped }

// Err is an *Error, or nil if there is no fault.
func (l *List) Err() error {
	if l.count == 0 {
		return nil
	}
	var lines []string
	for _, f := range l.shown {
		place := l.Name
		if f.line > 0 {
			place += ":" + strconv.Itoa(f.line)
		}
		lines = append(lines, place+": "+f.message)
	}
	if more := l.count - len(l.shown); more > 0 && l.stopped {
		lines = append(lines, fmt.Sprintf("and at least %d more", more))
	} else if more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", more))
	}
	return &Error{
		Message: strings.Join(append(lines, l.advice...), "\n"), Format: l.Format, Headers: l.Headers,
		Suggested: l.suggested, Question: l.Question, Against: l.against,
	}
}

// Notes are sentences on what was assumed, each said once.
type Notes []string

// Add appends a note, unless it is there.
func (n *Notes) Add(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(*n, note) {
		*n = append(*n, note)
	}
}
