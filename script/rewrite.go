package script

import (
	"go.starlark.net/syntax"
)

// openToSpec lets a spec set the constants at the top of a script, and the further arguments of its rule.
func openToSpec(tree *syntax.File, rule *syntax.DefStmt) {
	for _, statement := range tree.Stmts {
		if s, ok := statement.(*syntax.AssignStmt); ok && s.Op == syntax.EQ && isConstant(s.RHS) {
			if name, ok := s.LHS.(*syntax.Ident); ok {
				s.RHS = setting(name, s.RHS)
			}
		}
	}
	for i := 1; i < len(rule.Params); i++ {
		switch arg := rule.Params[i].(type) {
		case *syntax.BinaryExpr:
			if name, ok := arg.X.(*syntax.Ident); ok {
				arg.Y = setting(name, arg.Y)
			}
		case *syntax.Ident: // no default: x becomes x=x, which makes x a required key of the spec
			rule.Params[i] = withDefault(arg, arg.Name)
		case *syntax.UnaryExpr:
			if name, ok := arg.X.(*syntax.Ident); ok && arg.Op == syntax.STARSTAR {
				rule.Params[i] = withDefault(name, paramsName)
			}
		}
	}
}

func withDefault(arg *syntax.Ident, name string) syntax.Expr {
	return &syntax.BinaryExpr{X: arg, Op: syntax.EQ, OpPos: arg.NamePos, Y: &syntax.Ident{NamePos: arg.NamePos, Name: name}}
}

func setting(name *syntax.Ident, byDefault syntax.Expr) syntax.Expr {
	at := name.NamePos
	key := &syntax.Literal{Token: syntax.STRING, TokenPos: at, Value: name.Name}
	return &syntax.CallExpr{Fn: &syntax.Ident{NamePos: at, Name: settingName}, Lparen: at, Args: []syntax.Expr{key, byDefault}, Rparen: at}
}
