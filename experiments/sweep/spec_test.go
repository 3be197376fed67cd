package sweep_test

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/machmin/machmin/experiments/sweep"
)

const (
	aWorkload = "[[workload]]\nkind = \"general\"\nn = 5\n" // lines 1 to 3
	aPolicy   = "[[policy]]\nkind = \"edf\"\n"
	aFile     = "[[workload]]\nfile = \"jobs.csv\"\n"
	agreeable = aWorkload + "[[policy]]\nkind = \"agreeable-online\"\n" // the next line is 6
)

func TestFaultsNameTheirPlace(t *testing.T) {
	for name, c := range map[string]struct{ spec, want string }{
		"syntax":          {aWorkload + "load = = 3\n", "spec.toml:4: "},
		"bare fraction":   {agreeable + "alpha = 1/3\n", `go in quotes`},
		"empty":           {"", "there is no [[workload]] table"},
		"top key":         {"repeat = 3\n" + aWorkload + aPolicy, `:1: unknown key "repeat"; did you mean "repeats"?`},
		"plural table":    {aWorkload + "[[policies]]\nkind = \"edf\"\n", `:4: unknown key "policies"; did you mean "policy"?`},
		"single brackets": {aWorkload + "[policy]\nkind = \"edf\"\n", ":4: policy is a table; expected tables, each headed [[policy]]"},
		"case at the top": {"seed = 1\nSeed = 2\n" + aWorkload + aPolicy, `:2: the keys "seed" and "Seed" differ only in case`},
		"case in a table": {agreeable + "Alpha = 0.2\nalpha = 0.3\n", `:7: policy 1: the keys "Alpha" and "alpha" differ only in case`},
		"case in a range": {agreeable + "alpha = {from = 0.1, To = 0.3, to = 0.2, step = 0.1}\n", "differ only in case"},
		"upper-case kind": {aWorkload + "[[policy]]\nKind = \"edf\"\n", `:5: policy 1: unknown key "Kind"; did you mean "kind"?`},
		"no kind":         {aWorkload + "[[policy]]\nalpha = 0.3\n", ":4: policy 1: kind is missing"},
		"zero repeats":    {"repeats = 0\n" + aWorkload + aPolicy, ":1: repeats is 0; expected a whole number from 1"},
		"seed as text":    {"seed = \"x\"\n" + aWorkload + aPolicy, `:1: seed is "x"`},
		"seed too late":   {aWorkload + aPolicy + "seed = 3\n", "goes above the first table"},
		"unknown policy":  {aWorkload + "[[policy]]\nkind = \"lfl\"\n", `:5: policy 1: unknown policy "lfl"; did you mean "llf"?`},
		"unknown key": {
			agreeable + "alhpa = 0.3\n",
			`:6: policy 1: agreeable-online: unknown parameter "alhpa"; did you mean "alpha"?`,
		},
		"alpha at the end": {
			agreeable + "alpha = {from = 0.8, to = 1, step = 0.1}\n",
			":6: policy 1: agreeable-online: alpha is 1; expected",
		},
		"factor": {
			agreeable + "factor = [\n  2,\n  1,\n]\n",
			":6: policy 1: agreeable-online: factor is 1; expected a number above 1",
		},
		"nan":            {agreeable + "alpha = nan\n", "alpha is NaN"},
		"date":           {agreeable + "alpha = 2024-01-01\n", "2024-01-01"},
		"empty list":     {agreeable + "alpha = []\n", "alpha is an empty list"},
		"nested list":    {agreeable + "alpha = [[0.1]]\n", "alpha holds a list"},
		"repeated value": {agreeable + "alpha = [0.5, \"1/2\"]\n", "alpha holds 0.5 twice"},
		"smuggled key":   {agreeable + "alpha = \"0.3,factor=3\"\n", "expected no comma"},
		"zero step":      {agreeable + "alpha = {from = 0.1, to = 0.2, step = 0}\n", ":6: policy 1: range of alpha: step is 0"},
		"no step":        {agreeable + "alpha = {from = 0.1, to = 0.2}\n", "step is missing"},
		"backwards":      {agreeable + "alpha = {from = 0.3, to = 0.2, step = 0.1}\n", "to is 0.2; expected at least from"},
		"range as a table": {
			agreeable + "[policy.alpha]\nfrom = 0.1\nto = 0.2\nstpe = 0.1\n",
			`:6: policy 1: range of alpha: unknown key "stpe"; did you mean "step"?`,
		},
		"vast range": {agreeable + "alpha = {from = 0.1, to = 0.9, step = 1e-15}\n", "past the limit of 10000000 runs"},
		"vast grid": {
			"repeats = 9_000_000\n" + agreeable + "factor = {from = 2, to = 9_000_000}\nalpha = {from = 0.1, to = 0.9, step = 1e-7}\n",
			"the grid is past the limit of 10000000 runs",
		},
		"step and times": {agreeable + "factor = {from = 2, to = 8, times = 2, step = 1}\n", "step and times are both given"},
		"times one": {
			agreeable + "factor = {from = 2, to = 8, times = 1}\n",
			":6: policy 1: range of factor: times is 1; expected a number above 1",
		},
		"times zero":      {agreeable + "factor = {from = 0, to = 8, times = 2}\n", "from is 0; expected a number above 0"},
		"times too fine":  {agreeable + "factor = {from = 2, to = 8, times = 1.0001}\n", "more than 18 digits"},
		"online machines": {agreeable + "machines = [2, 3]\n", ":6: policy 1: agreeable-online: machines is for plain rules"},
		"rule told":       {aWorkload + aPolicy + "tell = 2\n", ":6: policy 1: edf: tell is for policies that are told"},
		"no machines": {
			aWorkload + aPolicy + "machines = [1, 0]\n",
			":6: policy 1: edf: machines is 0; expected a whole number from 1",
		},
		"machine": {aWorkload + aPolicy + "machine = 2\n", `did you mean the key "machines"?`},
		"duel on machines": {
			"[[workload]]\nkind = \"waves\"\n" + aPolicy + "machines = 4\n",
			":5: policy 1: machines has no meaning against the adversary",
		},
		"list of names": {aWorkload + aPolicy + "name = [\"a\", \"b\"]\n", ":6: policy 1: name is a list"},
		"policy's name twice": {
			aWorkload + aPolicy + "name = \"a\"\n" + aPolicy + "name = \"a\"\n",
			`:9: policy 2: the name "a" is taken by policy 1`,
		},
		"no script": {
			aWorkload + "[[policy]]\nkind = \"script\"\nfile = \"nope.star\"\n",
			":6: policy 1: script: there is no file",
		},
		"unknown on": {
			aWorkload + aPolicy + "on = [\"genral\"]\n",
			`:6: policy 1: on: unknown workload "genral"; did you mean "general"?`,
		},
		"name twice": {
			aWorkload + aFile + "name = \"general\"\n" + aPolicy,
			`:6: workload 2: the name "general" is taken by workload 1`,
		},
		"kind and file": {aWorkload + "file = \"jobs.csv\"\n" + aPolicy, "kind and file are both given"},
		"no file":       {"[[workload]]\nfile = \"nope.csv\"\n" + aPolicy, ":2: workload 1: there is no file"},
		"broken row":    {"[[workload]]\nfile = \"broken.csv\"\n" + aPolicy, "broken.csv:3"},
		"reader key": {
			aFile + "dedline = \"observed\"\n" + aPolicy,
			`:3: workload 1: unknown key "dedline"; did you mean "deadline"?`,
		},
		"reader value":     {aFile + "deadline = [\"stretch=2\", \"strech=3\"]\n" + aPolicy, ":3: workload 1: "},
		"repeated file":    {aFile + "repeats = 5\n" + aPolicy, "is not random and runs once"},
		"odd adversary":    {"[[workload]]\nkind = \"waves\"\nm = [4, 5]\n" + aPolicy, ":3: workload 1: waves: m is 5"},
		"impossible duel":  {"[[workload]]\nkind = \"nested\"\n" + aPolicy, `policy 1: cannot meet the workload "nested"`},
		"undefined policy": {aWorkload + "[[policy]]\nkind = \"equal-p-np\"\n", `equal-p-np is undefined on the workload "general"`},
		"undefined later": {
			aWorkload + "p = [1, 9]\n[[policy]]\nkind = \"equal-p-np\"\n",
			`equal-p-np is undefined on the workload "general"`,
		},
		"slurm key":   {aWorkload + aPolicy + "[slurm]\nmem = \"1G\"\n", `:7: slurm: unknown key "mem"`},
		"slurm time":  {aWorkload + aPolicy + "[slurm]\ntime = \"2h\"\n", `:7: slurm: time is "2h"`},
		"deep key":    {aWorkload + strings.Repeat("a.", 20_000) + "a = 1\n", ":4: this is past the limit of 16 levels"},
		"deep list":   {aWorkload + "n = " + strings.Repeat("[", 20_000), ":4: this is past the limit of 16 levels"},
		"slurm array": {aWorkload + aPolicy + "[slurm]\nargs = [\"--array=1-3\"]\n", "args holds --array"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStudy(t, c.spec)
			s.write("broken.csv", "release,processing,deadline\n0,1,1\n0,x,3\n")
			_, err := s.load()
			if err == nil {
				t.Fatal("the spec was accepted")
			}
			wantText(t, err.Error(), c.want)
		})
	}
}

