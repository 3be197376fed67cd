package report

import (
	"bytes"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/chart"
)

// A gallery collects the plots that go into files.
type gallery struct {
	files []plotFile
}

type plotFile struct {
	name    string
	content []byte
}

// A picture is a plot as the page shows it.
type picture struct {
	Description string
	Path        string // of its files, without the ending
	SVG         template.HTML
}

// add draws a plot in both formats, and names its files after the words.
func (g *gallery) add(description string, words []string, draw func(io.Writer, chart.Format) error) (*picture, error) {
	var svg, pdf bytes.Buffer
	if err := draw(&svg, chart.SVG); err != nil {
		return nil, err
	}
	if err := draw(&pdf, chart.PDF); err != nil {
		return nil, err
	}
	name := g.freeName(fileName(words))
	g.files = append(g.files, plotFile{name + ".svg", svg.Bytes()}, plotFile{name + ".pdf", pdf.Bytes()})
	_, element, _ := strings.Cut(svg.String(), "<svg") // without the XML prologue
	// The charts escape all text, so their markup can be trusted.
	return &picture{description, plotsFolder + "/" + name, template.HTML("<svg" + element)}, nil
}

func (g *gallery) freeName(base string) string {
	name := base
	for n := 2; slices.ContainsFunc(g.files, func(f plotFile) bool { return f.name == name+".svg" }); n++ {
		name = fmt.Sprintf("%s-%d", base, n)
	}
	return name
}

// fileName keeps only what every file system, URL and shell takes as it is.
func fileName(words []string) string {
	const longest = 100
	parts := strings.FieldsFunc(strings.ToLower(strings.Join(words, " ")), func(c rune) bool {
		return (c < 'a' || c > 'z') && (c < '0' || c > '9')
	})
	name := strings.Join(parts, "-")
	return name[:min(len(name), longest)]
}
