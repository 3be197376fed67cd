package cli_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/cli"
)

// An inputCase is a line of a cases.jsonl: a made-up file in the shape of a real log, and what opt must make of it.
type inputCase struct {
	File, Why   string
	Flags, Says []string
	Exit        exitCodes
	// Follow takes the flags at which one ends by running each command that inspect proposes.
	Follow    bool
	MayAsk    bool `json:"may_ask"`
	MayRefuse bool `json:"may_refuse"`
	Clean     bool // the answer has no doubt

	Jobs, Optimum, Trimmed *int
	Groups                 map[string]int
}

// exitCodes are written as one number, or a list of those allowed.
type exitCodes []int

func (e *exitCodes) UnmarshalJSON(text []byte) error {
	return json.Unmarshal([]byte("["+strings.Trim(string(text), "[]")+"]"), (*[]int)(e))
}

type inputAnswer struct{ Jobs, Optimum, Trimmed int }

func TestInputCases(t *testing.T) {
	for _, folder := range []string{"inputs", "meanings", "logs"} {
		t.Run(folder, func(t *testing.T) {
			t.Chdir("testdata/" + folder)
			lines, err := os.ReadFile("cases.jsonl")
			if err != nil {
				t.Fatal(err)
			}
			for line := range bytes.Lines(lines) {
				c := decode[inputCase](t, string(line))
				t.Run(c.File, c.check)
			}
		})
	}
}

func (c inputCase) check(t *testing.T) {
	t.Log(c.Why)
	args := append([]string{c.File}, c.Flags...)
	fault := c.faultOfAnswer(t, append([]string{"opt", "--json"}, args...))
	if c.Follow {
		fault = c.faultOfProposals(t, args, 4)
	}
	if fault != "" {
		t.Error(fault)
	}
}

// faultOfProposals is "" if a command that inspect prints leads to the wanted answer in so many steps.
func (c inputCase) faultOfProposals(t *testing.T, args []string, steps int) (fault string) {
	inspect := append([]string{"inspect", "--json"}, args...)
	code, out, _ := machmin(t, inspect...)
	said := decode[struct {
		Command  string
		Question *struct{ Answers []struct{ Command string } }
	}](t, out)
	switch {
	case code == 0:
		return c.faultOfAnswer(t, append([]string{"opt", "--json"}, wordsOf(said.Command)[2:]...))
	case said.Command == "" && c.MayRefuse:
		return ""
	case said.Command == "" || steps == 0:
		return c.faultOfAnswer(t, inspect)
	case said.Question == nil:
		return c.faultOfProposals(t, wordsOf(said.Command)[2:], steps-1)
	case !c.MayAsk || len(said.Question.Answers) < 2 || said.Question.Answers[0].Command != said.Command:
		return "no such question is wanted:\n" + out
	}
	for _, answer := range said.Question.Answers {
		more := c.faultOfProposals(t, wordsOf(answer.Command)[2:], steps-1)
		if fault += more; more == "" {
			return ""
		}
	}
	return fault
}

func (c inputCase) faultOfAnswer(t *testing.T, args []string) string {
	code, out, errs := machmin(t, args...)
	isRight := slices.Contains(c.Exit, code) || c.Exit == nil && code == 0
	for _, words := range c.Says {
		isRight = isRight && strings.Contains(out+errs, words)
	}
	if code == 0 {
		got := decode[struct {
			inputAnswer
			Doubts []string
			Groups []struct {
				Group   string
				Optimum int
			}
		}](t, out)
		groups := map[string]int{}
		for _, group := range got.Groups {
			groups[group.Group] = group.Optimum
		}
		is := func(want *int, got int) bool { return want == nil || *want == got }
		isRight = isRight && is(c.Jobs, got.Jobs) && is(c.Optimum, got.Optimum) && is(c.Trimmed, got.Trimmed) &&
			maps.Equal(groups, c.Groups) && (!c.Clean || got.Doubts == nil)
	}
	if isRight {
		return ""
	}
	return fmt.Sprintf("%q gives exit %d:\n%s%s", args, code, out, errs)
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
