package report

import (
	"bytes"
	"errors"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/chart"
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
	return &picture{Description: description, Path: plotsFolder + "/" + name, SVG: element}, nil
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

// write fills the folder, and lists there what it wrote.
func (g *gallery) write(folder string) (paths []string, err error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	if err := g.removeStale(folder); err != nil {
		return nil, err
	}
	var list []byte
	for _, file := range g.files {
		path := filepath.Join(folder, file.name)
		if err := atomicfile.WriteBytes(path, file.content); err != nil {
			return nil, err
		}
		paths, list = append(paths, path), fmt.Appendln(list, file.name)
	}
	return paths, atomicfile.WriteBytes(filepath.Join(folder, plotsList), list)
}

// removeStale removes the plots that only an earlier report had, lest one of them go into a paper. A user's own files stay.
func (g *gallery) removeStale(folder string) error {
	earlier, _ := os.ReadFile(filepath.Join(folder, plotsList)) // there need be none
	for _, name := range strings.Fields(string(earlier)) {
		if name == filepath.Base(name) && !g.has(name) {
			if err := os.Remove(filepath.Join(folder, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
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
