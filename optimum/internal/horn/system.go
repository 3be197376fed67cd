package horn

import (
	"io/fs"
	"math"
	"path"
	"strconv"
	"strings"
)

// systemMemory reads from Linux's files the bytes that are free, or 0 on another
// system, and the least limit that the process or one of its control groups has.
func systemMemory(root fs.FS) (free, limit int64) {
	limit = math.MaxInt64
	lower := func(file, label string) {
		if bytes, ok := numberAfter(root, file, label); ok {
			limit = min(limit, bytes)
		}
	}
	lower("proc/self/limits", "Max address space")
	lower("proc/self/limits", "Max data size")
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // absent where there are none
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		if controllers != "" && controllers != "memory" {
			continue
		}
		for group = path.Join("/", group); ; group = path.Dir(group) {
			lower(path.Join("sys/fs/cgroup", group, "memory.max"), "")
			lower(path.Join("sys/fs/cgroup/memory", group, "memory.limit_in_bytes"), "")
			if group == "/" {
				break
			}
		}
	}
	kibibytes, _ := numberAfter(root, "proc/meminfo", "MemAvailable:")
	return min(kibibytes<<10, limit), limit
}

// numberAfter fails where the file has a word in the number's place, such as "max" or "unlimited".
func numberAfter(root fs.FS, file, label string) (int64, bool) {
	text, err := fs.ReadFile(root, file)
	_, rest, found := strings.Cut(string(text), label)
	words := strings.Fields(rest)
	if err != nil || !found || len(words) == 0 {
		return 0, false
	}
	n, err := strconv.ParseInt(words[0], 10, 64)
	return n, err == nil
}
