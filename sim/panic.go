package sim

import (
	"fmt"
	"path"
	"runtime"
	"strings"
)

// panicSite names the line that panicked. It must be called while the panic unwinds.
func panicSite() string {
	callers := make([]uintptr, 32)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for pastPanic, more := false, true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		inRuntime := strings.HasPrefix(frame.Function, "runtime.") || strings.HasPrefix(frame.Function, "internal/runtime/")
		if pastPanic && !inRuntime {
			return fmt.Sprintf(" (%s:%d)", path.Base(frame.File), frame.Line)
		}
		pastPanic = pastPanic || frame.Function == "runtime.gopanic"
	}
	return ""
}