func TestAllFaultsAreListedInOrder(t *testing.T) {
	_, err := newStudy(t, `sead = 1
[[workload]]
name = """two
lines"""
kind = "general"
n = [ # a ] in a comment
  0,
]
[[policy]]
kind = "loose-online"
alpha = 2
factor = 1
[[policy]]
kind = "loose"
alpha = 3
`).load()
	var lines []string
	for fault := range strings.Lines(err.Error()) {
		_, rest, _ := strings.Cut(fault, "spec.toml:")
		line, _, _ := strings.Cut(rest, ":")
		lines = append(lines, line)
	}
	if want := []string{"1", "6", "11", "12", "15"}; !slices.Equal(lines, want) {
		t.Errorf("faults on the lines %v, want %v:\n%v", lines, want, err)
	}
}

func TestRangesAreExact(t *testing.T) {
	for given, want := range map[string]string{
		`{ from = 0.1, to = 0.7, step = 0.1 }`:       "0.1 0.2 0.3 0.4 0.5 0.6 0.7",
		`{ from = 0.1, to = 0.75, step = 0.3 }`:      "0.1 0.4 0.7",
		`{ from = "1/6", to = 0.5, step = "1/6" }`:   "1/6 1/3 0.5",
		`{ from = 0.1, to = 0.8, times = 2 }`:        "0.1 0.2 0.4 0.8",
		`{ from = "1/9", to = 0.5, times = 1.5 }`:    "1/9 1/6 0.25 0.375",
		`{ from = 0.25, to = 0.25, step = 0.00001 }`: "0.25",
	} {
		s := newStudy(t, agreeable+"alpha = "+given+"\n")
		s.run("out", sweep.Options{})
		var got []string
		for _, run := range s.records("out/runs.csv") {
			got = append(got, run["policy.alpha"])
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s gave %v, want %s", given, got, want)
		}
	}
}

