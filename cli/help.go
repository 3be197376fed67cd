package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/machmin/machmin/workloads/jobfile"
)

// readsInput annotates the flags of addInputFlags.
const readsInput = "reads-input"

// newInputTopic is "machmin help input".
func newInputTopic() *cobra.Command {
	var reader cobra.Command
	addInputFlags(&reader, new(jobfile.Options))
	return &cobra.Command{
		Use:   "input",
		Short: "The flags that say how to read JOBS",
		Long: `Every command that takes JOBS has these flags, which say how to read the file. A plain jobs CSV
needs none. For any other, "machmin inspect JOBS" proposes them.

` + reader.Flags().FlagUsagesWrapped(screenWidth),
	}
}

// shortenHelp wraps each command's help, and gives the input flags one line.
func shortenHelp(root *cobra.Command) {
	standard, template := root.HelpFunc(), root.UsageTemplate()
	root.SetHelpFunc(func(command *cobra.Command, args []string) {
		ownFlags := fmt.Sprintf(".LocalFlags.FlagUsagesWrapped %d | trimTrailingWhitespaces}}", screenWidth)
		pointer := ""
		// They are hidden only here, since the shell does not complete hidden flags.
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if _, isInput := flag.Annotations[readsInput]; isInput {
				flag.Hidden = true
				pointer = "\n  For the flags that read JOBS, such as --deadline and --where, see \"machmin help input\"."
			}
		})
		command.SetUsageTemplate(strings.Replace(template, ".LocalFlags.FlagUsages | trimTrailingWhitespaces}}", ownFlags+pointer, 1))
		command.Long = reflow(command.Long)
		standard(command, args)
	})
}

// reflow breaks anew each paragraph that has too wide a line.
func reflow(text string) string {
	paragraphs := strings.Split(text, "\n\n")
	for i, paragraph := range paragraphs {
		if wrap(paragraph, 0) != paragraph {
			paragraphs[i] = wrap(strings.ReplaceAll(paragraph, "\n", " "), 0)
		}
	}
	return strings.Join(paragraphs, "\n\n")
}
