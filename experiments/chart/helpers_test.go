package chart_test

import (
	"bytes"
	"encoding/xml"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/chart"
	"github.com/machmin/machmin/sim"
)

// hostile is markup, with characters that XML forbids and one that is not UTF-8.
const hostile = "</text><script>&\"'\x00\x1b\xff"

// An element is a node of an SVG file.
type element struct {
	XMLName  xml.Name
	X        float64   `xml:"x,attr"`
	Text     string    `xml:",chardata"`
	Children []element `xml:",any"`
}

func parseSVG(t *testing.T, content []byte) element {
	t.Helper()
	var root element
	if err := xml.Unmarshal(content, &root); err != nil {
		t.Fatalf("the SVG is not well formed: %v", err)
	}
	if bytes.Contains(content, []byte("NaN")) || bytes.Contains(content, []byte("Inf")) {
		t.Fatal("the SVG has a coordinate that is not finite")
	}
	return root
}

func (e element) all(name string) (found []element) {
	if e.XMLName.Local == name {
		found = append(found, e)
	}
	for _, child := range e.Children {
		found = append(found, child.all(name)...)
	}
	return found
}

func (e element) texts(name string) (texts []string) {
	for _, found := range e.all(name) {
		texts = append(texts, found.Text)
	}
	return texts
}

// wantTexts requires each part in some element of that name.
func wantTexts(t *testing.T, svg element, name string, parts ...string) {
	t.Helper()
	texts := svg.texts(name)
	for _, part := range parts {
		if !slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, part) }) {
			t.Errorf("no <%s> holds %q; they are %q", name, part, texts)
		}
	}
}

func drawGantt(t *testing.T, format chart.Format, in chart.GanttInput) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := chart.Gantt(t.Context(), &out, format, in); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func ganttSVG(t *testing.T, in chart.GanttInput) element {
	t.Helper()
	return parseSVG(t, drawGantt(t, chart.SVG, in))
}

// simulate runs a policy, on that many machines unless 0.
func simulate(t *testing.T, jobs []sim.Job, policy string, machines int) chart.GanttInput {
	t.Helper()
	choice, err := experiments.Builtin().Policies.Choose(policy)
	if err != nil {
		t.Fatal(err)
	}
	instance := experiments.NewInstance(jobs, experiments.InstanceOptions{})
	_, in, err := chart.Measure(t.Context(), instance, choice, experiments.MeasureOptions{Machines: machines})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func job(release, processing, deadline int64) sim.Job {
	return sim.Job{Release: release, Processing: processing, Deadline: deadline}
}
