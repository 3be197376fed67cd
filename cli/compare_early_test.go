package cli_test

import (
	"context"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/machmin/machmin/cli"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// A watcher calls seen once its text holds what is wanted.
type watcher struct {
	text   strings.Builder
	wanted string
	seen   func()
}

func (w *watcher) Write(p []byte) (int, error) {
	if w.text.Write(p); strings.Contains(w.text.String(), w.wanted) {
		w.seen()
	}
	return len(p), nil
}

// compareWithSlowPolicy runs compare with a policy that cannot finish until the log has the row of edf.
func compareWithSlowPolicy(t *testing.T, flags ...string) (out, log string) {
	t.Helper()
	logged, seen := context.WithTimeout(t.Context(), time.Minute)
	defer seen()
	slow := func(spec.Values) sim.Rule {
		return func(pool *sim.Pool) sim.Policy { <-logged.Done(); return policies.LLF(pool) }
	}
	var stdout strings.Builder
	stderr := &watcher{wanted: "edf needs 3 machines", seen: seen}
	streams := cli.Streams{In: strings.NewReader(threeJobs), Out: &stdout, Err: stderr}
	config := cli.Config{Policies: []policies.Entry{{Name: "slow", Rule: slow}}}
	code := cli.Run(t.Context(), config, append([]string{"compare", "-", "--workers=1"}, flags...), streams)
	if code != 0 || logged.Err() != context.Canceled {
		t.Fatalf("exit %d, %v\n%s\n%s", code, logged.Err(), &stdout, &stderr.text)
	}
	return stdout.String(), stderr.text.String()
}

func TestASlowCompareLogsOnlyTheRowsThatImprove(t *testing.T) {
	t.Parallel()
	out, log := compareWithSlowPolicy(t)
	want := `\A.* the optimum is 2 machines\n.* edf needs 3 machines\n.* llf needs 2 machines\n(.* opens .*\n){1,3}\z`
	if !regexp.MustCompile(want).MatchString(log) || !strings.HasPrefix(out, "The optimum is 2") {
		t.Errorf("the log is\n%s\nand the answer\n%s", log, out)
	}
}

func TestASlowCompareLogsEveryNamedRow(t *testing.T) {
	t.Parallel()
	out, log := compareWithSlowPolicy(t, "--json", "--policy=llf", "--policy=edf", "--policy=slow")
	if rows := decode[struct{ Policies []struct{} }](t, out).Policies; len(rows) != 3 || !strings.Contains(log, "slow needs 2") {
		t.Errorf("the log is\n%s\nand the answer\n%s", log, out)
	}
}
