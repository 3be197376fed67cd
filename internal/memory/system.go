// Package memory finds how much memory the process may use, estimates what an instance
// needs, and refuses work that cannot fit. It knows the limits of Linux alone.
package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"
)

// Unlimited stands for a limit that is not set, or not known.
const Unlimited = math.MaxInt64

// A System has the limits in force, in bytes.
type System struct {
	AddressSpace, Data int64 // of the process
	Group              int64 // the least of its control groups
	Free               int64 // 0 if it is not known

	freeSwap                   int64
	mapped, writable, resident int64 // what the process has now
}

// ReadSystem reads the files below root, which stands for "/".
func ReadSystem(root fs.FS) System {
	limit := func(file, label string) int64 {
		if bytes, ok := numberAfter(root, file, label); ok {
			return bytes
		}
		return Unlimited
	}
	size := func(file, label string) int64 {
		kibibytes, _ := numberAfter(root, file, label)
		return kibibytes << 10
	}
	s := System{
		AddressSpace: limit("proc/self/limits", "Max address space"),
		Data:         limit("proc/self/limits", "Max data size"),
		Group:        Unlimited,
		Free:         size("proc/meminfo", "MemAvailable:"),
		freeSwap:     size("proc/meminfo", "SwapFree:"),
		mapped:       size("proc/self/status", "VmSize:"),
		writable:     size("proc/self/status", "VmData:"),
		resident:     size("proc/self/status", "RssAnon:"),
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // absent where there are none
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		if controllers != "" && !strings.Contains(controllers, "memory") {
			continue
		}
		for group = path.Join("/", group); ; group = path.Dir(group) {
			s.Group = min(s.Group, limit(path.Join("sys/fs/cgroup", group, "memory.max"), ""),
				limit(path.Join("sys/fs/cgroup/memory", group, "memory.limit_in_bytes"), ""))
			if group == "/" {
				break
			}
		}
	}
	return s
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

// A Room is the most that the Go runtime may hold, what it holds already included.
type Room struct {
	Bytes int64
	Limit string // the one that decides, for messages
}

const freeMemory = "this machine's free memory"

// FindRoom reads the limits as they are now.
func FindRoom() Room {
	mapped := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(mapped)
	return ReadSystem(os.DirFS("/")).room(int64(mapped[0].Value.Uint64()))
}

// SetRuntimeLimit sets Go's memory limit, unless GOMEMLIMIT has. It holds for the whole process, so only cli.Main calls it.
func SetRuntimeLimit() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(FindRoom().runtimeLimit())
	}
}

// runtimeLimit keeps a fifth spare, since Go's limit is a soft one. Free memory gives no limit: it changes while the process runs.
func (r Room) runtimeLimit() int64 {
	if r.Bytes == Unlimited || r.Limit == freeMemory {
		return Unlimited
	}
	return r.Bytes / 5 * 4
}

// room subtracts from each limit what the process holds outside the Go heap, which is mostly reserved addresses.
func (s System) room(runtimeMapped int64) Room {
	least := Room{Bytes: Unlimited}
	lower := func(limit, others int64, name string) {
		if bytes := max(limit-max(others, 0), 0); limit != Unlimited && bytes < least.Bytes {
			least = Room{bytes, name}
		}
	}
	lower(s.AddressSpace, s.mapped-runtimeMapped, "the limit on address space (ulimit -v)")
	lower(s.Data, s.writable-runtimeMapped, "the limit on data (ulimit -d)")
	lower(s.Group, 0, "the limit of this job or container (its cgroup)")
	if s.Free > 0 {
		lower(s.Free+s.freeSwap+s.resident, 0, freeMemory)
	}
	return least
}
