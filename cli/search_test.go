//go:build refind

package cli_test

import (
	"cmp"
	"encoding/json"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/machmin/machmin/cli"
)

// This runs every shipped search again, which takes about a minute. Hence the build tag. It compares
// machines and not jobs: the shipped finds are among the starts, and each new family changes the random draws.
func TestFindsCommandsForceWhatTheySay(t *testing.T) {
	commands, err := os.ReadFile("../experiments/finds/commands.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(commands)), "\n")[1:] {
		command, want, _ := strings.Cut(line, " # ")
		command, _, _ = strings.Cut(command, " --out ")
		code, stdout, stderr := runInProcess(t, cli.Config{}, append(strings.Fields(command)[1:], "--json")...)
		var find struct{ Needed, Opened int }
		if err := json.Unmarshal([]byte(stdout), &find); code != 0 || err != nil {
			t.Fatalf("%s: exit %d, %v: %s", command, code, err, stderr)
		}
		if got := strconv.Itoa(cmp.Or(find.Needed, find.Opened)); got != want {
			t.Errorf("%s forces %s machines, not %s", command, got, want)
		}
	}
}
