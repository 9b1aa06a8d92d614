package main

import "github.com/spf13/cobra"

// newCommands returns tarc's commands, in the order of its help.
func newCommands(c *console) []*cobra.Command {
	return []*cobra.Command{
		newAddCommand(c),
		newExtractCommand(c),
		newListCommand(c),
		newTestCommand(c),
		newRepairCommand(c),
		newGrepCommand(c),
		newDiffCommand(c),
		newRemoveCommand(c),
		newInfoCommand(c),
		newTrainCommand(c),
		asFilter(newTransformCommand()),
		newCompletionCommand(),
		newManCommand(),
	}
}
