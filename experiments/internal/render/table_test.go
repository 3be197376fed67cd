package render

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/results"
)

func TestNamesStayTextInLaTeX(t *testing.T) {
	for name, want := range map[string]string{
		`50% & $x_1^2$ #{}`: `50\% \& \$x\_1\textasciicircum{}2\$ \#\{\}`,
		`\input~`:           `\textbackslash{}input\textasciitilde{}`,
		"[a]*\nb--c":        `{[}a{]}{*} b-{}-c`,
		"αβ Ωο":             `\ensuremath{\alpha}\ensuremath{\beta} \ensuremath{\Omega}o`,
		"Erdős 日":           `Erd\H{o}s {[U+65E5]}`,
	} {
		if got := escapeLaTeX(name); got != want {
			t.Errorf("%q: got %s", name, got)
		}
	}
}

func TestLaTeXCompilesWithAnyName(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil || testing.Short() {
		t.Skip("needs pdflatex")
	}
	table := &figure.Table{
		Name: "a_b.c", Title: `α & β }\`, Columns: append(figure.Words("[x]"), figure.Numbers("#1")...), Spanner: "%",
		Notes: []string{"* ≤ $", `\end{table}`},
	}
	for first := rune(0); first < 0x2400; first += 32 {
		var name []rune
		for i := range rune(32) {
			name = append(name, first+i)
		}
		if first < 0x500 || first >= 0x1E00 {
			table.Rows = append(table.Rows, []figure.Entry{{Text: "[" + string(name)}, {Text: "≤1 ± 0.5", Marks: "*†‡§¶#‖"}})
		}
	}
	dir := t.TempDir()
	document := `\documentclass{article}\usepackage{booktabs}\begin{document}` + "\n" + LaTeX(table) + `\end{document}`
	if err := os.WriteFile(filepath.Join(dir, "paper.tex"), []byte(document), 0o644); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "pdflatex", "-halt-on-error", "-no-shell-escape", "paper.tex")
	command.Dir = dir
	if out, err := command.CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out[max(len(out)-1000, 0):])
	}
}

func TestNamesStayTextInMarkdownAndCSV(t *testing.T) {
	const name = "=a|b <i> *c*\n[d](e)"
	got := Markdown(&figure.Table{Title: name, Columns: figure.Words("p", name), Rows: [][]figure.Entry{figure.Texts(name, "–")}})
	if want := `| =a&#124;b &#60;i&#62; \*c\* \[d\](e) | – |`; !strings.Contains(got, want) || strings.Contains(got, "<") {
		t.Errorf("got %s", got)
	}
	var text strings.Builder
	if err := WriteCSV(&text, [][]string{{name, "-1.5"}}); err != nil || text.String() != "\"'"+name+"\",-1.5\n" {
		t.Errorf("got %q (%v)", text.String(), err)
	}
}

func TestNoIntervalOnThePageReadsAsZero(t *testing.T) {
	for want, stat := range map[string]results.Stat{
		"17.00 ± 0.25":    {Mean: new(17.0), Low: new(16.75), High: new(17.25)},
		"1.5000 ± 0.0020": {Mean: new(1.5), Low: new(1.498), High: new(1.502)},
		"18.00":           {Mean: new(18.0)},
	} {
		cell := &results.Summary{Stats: map[string]results.Stat{"opened_ratio": stat}}
		table := (&SweepSection{Cells: []GridCell{{Summary: cell}}}).Table()
		if got := table.Rows[0][3].Text; got != want || table.Columns[3].Name != "Mean opened" {
			t.Errorf("%s is %q; want %q", table.Columns[3].Name, got, want)
		}
	}
}
