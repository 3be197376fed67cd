package script

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	starmath "go.starlark.net/lib/math"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

const (
	randomName = "random"
	rangeName  = "range"
)

func isBuiltin(name string) bool {
	return slices.Contains([]string{paramsName, specValueName, randomName, "math", "sum"}, name) || starlark.Universe.Has(name)
}

// isReplaced reports whether predeclared has its own version of one of Starlark's functions.
func isReplaced(name string) bool {
	return name == rangeName || slices.Contains(sequenceReaders(), name) || slices.Contains(textWriters(), name)
}

// predeclared are the names that a script finds defined.
func (r *run) predeclared(given starlark.StringDict) starlark.StringDict {
	names := starlark.StringDict{}
	maps.Copy(names, given)
	for _, name := range sequenceReaders() {
		names[name] = r.charged(starlark.Universe[name].(*starlark.Builtin))
	}
	for _, name := range textWriters() {
		names[name] = r.chargedForText(starlark.Universe[name].(*starlark.Builtin))
	}
	names[rangeName] = builtin(rangeName, r.newRange)
	names["sum"] = r.charged(builtin("sum", sum))
	names["math"] = starmath.Module
	names[paramsName] = newParams(given)
	names[randomName] = builtin(randomName, r.draw)
	names[specValueName] = builtin(specValueName, func(args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
		if value, ok := given[string(args[0].(starlark.String))]; ok {
			return value, nil
		}
		return args[1], nil
	})
	return names
}

func (r *run) draw(args starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
	if r.wantedRandom = true; r.random == nil {
		return nil, errors.New("an adversary has no seed, so it cannot call random()")
	}
	return starlark.Float(r.random().Float64()), starlark.UnpackPositionalArgs(randomName, args, named, 0)
}

func sum(args starlark.Tuple, named []starlark.Tuple) (total starlark.Value, err error) {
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

func (p params) CompareSameType(op syntax.Token, other starlark.Value, depth int) (bool, error) {
	return p.Dict.CompareSameType(op, other.(params).Dict, depth)
}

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
