// Package panics turns a panic in a user's policy or workload into an error.
package panics

import (
	"fmt"
	"path"
	"runtime"
	"strings"
)

// Catch puts the Error of a panic in *err. It must itself be the deferred call.
func Catch(err *error) {
	if cause := recover(); cause != nil {
		*err = Error(cause)
	}
}

// Error names the cause and the line to blame. It must be called while the panic unwinds.
func Error(cause any) error {
	callers := make([]uintptr, 32)
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers)])
	for pastPanic, more := false, true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if pastPanic && !blamesItsCaller(frame.Function) {
			return fmt.Errorf("panic: %v (%s:%d)", cause, path.Base(frame.File), frame.Line)
		}
		pastPanic = pastPanic || frame.Function == "runtime.gopanic"
	}
	return fmt.Errorf("panic: %v", cause)
}

// blamesItsCaller covers the runtime, and spec, which panics when asked for a parameter that was not declared.
func blamesItsCaller(function string) bool {
	return strings.HasPrefix(function, "runtime.") || strings.HasPrefix(function, "internal/runtime/") ||
		strings.HasPrefix(function, "github.com/machmin/machmin/spec.")
}
