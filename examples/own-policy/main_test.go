package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/machmin/machmin/cli"
	"github.com/machmin/machmin/policytest"
)

func TestThePoliciesConform(t *testing.T) {
	for _, entry := range config().Policies {
		if err := policytest.Check(entry, policytest.Options{}); err != nil {
			t.Error(err)
		}
	}
}

func TestEveryCommandKnowsThem(t *testing.T) {
	study, err := filepath.Abs("study.toml")
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	for _, step := range []struct {
		args       []string
		file, want string // without a file, in standard output
	}{
		{[]string{"list"}, "", "\n  head-start "},
		{[]string{"list", "head-start"}, "", "head-start: earliest"},
		{[]string{"gen", "shifts", "--out", "jobs.csv"}, "jobs.csv", "\n59,"},
		{[]string{"run", "jobs.csv", "--policy", "head-start:share=1/2"}, "", "missed       0"},
		{[]string{"run", "jobs.csv", "--policy", "double:of=head-start,augment=2"}, "", "missed       0"},
		{[]string{"compare", "jobs.csv"}, "", "head-start-online"},
		{[]string{"duel", "equal-p-waves:m=4", "--policy", "head-start"}, "", "needed       5"},
		{[]string{"search", "--policy", "head-start", "--class", "general", "--optimum", "2", "--budget", "2000", "--out", "worst.csv"},
			"worst.csv", "release"},
		{[]string{"sweep", study, "--out", "out"}, "out/runs.csv", "head-start-online:share=1.5"},
		{[]string{"report", "out"}, "out/report.html", "head-start"},
	} {
		var out, log strings.Builder
		if code := cli.Run(t.Context(), config(), step.args, cli.Streams{Out: &out, Err: &log}); code != 0 {
			t.Fatalf("%v: exit %d: %s", step.args, code, log.String())
		}
		got := out.String()
		if step.file != "" {
			content, err := os.ReadFile(step.file)
			if err != nil {
				t.Fatal(err)
			}
			got = string(content)
		}
		if !strings.Contains(got, step.want) {
			t.Errorf("%v gives no %q:\n%s", step.args, step.want, got)
		}
	}
}
