package shell_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/machmin/machmin/internal/shell"
)

func TestShellReadsTheWordsBack(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh on this machine")
	}
	words := []string{
		"edf:augment=1/3", "", "two words", "it's", `"$HOME"`, "`echo x`", "a;b", "*", "~", "line\nbreak", `back\slash`, "=ls", "α",
	}
	out, err := exec.CommandContext(t.Context(), "sh", "-c", `printf '%s\0' `+shell.Join(words...)).Output()
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Split(strings.TrimSuffix(string(out), "\x00"), "\x00"); !slices.Equal(got, words) {
		t.Errorf("the shell read %q, want %q", got, words)
	}
	if got := shell.Split(shell.Join(words...)); !slices.Equal(got, words) {
		t.Errorf("Split read %q, want %q", got, words)
	}
}

func TestPlainWordStaysBare(t *testing.T) {
	if got := shell.Join("run", "a/b.csv", "--policy", "loose:alpha=1/3,factor=2"); strings.Contains(got, "'") {
		t.Errorf("needless quotes in %s", got)
	}
}
