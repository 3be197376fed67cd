package script

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// The functions of which a script defines one.
const (
	priorityName = "priority"
	decideName   = "decide"
)

// A program is a compiled script, with what its text shows. It holds no state of a run.
type program struct {
	code   *starlark.Program
	def    *syntax.DefStmt // priority or decide
	params parameters
	// readsChanging says that some line reads what changes between events, whether or not a run gets there.
	readsChanging bool
	randomized    bool
}

func compile(path, text string) (*program, error) {
	options := syntax.FileOptions{Set: true, While: true, TopLevelControl: true}
	tree, err := options.Parse(path, text, 0)
	if err != nil {
		return nil, explainSyntax(err, text)
	}
	p := &program{}
	if p.def, err = findRule(tree); err != nil {
		return nil, err
	}
	openToSpec(tree, p.def)
	// A name that is defined nowhere may be a parameter, which only the spec can tell.
	isPredeclared := func(name string) bool {
		return !starlark.Universe.Has(name) || slices.Contains(wholeRangeReaders(), name)
	}
	if p.code, err = starlark.FileProgram(tree, isPredeclared); err != nil {
		return nil, err
	}
	syntax.Walk(tree, p.inspect)
	p.params, err = findParameters(tree, p.def)
	return p, err
}

// explainSyntax adds a hint for what Python has and Starlark lacks.
func explainSyntax(err error, text string) error {
	fault, ok := errors.AsType[syntax.Error](err)
	lines := strings.Split(text, "\n")
	if !ok || fault.Pos.Line < 1 || int(fault.Pos.Line) > len(lines) {
		return err
	}
	switch line := strings.TrimSpace(lines[fault.Pos.Line-1]); {
	case strings.HasPrefix(line, "import "), strings.HasPrefix(line, "from "):
		return fmt.Errorf("%s: a script imports nothing; math and random() are there already", fault.Pos)
	case strings.Contains(fault.Msg, "**"):
		return fmt.Errorf("%w; for a power, write math.pow(x, y)", err)
	}
	return err
}

func findRule(tree *syntax.File) (rule *syntax.DefStmt, err error) {
	for _, statement := range tree.Stmts {
		switch s := statement.(type) {
		case *syntax.LoadStmt:
			return nil, fmt.Errorf("%s: a script cannot load other files", s.Load)
		case *syntax.DefStmt:
			if s.Name.Name != priorityName && s.Name.Name != decideName {
				continue
			}
			if rule != nil {
				return nil, fmt.Errorf("%s: %s is defined after %s on line %d; keep one, or rename the helper",
					s.Def, s.Name.Name, rule.Name.Name, rule.Def.Line)
			}
			rule = s
		}
	}
	switch {
	case rule == nil:
		return nil, fmt.Errorf("%s:1: the script has no rule; expected def priority(job) or def decide(pool)", tree.Path)
	case len(rule.Params) == 0:
		return nil, fmt.Errorf("%s: %s takes no argument; expected priority(job) or decide(pool)", rule.Def, rule.Name.Name)
	}
	return rule, nil
}

// inspect notes what a node reads.
func (p *program) inspect(node syntax.Node) bool {
	switch n := node.(type) {
	case *syntax.DotExpr:
		// Between events only the script starts and stops jobs, so decide learns nothing new from running.
		changes := slices.Contains([]string{"remaining", "laxity", "now"}, n.Name.Name) ||
			n.Name.Name == "running" && p.def.Name.Name == priorityName
		p.readsChanging = p.readsChanging || changes && !isGiven(n.X, paramsName)
	case *syntax.CallExpr:
		if isGiven(n.Fn, "getattr") && len(n.Args) > 0 && isGiven(n.Args[0], paramsName) {
			for _, arg := range n.Args {
				syntax.Walk(arg, p.inspect)
			}
			return false
		}
	case *syntax.Ident:
		p.readsChanging = p.readsChanging || isGiven(n, "getattr") // it may read any field
		p.randomized = p.randomized || isGiven(n, randomName)
	}
	return true
}

// isGiven reports whether the expression is that name, and one that the script does not define itself.
func isGiven(expression syntax.Expr, name string) bool {
	ident, ok := expression.(*syntax.Ident)
	if !ok || ident.Name != name {
		return false
	}
	binding, ok := ident.Binding.(*resolve.Binding)
	return ok && (binding.Scope == resolve.Predeclared || binding.Scope == resolve.Universal)
}

// entry is the catalogue's entry for this script with the keys of a spec.
func (p *program) entry(s spec.Spec) (policies.Entry, error) {
	given, err := p.params.bind(s)
	if err != nil {
		return policies.Entry{}, err
	}
	preemptive := p.params.isPreemptive(s)
	rule := func(pool *sim.Pool) sim.Policy {
		run := start(p, pool, given, preemptive)
		if p.def.Name.Name == decideName {
			return &decider{run: run}
		}
		return newRanker(run)
	}
	return policies.Entry{
		Name: Name, Summary: "the rule in " + p.code.Filename(), Params: p.params.declared(),
		NonPreemptive: !preemptive, Randomized: p.randomized,
		Rule: func(spec.Values) sim.Rule { return rule },
	}, nil
}
