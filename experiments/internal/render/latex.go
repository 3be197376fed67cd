package render

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/machmin/machmin/experiments/internal/figure"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/internal/prose"
)

// LaTeX gives a table environment to \input. It is plain ASCII, and needs booktabs alone.
func LaTeX(t *figure.Table) string {
	var text strings.Builder
	line := func(cells []string) { fmt.Fprintf(&text, "    %s \\\\\n", strings.Join(cells, " & ")) }
	alignment := strings.Join(prose.Map(t.Columns, func(c figure.Column) string { return prose.Either(c.Numeric, "r", "l") }), "")
	text.WriteString("% Needs \\usepackage{booktabs}.\n\\begin{table}\n  \\centering\n")
	fmt.Fprintf(&text, "  \\caption{%s}\n  \\label{tab:%s}\n", escapeLaTeX(t.Title), t.Name)
	fmt.Fprintf(&text, "  \\begin{tabular}{%s}\n    \\toprule\n", alignment)
	if labels := strings.Count(alignment, "l"); t.Spanner != "" {
		line(append(make([]string, labels), fmt.Sprintf(`\multicolumn{%d}{c}{%s}`, len(t.Columns)-labels, escapeLaTeX(t.Spanner))))
		fmt.Fprintf(&text, "    \\cmidrule(l){%d-%d}\n", labels+1, len(t.Columns))
	}
	line(prose.Map(t.Columns, func(c figure.Column) string { return escapeLaTeX(c.Name) }))
	text.WriteString("    \\midrule\n")
	for _, row := range t.Rows {
		line(prose.Map(row, latexEntry))
	}
	text.WriteString("    \\bottomrule\n  \\end{tabular}\n")
	if t.Notes != nil && !t.HideNotes {
		notes := strings.Join(prose.Map(t.Notes, escapeLaTeX), "\\par\n    ")
		fmt.Fprintf(&text, "  \\par\\smallskip\n  \\parbox{\\linewidth}{\\footnotesize\\raggedright\n    %s}\n", notes)
	}
	text.WriteString("\\end{table}\n")
	return text.String()
}

func latexEntry(e figure.Entry) string {
	if e.Marks == "" {
		return escapeLaTeX(e.Text)
	}
	return escapeLaTeX(e.Text) + `\rlap{\textsuperscript{` + escapeLaTeX(e.Marks) + "}}" // it takes no width, so the digits stay aligned
}

// escapeLaTeX keeps a name as text under any engine and font encoding. A letter that
// LaTeX's own fonts lack is written as its code, such as U+65E5, so that the file still compiles.
func escapeLaTeX(text string) string {
	var parts []string
	previous := ' '
	for _, c := range norm.NFD.String(canvas.Printable(text)) {
		if accent := latexAccents()[c]; accent != "" && previous < unicode.MaxASCII && unicode.IsLetter(previous) {
			parts[len(parts)-1] = accent + "{" + parts[len(parts)-1] + "}"
			continue
		}
		part := latexLetter(c)
		if c == previous && strings.ContainsRune("-',", c) { // two would be joined into a dash or a quotation mark
			part = "{}" + part
		}
		parts, previous = append(parts, part), c
	}
	return strings.Join(parts, "")
}

func latexLetter(c rune) string {
	const greek = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi " +
		"rho varsigma sigma tau upsilon varphi chi psi omega"
	const capitals = "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P - Sigma T Upsilon Phi X Psi Omega"
	name := latexSymbols()[c]
	switch {
	case 'α' <= c && c <= 'ω':
		name = strings.Fields(greek)[c-'α']
	case 'Α' <= c && c <= 'Ω':
		name = strings.Fields(capitals)[c-'Α']
	}
	switch {
	case len(name) == 1:
		return name
	case name != "":
		return `\ensuremath{\` + name + "}"
	case latexText()[c] != "":
		return latexText()[c]
	case strings.ContainsRune("#$%&_{}", c):
		return `\` + string(c)
	case strings.ContainsRune("[]*", c): // after \\ or a rule they would be read as its options
		return "{" + string(c) + "}"
	case c < unicode.MaxASCII:
		return string(c)
	}
	return fmt.Sprintf("{[U+%04X]}", c)
}

func latexAccents() map[rune]string {
	return map[rune]string{
		0x300: "\\`", 0x301: `\'`, 0x302: `\^`, 0x303: `\~`, 0x304: `\=`, 0x306: `\u`, 0x307: `\.`, 0x308: `\"`,
		0x30A: `\r`, 0x30B: `\H`, 0x30C: `\v`, 0x323: `\d`, 0x327: `\c`,
		0x328: `\c`, // the default fonts have no ogonek, and a cedilla is nearest
	}
}

func latexSymbols() map[rune]string {
	return map[rune]string{
		'±': "pm", '≤': "leq", '≥': "geq", '×': "times", '·': "cdot", '≈': "approx", '∞': "infty", '√': "surd", '→': "rightarrow",
		'µ': "mu", 'ϵ': "epsilon", 'ϕ': "phi", 'ℓ': "ell", '⌈': "lceil", '⌉': "rceil", '⌊': "lfloor", '⌋': "rfloor", '‖': "Vert",
	}
}

func latexText() map[rune]string {
	return map[rune]string{
		'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '<': `\textless{}`, '>': `\textgreater{}`,
		'|': `\textbar{}`, '"': `\texttt{\char34}`, '`': "{}`", '–': "--{}", '—': "---{}", '−': `\ensuremath{-}`,
		'‘': "{}`", '’': "'{}", '“': "{}``", '”': "''{}", '…': `\dots{}`, '†': `\dag{}`, '‡': `\ddag{}`, '§': `\S{}`, '¶': `\P{}`,
		'²': `\textsuperscript{2}`, '³': `\textsuperscript{3}`, '½': "1/2", '°': `\ensuremath{^\circ}`,
		'ß': `\ss{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'œ': `\oe{}`, 'Œ': `\OE{}`,
		'ø': `\o{}`, 'Ø': `\O{}`, 'ł': `\l{}`, 'Ł': `\L{}`, 'ı': `\i{}`,
	}
}
