package results

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/results/columns"
	"github.com/machmin/machmin/internal/prose"
	"github.com/machmin/machmin/spec"
)

// A Cell is one point of the grid: a workload and a policy, each with all its values.
type Cell struct {
	WorkloadName string // the name in the spec
	Workload     string // a spec for gen or duel, or a file's path as the experiment gives it
	ReaderFlags  string // for a file, the flags with which run reads it
	Policy       string // a spec for run
	// Axes gives the cell's value on each axis that it has, by column name, such as "policy.alpha".
	Axes map[string]string

	PolicyName     string // the name in the spec, or else see NamePolicy
	Machines, Tell *int   // the flags of run; nil for the plain policy
	// Settings has the value of each of experiments.AllSettings that the spec gives, even one that changes nothing.
	Settings map[string]string
}

func (c Cell) equal(other Cell) bool {
	return c.WorkloadName == other.WorkloadName && c.Workload == other.Workload && c.ReaderFlags == other.ReaderFlags &&
		c.Policy == other.Policy && c.PolicyName == other.PolicyName &&
		slices.Equal(c.Counts(), other.Counts()) && maps.Equal(c.Axes, other.Axes)
}

// Counts are the cell's machines, tell and settings. The plain policy has none.
func (c Cell) Counts() (counts []spec.Arg) {
	if c.Machines != nil {
		counts = append(counts, spec.Arg{Key: "machines", Value: fmt.Sprint(*c.Machines)})
	}
	if c.Tell != nil {
		counts = append(counts, spec.Arg{Key: "tell", Value: fmt.Sprint(*c.Tell)})
	}
	if c.Settings == nil {
		return counts
	}
	for _, key := range settingKeys() {
		if value, given := c.Settings[key]; given {
			counts = append(counts, spec.Arg{Key: key, Value: value})
		}
	}
	return counts
}

// MeasureOptions are those with which the cell's runs are made.
func (c Cell) MeasureOptions() (options experiments.MeasureOptions) {
	if c.Machines != nil {
		options.Machines = *c.Machines
	}
	if c.Tell != nil {
		options.Tell = *c.Tell
	}
	for _, setting := range experiments.AllSettings() {
		if value, given := c.Settings[setting.Key]; given {
			_ = setting.Set(&options.Settings, value) // the grid has checked it
		}
	}
	return options
}

// CountKeys are the keys that Counts can have, and the names of their columns.
func CountKeys() []string { return append([]string{"machines", "tell"}, settingKeys()...) }

func settingKeys() []string {
	return prose.Map(experiments.AllSettings(), func(setting experiments.Setting) string { return setting.Key })
}

// PolicyText is the policy's spec with its Counts, as in "llf --machines 8". It tells any two policies of a sweep apart.
func (c Cell) PolicyText() string { return withFlags(c.Policy, c.Counts()) }

func withFlags(policy string, counts []spec.Arg) string {
	for _, count := range counts {
		policy += " --" + experiments.FlagOf(count.Key) + " " + count.Value
	}
	return policy
}

// PolicyKind is the policy without any values, as in "agreeable" or "llf --machines".
func (c Cell) PolicyKind() string {
	kind, _, _ := strings.Cut(c.Policy, ":")
	for _, count := range c.Counts() {
		kind += " --" + experiments.FlagOf(count.Key)
	}
	return kind
}

// NamePolicy names an unnamed policy: its PolicyText without the parameters that are axes, which
// have columns of their own. The name and the axes together then tell the policies apart.
func (c *Cell) NamePolicy(axes []string) {
	if c.PolicyName != "" {
		return
	}
	onAxis := func(arg spec.Arg) bool { return slices.Contains(axes, "policy."+arg.Key) }
	s, _ := spec.Parse(c.Policy) // it has been checked
	s.Args = slices.DeleteFunc(s.Args, onAxis)
	c.PolicyName = withFlags(s.String(), slices.DeleteFunc(c.Counts(), onAxis))
}

func policyColumns[R any](cell func(*R) *Cell) columns.List[R] {
	return columns.List[R]{
		columns.Text("policy_name", func(r *R) *string { return &cell(r).PolicyName }),
		columns.OptionalInt("machines", func(r *R) **int { return &cell(r).Machines }),
		columns.OptionalInt("tell", func(r *R) **int { return &cell(r).Tell }),
	}
}

func settingColumns[R any](cell func(*R) *Cell) columns.List[R] {
	return columns.Keyed(settingKeys(), func(r *R) *map[string]string { return &cell(r).Settings })
}
