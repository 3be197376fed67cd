package render

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/internal/prose"
)

// Markdown gives a table with its title above, and its legend and notes below.
func Markdown(t *figure.Table) string {
	rows := [][]string{
		prose.Map(header(t), escapeMarkdown),
		prose.Map(t.Columns, func(c figure.Column) string { return prose.Either(c.Numeric, "--:", "---") }),
	}
	for _, row := range t.Rows {
		rows = append(rows, prose.Map(row, markdownEntry))
	}
	var text strings.Builder
	if t.Title != "" {
		fmt.Fprintf(&text, "**%s**\n\n", strings.TrimSpace(escapeMarkdown(t.Title)))
	}
	for _, cells := range rows {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(cells, " | "))
	}
	return text.String() + footer(t, escapeMarkdown)
}

func markdownEntry(e figure.Entry) string {
	if e.Link == "" {
		return escapeMarkdown(e.String())
	}
	return fmt.Sprintf("[%s](%s)", escapeMarkdown(e.String()), e.Link)
}

// escapeMarkdown keeps a name as text, in a table's cell too.
func escapeMarkdown(text string) string {
	var escaped strings.Builder
	for _, c := range text {
		switch {
		case unicode.IsControl(c):
			escaped.WriteByte(' ')
		case strings.ContainsRune(`<>&|`, c):
			fmt.Fprintf(&escaped, "&#%d;", c)
		case strings.ContainsRune("\\`*_[]~$!", c):
			escaped.WriteString(`\` + string(c))
		default:
			escaped.WriteRune(c)
		}
	}
	return escaped.String()
}
