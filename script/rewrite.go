package script

import (
	"go.starlark.net/syntax"
)

// openToSpec lets a spec set the constants at the top of a script, and the further arguments of these functions, which it returns.
func openToSpec(tree *syntax.File, defs map[string]*syntax.DefStmt) (arguments []string) {
	atTop := map[string]bool{}
	for _, statement := range tree.Stmts {
		if s, ok := statement.(*syntax.AssignStmt); ok && s.Op == syntax.EQ {
			if name, ok := s.LHS.(*syntax.Ident); ok {
				if atTop[name.Name] = true; isConstant(s.RHS) {
					s.RHS = setting(name, s.RHS)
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
		arg.Y = setting(arg.X.(*syntax.Ident), arg.Y)
	case *syntax.Ident: // no default: x becomes x=x, which is a global, params, or else a required key of the spec
		if isBuiltin(arg.Name) && arg.Name != paramsName && !atTop[arg.Name] {
			return withDefault(arg, setting(arg))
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

// setting reads a key of the spec. Without a default, the key is required.
func setting(name *syntax.Ident, byDefault ...syntax.Expr) syntax.Expr {
	at := name.NamePos
	args := append([]syntax.Expr{&syntax.Literal{Token: syntax.STRING, TokenPos: at, Value: name.Name}}, byDefault...)
	return &syntax.CallExpr{Fn: &syntax.Ident{NamePos: at, Name: settingName}, Lparen: at, Args: args, Rparen: at}
}
