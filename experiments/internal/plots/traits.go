package plots

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/internal/shell"
	"github.com/machmin/machmin/spec"
)

// The two sides of a cell, which also start the names of its axes.
const (
	workloadSide = "workload"
	policySide   = "policy"
)

// A trait is one thing that sets a cell apart: {"policy", "llf"} or {"workload.n", "100"}.
type trait struct{ key, value string }

func (t trait) String() string {
	if _, parameter, ok := strings.Cut(t.key, "."); ok {
		return parameter + "=" + t.value
	}
	return t.value
}

// nameOf is the policy's name, or else its kind.
func nameOf(c *results.Cell) string {
	kind, _, _ := strings.Cut(c.Policy, ":")
	return cmp.Or(view.GivenName(c), kind)
}

// trait is the cell's value for a key, or "".
func (c placed) trait(key string) string {
	if i := slices.IndexFunc(c.traits, func(t trait) bool { return t.key == key }); i >= 0 {
		return c.traits[i].value
	}
	return ""
}

// traitsOf lists the policy with its parameters, and then the workload with its own.
// A policy that the spec named lists only its settings and its swept parameters, since its name tells the others.
func traitsOf(c results.Cell) (traits []trait) {
	for _, side := range []struct{ key, name, text string }{
		{policySide, nameOf(&c), c.Policy}, {workloadSide, c.WorkloadName, c.Workload},
	} {
		values := map[string]string{}
		parsed, _ := spec.Parse(side.text) // a file's path has no parameters
		if side.key == policySide {
			parsed.Args = append(parsed.Args, c.Counts()...)
		}
		if side.key == policySide && view.GivenName(&c) != "" {
			parsed.Args = filter(c.Counts(), func(arg spec.Arg) bool { return c.Settings[arg.Key] != "" })
		}
		for _, arg := range parsed.Args {
			values[side.key+"."+arg.Key] = arg.Value
		}
		if side.key == workloadSide {
			maps.Copy(values, readerKeys(c))
		}
		for axis, value := range c.Axes {
			if strings.HasPrefix(axis, side.key+".") && value != "" && (value != side.name || !namesKind(axis)) {
				values[axis] = value
			}
		}
		traits = append(traits, trait{side.key, side.name})
		for _, key := range slices.Sorted(maps.Keys(values)) {
			traits = append(traits, trait{key, values[key]})
		}
	}
	return traits
}

// readerKeys gives a file's reader flags that are not swept, since two readings of a file may differ in nothing else.
func readerKeys(c results.Cell) map[string]string {
	values := map[string]string{}
	for _, flag := range shell.Split(c.ReaderFlags) {
		key, value, _ := strings.Cut(strings.TrimPrefix(flag, "--"), "=")
		key = workloadSide + "." + key
		values[key] = strings.TrimSpace(values[key] + " " + cmp.Or(value, "true")) // a flag may come twice
	}
	for axis, value := range c.Axes {
		if value != "" {
			delete(values, strings.ReplaceAll(axis, "_", "-"))
		}
	}
	return values
}

func namesKind(axis string) bool { return strings.HasSuffix(axis, ".kind") }

// differingKeys are the keys of the traits that not all cells share, the policy's first.
func differingKeys(cells []placed) view.Dimension {
	keys := map[string]bool{}
	for _, c := range cells {
		for _, t := range slices.Concat(c.traits, cells[0].traits) {
			if c.trait(t.key) != cells[0].trait(t.key) {
				keys[t.key] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(keys))
}

func (t trait) isSetting() bool {
	return slices.ContainsFunc(experiments.AllSettings(), func(s experiments.Setting) bool { return t.key == policySide+"."+s.Key })
}

func (t trait) isOf(side string) bool { return strings.HasPrefix(t.key, side) }

// filter keeps the items that pass, in a new slice.
func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// groupBy keeps the order in which the keys first come.
func groupBy[T any](items []T, key func(T) string) (groups [][]T) {
	index := map[string]int{}
	for _, item := range items {
		k := key(item)
		if _, seen := index[k]; !seen {
			index[k], groups = len(groups), append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], item)
	}
	return groups
}

// distinct lists the keys in the order in which they first come.
func distinct[T any](items []T, key func(T) string) (keys []string) {
	for _, group := range groupBy(items, key) {
		keys = append(keys, key(group[0]))
	}
	return keys
}
