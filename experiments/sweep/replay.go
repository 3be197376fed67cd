package sweep

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/machmin/machmin/internal/shell"
)

// replay is the shell command that makes this run alone.
func (r *runRow) replay(program, inputFolder string) string {
	program, policy := shell.Quote(program), shell.Join("--policy", r.Policy)
	switch {
	case r.source == fromAdversary:
		return fmt.Sprintf("%s duel %s %s", program, shell.Quote(r.Workload), policy)
	case r.seed != nil:
		return fmt.Sprintf("%s gen %s --seed %d | %[1]s run - %[4]s", program, shell.Quote(r.Workload), *r.seed, policy)
	}
	path := inputPath(inputFolder, r.Workload)
	if strings.HasPrefix(path, "-") {
		path = "." + string(filepath.Separator) + path
	}
	return strings.TrimSpace(fmt.Sprintf("%s run %s %s %s", program, shell.Quote(path), policy, r.ReaderFlags))
}
