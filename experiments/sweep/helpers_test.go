package sweep_test

import (
	"encoding/csv"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// mixed has every kind of workload: 6·(4+2) + 2·2 + 2 + 2·2 = 46 runs on 11 instances.
const mixed = `
seed = 7
repeats = 3

[[workload]]
kind = "agreeable"
n = [10, 20]
load = 3

[[workload]]
kind = "edf-trap"
p = [3, 4]

[[workload]]
kind = "waves"

[[workload]]
name = "log"
file = "jobs.csv"
deadline = ["stretch=2", "slack=1"]

[[policy]]
kind = "agreeable-online"
on = ["agreeable"]
alpha = { from = 0.3, to = 0.4, step = 0.1 }
factor = [1.5, 2]

[[policy]]
kind = ["edf", "llf"]
`

const jobsCSV = "release,processing,deadline\n0,2,3\n0,2,3\n0,2,3\n"

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A study is a folder with a spec and jobs.csv in it.
type study struct {
	t       *testing.T
	dir     string
	catalog experiments.Catalog
	build   string
	// unstored are the measures that the runs of a stored folder lack. Comparisons pass over their columns.
	unstored []string
}

func newStudy(t *testing.T, text string) *study {
	s := &study{t: t, dir: t.TempDir(), catalog: experiments.Builtin()}
	s.write("spec.toml", text)
	s.write("jobs.csv", jobsCSV)
	return s
}

func (s *study) path(name string) string { return filepath.Join(s.dir, name) }

func (s *study) write(name, text string) {
	s.t.Helper()
	must(s.t, os.WriteFile(s.path(name), []byte(text), 0o644))
}

func (s *study) read(name string) string {
	s.t.Helper()
	text, err := os.ReadFile(s.path(name))
	must(s.t, err)
	return string(text)
}

func (s *study) replace(name, old, with string) {
	s.t.Helper()
	text := s.read(name)
	wantText(s.t, text, old)
	s.write(name, strings.Replace(text, old, with, 1))
}

func (s *study) load() (*sweep.Experiment, error) {
	return sweep.Load(s.t.Context(), s.path("spec.toml"), s.catalog, sweep.LoadOptions{Build: s.build})
}

func (s *study) experiment() *sweep.Experiment {
	s.t.Helper()
	experiment, err := s.load()
	must(s.t, err)
	return experiment
}

func (s *study) try(out string, opts sweep.Options) (*sweep.Outcome, error) {
	s.t.Helper()
	return s.experiment().Run(s.t.Context(), s.path(out), opts)
}

func (s *study) run(out string, opts sweep.Options) *sweep.Outcome {
	s.t.Helper()
	outcome, err := s.try(out, opts)
	must(s.t, err)
	return outcome
}

func (s *study) table(out string) *sweep.Table1 {
	s.t.Helper()
	table, err := sweep.WriteTable1(s.t.Context(), s.path(out), s.catalog, sweep.TableOptions{})
	must(s.t, err)
	return table
}

func (s *study) wantSameResults(a, b string) {
	s.t.Helper()
	for _, name := range []string{"/runs.csv", "/summary.csv"} {
		same := s.read(a+name) == s.read(b+name)
		if !same && s.unstored != nil {
			same = reflect.DeepEqual(s.storedRecords(a+name), s.storedRecords(b+name))
		}
		if !same {
			s.t.Fatalf("%s differs from %s:\n%s\n%s", a+name, b+name, s.read(a+name), s.read(b+name))
		}
	}
}

type record map[string]string

func (s *study) records(name string) []record {
	s.t.Helper()
	lines, err := csv.NewReader(strings.NewReader(s.read(name))).ReadAll()
	must(s.t, err)
	var records []record
	for _, fields := range lines[1:] {
		r := record{}
		for i, column := range lines[0] {
			r[column] = fields[i]
		}
		records = append(records, r)
	}
	return records
}

func (r record) number(t *testing.T, column string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(r[column], 64)
	must(t, err)
	return x
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("missing %q in:\n%s", part, text)
		}
	}
}

func wantRefusal(t *testing.T, err error, parts ...string) {
	t.Helper()
	if _, refused := errors.AsType[*sweep.RefusedError](err); !refused {
		t.Fatalf("got %v, want a refusal", err)
	}
	wantText(t, err.Error(), parts...)
}

// meddling is a rule that calls meddle on each active job, and runs nothing by itself.
func meddling(meddle func(*sim.Pool, sim.Task)) func(spec.Values) sim.Rule {
	return func(spec.Values) sim.Rule {
		return func(pool *sim.Pool) sim.Policy {
			return sim.DecideFunc(func() {
				for _, task := range pool.Active() {
					meddle(pool, task)
				}
			})
		}
	}
}
