package script

import (
	"fmt"
	"strings"

	"go.starlark.net/starlark"
)

// An object has what the pool and the game need to be Starlark values. Its text is the name of their type.
type object string

func (o object) String() string      { return string(o) }
func (o object) Type() string        { return string(o) }
func (object) Freeze()               {}
func (object) Truth() starlark.Bool  { return true }
func (object) Hash() (uint32, error) { return 0, nil }

func noField(value starlark.HasAttrs, name string) error {
	return starlark.NoSuchAttrError(fmt.Sprintf("a %s has no .%s, only %s", value.Type(), name, strings.Join(value.AttrNames(), ", ")))
}

func builtin(name string, call func(args starlark.Tuple, named []starlark.Tuple) (starlark.Value, error)) *starlark.Builtin {
	return starlark.NewBuiltin(name, func(
		_ *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, named []starlark.Tuple,
	) (starlark.Value, error) {
		return call(args, named)
	})
}

// method makes a function of one argument that returns nothing.
func method[Arg any](name string, act func(Arg) error) *starlark.Builtin {
	return builtin(name, func(args starlark.Tuple, named []starlark.Tuple) (starlark.Value, error) {
		var arg Arg
		if err := starlark.UnpackPositionalArgs(name, args, named, 1, &arg); err != nil {
			return nil, err
		}
		if err := act(arg); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return starlark.None, nil
	})
}
