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

// raised is the cause of a panic by Raise.
type raised struct{ err error }

// Raise panics unless err is nil. It is for a method that cannot return an error: Catch and Error give err back as it is.
func Raise(err error) {
	if err != nil {
		panic(raised{err})
	}
}

// Error names the cause and the line to blame. It must be called while the panic unwinds.
func Error(cause any) error {
	if deliberate, ok := cause.(raised); ok {
		return deliberate.err
	}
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
