package sweep_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/sweep"
)

func TestADryRunChecksASampleOfAHugeGrid(t *testing.T) {
	read := func(axes string) (*sweep.Experiment, error) {
		text := "[[workload]]\nkind = 'general'\n" + axes + aPolicy
		return sweep.Read(t.Context(), strings.NewReader(text), "s.toml", experiments.Builtin(), sweep.LoadOptions{DryRun: true})
	}
	huge, err := read("n = {from = 1, to = 3000}\nload = {from = 1, to = 3000}\n")
	if must(t, err); huge.Runs() != 9_000_000 {
		t.Errorf("%d runs", huge.Runs())
	}
	wantText(t, fmt.Sprint(huge.Notes()), "of the 9000000 cells, only 10000")
	_, err = huge.Run(t.Context(), t.TempDir(), sweep.Options{})
	wantRefusal(t, err, "read for a dry run")

	_, err = read("n = {from = 1, to = 1000000}\nload = [1, 2, 'wrong', 4, 5]\n")
	wantText(t, fmt.Sprint(err), "wrong")

	small, err := read("n = {from = 1, to = 30}\n")
	if must(t, err); len(small.Notes()) > 0 {
		t.Errorf("a small grid has the notes %q", small.Notes())
	}
}
