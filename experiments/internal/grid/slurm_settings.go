package grid

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/machmin/machmin/experiments/internal/grid/document"
	"github.com/machmin/machmin/experiments/internal/results"
)

// SlurmSettings are the [slurm] table of a spec. A zero value leaves the choice to the site.
type SlurmSettings struct {
	Partition string
	Time      string   // limit of one task
	Memory    string   // of one task
	CPUs      int      // of one task, which runs as many workers; 0 means 1
	Shards    int      // 0 leaves the choice to the sweep
	Args      []string // for sbatch, word for word
}

// The forms that sbatch takes for --time and --mem.
var (
	slurmTime   = regexp.MustCompile(`^((\d+-)?\d+(:\d+){0,2}|(?i:unlimited|infinite))$`)
	slurmMemory = regexp.MustCompile(`^\d+(?i:[KMGT]B?)?$`)
)

// CheckSubmission reports what in the [slurm] table stops a submission. A sweep on this machine runs in spite of it.
func (g *Grid) CheckSubmission() error {
	err := CheckSbatchArgs(g.Slurm.Args)
	if g.timeIsAmbiguous {
		err = fmt.Errorf(`time is %s without quotes, which TOML reads as hours and minutes, and sbatch as minutes and seconds; `+
			`expected "%[1]s:00" for the first, or "%[1]s" for the second`, strings.TrimSuffix(g.Slurm.Time, ":00"))
	}
	if err != nil {
		return fmt.Errorf("%s: slurm: %w", g.name, err)
	}
	return nil
}

func readSlurm(table *document.Table) SlurmSettings {
	const mostCPUs = 65_535
	table.Allow("partition", "time", "memory", "cpus", "shards", "args")
	s := SlurmSettings{
		Partition: table.Text("partition"),
		Time:      table.Text("time"),
		Memory:    table.Text("memory"),
		CPUs:      int(table.Int("cpus", 0, 1, mostCPUs)),
		Shards:    int(table.Int("shards", 0, 1, results.MaxShards)),
		Args:      table.Texts("args"),
	}
	if s.Time != "" && !slurmTime.MatchString(s.Time) {
		table.Faultf("time", `time is %q; expected minutes, "hours:minutes:seconds" or "days-hours"`, s.Time)
	}
	if s.Memory != "" && !slurmMemory.MatchString(s.Memory) {
		table.Faultf("memory", `memory is %q; expected a whole number with a unit, such as "500M" or "4G"`, s.Memory)
	}
	// A spec that a release has read must still open, so only what both refused is a fault here.
	// The rest of CheckSbatchArgs stops just a submission.
	for i, word := range s.Args {
		switch option, _, _ := strings.Cut(word, "="); option {
		case "--array", "-a", "--wrap", "--chdir", "-D", "--wait", "-W", "--test-only", "--clusters", "-M":
			if !mayBeValue(s.Args, i) {
				table.Faultf("args", "%v", checkSbatchArg(s.Args, i))
			}
		}
	}
	if len(s.Args) > 0 && !strings.HasPrefix(s.Args[0], "-") {
		table.Faultf("args", `args starts with %q; expected options of sbatch, such as ["--account=theory"]`, s.Args[0])
	}
	return s
}
