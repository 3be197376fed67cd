package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/internal/suggest"
	"github.com/machmin/machmin/policies"
	"github.com/machmin/machmin/sim"
	"github.com/machmin/machmin/spec"
)

func newListCommand(app *app) *cobra.Command {
	var asJSON, long bool
	command := &cobra.Command{
		Use:   "list [NAME]",
		Short: "List the policies, generators and adversaries",
		Long: `List the policies, generators and adversaries, one a line. With a NAME, show its parameters,
defaults, class, bound and theorem. A policy and a generator may have the same name.`,
		Example: "  machmin list\n  machmin list agreeable\n  machmin list --json",
		Args:    cobra.MaximumNArgs(1),
		ValidArgsFunction: app.completeArgument(func(l listing) []listedEntry {
			return slices.Concat(l.Policies, l.Generators, l.Adversaries)
		}),
		RunE: func(_ *cobra.Command, args []string) error {
			shown := app.listing()
			if len(args) > 0 {
				if err := shown.keep(args[0]); err != nil {
					return err
				}
			}
			switch {
			case asJSON:
				return printJSON(app.stdout, shown)
			case long || len(args) > 0:
				shown.printLong(app.stdout)
			default:
				shown.printShort(app.stdout)
			}
			return nil
		},
	}
	command.Flags().BoolVar(&long, "long", false, "show the parameters and the bound of every name")
	command.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return command
}

type listing struct {
	Policies    []listedEntry `json:"policies"`
	Generators  []listedEntry `json:"generators"`
	Adversaries []listedEntry `json:"adversaries"`
}

type listedEntry struct {
	Name       string        `json:"name"`
	Summary    string        `json:"summary"`
	Class      sim.Class     `json:"class"`
	Theorem    string        `json:"theorem,omitempty"`
	Parameters []listedParam `json:"parameters"`

	Kind          string   `json:"kind,omitempty"` // rule, told, online or whole
	Preemptive    *bool    `json:"preemptive,omitempty"`
	Formula       string   `json:"formula,omitempty"`
	Bound         *float64 `json:"bound,omitempty"` // at the defaults, where it does not depend on the jobs
	BoundConstant int      `json:"bound_constant,omitempty"`
}

type listedParam struct {
	Name     string `json:"name"`
	Default  string `json:"default,omitempty"`
	Expected string `json:"expected"`
	Help     string `json:"help"`
}

func (a *app) listing() listing {
	var all listing
	for _, entry := range a.catalog.Policies.All() {
		all.Policies = append(all.Policies, listPolicy(a.catalog.Policies, entry))
	}
	for _, entry := range a.catalog.Workloads.Entries() {
		listed := listedEntry{
			Name: entry.Name, Summary: entry.Summary, Class: cmp.Or(entry.Class, sim.General),
			Theorem: entry.Theorem, Parameters: listParams(entry.Params),
		}
		if entry.Adversary != nil {
			all.Adversaries = append(all.Adversaries, listed)
		} else {
			all.Generators = append(all.Generators, listed)
		}
	}
	return all
}

func listPolicy(catalog *policies.Catalog, entry policies.Entry) listedEntry {
	listed := listedEntry{
		Name: entry.Name, Summary: entry.Summary, Class: entry.Class, Theorem: entry.Theorem,
		Parameters: listParams(entry.Params), Kind: "online", Preemptive: new(!entry.NonPreemptive), Formula: entry.Formula,
		BoundConstant: entry.BoundConstant,
	}
	if entry.Rule != nil {
		listed.Kind = "rule"
	} else if entry.Told != nil {
		listed.Kind = "told"
	} else if entry.Whole != nil {
		listed.Kind = "whole"
	}
	if choice, err := catalog.Choose(entry.Name); err == nil {
		if few, many := choice.Bound(1), choice.Bound(sim.MaxJobs); few != nil && many != nil && few.Cmp(many) == 0 {
			bound, _ := few.Float64()
			listed.Bound = &bound
		}
	}
	return listed
}

func listParams(params []spec.Param) []listedParam {
	listed := make([]listedParam, len(params))
	for i, param := range params {
		listed[i] = listedParam{param.Name, param.Default, param.Expected, param.Help}
	}
	return listed
}

