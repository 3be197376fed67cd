package script

import (
	"fmt"
	"maps"
	"slices"

	starmath "go.starlark.net/lib/math"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

const randomName = "random"

// wholeRangeReaders are Starlark's functions that go through a sequence in a single step.
func wholeRangeReaders() []string {
	return []string{"all", "any", "bytes", "dict", "enumerate", "list", "max", "min", "reversed", "set", "sorted", "tuple", "zip"}
}

func isBuiltin(name string) bool {
	return slices.Contains([]string{paramsName, settingName, randomName, "math", "sum"}, name) || starlark.Universe.Has(name)
}

// predeclared are the names that a script finds defined.
func (r *run) predeclared(given starlark.StringDict) starlark.StringDict {
	names := starlark.StringDict{}
	maps.Copy(names, given)
	for _, name := range wholeRangeReaders() {
		names[name] = r.charged(starlark.Universe[name].(*starlark.Builtin))
	}
	names["sum"] = r.charged(starlark.NewBuiltin("sum", sum))
	names["math"] = starmath.Module
	names[paramsName] = newParams(given)
	names[randomName] = starlark.NewBuiltin(randomName, func(
		_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple,
	) (starlark.Value, error) {
		return starlark.Float(r.pool.Random().Float64()), starlark.UnpackPositionalArgs(randomName, args, named, 0)
	})
	names[settingName] = starlark.NewBuiltin(settingName, func(
		_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple,
	) (starlark.Value, error) {
		if value, ok := given[string(args[0].(starlark.String))]; ok {
			return value, nil
		}
		return args[1], nil
	})
	return names
}

// charged counts a step for each element that a function is given, so that the budget also ends max(range(1 << 50)).
func (r *run) charged(function *starlark.Builtin) *starlark.Builtin {
	return starlark.NewBuiltin(function.Name(), func(
		thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple,
	) (starlark.Value, error) {
		for _, arg := range args {
			if thread.Steps += uint64(max(starlark.Len(arg), 0)); thread.Steps >= r.lastStep {
				return nil, r.overBudget()
			}
		}
		return function.CallInternal(thread, args, named)
	})
}

func sum(_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple) (total starlark.Value, err error) {
	var terms starlark.Iterable
	total = starlark.MakeInt(0)
	if err := starlark.UnpackPositionalArgs("sum", args, named, 1, &terms, &total); err != nil {
		return nil, err
	}
	for term := range starlark.Elements(terms) {
		if total, err = starlark.Binary(syntax.PLUS, total, term); err != nil {
			return nil, err
		}
	}
	return total, nil
}

// params is a frozen dict whose keys are also its fields.
type params struct{ *starlark.Dict }

func dictMethods() []string { return []string{"get", "items", "keys", "values"} }

func newParams(given starlark.StringDict) params {
	dict := starlark.NewDict(len(given))
	for _, key := range given.Keys() {
		_ = dict.SetKey(starlark.String(key), given[key]) // a new dict takes any string
	}
	dict.Freeze()
	return params{dict}
}

func (params) Type() string { return paramsName }

func (p params) Attr(name string) (starlark.Value, error) {
	if slices.Contains(dictMethods(), name) {
		return p.Dict.Attr(name)
	}
	if value, given, _ := p.Get(starlark.String(name)); given {
		return value, nil
	}
	return nil, starlark.NoSuchAttrError(fmt.Sprintf("the spec gives no %s=VALUE; for a default, write params.get(%[1]q, DEFAULT)", name))
}

func (params) AttrNames() []string { return nil }
