package versus

import (
	"fmt"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results"
	"github.com/machmin/machmin/experiments/internal/view"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/spec"
)

// A setting is a policy with all its values, whatever workloads it met.
type setting struct {
	cell     *results.Cell
	spelling string // the same for two settings that are one policy
	kept     bool   // by the filter, on some workload

	nonPreemptive, isRule bool
	readsDeadlines        bool
}

// settings are those of a sweep, in its order.
type settings struct {
	catalog experiments.Catalog
	all     []*setting
	byKey   map[[2]string]*setting
}

func readSettings(runs results.Runs, catalog experiments.Catalog, selector *view.Selector) (*settings, error) {
	s := &settings{catalog: catalog, byKey: map[[2]string]*setting{}}
	return s, runs(func(run *results.Run) error {
		c := s.of(run)
		c.kept = selector.Keeps(&run.Cell) || c.kept
		return nil
	})
}

func (s *settings) of(run *results.Run) *setting {
	key := [2]string{run.PolicyName, run.PolicyText()}
	if s.byKey[key] == nil {
		c := &setting{cell: &run.Cell, spelling: s.spell(key[1])}
		if policy, unknown := s.catalog.Policies.Choose(run.Policy); unknown == nil {
			c.nonPreemptive, c.isRule = policy.Entry().NonPreemptive, policy.IsRule() && run.Machines == nil
			c.readsDeadlines = policy.Entry().ReadsDeadlines
		}
		s.byKey[key], s.all = c, append(s.all, c)
	}
	return s.byKey[key]
}

// spell gives the one spelling of a spec, which may end in flags such as --machines 8.
func (s *settings) spell(text string) string {
	policy, flags, _ := strings.Cut(text, " --")
	return strings.TrimSpace(view.Spelling(s.catalog, view.Policy, policy) + " " + flags)
}

// find gives the settings that the user's text means. It tries the strictest match first.
func (s *settings) find(text string) (found []*setting, err error) {
	spelling := s.spell(text)
	parsed, _ := spec.Parse(text) // a name need not be a spec
	isFiltered := false
	for _, matches := range []func(*setting) bool{
		func(c *setting) bool { return view.GivenName(c.cell) == text && text != "" },
		func(c *setting) bool { return c.spelling == spelling },
		func(c *setting) bool { return c.cell.PolicyName == text || view.PolicyLabel(c.cell) == text },
		func(c *setting) bool { return s.spell(c.cell.Policy) == spelling }, // with any machines or tell
		func(c *setting) bool {
			return (c.cell.PolicyName == parsed.Name || c.kind() == parsed.Name) && s.hasValues(c, parsed.Args)
		},
	} {
		found = slices.DeleteFunc(slices.Clone(s.all), func(c *setting) bool { return !matches(c) })
		isFiltered = isFiltered || len(found) > 0
		if found = slices.DeleteFunc(found, func(c *setting) bool { return !c.kept }); len(found) > 0 {
			return found, nil
		}
	}
	if isFiltered {
		return nil, fmt.Errorf("no run of %s meets --where", text)
	}
	var known []string
	for _, c := range s.all {
		if name := view.GivenName(c.cell); name != "" && !slices.Contains(known, name) {
			known = slices.Insert(known, 0, name)
		}
	}
	return nil, suggest.Unknown("policy of this sweep", text, prose.Few(append(known, specsOf(s.all)...), 30))
}

func (c *setting) kind() string {
	kind, _, _ := strings.Cut(c.cell.Policy, ":")
	return kind
}

func (s *settings) hasValues(c *setting, args []spec.Arg) bool {
	all, _ := spec.Parse(view.Spelling(s.catalog, view.Policy, c.cell.Policy)) // with its defaults
	all.Args = append(all.Args, c.cell.Counts()...)
	return !slices.ContainsFunc(args, func(arg spec.Arg) bool {
		value, _ := all.Lookup(arg.Key)
		return view.Spelling(s.catalog, "", value) != view.Spelling(s.catalog, "", arg.Value)
	})
}

func specsOf(settings []*setting) (specs []string) {
	seen := map[string]bool{}
	for _, c := range settings {
		if !seen[c.spelling] {
			seen[c.spelling], specs = true, append(specs, c.cell.PolicyText())
		}
	}
	return specs
}

// countOfKind counts the settings of one kind of policy.
func (s *settings) countOfKind(kind string) int {
	return len(specsOf(slices.DeleteFunc(slices.Clone(s.all), func(c *setting) bool { return c.cell.PolicyKind() != kind })))
}
