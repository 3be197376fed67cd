package horn

import (
	"testing"
	"testing/fstest"
)

func TestTheBudgetFollowsTheSystem(t *testing.T) {
	const (
		jobs, usual = 4096, 769 << 20
		meminfo     = "MemTotal:       33554432 kB\nMemAvailable:   16777216 kB\n"
	)
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"not Linux": {nil, usual},
		"much free": {
			map[string]string{"proc/meminfo": meminfo, "proc/self/limits": "Max address space  unlimited  unlimited  bytes\n"}, 4 << 30,
		},
		"little free": {map[string]string{"proc/meminfo": "MemAvailable: 1048576 kB\n"}, usual},
		"a terabyte":  {map[string]string{"proc/meminfo": "MemAvailable: 1073741824 kB\n"}, 12 << 30},
		"ulimit": {
			map[string]string{"proc/meminfo": meminfo, "proc/self/limits": "Max address space  4294967296  unlimited  bytes\n"}, 1 << 30,
		},
		"a small container": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "536870912\n",
		}, 256 << 20},
		"a limit on an outer group": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "0::/job/step\n",
			"sys/fs/cgroup/job/memory.max": "8589934592\n", "sys/fs/cgroup/job/step/memory.max": "max\n",
		}, 2 << 30},
		"groups of version 1": {map[string]string{
			"proc/meminfo": meminfo, "proc/self/cgroup": "5:cpu:/other\n4:memory:/job\n",
			"sys/fs/cgroup/memory/job/memory.limit_in_bytes": "8589934592\n", "sys/fs/cgroup/memory/other/memory.limit_in_bytes": "1\n",
		}, 2 << 30},
	} {
		root := fstest.MapFS{}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := systemBudget(root, jobs); got != c.want {
			t.Errorf("%s: a budget of %d MiB, want %d", name, got>>20, c.want>>20)
		}
	}
}
