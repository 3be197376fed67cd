package cli

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"
)

// screenWidth is the number of columns that text for people fits.
const screenWidth = 100

var (
	// A command to copy ends its line. It stands alone there, or follows a colon or "run".
	// One that follows "it with:" may start with the name of a user's own program.
	commandAtEnd = regexp.MustCompile(`(?:^ *|: |\brun )((?:machmin [a-z]|sacct --).*)|\bit with: (.*)`)
	// A word comes with the spaces before it. A quoted command, or a short quotation such as a header, counts as one word.
	spacedWord = regexp.MustCompile(` *(?:"machmin [^"]*"|"[^"]{0,40}"|[^ ])+`)
)

func widthOf(text string) int { return utf8.RuneCountInString(text) }

// wrap breaks the lines that are too wide, and indents what it moves down. Only a command or a single word stays too wide.
func wrap(text string, indent int) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		if widthOf(line) > screenWidth {
			lines[i] = wrapWords(wordsIn(line), strings.Repeat(" ", indent))
		}
	}
	return strings.Join(lines, "\n")
}

func wordsIn(line string) []string {
	at := commandAtEnd.FindStringSubmatchIndex(line)
	if at == nil {
		return spacedWord.FindAllString(line, -1)
	}
	before := strings.TrimRight(line[:max(at[2], at[4])], " ")
	return append(spacedWord.FindAllString(before, -1), line[len(before):])
}

// wrapWords ends a line with a clause where that leaves it fairly full, so that few phrases are split.
func wrapWords(words []string, indent string) string {
	var lines []string
	for len(words) > 0 {
		taken, clauseEnd := 1, 0
		for width := widthOf(words[0]); taken < len(words) && width+widthOf(words[taken]) <= screenWidth; {
			width += widthOf(words[taken])
			if last := words[taken]; width >= screenWidth*3/5 && strings.ContainsAny(last[len(last)-1:], ".,;:") {
				clauseEnd = taken + 1
			}
			taken++
		}
		if taken < len(words) && clauseEnd > 0 {
			taken = clauseEnd
		}
		lines = append(lines, strings.Join(words[:taken], ""))
		if words = words[taken:]; len(words) > 0 {
			words[0] = indent + strings.TrimLeft(words[0], " ")
		}
	}
	return strings.Join(lines, "\n")
}

// say writes a paragraph.
func say(w io.Writer, format string, args ...any) {
	fmt.Fprintln(w, wrap(fmt.Sprintf(format, args...), 2))
}

// printAroundTables wraps a text, but for the rows of its tables and the commands of this program.
func printAroundTables(w io.Writer, text string) {
	for line := range strings.Lines(text) {
		if words := strings.TrimLeft(line, " "); !strings.Contains(words, "  ") && !strings.HasPrefix(words, programName()+" ") {
			line = wrap(line, len(line)-len(words)+2)
		}
		fmt.Fprint(w, line)
	}
}

// printField writes a name and its value. A key that is too long for the column leaves its last word there, and follows the value.
func printField(w io.Writer, name, format string, args ...any) {
	const nameWidth = 12
	value := fmt.Sprintf(format, args...)
	if last := strings.LastIndex(name, "_"); len(name) > nameWidth && last >= 0 {
		name, value = name[last+1:], value+" ("+name+")"
	}
	fmt.Fprintln(w, wrap(fmt.Sprintf("%-*s %s", nameWidth, name, value), nameWidth+1))
}

// A wrappingWriter wraps what a library writes. Each write must be whole lines.
type wrappingWriter struct{ io.Writer }

func (w wrappingWriter) Write(p []byte) (int, error) {
	_, err := io.WriteString(w.Writer, wrap(string(p), 2))
	return len(p), err
}

// printTable aligns rows of equal length. A first cell that would make the table too wide gets a line of its own.
func printTable(w io.Writer, rows [][]string) {
	widths, room := make([]int, len(rows[0])), screenWidth
	for column := len(widths) - 1; column >= 0; column-- {
		for _, row := range rows {
			if width := widthOf(row[column]); column > 0 || width <= room {
				widths[column] = max(widths[column], width)
			}
		}
		room -= widths[column] + 2
	}
	for _, row := range rows {
		line := ""
		for column, cell := range row {
			if widthOf(cell) > widths[column] {
				fmt.Fprintln(w, cell)
				cell = ""
			}
			line += fmt.Sprintf("%-*s", widths[column]+2, cell)
		}
		fmt.Fprintln(w, strings.TrimRight(line, " "))
	}
}
