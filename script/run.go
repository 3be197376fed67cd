package script

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"

	"go.starlark.net/starlark"
)

// The budget is for one call, so the length of a run never exhausts it.
const (
	stepsPerCall = 20_000_000
	stepsPerJob  = 20_000 // more, for each job that a pool shows
	// stepsPerCheck is how often a script is interrupted to look at the budget and for Ctrl-C.
	stepsPerCheck = 1000
)

// A run is a script at work for one pool, instance or game. Its globals are its own, so nothing passes between runs.
type run struct {
	*program
	random         func() *rand.Rand // nil where there is no seed
	endIfCancelled func()            // may be nil
	wantedRandom   bool

	thread           starlark.Thread
	globals          starlark.StringDict
	args             [1]starlark.Value
	budget, lastStep uint64 // of the call under way
}

// newTrial is a run that only finds out what the script depends on. It has no seed, and prints nothing.
func newTrial(p *program) *run {
	r := &run{program: p}
	r.thread.Print = func(*starlark.Thread, string) {}
	return r
}

// start runs the top of the script.
func (r *run) start(given starlark.StringDict) (err error) {
	r.thread.OnMaxSteps = r.check
	r.thread.SetMaxExecutionSteps(stepsPerCheck)
	r.allow(stepsPerCall)
	defer r.catch(r.main.Name.Name, &err)
	if r.globals, err = r.code.Init(&r.thread, r.predeclared(given)); err != nil {
		return r.explain(err, r.main.Name.Name)
	}
	return nil
}

func (r *run) allow(steps uint64) { r.budget, r.lastStep = steps, r.thread.Steps+steps }

// spend counts work that Starlark does in one step, and reports whether the budget covers it.
func (r *run) spend(steps int) bool {
	r.thread.Steps += min(uint64(max(steps, 0)), r.budget)
	return r.thread.Steps < r.lastStep
}

func (r *run) check(thread *starlark.Thread) {
	if r.endIfCancelled != nil {
		r.endIfCancelled()
	}
	if thread.Steps >= r.lastStep {
		thread.Cancel("over budget")
	}
	thread.SetMaxExecutionSteps(min(thread.Steps+stepsPerCheck, r.lastStep))
}

func (r *run) overBudget() error {
	return fmt.Errorf("the script is past its budget of %d steps for one call; look for a loop that does not end", r.budget)
}

// call asks one of the script's functions. The argument may be nil.
func (r *run) call(name string, arg starlark.Value, steps uint64) (result starlark.Value, err error) {
	r.allow(steps)
	defer r.catch(name, &err)
	args := r.args[:0]
	if arg != nil {
		args = append(args, arg)
	}
	if result, err = starlark.Call(&r.thread, r.globals[name], args, nil); err != nil {
		return nil, r.explain(err, name)
	}
	return result, nil
}

// catch turns a panic of Starlark's into an error. Its call stack is gone by then, so the line is that of the function.
func (r *run) catch(name string, err *error) {
	switch cause := recover().(type) {
	case nil:
	case string, runtime.Error:
		*err = fmt.Errorf("%s: Starlark failed within %s or the top of the script: %v", r.defs[name].Def, name, cause)
	default: // the engine ends the run
		panic(cause)
	}
}

// explain gives the line at which the script failed in a call of that function, and the calls that led there.
func (r *run) explain(err error, name string) error {
	fault, ok := errors.AsType[*starlark.EvalError](err)
	if !ok {
		return fmt.Errorf("%s: %w", r.defs[name].Def, err)
	}
	text := fault.Msg
	if r.thread.Steps >= r.lastStep {
		text = r.overBudget().Error()
	} else if strings.HasSuffix(text, "during iteration") && r.defs[priorityName] != nil { // see freeze
		text += " or while priority can read it; priority keeps nothing between calls, but decide(pool) may"
	}
	frames := slices.DeleteFunc(fault.CallStack, func(frame starlark.CallFrame) bool { return frame.Pos.Line == 0 })
	if len(frames) == 0 {
		return fmt.Errorf("%s: %s", r.defs[name].Def, text)
	}
	for _, caller := range slices.Backward(frames[:len(frames)-1]) {
		text += fmt.Sprintf(" (called from line %d)", caller.Pos.Line)
	}
	return fmt.Errorf("%s: %s", frames[len(frames)-1].Pos, text)
}

// badResult is the error for what a function returned.
func (r *run) badResult(name string, result starlark.Value, format string, args ...any) error {
	shown := "a " + result.Type()
	if r.allow(stepsPerCheck); r.spendOnText(result, 0) == nil {
		shown = fmt.Sprintf("%.80s", result.String())
	}
	return fmt.Errorf("%s: %s returned %s%s", r.defs[name].Def, name, shown, fmt.Sprintf(format, args...))
}
