package prose_test

import (
	"strings"
	"testing"

	"github.com/machmin/machmin/internal/prose"
)

func TestListsOfEveryLength(t *testing.T) {
	words := []string{"a", "b", "c"}
	for n, want := range [][3]string{
		{"", "", ""},
		{"a", "a", "A"},
		{"a and b", "a; b", "A, B"},
		{"a, b and c", "a; b; and 1 more", "A, B and 1 more"},
	} {
		got := [3]string{
			prose.List(words[:n], "and"), strings.Join(prose.Few(words[:n], 2), "; "), prose.NameFew(words[:n], 2, strings.ToUpper),
		}
		if got != want {
			t.Errorf("%d words: got %q, want %q", n, got, want)
		}
	}
	if words[2] != "c" {
		t.Errorf("the list was changed to %q", words)
	}
}

func TestOnlyOneIsSingular(t *testing.T) {
	for n, want := range map[int]string{0: "0 jobs", 1: "1 job", 21: "21 jobs"} {
		if got := prose.Count(n, "job"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
