package script

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	starmath "go.starlark.net/lib/math"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/machmin/machmin/spec"
)

const (
	paramsName    = "params"
	preemptiveKey = "preemptive"
	augmentKey    = "augment"
	// specValueName is the function (key, default) that openToSpec puts into a script. It is no identifier, so scripts cannot call it.
	specValueName = "$specValue"
)

// parameters are the keys that a script reads. Its text gives them, so a mistyped key is refused before any run.
type parameters map[string]parameter

type parameter struct {
	place     syntax.Position
	byDefault syntax.Expr // nil if the text shows none
	required  bool
}

func isConstant(expression syntax.Expr) bool {
	return constantType(expression) != "" || isWord(expression, "None")
}

func isWord(expression syntax.Expr, word string) bool {
	ident, ok := expression.(*syntax.Ident)
	return ok && ident.Name == word
}

// What a parameter must be, if its default shows it.
const (
	aNumber = "a number"
	aText   = "a text"
	aTruth  = "true or false"
)

func constantType(expression syntax.Expr) string {
	switch e := expression.(type) {
	case *syntax.Literal:
		if e.Token == syntax.INT || e.Token == syntax.FLOAT {
			return aNumber
		}
		return aText
	case *syntax.ParenExpr:
		return constantType(e.X)
	case *syntax.UnaryExpr:
		if e.Op == syntax.MINUS && constantType(e.X) == aNumber {
			return aNumber
		}
	case *syntax.BinaryExpr:
		isArithmetic := slices.Contains([]syntax.Token{syntax.PLUS, syntax.MINUS, syntax.STAR, syntax.SLASH}, e.Op)
		if isArithmetic && constantType(e.X) == aNumber && constantType(e.Y) == aNumber {
			return aNumber
		}
	}
	if isWord(expression, "True") || isWord(expression, "False") {
		return aTruth
	}
	return ""
}

// declared lists the keys that a spec may have: own, the script's parameters, and each of ifFree whose name is still free.
// The defaults stay in the script, which its digest covers.
func (ps parameters) declared(own []spec.Param, ifFree ...spec.Param) []spec.Param {
	params := own
	add := func(param spec.Param) {
		if !slices.ContainsFunc(params, func(other spec.Param) bool { return other.Name == param.Name }) {
			params = append(params, param)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(ps)) {
		add(spec.Param{Name: name, Help: "a parameter of the script", Expected: constantType(ps[name].byDefault)})
	}
	for _, param := range ifFree {
		add(param)
	}
	return params
}

func (ps parameters) isPreemptive(s spec.Spec) bool {
	if text, given := s.Lookup(preemptiveKey); given {
		return text != "false"
	}
	return !isWord(ps[preemptiveKey].byDefault, "False")
}

// bind gives the values of the script's keys. The catalogue refuses the keys that are unknown.
func (ps parameters) bind(s spec.Spec, declared []spec.Param) (starlark.StringDict, error) {
	given := starlark.StringDict{}
	var faults []error
	for _, name := range slices.Sorted(maps.Keys(ps)) {
		p := ps[name]
		text, ok := s.Lookup(name)
		if !ok && p.required {
			faults = append(faults, fileFault(undefined(name, p.place)))
		} else if ok {
			value, kind := parseValue(text)
			switch expected := constantType(p.byDefault); expected {
			case aText:
				given[name] = starlark.String(text)
			case kind, "":
				given[name] = value
			default:
				err := fmt.Errorf("%s is %s; expected %s, like its default at %s", name, text, expected, p.place)
				faults = append(faults, &spec.KeyError{Name: Name, Key: name, Err: err})
			}
		}
	}
	if len(faults) > 0 { // report unknown keys too: the catalogue skips that after a fault, and a typo may be the cause
		_, unknown := s.Bind(append(declared, spec.Param{Name: augmentKey}))
		faults = append(faults, unknown)
	}
	return given, errors.Join(faults...)
}

func undefined(name string, place syntax.Position) error {
	hint := ""
	switch {
	case slices.Contains([]string{"open", "time", "os", "sys", "input", "socket"}, name):
		hint = "; a script has no files, network or clock"
	case slices.Contains(new(job).AttrNames(), name):
		hint = "; did you mean job." + name + "?"
	case starmath.Module.Members.Has(name):
		hint = "; did you mean math." + name + "?"
	}
	return fmt.Errorf("%s: undefined: %s%s", place, name, cmp.Or(hint, "; if it is a parameter, give "+name+"=VALUE in the spec"))
}

func parseValue(text string) (value starlark.Value, kind string) {
	if whole, ok := new(big.Int).SetString(text, 10); ok {
		return starlark.MakeBigInt(whole), aNumber
	}
	top, bottom, isFraction := strings.Cut(text, "/")
	if !isFraction {
		bottom = "1"
	}
	num, numErr := strconv.ParseFloat(top, 64)
	den, denErr := strconv.ParseFloat(bottom, 64)
	if numErr == nil && denErr == nil && den != 0 && !math.IsNaN(num/den) {
		return starlark.Float(num / den), aNumber
	}
	if lower := strings.ToLower(text); lower == "true" || lower == "false" {
		return starlark.Bool(lower == "true"), aTruth
	}
	return starlark.String(text), aText
}
