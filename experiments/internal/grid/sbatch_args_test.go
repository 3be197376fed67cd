package grid_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments/internal/grid"
)

func TestHarmfulArgsAreRefusedInEverySpelling(t *testing.T) {
	for want, lines := range map[string][]string{
		"holds --quiet":     {"--quiet", "--qui", "--qu", "--hold --quiet", "--nice --quiet", "--plugin --quiet", "--comment x --quiet"},
		"holds -Q":          {"-Q", "-HQ", "-vvQs", "-k -Q", "-A x -Q", "-Ax -Q"},
		"holds -M":          {"-M north", "-Mnorth", "-HMnorth", "-OM north"},
		"holds --clusters":  {"--cluster north", "--cluster=north", "--clusters=a,b", "--clust=north"},
		"holds --array":     {"--array 1-3", "--ar=1", "--arr 1"},
		"holds -a":          {"-a1-3", "-sa 1"},
		"holds --chdir":     {"--ch=/tmp"},
		"holds -D":          {"-D/tmp"},
		"holds --wait":      {"--wait", "--wai"},
		"holds -W":          {"-WH"},
		"holds --wrap":      {"--wr=true"},
		"holds --test-only": {"--te", "--test"},
		"submit nothing":    {"-h", "-V", "--he", "--usa", "--vers"},
		"stop reading":      {"--", "-H job.sh", "-H -", "--nice=5 5", "-Ax y", "--mem=1G : --mem=2G", "--plugin : -H", "-A x y"},
	} {
		for _, line := range lines {
			if err := grid.CheckSbatchArgs(strings.Fields(line)); !strings.Contains(fmt.Sprint(err), want) {
				t.Errorf("%s: got %v, want %q", line, err, want)
			}
		}
	}
}

func TestOtherArgsPass(t *testing.T) {
	for _, line := range []string{
		"", "--account theory --qos=long", "-A MaQ", "-AMaQ", "-HJQuick", "-qWide", "-koff", "-kQ", "--comment=--wait", "-HA x", "-J-W",
		"--wait-all-nodes=1", "--wait-a 1", "--cluster-constraint=fast", "--cluster-c fast", "--hold", "--ho", "--verb", "--use",
		"--time 5", "--exclusive", "--nice=5", "--plugin value -H", "--plugin", "--parsable",
	} {
		if err := grid.CheckSbatchArgs(strings.Fields(line)); err != nil {
			t.Errorf("%s: %v", line, err)
		}
	}
}
