//go:build refind

package cli_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/machmin/machmin/cli"
)

// This runs every shipped search again, which takes about a minute. Hence the build tag.
func TestFindsComeFromTheirCommands(t *testing.T) {
	read := func(path ...string) string {
		content, err := os.ReadFile(filepath.Join(path...))
		if err != nil {
			t.Fatal(err)
		}
		return string(content)
	}
	const shipped = "../experiments/finds"
	for _, line := range strings.Split(strings.TrimSpace(read(shipped, "commands.txt")), "\n")[1:] {
		args := strings.Fields(line)[1:]
		name, dir := args[len(args)-1], t.TempDir()
		args[len(args)-1] = filepath.Join(dir, name)
		if code, _, stderr := runInProcess(t, cli.Config{}, args...); code != 0 {
			t.Fatalf("%s: exit %d: %s", line, code, stderr)
		}
		if read(dir, name) != read(shipped, name) {
			t.Errorf("%s now finds other jobs", line)
		}
	}
}
