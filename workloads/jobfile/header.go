package jobfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/internal/textfile"
)

// A header is a line that may name the columns of a table, split by one delimiter.
type header struct {
	line      int // 0 if the file has no line with text
	delimiter byte
	cells     []string
}

// maxTitleLines is how many lines with text may stand above a header.
const maxTitleLines = 100

// findHeader returns the first line, and its delimiter, that has all the wanted columns. Failing
// that it returns the likeliest: the one with the most of them, and then with the most cells.
func findHeader(head string, wanted []wantedColumn) (best header, complete bool) {
	bestScore := -1
	for line, tried := 1, 0; head != "" && tried <= maxTitleLines; line++ {
		text, rest, _ := strings.Cut(head, "\n")
		if strings.Trim(text, " \t,;|") != "" {
			tried++
			for _, delimiter := range []byte{',', ';', '\t', '|', blanks} {
				h := splitHeader(head, line, delimiter)
				found := h.count(wanted)
				if found == len(wanted) && h.isAboveRows(rest) {
					return h, true
				}
				if score := h.likelihood(found); score > bestScore {
					best, bestScore = h, score
				}
			}
		}
		head = rest
	}
	return best, best.count(wanted) == len(wanted)
}

func splitHeader(text string, line int, delimiter byte) header {
	r := records{lines: textfile.LinesOf(text), delimiter: delimiter}
	if !r.next() || r.line != 1 {
		r.cells = nil
	}
	return header{line: line, delimiter: delimiter, cells: r.cells}
}

// isAboveRows tells a header from a title or comment that happens to list the columns: what follows it has digits.
func (h header) isAboveRows(rest string) bool {
	below := records{lines: textfile.LinesOf(rest), delimiter: h.delimiter}
	return !below.next() || len(below.cells) > 1 && strings.ContainsAny(strings.Join(below.cells, ""), "0123456789")
}

func (h header) likelihood(found int) int {
	words := 0
	for _, cell := range h.cells {
		if word, _ := cutWord(cell); word != "" {
			words++
		}
	}
	if h.delimiter == blanks { // any title splits into words
		return found * 1000
	}
	return found*1000 + min(words, 900) + min(len(h.cells), 2)
}

func (h header) count(wanted []wantedColumn) int {
	found := 0
	for _, want := range wanted {
		if len(h.matches(want)) > 0 {
			found++
		}
	}
	return found
}

// records skips the title and the header, and returns the rest of the table.
func (h header) records(lines *textfile.Lines) *records {
	for range h.line - 1 {
		lines.Next()
	}
	r := &records{lines: lines, delimiter: h.delimiter}
	r.next()
	return r
}

// A wantedColumn is a column to look for.
type wantedColumn struct {
	name string // as the user gave it, or the usual one
	flag string // that names another; "" if there is none
}

// matches lists the columns with that name: spelled the same; else apart from
// case, spaces and punctuation; else followed by "time" or a unit, as in "Release time (s)".
func (h header) matches(want wantedColumn) []int {
	name := strings.Join(headerWords(want.name), "")
	var byLooseness [3][]int
	for at, cell := range h.cells {
		switch {
		case cell == strings.TrimSpace(want.name):
			byLooseness[0] = append(byLooseness[0], at)
		case name == "":
		case strings.Join(headerWords(cell), "") == name:
			byLooseness[1] = append(byLooseness[1], at)
		case name != "id" && name != "count" && slices.Contains([]string{name, name + "time", name + "date"}, withoutUnit(cell)):
			byLooseness[2] = append(byLooseness[2], at)
		}
	}
	for _, found := range byLooseness {
		if found != nil {
			return found
		}
	}
	return nil
}

// headerWords splits at punctuation and where a capital follows a small letter.
func headerWords(text string) []string {
	var spaced strings.Builder
	var previous rune
	for _, c := range text {
		if !unicode.IsLetter(c) && !unicode.IsDigit(c) {
			c = ' '
		} else if unicode.IsUpper(c) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(c))
		previous = c
	}
	return strings.Fields(spaced.String())
}

