package render

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/internal/cell"
	"github.com/machmin/machmin/internal/prose"
)

// header gives the columns' names on one line, each with the spanner, for formats that have no spanning cells.
func header(t *figure.Table) []string {
	return prose.Map(t.Columns, func(c figure.Column) string {
		return prose.If(c.Numeric && t.Spanner != "", t.Spanner+" = ") + strings.ReplaceAll(c.Name, "\n", " ")
	})
}

// Text lays a table out for a terminal, with its legend and notes below.
func Text(t *figure.Table) string {
	var upper, lower []string
	for _, column := range t.Columns {
		i := strings.LastIndex(column.Name, "\n")
		upper, lower = append(upper, column.Name[:max(i, 0)]), append(lower, column.Name[i+1:])
	}
	lines := [][]string{lower}
	if strings.Join(upper, "") != "" {
		lines = [][]string{upper, lower}
	}
	for _, row := range t.Rows {
		lines = append(lines, prose.Map(row, figure.Entry.String))
	}
	return aligned(lines) + footer(t, canvas.Printable)
}

// aligned sets the columns two spaces apart.
func aligned(rows [][]string) string {
	var padded, text strings.Builder
	out := prose.NewTable(&padded)
	for _, row := range rows {
		fmt.Fprintln(out, strings.Join(prose.Map(row, canvas.Printable), "\t"))
	}
	_ = out.Flush() // a Builder never fails
	for line := range strings.Lines(padded.String()) {
		text.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return text.String()
}

// footer gives the legend and each note as a paragraph.
func footer(t *figure.Table, escape func(string) string) string {
	text := prose.If(t.Legend != "", "\n"+t.Legend)
	for _, note := range t.Notes {
		text += prose.If(!t.HideNotes, "\n"+escape(note)+"\n")
	}
	return text
}

// WriteCSV keeps a spreadsheet from taking a name for a formula. A negative number, such as the end of an interval, stays a number.
func WriteCSV(w io.Writer, rows [][]string) error {
	escape := func(text string) string {
		_, err := strconv.ParseFloat(text, 64)
		return prose.Either(err == nil && strings.Trim(text, "-.0123456789") == "", text, cell.Escape(text))
	}
	return csv.NewWriter(w).WriteAll(prose.Map(rows, func(row []string) []string { return prose.Map(row, escape) }))
}
