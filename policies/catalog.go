package policies

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

// An Entry names a policy, builds it, and states its guarantee. Set exactly one
// of Rule, Told, Online and Whole. They are called side by side, so keep a run's state in its sim.Policy.
type Entry struct {
	Name    string
	Summary string
	Params  []spec.Param
	// NonPreemptive policies may not stop a job, and are measured against the non-preemptive optimum.
	NonPreemptive bool
	// AgainstPreemptive says that the Bound of an Online, NonPreemptive policy is proved against
	// the preemptive optimum too. Its verdict then uses that one, and it can serve in a preemptive cell.
	AgainstPreemptive bool
	// Randomized policies draw from sim.Pool.Random, and get a seed of their own for each run of a sweep.
	Randomized bool

	// Rule is a plain rule, which runs on any number of machines. It gains the
	// parameter augment: given that, it is told the optimum m and runs on ⌈augment·m⌉.
	Rule func(v spec.Values) sim.Rule
	// Told is a policy that is told the optimum.
	Told func(v spec.Values, optimum int) sim.Plan
	// Online is a policy that finds its own number of machines.
	Online func(v spec.Values) sim.Plan
	// Whole is a rule for sim.WholeJobs, on a given number of machines. It has no ratio and no bound.
	Whole func(v spec.Values) sim.Rule
	// ReadsDeadlines marks a Whole policy that is flattered by deadlines made from the true lengths. The commands then say so.
	ReadsDeadlines bool

	// Resolve is for a policy whose parameters or kind depend on its arguments, such as a script. It returns
	// the entry that is run for a spec. The entry that has Resolve is only listed.
	Resolve func(c *Catalog, s spec.Spec) (Entry, error)

	// Class is where the bound holds; general if empty. For sim.Loose, α is the parameter alpha, or else 1/2.
	Class sim.Class
	// OnlyInClass marks a policy that is undefined on other jobs.
	OnlyInClass bool
	// Bound is the proved ratio for these parameters on that many jobs. Where
	// nothing is claimed it is nil, or returns nil. For a plain rule it bounds the machines needed.
	Bound func(v spec.Values, jobs int) *big.Rat
	// BoundOn, unless nil, is a closer Bound that depends on more than the number of jobs.
	BoundOn func(v spec.Values, jobs []sim.Job) *big.Rat
	// BoundConstant, unless 0, makes the claim "fewer than Bound·m + BoundConstant machines". Else the constant is one for each pool.
	BoundConstant int
	Formula       string // Bound in words
	Theorem       string // where it is proved

	builtin    bool
	monotone   bool                    // of a plain rule: see sim.Plan.Monotone
	newTracker func(*sim.Pool) tracker // the m(t) that Double must use, if not the preemptive one
	// boundInPhases replaces Bound under Double, if it is worse when the policy is told the preemptive optimum.
	boundInPhases string
	// forecastCost, if the policy keeps a bound whatever it is told, is the factor in Bound that depends on the forecast's error.
	forecastCost func(v spec.Values, excess int) *big.Rat
}

// HoldsAgainstPreemptive reports whether its bound, if it has one, is against the preemptive optimum.
func (e Entry) HoldsAgainstPreemptive() bool { return !e.NonPreemptive || e.AgainstPreemptive }

const augment = "augment"

// completed fills in what an entry leaves to the catalogue.
func (e Entry) completed() Entry {
	e.Class = cmp.Or(e.Class, sim.General)
	e.NonPreemptive = e.NonPreemptive || e.Whole != nil
	if e.Rule != nil {
		e.Params = append(slices.Clone(e.Params), spec.Above(augment, "be told the optimum m, and run on ⌈augment·m⌉ machines", "", 0))
	}
	return e
}

func (e Entry) validate() error {
	builders := 0
	for _, isSet := range []bool{e.Rule != nil, e.Told != nil, e.Online != nil, e.Whole != nil} {
		if isSet {
			builders++
		}
	}
	if builders != 1 {
		return fmt.Errorf("policy %q must set exactly one of Rule, Told and Online, or else Whole", e.Name)
	}
	if e.Whole != nil && (e.Bound != nil || e.OnlyInClass) {
		return fmt.Errorf("policy %q is for whole jobs, so it can have no Bound and no class to which it is confined", e.Name)
	}
	if e.AgainstPreemptive && (e.Online == nil || !e.NonPreemptive) {
		return fmt.Errorf("policy %q sets AgainstPreemptive, which is only for an Online, NonPreemptive policy", e.Name)
	}
	if !slices.Contains(sim.Classes(), e.Class) {
		return fmt.Errorf("policy %q has the unknown class %q", e.Name, e.Class)
	}
	return spec.Declare(e.Name, e.Params)
}

