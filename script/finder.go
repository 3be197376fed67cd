package script

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"

	"github.com/machmin/machmin/spec"
)

// isParams reports whether the expression is the predeclared params, or a local of that name, since a script may pass params on.
func isParams(expression syntax.Expr) bool {
	if !isWord(expression, paramsName) {
		return false
	}
	binding, ok := expression.(*syntax.Ident).Binding.(*resolve.Binding)
	return ok && binding.Scope != resolve.Global
}

// A finder collects the parameters from a tree whose names are resolved.
type finder struct {
	found parameters
	words parameters      // what may be a key if it is computed: every text, and the arguments of the script's helpers
	read  map[string]bool // the globals that are used
	// computed says that params is used in a way that does not show the key.
	computed bool
}

func findParameters(tree *syntax.File, called map[string]*syntax.DefStmt, arguments []string) (parameters, error) {
	f := finder{found: parameters{}, words: parameters{}, read: map[string]bool{}}
	for _, name := range arguments {
		f.read[name] = true
	}
	syntax.Walk(tree, f.visit)
	if f.computed {
		f.addArgumentsOfHelpers(tree, called)
		maps.Copy(f.words, f.found)
		f.found = f.words
	}
	for _, name := range slices.Sorted(maps.Keys(f.found)) {
		p := f.found[name]
		switch {
		case name == preemptiveKey && p.byDefault != nil && constantType(p.byDefault) != aTruth:
			return nil, fmt.Errorf("%s: preemptive must be True or False", p.place)
		case name == preemptiveKey:
		case !f.read[name] && p.byDefault != nil && strings.Contains(strings.ToLower(name), "preempt"):
			return nil, fmt.Errorf("%s: %s is never read; to forbid preemption, write preemptive = False", p.place, name)
		case (name == FileKey || name == augmentKey) && f.read[name]:
			return nil, fmt.Errorf("%s: %s is a key of every script's spec; give this parameter another name", p.place, name)
		case !f.read[name] && p.byDefault != nil, !p.required && (!spec.ValidName(name) || name == FileKey || name == augmentKey):
			delete(f.found, name)
		}
	}
	return f.found, nil
}

// addArgumentsOfHelpers allows for helper(**keys).
func (f *finder) addArgumentsOfHelpers(tree *syntax.File, called map[string]*syntax.DefStmt) {
	for _, statement := range tree.Stmts {
		if def, ok := statement.(*syntax.DefStmt); ok && called[def.Name.Name] == nil {
			for _, argument := range def.Params {
				if withDefault, ok := argument.(*syntax.BinaryExpr); ok {
					argument = withDefault.X
				}
				if name, ok := argument.(*syntax.Ident); ok {
					f.words[name.Name] = parameter{place: name.NamePos}
				}
			}
		}
	}
}

func (f *finder) visit(node syntax.Node) bool {
	switch n := node.(type) {
	case *syntax.Literal:
		if text, ok := n.Value.(string); ok {
			f.words[text] = parameter{place: n.TokenPos}
		}
	case *syntax.Ident:
		f.visitName(n)
	case *syntax.DotExpr: // params.key
		if isParams(n.X) && !slices.Contains(dictMethods(), n.Name.Name) {
			f.add(n.Name.Name, n.NamePos, nil)
			return false
		}
	case *syntax.IndexExpr: // params["key"]
		return !isParams(n.X) || !f.addKey(n.Y, nil)
	case *syntax.BinaryExpr: // "key" in params
		return n.Op != syntax.IN && n.Op != syntax.NOT_IN || !isParams(n.Y) || !f.addKey(n.X, nil)
	case *syntax.CallExpr:
		return f.visitCall(n)
	}
	return true
}

func (f *finder) visitName(name *syntax.Ident) {
	binding, ok := name.Binding.(*resolve.Binding)
	switch {
	case !ok:
	case isParams(name):
		f.computed = f.computed || binding.First == nil || binding.First.NamePos != name.NamePos
	case binding.Scope == resolve.Global && binding.First != name:
		f.read[name.Name] = true
	case binding.Scope == resolve.Global && name.Name == preemptiveKey: // visitCall replaces this, if the value is a constant
		f.found[preemptiveKey] = parameter{place: name.NamePos, byDefault: name}
	case binding.Scope == resolve.Predeclared && !isBuiltin(name.Name) && !f.found[name.Name].required:
		f.found[name.Name], f.read[name.Name] = parameter{place: name.NamePos, required: true}, true
	}
}

func (f *finder) visitCall(call *syntax.CallExpr) (descend bool) {
	method, _ := call.Fn.(*syntax.DotExpr)
	switch {
	case isGiven(call.Fn, specValueName):
		key := call.Args[0].(*syntax.Literal)
		found := parameter{place: key.TokenPos, required: len(call.Args) == 1 || f.found[key.Value.(string)].required}
		if len(call.Args) > 1 {
			found.byDefault = call.Args[1]
		}
		f.found[key.Value.(string)] = found
	case method != nil && isParams(method.X) && method.Name.Name == "get" && len(call.Args) > 0:
		var byDefault syntax.Expr
		if len(call.Args) > 1 {
			byDefault = call.Args[1]
		}
		if !f.addKey(call.Args[0], byDefault) {
			return true
		}
	default:
		return true
	}
	for _, arg := range call.Args[1:] {
		syntax.Walk(arg, f.visit)
	}
	return false
}

// addKey reports whether the key is written out.
func (f *finder) addKey(key, byDefault syntax.Expr) bool {
	literal, ok := key.(*syntax.Literal)
	if ok = ok && literal.Token == syntax.STRING; ok {
		f.add(literal.Value.(string), literal.TokenPos, byDefault)
	}
	return ok
}

func (f *finder) add(name string, place syntax.Position, byDefault syntax.Expr) {
	if f.read[name] = true; f.found[name].byDefault == nil && !f.found[name].required {
		f.found[name] = parameter{place: place, byDefault: byDefault}
	}
}
