package horn

import (
	"errors"
	"fmt"
	"math"
	"runtime/debug"
)

// ErrTooLarge is the refusal of an instance that needs too much memory.
var ErrTooLarge = errors.New("the instance is too large")

const (
	shareBytes  = 40
	amountBytes = 8
	runBytes    = 24
	holderBytes = 4
	levelBytes  = 768 // of stack, in a search
	sliceBytes  = 32

	// By default a flow or a schedule may take baseBytes, and jobBytes for each job.
	baseBytes = 768 << 20
	jobBytes  = 256
	// alwaysBytes is granted without a look at the runtime's limit.
	alwaysBytes = 1 << 20
	// mostBytes keeps every index within an int32.
	mostBytes = 12 << 30
)

// reserve refuses an allocation past the budget, which is half of the Go
// runtime's memory limit where one is set.
func reserve(what string, jobs int, bytes int64) error {
	if bytes <= alwaysBytes {
		return nil
	}
	budget := baseBytes + jobBytes*int64(jobs)
	if limit := debug.SetMemoryLimit(-1); limit != math.MaxInt64 {
		budget = min(limit/2, mostBytes)
	}
	if bytes <= budget {
		return nil
	}
	return fmt.Errorf("%w: its %s needs at least %d MiB of memory and the limit is %d MiB; "+
		"use fewer jobs or coarser times, or set GOMEMLIMIT, of which half may be used (%d GiB at most)",
		ErrTooLarge, what, bytes>>20, budget>>20, mostBytes>>30)
}

func flowBytes(shares, amounts int64) int64 { return shares*shareBytes + amounts*amountBytes }
