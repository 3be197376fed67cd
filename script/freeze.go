package script

import (
	"slices"

	"go.starlark.net/starlark"
)

// freeze forbids changes to all that the function of this name can reach, and reports whether any of that could change.
//
// Starlark's Freeze recurses, and overflows the stack on a function that names itself or on a deep tuple.
// But Starlark also forbids changes to a list, dict or set while an iterator is open, so this opens one and never closes it.
func (r *run) freeze(name string) (hadState bool) {
	type tupleKey struct {
		first  *starlark.Value
		length int
	}
	seen, seenTuples := map[starlark.Value]bool{}, map[tupleKey]bool{}
	var todo []starlark.Value
	for _, global := range r.reachedFrom(name) {
		todo = append(todo, r.globals[global])
	}
	for len(todo) > 0 {
		value := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch v := value.(type) {
		case starlark.Tuple:
			if len(v) > 0 && !seenTuples[tupleKey{&v[0], len(v)}] {
				seenTuples[tupleKey{&v[0], len(v)}], todo = true, append(todo, v...)
			}
		case *starlark.List, *starlark.Dict, *starlark.Set:
			if !seen[v] {
				seen[v], hadState, todo = true, true, append(todo, parts(v)...)
				starlark.Iterate(v)
			}
		case *starlark.Builtin:
			todo = append(todo, v.Receiver())
		case *starlark.Function:
			if !seen[v] {
				seen[v], todo = true, append(todo, captured(v)...)
			}
		}
	}
	return hadState
}

// parts are the values that a collection holds.
func parts(value starlark.Value) []starlark.Value {
	switch v := value.(type) {
	case starlark.Tuple:
		return v
	case *starlark.List:
		return slices.Collect(v.Elements())
	case *starlark.Set:
		return slices.Collect(v.Elements())
	case *starlark.Dict:
		return slices.Concat(v.Items()...)
	}
	return nil
}

// captured are a function's defaults and free variables. Some may be nil.
func captured(function *starlark.Function) (values []starlark.Value) {
	for i := range function.NumParams() {
		values = append(values, function.ParamDefault(i))
	}
	for i := range function.NumFreeVars() {
		_, value := function.FreeVar(i)
		values = append(values, value)
	}
	return values
}
