package report

import (
	"bytes"
	"errors"
	"fmt"
	"html/template"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/experiments/internal/reportdir"
	"github.com/machmin/machmin/internal/atomicfile"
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
	Compact     template.HTML // takes its place in a narrow window, if set
}

type drawing func(io.Writer, chart.Format) error

// add draws a plot in both formats, and names its files after the words.
func (g *gallery) add(description string, words []string, draw drawing) (*picture, error) {
	element, svg, err := drawSVG(draw)
	if err != nil {
		return nil, err
	}
	var pdf bytes.Buffer
	if err := draw(&pdf, chart.PDF); err != nil {
		return nil, err
	}
	name := g.freeName(fileName(words))
	g.files = append(g.files, plotFile{name + ".svg", svg}, plotFile{name + ".pdf", pdf.Bytes()})
	return &picture{Description: description, Path: reportdir.Plots + "/" + name, SVG: element}, nil
}

// drawSVG gives a plot as an element of the page and as a file. The charts escape all text, so their markup can be trusted.
func drawSVG(draw drawing) (element template.HTML, file []byte, err error) {
	var svg bytes.Buffer
	err = draw(&svg, chart.SVG)
	_, afterPrologue, _ := strings.Cut(svg.String(), "<svg")
	return template.HTML("<svg" + afterPrologue), svg.Bytes(), err
}

func (g *gallery) has(name string) bool {
	return slices.ContainsFunc(g.files, func(f plotFile) bool { return f.name == name })
}

// write replaces the plots of an earlier report in dir, and lists what it wrote.
func (g *gallery) write(dir string) (paths []string, err error) {
	var names []string
	var list []byte
	for _, file := range g.files {
		names, list = append(names, file.name), fmt.Appendln(list, file.name)
	}
	if err := errors.Join(os.MkdirAll(filepath.Join(dir, reportdir.Plots), 0o777), reportdir.RemovePlots(dir, names)); err != nil {
		return nil, err
	}
	for _, file := range g.files {
		path := filepath.Join(dir, reportdir.Plots, file.name)
		if err := atomicfile.WriteBytes(path, file.content); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, atomicfile.WriteBytes(filepath.Join(dir, reportdir.List), list)
}

func (g *gallery) freeName(base string) string {
	name := base
	for n := 2; g.has(name + ".svg"); n++ {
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
