package render

import (
	"fmt"
	"strings"

	"github.com/machmin/machmin/internal/prose"
)

// A textTable has a header of two lines, and a legend and notes below it.
type textTable struct {
	upper, lower []string
	rows         [][]string
	labels       int // columns before the first figure
	legend       string
	notes        []string
}

func (t textTable) text() string {
	return aligned(append([][]string{t.upper, t.lower}, t.rows...)) + t.footer()
}

// aligned sets the columns two spaces apart.
func aligned(rows [][]string) string {
	var padded, text strings.Builder
	out := prose.NewTable(&padded)
	for _, row := range rows {
		fmt.Fprintln(out, strings.Join(row, "\t"))
	}
	_ = out.Flush() // a Builder never fails
	for line := range strings.Lines(padded.String()) {
		text.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return text.String()
}

func (t textTable) footer() string {
	return "\n" + strings.Join(append([]string{strings.TrimSuffix(t.legend, "\n")}, t.notes...), "\n\n") + "\n"
}

// markdown takes the number of last columns that hold words.
func (t textTable) markdown(title string, words int) string {
	header := make([]string, len(t.lower))
	for i := range header {
		header[i] = strings.TrimSpace(t.upper[i] + " " + t.lower[i])
	}
	return "# " + title + "\n\n" + markdownTable(header, t.rows, t.labels, words) + t.footer()
}
