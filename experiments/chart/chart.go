// Package chart draws schedules and line plots as SVG or PDF.
//
// The same input gives the same bytes. Names are drawn as text, whatever they
// hold, and series differ in shape as well as in colour.
package chart

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/machmin/machmin/experiments/internal/figure"
)

// A Format is a kind of file, named as the file ends.
type Format string

// The formats.
const (
	SVG Format = figure.SVG
	PDF Format = figure.PDF
)

// FormatOf gives the format that a file's name asks for.
func FormatOf(path string) (Format, error) {
	format := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if format != SVG && format != PDF {
		return "", fmt.Errorf("cannot draw a chart as %s: its name must end in .svg or .pdf", path)
	}
	return format, nil
}
