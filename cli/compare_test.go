package cli_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/machmin/machmin/cli"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// TestCapacityPlanningPage runs each command of the page, where a line of three dots stands for any lines.
func TestCapacityPlanningPage(t *testing.T) {
	page, err := os.ReadFile("../docs/capacity-planning.md")
	folder := t.TempDir()
	if err != nil || os.CopyFS(folder, os.DirFS("../examples/planning")) != nil {
		t.Fatal("cannot read the page and its files", err)
	}
	t.Chdir(folder)
	text := strings.NewReplacer("\\\r\n", "", "\\\n", "", "\r", "").Replace(string(page))
	transcripts := regexp.MustCompile("(?s)```console\n\\$ machmin (.*?)\n(.*?)```").FindAllStringSubmatch(text, -1)
	if len(transcripts) == 0 || len(transcripts) != strings.Count(text, "$ machmin") {
		t.Fatalf("found %d of the page's commands", len(transcripts))
	}
	for _, transcript := range transcripts {
		args := []string{"--log-level=off"}
		for _, word := range regexp.MustCompile(`"[^"]*"|\S+`).FindAllString(transcript[1], -1) {
			args = append(args, strings.Trim(word, `"`))
		}
		var output strings.Builder
		cli.Run(t.Context(), cli.Config{}, args, cli.Streams{Out: &output, Err: &output})
		shown := "^" + strings.ReplaceAll(regexp.QuoteMeta(transcript[2]), `\.\.\.`+"\n", `(.*\n)*`) + "$"
		if !regexp.MustCompile(shown).MatchString(output.String()) {
			t.Errorf("machmin %s\nprints\n%s\nbut the page shows\n%s", transcript[1], &output, transcript[2])
		}
	}
	log, err := os.ReadFile("cluster.txt")
	if fields := strings.ReplaceAll(strings.Fields(string(log))[0], "|", ","); err != nil || !strings.Contains(text, "--format "+fields+" ") {
		t.Errorf("the page's sacct command does not ask for %s", fields)
	}
}

func TestCompareKeepsTheOtherRowsWhenAUsersPolicyFails(t *testing.T) {
	cheat := func(pool *sim.Pool) sim.Policy { return sim.DecideFunc(func() { pool.Start(0); pool.Start(0) }) }
	config := cli.Config{Policies: []policies.Entry{
		{Name: "mine", Rule: func(spec.Values) sim.Rule { return policies.LLF }},
		{Name: "cheat", Rule: func(spec.Values) sim.Rule { return cheat }},
	}}
	var out, errs strings.Builder
	streams := cli.Streams{In: strings.NewReader("id,release,processing,deadline\nvan,0.5,1,2\n"), Out: &out, Err: &errs}
	code := cli.Run(t.Context(), config, []string{"compare", "-"}, streams)
	if code != 1 || !strings.Contains(out.String(), "\nmine ") || !strings.Contains(errs.String(), `policy cheat: `) ||
		!strings.Contains(errs.String(), `at time 0.5, job "van"`) {
		t.Errorf("exit %d\n%s\n%s", code, &out, &errs)
	}
}
