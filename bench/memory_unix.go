//go:build unix

package main

import (
	"os"
	"runtime"
	"syscall"
)

// peakMemory reads getrusage's ru_maxrss, which is in bytes on macOS and in KiB elsewhere.
func peakMemory(state *os.ProcessState) int64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	peak := int64(usage.Maxrss) //nolint:unconvert // it is an int32 on 32-bit systems
	if runtime.GOOS == "darwin" {
		return peak
	}
	return peak << 10
}
