package cli

import (
	"strings"

	"github.com/spf13/cobra"
)

func completeFlag(command *cobra.Command, flag string, complete cobra.CompletionFunc) {
	_ = command.RegisterFlagCompletionFunc(flag, complete) // it fails only if the command has set its own
}

func (a *app) completePolicy(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	return completeSpec(a.listing().Policies, typed)
}

// completeArgument completes a command's only argument from some entries of the listing.
func (a *app) completeArgument(offered func(listing) []listedEntry) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return completeSpec(offered(a.listing()), typed)
	}
}

// completeSpec offers names, and after a colon the keys of that name.
func completeSpec(offers []listedEntry, typed string) (matches []string, directive cobra.ShellCompDirective) {
	offerIfMatch := func(text, help string) {
		if strings.HasPrefix(text, typed) {
			matches = append(matches, cobra.CompletionWithDesc(text, help))
		}
	}
	name, _, inArguments := strings.Cut(typed, ":")
	for _, o := range offers {
		if !inArguments {
			offerIfMatch(o.Name, o.Summary)
		} else if o.Name == name {
			for _, param := range o.Parameters {
				offerIfMatch(typed[:strings.LastIndexAny(typed, ":,")+1]+param.Name+"=", param.Help)
			}
		}
	}
	if inArguments {
		return matches, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
	}
	return matches, cobra.ShellCompDirectiveNoFileComp
}
