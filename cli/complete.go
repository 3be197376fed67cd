package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/machmin/machmin/spec"
)

func completeFlag(command *cobra.Command, flag string, complete cobra.CompletionFunc) {
	_ = command.RegisterFlagCompletionFunc(flag, complete) // it fails only if the command has set its own
}

// An offer is a catalogue entry as completion sees it.
type offer struct {
	name, summary string
	params        []spec.Param
}

func (a *app) completePolicy(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	var offers []offer
	for _, entry := range a.catalog.Policies.All() {
		offers = append(offers, offer{entry.Name, entry.Summary, entry.Params})
	}
	return completeSpec(offers, typed)
}

// completeWorkload completes a first argument that names an adversary, or else a generator.
func (a *app) completeWorkload(adversary bool) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		var offers []offer
		for _, entry := range a.catalog.Workloads.Entries() {
			if len(args) == 0 && adversary == (entry.Adversary != nil) {
				offers = append(offers, offer{entry.Name, entry.Summary, entry.Params})
			}
		}
		return completeSpec(offers, typed)
	}
}

// completeName completes the argument of list.
func (a *app) completeName(_ *cobra.Command, args []string, typed string) (names []string, _ cobra.ShellCompDirective) {
	all := a.listing()
	for _, entry := range slices.Concat(all.Policies, all.Generators, all.Adversaries) {
		if len(args) == 0 && strings.HasPrefix(entry.Name, typed) {
			names = append(names, cobra.CompletionWithDesc(entry.Name, entry.Summary))
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// completeSpec offers names, and after a colon the keys of that name.
func completeSpec(offers []offer, typed string) (matches []string, directive cobra.ShellCompDirective) {
	offerIfMatch := func(text, help string) {
		if strings.HasPrefix(text, typed) {
			matches = append(matches, cobra.CompletionWithDesc(text, help))
		}
	}
	name, _, inArguments := strings.Cut(typed, ":")
	for _, o := range offers {
		if !inArguments {
			offerIfMatch(o.name, o.summary)
		} else if o.name == name {
			for _, param := range o.params {
				offerIfMatch(typed[:strings.LastIndexAny(typed, ":,")+1]+param.Name+"=", param.Help)
			}
		}
	}
	if inArguments {
		return matches, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
	}
	return matches, cobra.ShellCompDirectiveNoFileComp
}