// keep drops the entries of other names.
func (l *listing) keep(name string) error {
	var names []string
	for _, entries := range []*[]listedEntry{&l.Policies, &l.Generators, &l.Adversaries} {
		for _, entry := range *entries {
			names = append(names, entry.Name)
		}
		*entries = slices.DeleteFunc(*entries, func(entry listedEntry) bool { return entry.Name != name })
	}
	if slices.Contains(names, name) {
		return nil
	}
	if nearest := suggest.Nearest(name, names); nearest != "" {
		return usagef("unknown name %q; did you mean %q?", name, nearest)
	}
	return usagef(`unknown name %q; "machmin list" shows them all`, name)
}

func (l *listing) printShort(w io.Writer) {
	ofKind := func(kind string) []listedEntry {
		return slices.DeleteFunc(slices.Clone(l.Policies), func(entry listedEntry) bool { return entry.Kind != kind })
	}
	printSummaries(w, "POLICIES: plain rules, which run on any number of machines", ofKind("rule"))
	printSummaries(w, "POLICIES that are told the optimum m", ofKind("told"))
	printSummaries(w, "POLICIES that are not told it", ofKind("online"))
	printSummaries(w, "POLICIES for whole jobs, as in size", ofKind("whole"))
	printSummaries(w, "GENERATORS, for gen", l.Generators)
	printSummaries(w, "ADVERSARIES, for duel", l.Adversaries)
	say(w, `"machmin list NAME" has the whole line, the parameters and the bound; --long has them all.`)
}

// printSummaries cuts a summary short after the last word that fits.
func printSummaries(w io.Writer, heading string, entries []listedEntry) {
	fmt.Fprintln(w, heading)
	nameWidth := 0
	for _, entry := range entries {
		nameWidth = max(nameWidth, widthOf(entry.Name))
	}
	for _, entry := range entries {
		line := fmt.Sprintf("  %-*s  %s", nameWidth, entry.Name, entry.Summary)
		if widthOf(line) > screenWidth {
			line = string([]rune(line)[:screenWidth-1])
			line = line[:strings.LastIndex(line, " ")] + " …"
		}
		fmt.Fprintln(w, line)
	}
}

func (l *listing) printLong(w io.Writer) {
	gap := ""
	printGroup := func(heading string, entries []listedEntry) {
		for i, entry := range entries {
			if i == 0 {
				fmt.Fprintln(w, gap+heading)
				gap = "\n"
			}
			entry.print(w)
		}
	}
	printGroup("POLICIES", l.Policies)
	printGroup("GENERATORS", l.Generators)
	printGroup("ADVERSARIES", l.Adversaries)
}

func (e listedEntry) print(w io.Writer) {
	text := fmt.Sprintf("\n%s: %s\n    %s", e.Name, e.Summary, strings.Join(e.traits(), "; "))
	var bound []string
	if e.Formula != "" {
		bound = append(bound, e.Formula)
	}
	if e.Bound != nil {
		bound = slices.Compact(append(bound, experiments.FormatNumber(*e.Bound)))
	}
	if bound != nil {
		text += "\n    bound " + strings.Join(bound, " = ") + experiments.FormatConstant(e.BoundConstant)
	}
	fmt.Fprintln(w, wrap(text, 6))
	for _, param := range e.Parameters {
		start := fmt.Sprintf("    %-16s ", strings.TrimSuffix(param.Name+"="+param.Default, "="))
		fmt.Fprintln(w, wrap(fmt.Sprintf("%s%s (%s)", start, param.Help, param.Expected), len(start)))
	}
}

func (e listedEntry) traits() []string {
	traits := []string{"class " + string(e.Class)}
	if e.Preemptive != nil {
		kinds := map[string]string{
			"rule": "plain rule", "told": "told the optimum", "online": "not told the optimum", "whole": "whole jobs, for size",
		}
		traits = append(traits, kinds[e.Kind], map[bool]string{true: "preemptive", false: "non-preemptive"}[*e.Preemptive])
	}
	if e.Theorem != "" {
		traits = append(traits, e.Theorem)
	}
	return traits
}
