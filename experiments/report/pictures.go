package report

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments/internal/render"
	"github.com/machmin/machmin/experiments/internal/render/canvas"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/atomicfile"
)

// pictures are those of the page, each of which also goes into an SVG and a PDF file.
type pictures []*render.Picture

// add names the drawing's files after the words.
func (p *pictures) add(description string, drawing *canvas.Drawing, words ...string) *render.Picture {
	return p.addAs(fileName(words), description, drawing)
}

func (p *pictures) addAs(name, description string, drawing *canvas.Drawing) *render.Picture {
	name = freeName(name, p.has)
	picture := &render.Picture{Description: description, Path: path.Join(results.PlotsDir, name), Drawing: drawing}
	*p = append(*p, picture)
	return picture
}

// has ignores case, as some file systems do.
func (p *pictures) has(name string) bool {
	return slices.ContainsFunc(*p, func(other *render.Picture) bool { return strings.EqualFold(path.Base(other.Path), name) })
}

// freeName numbers a name that is taken.
func freeName(base string, isTaken func(string) bool) string {
	name := base
	for n := 2; isTaken(name); n++ {
		name = fmt.Sprintf("%s-%d", base, n)
	}
	return name
}

// write replaces the plots and tables of an earlier report, and enters what it wrote in files.
func (b *builder) write(files *Files) error {
	var names []string
	var writes []func() error
	put := func(paths *[]string, name string, fill func(io.Writer) error) {
		file := filepath.Join(b.dir, results.PlotsDir, name)
		writes = append(writes, func() error { return cmp.Or(os.MkdirAll(filepath.Dir(file), 0o777), atomicfile.Write(file, fill)) })
		*paths, names = append(*paths, file), append(names, name)
	}
	for _, picture := range b.pictures {
		name := path.Base(picture.Path)
		for _, format := range []string{canvas.SVG, canvas.PDF} {
			put(&files.Plots, name+"."+format, func(w io.Writer) error { return picture.Drawing.Write(w, format) })
		}
		if picture.CSV != nil {
			put(&files.Plots, name+".csv", func(w io.Writer) error { return render.WriteCSV(w, picture.CSV) })
		}
	}
	for _, table := range b.tables {
		name := path.Join("..", results.TablesDir, table.Name)
		put(&files.Tables, name+".csv", func(w io.Writer) error { return render.WriteCSV(w, table.CSV) })
		put(&files.Tables, name+".md", writeText(render.Markdown(table)))
		put(&files.Tables, name+".tex", writeText(render.LaTeX(table)))
	}
	if err := b.inputs.Check(slices.Concat(files.Plots, files.Tables)...); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(b.dir, results.PlotsDir), 0o777); err != nil {
		return err
	}
	for _, write := range writes {
		if err := write(); err != nil {
			return err
		}
	}
	list := writeText(strings.Join(append(names, ""), "\n"))
	return errors.Join(results.RemovePlots(b.dir, names, b.inputs), atomicfile.Write(filepath.Join(b.dir, results.PlotList), list))
}

func writeText(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}

// fileName keeps only letters and digits, which need no escaping in a file system, a URL or a shell.
func fileName(words []string) string {
	const longest = 100
	parts := strings.FieldsFunc(strings.ToLower(strings.Join(words, " ")), func(c rune) bool {
		return (c < 'a' || c > 'z') && (c < '0' || c > '9')
	})
	name := strings.Join(parts, "-")
	return name[:min(len(name), longest)]
}
