package script

import (
	"go.starlark.net/syntax"
)

// openToSpec rewrites a script so that a spec can set the constants at its top, and the arguments of these functions
// that machmin does not pass. It returns the names of those arguments.
func openToSpec(tree *syntax.File, defs map[string]*syntax.DefStmt) (arguments []string) {
	atTop := map[string]bool{}
	for _, statement := range tree.Stmts {
		if s, ok := statement.(*syntax.AssignStmt); ok && s.Op == syntax.EQ {
			if name, ok := s.LHS.(*syntax.Ident); ok {
				if atTop[name.Name] = true; isConstant(s.RHS) {
					s.RHS = specValue(name, s.RHS)
				}
			}
		}
	}
	for function, def := range defs {
		for i, param := range def.Params {
			if i > 0 || function == generateName {
				def.Params[i] = openArgument(param, atTop)
				if named, ok := def.Params[i].(*syntax.BinaryExpr); ok {
					arguments = append(arguments, named.X.(*syntax.Ident).Name)
				}
			}
		}
	}
	return arguments
}

func openArgument(param syntax.Expr, atTop map[string]bool) syntax.Expr {
	switch arg := param.(type) {
	case *syntax.BinaryExpr:
		arg.Y = specValue(arg.X.(*syntax.Ident), arg.Y)
	case *syntax.Ident: // no default: x becomes x=x, which is a global, params, or else a required key of the spec
		if isBuiltin(arg.Name) && arg.Name != paramsName && !atTop[arg.Name] {
			return withDefault(arg, specValue(arg))
		}
		return withDefault(arg, &syntax.Ident{NamePos: arg.NamePos, Name: arg.Name})
	case *syntax.UnaryExpr:
		if name, ok := arg.X.(*syntax.Ident); ok && arg.Op == syntax.STARSTAR {
			return withDefault(name, &syntax.Ident{NamePos: name.NamePos, Name: paramsName})
		}
	}
	return param
}

func withDefault(arg *syntax.Ident, byDefault syntax.Expr) syntax.Expr {
	return &syntax.BinaryExpr{X: arg, Op: syntax.EQ, OpPos: arg.NamePos, Y: byDefault}
}

// specValue reads a key of the spec. Without a default, the key is required.
func specValue(name *syntax.Ident, byDefault ...syntax.Expr) syntax.Expr {
	at := name.NamePos
	args := append([]syntax.Expr{&syntax.Literal{Token: syntax.STRING, TokenPos: at, Value: name.Name}}, byDefault...)
	return &syntax.CallExpr{Fn: &syntax.Ident{NamePos: at, Name: specValueName}, Lparen: at, Args: args, Rparen: at}
}
