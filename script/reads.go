package script

import (
	"slices"

	"go.starlark.net/resolve"
	"go.starlark.net/syntax"
)

// reads is what a script may read, as its text shows. A line counts even if no run reaches it.
type reads struct {
	// readsChanging says that the rule reads what changes between events.
	readsChanging bool
	randomized    bool
	poolFields    map[string]bool
	names         map[string][]string // for each global, the globals that it may lead to
}

// inspect fills in the reads, from a tree whose names are resolved.
func (p *program) inspect(tree *syntax.File) {
	p.poolFields, p.names = map[string]bool{}, map[string][]string{}
	for _, statement := range tree.Stmts {
		var globals []string
		wasChanging := p.readsChanging
		syntax.Walk(statement, func(node syntax.Node) bool {
			if name, ok := node.(*syntax.Ident); ok && scopeOf(name) == resolve.Global {
				globals = append(globals, name.Name)
			}
			return true
		})
		syntax.Walk(statement, p.noteRead)
		bound := globals // any of them may come to hold another
		if def, ok := statement.(*syntax.DefStmt); ok {
			if bound = []string{def.Name.Name}; def == p.defs[reserveName] {
				p.readsChanging = wasChanging // it is asked at releases alone
			}
		}
		for _, name := range slices.Compact(slices.Sorted(slices.Values(bound))) {
			p.names[name] = append(p.names[name], globals...)
		}
	}
}

func (p *program) noteRead(node syntax.Node) bool {
	switch n := node.(type) {
	case *syntax.DotExpr:
		// Between events only the script starts and stops jobs, so decide learns nothing new from running.
		changes := slices.Contains([]string{"remaining", "laxity", "now"}, n.Name.Name) ||
			n.Name.Name == "running" && p.defs[priorityName] != nil
		p.readsChanging = p.readsChanging || changes && !isGiven(n.X, paramsName)
		if _, isKey := p.params[n.Name.Name]; !isKey || p.isPool(n.X) {
			p.poolFields[n.Name.Name] = true
		}
	case *syntax.CallExpr:
		if isGiven(n.Fn, "getattr") && len(n.Args) > 0 && isGiven(n.Args[0], paramsName) {
			for _, arg := range n.Args {
				syntax.Walk(arg, p.noteRead)
			}
			return false
		}
	case *syntax.Ident:
		if isGiven(n, "getattr") { // it may read any field
			p.readsChanging, p.poolFields["optimum"], p.poolFields["density"] = true, true, true
		}
		p.randomized = p.randomized || isGiven(n, randomName)
	}
	return true
}

// isPool reports whether the expression has the name under which the script is given its pool.
func (p *program) isPool(expression syntax.Expr) bool {
	return slices.ContainsFunc([]string{decideName, reserveName}, func(name string) bool {
		return p.defs[name] != nil && isWord(expression, firstArgument(p.defs[name]))
	})
}

// reachedFrom lists the globals that the function of this name may read, itself included.
func (p *program) reachedFrom(name string) []string {
	reached, seen := []string{name}, map[string]bool{name: true}
	for i := 0; i < len(reached); i++ {
		for _, next := range p.names[reached[i]] {
			if !seen[next] {
				seen[next], reached = true, append(reached, next)
			}
		}
	}
	return reached
}

// isLeastLaxity reports whether all that priority does is to return its job's laxity.
func (p *program) isLeastLaxity() bool {
	result, ok := p.main.Body[0].(*syntax.ReturnStmt)
	if !ok {
		return false
	}
	field, ok := result.Result.(*syntax.DotExpr)
	return ok && field.Name.Name == "laxity" && isWord(field.X, firstArgument(p.main))
}

// firstArgument is "" if that is not a plain name.
func firstArgument(def *syntax.DefStmt) string {
	if name, ok := def.Params[0].(*syntax.Ident); ok {
		return name.Name
	}
	return ""
}

func scopeOf(name *syntax.Ident) resolve.Scope {
	if binding, ok := name.Binding.(*resolve.Binding); ok {
		return binding.Scope
	}
	return resolve.Undefined
}

// isGiven reports whether the expression is that name, and one that the script does not define itself.
func isGiven(expression syntax.Expr, name string) bool {
	ident, ok := expression.(*syntax.Ident)
	return ok && ident.Name == name && (scopeOf(ident) == resolve.Predeclared || scopeOf(ident) == resolve.Universal)
}
