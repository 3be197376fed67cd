package memory

import (
	"strings"
	"testing"
	"testing/fstest"
)

func TestTheRoomIsThatOfTheTightestLimit(t *testing.T) {
	const runtimeMapped = 24 << 20
	for limit, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"free memory": {nil, (8192 + 1024 + 10) << 20},
		"ulimit -v":   {map[string]string{"proc/self/limits": "Max address space  2147483648  unlimited  bytes\n"}, (1024 + 24) << 20},
		"ulimit -d":   {map[string]string{"proc/self/limits": "Max data size  1073741824  unlimited  bytes\n"}, (1024 - 40) << 20},
		"cgroup":      {map[string]string{"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/memory.max": "536870912\n"}, 512 << 20},
		"container": {
			map[string]string{"proc/self/cgroup": "4:cpu,memory:/job\n", "sys/fs/cgroup/memory/job/memory.limit_in_bytes": "268435456\n"},
			256 << 20,
		},
	} {
		root := fstest.MapFS{
			"proc/meminfo":     {Data: []byte("MemAvailable: 8388608 kB\nSwapFree: 1048576 kB\n")},
			"proc/self/status": {Data: []byte("VmSize: 1048576 kB\nRssAnon: 10240 kB\nVmData: 65536 kB\n")},
		}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if room := ReadSystem(root).room(runtimeMapped); room.Bytes != c.want || !strings.Contains(room.Limit, limit) {
			t.Errorf("%s: got %+v, want %d bytes", limit, room, c.want)
		}
	}
	if room := ReadSystem(fstest.MapFS{}).room(runtimeMapped); room.Bytes != Unlimited {
		t.Errorf("without Linux's files: got %+v", room)
	}
}

func TestOnlyWhatCannotFitIsRefused(t *testing.T) {
	need := Need{Least: 100, Usual: 200}
	for bytes, want := range map[int64]int{99: 0, 100: 1, 399: 1, 400: 2, Unlimited: 8} {
		room := Room{Bytes: bytes}
		if err := room.Check("it", need); (err != nil) != (want == 0) || err == nil && room.AtOnce(need, 8) != want {
			t.Errorf("in %d bytes: got %v and %d at once, want %d", bytes, err, room.AtOnce(need, 8), want)
		}
	}
}

func TestOnlyAFixedLimitBecomesThatOfTheRuntime(t *testing.T) {
	for _, c := range []struct{ group, free, want int64 }{{1000, 5000, 800}, {Unlimited, 5000, Unlimited}, {Unlimited, 0, Unlimited}} {
		s := System{AddressSpace: Unlimited, Data: Unlimited, Group: c.group, Free: c.free}
		if got := s.room(0).runtimeLimit(); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
