package cli_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/machmin/machmin/cli"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
	"github.com/machmin/machmin/workloads/jobfile"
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
		args := append(wordsOf(transcript[1]), "--log-level=off")
		var output strings.Builder
		cli.Run(t.Context(), cli.Config{}, args, cli.Streams{Out: &output, Err: &output})
		shown := "^" + strings.ReplaceAll(regexp.QuoteMeta(transcript[2]), `\.\.\.`+"\n", `(.*\n)*`) + "$"
		if !regexp.MustCompile(shown).MatchString(output.String()) {
			t.Errorf("machmin %s\nprints\n%s\nbut the page shows\n%s", transcript[1], &output, transcript[2])
		}
	}
	// The page, the example and the readers' messages all have the one sacct command.
	command := strings.Join(strings.Fields(regexp.MustCompile(`(?m)^sacct [^>]*`).FindString(text)), " ")
	log, err := os.ReadFile("cluster.txt")
	header, rows, _ := strings.Cut(string(log), "\n")
	fields := strings.ReplaceAll(strings.TrimSpace(header), "|", ",")
	if err != nil || !strings.HasSuffix(command, "--format="+fields) {
		t.Errorf("the page's sacct command does not ask for %s", fields)
	}
	_, err = jobfile.Read(strings.NewReader(rows), "", jobfile.Options{Deadline: "observed"})
	if !strings.Contains(fmt.Sprint(err), command) {
		t.Errorf("the page has\n%s\nbut a log without its header gets\n%v", command, err)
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
