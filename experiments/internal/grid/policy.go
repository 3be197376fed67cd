package grid

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/grid/document"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

const (
	nameKey     = "name"
	machinesKey = "machines"
	tellKey     = "tell"
)

// ownKeys are the keys of a [[policy]] that are the experiment's, unless the policy has a parameter of that name.
func ownKeys() []string { return append(results.CountKeys(), nameKey) }

type policyBlock struct {
	block
	name string   // "" if none is given
	on   []string // nil: every workload
}

func (g *Grid) readPolicy(table *document.Table) {
	on := g.readOn(table)
	if !table.Has("kind") {
		missingKind(table, `kind = "edf" or the like`, "kind")
		return
	}
	for _, b := range readBlocks(table, "policy", "kind", "on") {
		p := &policyBlock{block: b, on: on}
		for _, key := range ownKeys() {
			if table.Has(key) && !g.isParameter(b, key) {
				p.notInSpec = append(p.notInSpec, key)
			}
		}
		if slices.Contains(p.notInSpec, nameKey) {
			p.name = table.Text(nameKey)
			p.dropSettings(func(s document.Setting) bool { return s.Key == nameKey })
		}
		g.policies = append(g.policies, p)
	}
}

func (g *Grid) readOn(table *document.Table) []string {
	on := table.Texts("on")
	if on != nil && len(on) == 0 {
		table.Faultf("on", "on is an empty list; expected names of workloads, or no such key to meet them all")
	}
	var names []string
	for _, w := range g.workloads {
		if w.name != "" && !slices.Contains(names, w.name) {
			names = append(names, w.name)
		}
	}
	for _, name := range on {
		if !slices.Contains(names, name) {
			table.Faultf("on", "on: %v", suggest.Unknown("workload", name, names))
		}
	}
	return on
}

// isParameter reports whether the policy of the block's first cell has a parameter of this name.
// If the policy cannot be chosen without the key, as when a script requires it, it tries again with the key.
func (g *Grid) isParameter(b block, key string) bool {
	b.notInSpec = ownKeys()
	if policy, err := g.Catalog.Policies.Choose(b.spec(0)); err == nil {
		return slices.ContainsFunc(policy.Entry().Params, func(param spec.Param) bool { return param.Name == key })
	}
	b.notInSpec = slices.DeleteFunc(b.notInSpec, func(other string) bool { return other == key })
	policy, err := g.Catalog.Policies.Choose(b.spec(0))
	return err == nil && policy.Values().Has(key)
}

// choose returns the policy of one of the block's cells, and enters it in cell.
func (g *Grid) choose(p *policyBlock, index int, cell *results.Cell) (policies.Choice, error) {
	cell.Policy, cell.PolicyName, cell.Settings = p.spec(index), p.name, nil
	policy, err := g.Catalog.Policies.Choose(cell.Policy)
	if err != nil {
		return policy, err
	}
	cell.Policy = policy.String()
	args := slices.Clone(policy.Values().Full().Args)
	for _, arg := range p.args(index) {
		if slices.Contains(p.notInSpec, arg.Key) {
			if arg.Value, err = setCount(cell, policy, arg); err != nil {
				return policy, &spec.KeyError{Name: p.kind(), Key: arg.Key, Err: err}
			}
			args = append(args, arg)
		}
	}
	if cell.Tell != nil && cell.Settings["tell_factor"] != "" {
		return policy, errors.New("tell and tell_factor both say what the policy is told; give one of them")
	}
	if policy.IsWhole() && !slices.Contains(p.notInSpec, machinesKey) {
		return policy, fmt.Errorf("%s runs whole jobs, and needs the key machines, such as machines = [100, 120]; "+
			"the size command finds how many", policy)
	}
	if cell.Axes != nil {
		p.addAxisValues(cell.Axes, args)
	}
	return policy, nil
}

// setSetting is setCount for a setting of the engine.
func setSetting(cell *results.Cell, policy policies.Choice, setting experiments.Setting, text string) (string, error) {
	settings := cell.MeasureOptions().Settings
	if err := setting.Set(&settings, text); err != nil {
		return "", fmt.Errorf("%s is %s; %w", setting.Key, text, err)
	}
	if cell.Settings == nil {
		cell.Settings = map[string]string{}
	}
	cell.Settings[setting.Key] = setting.Get(settings)
	return cell.Settings[setting.Key], settings.Check(policy)
}

// setCount enters machines, tell or a setting in cell, and returns the value in its one spelling.
func setCount(cell *results.Cell, policy policies.Choice, arg spec.Arg) (string, error) {
	for _, setting := range experiments.AllSettings() {
		if setting.Key == arg.Key {
			return setSetting(cell, policy, setting, arg.Value)
		}
	}
	values, err := spec.Spec{Args: []spec.Arg{arg}}.Bind([]spec.Param{spec.Int(arg.Key, "", 1, 1, sim.MaxMachines)})
	switch {
	case err != nil:
		return "", fmt.Errorf("%s is %s; expected a whole number from 1 to 2^53", arg.Key, arg.Value)
	case arg.Key == machinesKey && !policy.IsRule() && !policy.IsWhole():
		return "", fmt.Errorf("machines is for plain rules, such as edf; %s finds its own number of machines", policy)
	case arg.Key == tellKey && !policy.IsTold():
		return "", fmt.Errorf("tell is for policies that are told the optimum, and %s is not", policy)
	}
	count := int(values.Int(arg.Key))
	if arg.Key == machinesKey {
		cell.Machines = &count
	} else {
		cell.Tell = &count
	}
	return strconv.Itoa(count), nil
}

// checkPolicyName refuses a name that would pool two tables' runs on one workload.
func (g *Grid) checkPolicyName(p *policyBlock, earlier []*policyBlock) {
	for _, other := range earlier {
		if p.name != "" && other.name == p.name && other.table != p.table && slices.ContainsFunc(g.workloads, func(w *workloadBlock) bool {
			return slices.Contains(w.policies, p) && slices.Contains(w.policies, other)
		}) {
			p.table.Faultf(nameKey, "the name %q is taken by %s; choose another", p.name, other.table.Label)
		}
	}
}
