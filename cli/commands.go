package cli

import "github.com/spf13/cobra"

func commands(app *app) []*cobra.Command {
	return []*cobra.Command{
		newCheckCommand(app),
		newCompareCommand(app),
		newDuelCommand(app),
		newExampleCommand(app),
		newGenCommand(app),
		newInspectCommand(app),
		newListCommand(app),
		newLowerBoundsCommand(app),
		newMergeCommand(app),
		newOptCommand(app),
		newReportCommand(app),
		newRunCommand(app),
		newShrinkCommand(app),
		newSizeCommand(app),
		newSweepCommand(app),
		newTableCommand(app),
		newSearchCommand(app),
		newVersusCommand(app),
	}
}
