package script

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// The functions that machmin calls.
const (
	priorityName  = "priority"
	decideName    = "decide"
	reserveName   = "reserve"
	generateName  = "generate"
	adversaryName = "adversary"
)

// A role is policy or workload. The functions of the other role are ignored, so one file can serve both.
type role struct {
	lacks    string
	mains    []string // the script defines one of these
	expected string
}

func policyRole() role {
	return role{"rule", []string{priorityName, decideName}, "def priority(job) or def decide(pool)"}
}

func workloadRole() role {
	return role{"workload", []string{generateName, adversaryName}, "def generate(**keys) or def adversary(game)"}
}

// A program is a compiled script, with what its text shows. It holds no state of a run.
type program struct {
	code   *starlark.Program
	main   *syntax.DefStmt
	defs   map[string]*syntax.DefStmt // that machmin calls: main, and perhaps reserve
	params parameters
	reads
	drawsWith sync.Map // what draws has found, by the keys
}

func compile(path, text string, as role) (*program, error) {
	options := syntax.FileOptions{Set: true, While: true, TopLevelControl: true}
	tree, err := options.Parse(path, text, 0)
	if err != nil {
		return nil, explainSyntax(err, text)
	}
	p := &program{}
	if err := p.findFunctions(tree, text, as); err != nil {
		return nil, err
	}
	keys := openToSpec(tree, p.defs)
	// A name that is defined nowhere may be a parameter, which only the spec can tell.
	isPredeclared := func(name string) bool { return !starlark.Universe.Has(name) || isReplaced(name) }
	if p.code, err = starlark.FileProgram(tree, isPredeclared); err != nil {
		return nil, err
	}
	p.params, err = findParameters(tree, p.defs, keys)
	p.inspect(tree)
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

func (p *program) findFunctions(tree *syntax.File, text string, as role) error {
	p.defs = map[string]*syntax.DefStmt{}
	for _, statement := range tree.Stmts {
		if load, ok := statement.(*syntax.LoadStmt); ok {
			return fmt.Errorf("%s: a script cannot load other files", load.Load)
		}
		def, ok := statement.(*syntax.DefStmt)
		if !ok {
			continue
		}
		name := def.Name.Name
		switch isMain := slices.Contains(as.mains, name); {
		case isMain && p.main != nil:
			return fmt.Errorf("%s: %s is defined after %s on line %d; keep one, or rename the helper",
				def.Def, name, p.main.Name.Name, p.main.Def.Line)
		case isMain:
			p.main = def
		case name != reserveName || !slices.Contains(as.mains, decideName) || usesItself(tree.Options, text, name):
			continue
		}
		if p.defs[name] = def; len(def.Params) == 0 && name != generateName {
			return fmt.Errorf("%s: %s takes no argument; expected one, as in priority(job) or reserve(pool)", def.Def, name)
		}
	}
	if p.main == nil {
		return fmt.Errorf("%s:1: the script has no %s; expected %s", tree.Path, as.lacks, as.expected)
	}
	return nil
}

// usesItself reports whether the script reads its global of this name. Such a function is the script's own helper.
// It resolves a tree of its own, since the answer decides how the one that is compiled is rewritten.
func usesItself(options *syntax.FileOptions, text, global string) (used bool) {
	tree, _ := options.Parse("", text, 0) // it has been parsed before
	anyName := func(string) bool { return true }
	_ = resolve.File(tree, anyName, anyName) // compiling reports the faults
	syntax.Walk(tree, func(node syntax.Node) bool {
		name, ok := node.(*syntax.Ident)
		used = used || ok && name.Name == global && scopeOf(name) == resolve.Global && name.Binding.(*resolve.Binding).First != name
		return true
	})
	return used
}
