package cli

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/machmin/machmin/internal/suggest"
)

func newRootCommand(app *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "machmin",
		Short: "Simulate online machine minimization",
		Long: `Jobs arrive over time with hard deadlines, and a policy must finish them all on as few
machines as it can. machmin runs such policies, computes the offline optimum, and compares them.

A SPEC names a policy, a generator or an adversary: name, or name:key=value,key=value.
"machmin list" shows them all. JOBS is a file, or - for standard input.

Exit 0: done. Exit 1: a check failed, a bound was violated, or the work broke off.
Exit 2: wrong usage or input.`,
		Example: `  machmin gen agreeable:n=200 --seed 1 > jobs.csv
  machmin compare jobs.csv`,
		Version:       app.version,
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error {
			return cmp.Or(app.startLog(), app.claimOutputs(command))
		},
	}
	root.SetIn(app.stdin)
	root.SetOut(app.stdout)
	root.SetErr(app.stderr)
	root.SetFlagErrorFunc(explainFlagError)
	set := root.PersistentFlags()
	set.StringVar(&app.logLevel, "log-level", "info", "least `LEVEL` to log: "+strings.Join(logLevels(), ", "))
	set.StringVar(&app.logFormat, "log-format", "text", "`FORMAT` of the log: "+strings.Join(logFormats(), " or "))
	completeFlag(root, "log-level", cobra.FixedCompletions(logLevels(), cobra.ShellCompDirectiveNoFileComp))
	completeFlag(root, "log-format", cobra.FixedCompletions(logFormats(), cobra.ShellCompDirectiveNoFileComp))
	for _, command := range commands(app) {
		markFailures(command)
		if command.Flags().Lookup("policy") != nil {
			completeFlag(command, "policy", app.completePolicy)
		}
		root.AddCommand(command)
	}
	root.AddCommand(newInputTopic())
	shortenHelp(root)
	return root
}

func explainFlagError(command *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		err = fmt.Errorf("%w%s", err, flagHint(command, unknown.GetSpecifiedName()))
	}
	return fmt.Errorf("%w\nSee %q", err, command.CommandPath()+" --help")
}

// flagHint names the commands that have this flag, or else a flag of this command that is spelt much like it.
func flagHint(command *cobra.Command, name string) string {
	var owners, names []string
	for _, other := range command.Root().Commands() {
		if other.Flags().Lookup(name) != nil {
			owners = append(owners, other.Name())
		}
	}
	if owners != nil {
		return "; it is a flag of " + strings.Join(owners, ", ")
	}
	command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	if nearest := suggest.Nearest(name, names); nearest != "" {
		return "; did you mean --" + nearest + "?"
	}
	return ""
}

// takes accepts exactly the named arguments.
func takes(names ...string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return fmt.Errorf("%s needs %s\nUsage: %s", command.Name(), names[len(args)], command.UseLine())
		case len(args) > len(names):
			return fmt.Errorf("%s does not expect the argument %q\nUsage: %s", command.Name(), args[len(names)], command.UseLine())
		}
		return nil
	}
}