// A Catalog is a list of policies by name. Its zero value is empty. Once filled, it is safe for concurrent use.
type Catalog struct {
	entries []Entry
}

// reservedNames were built in from the first release. A program may have taken any later name before we did.
const reservedNames = `edf llf edf-np earlyfit mediumfit double general general-online loose loose-online agreeable agreeable-online
	agreeable-np agreeable-np-online common-deadline common-deadline-online common-deadline-np common-deadline-np-online equal-p
	equal-p-online equal-p-np equal-p-np-online equal-p-np-density unit unit-online edzl follow budgets hybrid`

// Add lists a policy. It refuses an entry that is malformed, and a name that is taken. But the
// entry takes the place of a built-in policy that the first release did not have, such as fcfs.
func (c *Catalog) Add(entry Entry) error {
	entry = entry.completed()
	entry.builtin = false
	old, taken := c.find(entry.Name)
	if taken && (!old.builtin || slices.Contains(strings.Fields(reservedNames), entry.Name)) || entry.Name == doubleName {
		return fmt.Errorf("the policy name %q is already in the catalogue", entry.Name)
	}
	if err := entry.validate(); err != nil {
		return err
	}
	c.entries = append(slices.DeleteFunc(c.entries, func(other Entry) bool { return other.Name == entry.Name }), entry)
	return nil
}

// WithBuiltin returns a copy of the catalogue with a built-in policy that another package
// holds, in place of the built-in one of its name. A program's own policy of that name stays.
func (c *Catalog) WithBuiltin(entry Entry) *Catalog {
	entries := c.All()
	entry = entry.completed()
	entry.builtin = true
	if i := slices.IndexFunc(entries, func(other Entry) bool { return other.Name == entry.Name }); i < 0 {
		entries = append(entries, entry)
	} else if entries[i].builtin {
		entries[i] = entry
	}
	return &Catalog{entries: entries}
}

// IsBuiltin reports whether the policy of this name is one of machmin's, and not a program's own.
func (c *Catalog) IsBuiltin(name string) bool {
	entry, _ := c.find(name)
	return entry.builtin
}

// All returns the policies in the order in which they were added.
func (c *Catalog) All() []Entry { return slices.Clone(c.entries) }

// Entries returns those of All that can be measured against the optimum by their name
// alone. That leaves out the policies for whole jobs, and a script until it has its file.
func (c *Catalog) Entries() []Entry {
	return slices.DeleteFunc(c.All(), func(entry Entry) bool {
		_, err := c.resolve(entry, spec.Spec{Name: entry.Name})
		return entry.Whole != nil || err != nil
	})
}

// Choose reads a spec such as "agreeable:alpha=1/3". For faulty arguments its error joins one *spec.KeyError each.
func (c *Catalog) Choose(text string) (Choice, error) {
	s, err := spec.Parse(text)
	if err != nil {
		return Choice{}, err
	}
	entry, known := c.find(s.Name)
	if !known {
		names := make([]string, len(c.entries))
		for i, entry := range c.entries {
			names[i] = entry.Name
		}
		return Choice{}, suggest.Unknown("policy", s.Name, names)
	}
	if entry, err = c.resolve(entry, s); err != nil {
		return Choice{}, err
	}
	values, err := s.Bind(entry.Params)
	if err != nil {
		return Choice{}, err
	}
	return Choice{entry, values, 1}, nil
}

func (c *Catalog) resolve(entry Entry, s spec.Spec) (Entry, error) {
	if entry.Resolve == nil {
		return entry, nil
	}
	resolved, err := entry.Resolve(c, s)
	if err != nil {
		return Entry{}, err
	}
	resolved = resolved.completed()
	return resolved, resolved.validate()
}

func (c *Catalog) find(name string) (Entry, bool) {
	i := slices.IndexFunc(c.entries, func(entry Entry) bool { return entry.Name == name })
	if i < 0 {
		return Entry{}, false
	}
	return c.entries[i], true
}