func TestSpecAsWindowsSavesIt(t *testing.T) {
	s := newStudy(t, mixed)
	s.run("plain", sweep.Options{})
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(mixed, "\n", "\r\n"))
	must(t, err)
	s.write("spec.toml", wide)
	s.run("wide", sweep.Options{})
	s.wantSameResults("plain", "wide")
}

func TestNotesTellWhatWasAssumed(t *testing.T) {
	s := newStudy(t, aWorkload+aFile+"name = 'caf\xe9'\nskip-invalid = true\n"+aPolicy+"on = 'caf\xe9'\n")
	s.write("jobs.csv", jobsCSV+"0,5,3\n")
	wantText(t, strings.Join(s.experiment().Notes(), "\n"),
		"read as Windows-1252", `no policy meets the workload "general"`, "rows skipped, from line 5: 1")
}

func FuzzRead(f *testing.F) {
	f.Add(mixed)
	f.Add("workload = [{kind = \"unit\", n = {from = 1, to = 3}}]\npolicy = [{kind = \"double:of=unit\", factor = 3}]\n[slurm]\ncpus = 2\n")
	f.Fuzz(func(t *testing.T, text string) {
		if experiment, err := newStudy(t, text).load(); err == nil && experiment.Outline().Runs < 1 {
			t.Error("a spec without runs was accepted")
		}
	})
}
