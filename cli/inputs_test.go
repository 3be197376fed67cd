package cli_test

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/machmin/machmin/cli"
)

// An inputCase is a line of testdata/inputs/cases.jsonl: a made-up file in the shape of a real log, and what opt must make of it.
type inputCase struct {
	File, Why   string
	Flags, Says []string
	Exit        int
	inputAnswer
	Groups map[string]int
}

type inputAnswer struct{ Jobs, Optimum, Trimmed int }

func TestInputCases(t *testing.T) {
	t.Chdir("testdata/inputs")
	lines, err := os.ReadFile("cases.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	for line := range bytes.Lines(lines) {
		c := decode[inputCase](t, string(line))
		t.Run(c.File, func(t *testing.T) {
			t.Log(c.Why)
			c.check(t)
		})
	}
}

func (c inputCase) check(t *testing.T) {
	args := append([]string{"opt", c.File, "--json"}, c.Flags...)
	code, out, errs := machmin(t, args...)
	if code != c.Exit {
		t.Fatalf("exit %d; want %d\n%s%s", code, c.Exit, out, errs)
	}
	for _, words := range c.Says {
		if !strings.Contains(out+errs, words) {
			t.Errorf("no word of %q in\n%s%s", words, out, errs)
		}
	}
	if code != 0 {
		return
	}
	got := decode[struct {
		inputAnswer
		Groups []struct {
			Group   string
			Optimum int
		}
	}](t, out)
	groups := map[string]int{}
	for _, group := range got.Groups {
		groups[group.Group] = group.Optimum
	}
	if got.inputAnswer != c.inputAnswer || !maps.Equal(groups, c.Groups) {
		t.Errorf("got %+v %v; want %+v %v", got.inputAnswer, groups, c.inputAnswer, c.Groups)
	}
}

func machmin(t *testing.T, args ...string) (code int, out, errs string) {
	var stdout, stderr strings.Builder
	code = cli.Run(t.Context(), cli.Config{}, args, cli.Streams{Out: &stdout, Err: &stderr})
	return code, stdout.String(), stderr.String()
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatal(err, text)
	}
	return value
}

func TestSpreadsheetsThatCannotBeReadSayWhy(t *testing.T) {
	page := filepath.Join(t.TempDir(), "export.xls")
	if err := os.WriteFile(page, []byte("<html><table><tr><td>Start</td></tr></table></html>"), 0o600); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		page: "this is HTML", "testdata/inputs/unsaved-formulas.xlsx": "6 formulas without a stored value",
	} {
		if code, _, errs := machmin(t, "inspect", path); code != 2 || !strings.Contains(errs, want) {
			t.Errorf("%s: exit %d, %s; want %q", path, code, errs, want)
		}
	}
}