func withoutUnit(name string) string {
	words := headerWords(name)
	if strings.Contains(name, ":") && clockLayout.MatchString(name) { // the first test spares most cells the second
		return strings.Join(headerWords(clockLayout.Split(name, 2)[0]), "")
	}
	if last := len(words) - 1; last > 0 && (unitNamed(words[last]) != 0 || words[last] == "ticks") {
		words = words[:last]
	}
	return strings.Join(words, "")
}

var clockLayout = regexp.MustCompile(`(?i)\b(h+|hrs?|hours?|std|m+|mins?|minutes?)\]? ?: ?(m+|mins?|minutes?|s+|secs?|seconds?)\b( ?:)?`)

// layoutUnit is the unit of the first part of a layout with two, such as hh:mm or min:s; else 0.
func layoutUnit(text string) unit {
	switch parts := clockLayout.FindStringSubmatch(text); {
	case parts == nil || parts[3] != "":
		return 0
	case strings.EqualFold(parts[1][:1], "m"):
		return minute
	}
	return hour
}

// headerUnit is the unit that a header names, as in "duration (min)", "duration (h:min)" or "hours charged"; else 0.
// A lone letter counts only in brackets or as s or h: "job_d" may well be a deadline.
func headerUnit(name string) unit {
	words := headerWords(name)
	if len(words) == 0 || clockLayout.MatchString(name) {
		return layoutUnit(name)
	}
	last := words[len(words)-1]
	if len(last) == 1 && (len(words) == 1 || last != "s" && last != "h" && !strings.ContainsAny(name, "([")) {
		return 0
	}
	if size := unitNamed(last); size != 0 || !slices.Contains([]string{"seconds", "minutes", "hours", "days"}, words[0]) {
		return size
	}
	return unitNamed(words[0])
}

// A column is where a wanted column was found.
type column struct {
	at   int    // −1 if it is absent
	name string // quoted, for messages
	unit unit
}

// locate finds a column, and reports one that is there twice, or is required and absent.
func (h header) locate(want wantedColumn, required bool, faults *faultList) column {
	found := h.matches(want)
	switch {
	case len(found) > 1:
		faults.add(h.line, "columns %d and %d are both named like %s; rename one", found[0]+1, found[1]+1, quote(want.name))
	case len(found) == 1:
		name := h.cells[found[0]]
		return column{at: found[0], name: quote(name), unit: headerUnit(name)}
	case faults.stopped:
	case required && h.holdsValues():
		faults.stop(h.line, "no column %s: this line holds values, and a line above them must name the columns", quote(want.name))
	case required:
		faults.add(h.line, "no column %s; %s", quote(want.name), h.advice(want))
	}
	return column{at: -1}
}

// holdsValues tells whether at least half of the cells start with a digit, as headers do not.
func (h header) holdsValues() bool {
	values := 0
	for _, cell := range h.cells {
		if digits, _ := cutDigits(cell); digits != "" {
			values++
		}
	}
	return 2*values >= len(h.cells)
}

func (h header) advice(want wantedColumn) string {
	const most = 30
	var listed []string
	for _, cell := range h.cells[:min(len(h.cells), most)] {
		listed = append(listed, quote(cell))
	}
	advice := "the headers are " + strings.Join(listed, ", ")
	if len(h.cells) > most {
		advice += fmt.Sprintf(" and %d more", len(h.cells)-most)
	}
	if nearest := suggest.Nearest(want.name, h.cells[:min(len(h.cells), most)]); isNearMiss(want.name, nearest) {
		advice += "; the nearest is " + quote(nearest)
	}
	if want.flag != "" {
		advice += "; name the right one with " + want.flag
	}
	return advice
}

func isNearMiss(wanted, found string) bool {
	return len(wanted) >= 3 && len(found) >= 3 && strings.EqualFold(wanted[:3], found[:3])
}
