// Tarc packs text files into small archives, and unpacks them. Run tarc --help
// for its commands.
package main

import (
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set by the linker in a release.
var version string

func main() {
	paceCollection()
	c := &console{stderr: os.Stderr}
	err := refuseTestFlags(os.Args[1:])
	if err == nil {
		root := newRootCommand(c)
		root.SetArgs(commandFirst(os.Args[1:]))
		err = root.Execute()
	}
	c.stopProgress()
	if closeErr := stdout.close(); err == nil {
		err = closeErr
	}
	if err != nil {
		c.Fail(err)
	}
	os.Exit(c.status)
}

func newRootCommand(c *console) *cobra.Command {
	cobra.EnableCommandSorting = false
	root := newPipeCommand(c)
	root.AddCommand(newCommands(c)...)
	root.SetHelpCommand(newHelpCommand())
	root.Version = versionName()
	root.Flags().BoolP("version", "V", false, "print the version")
	root.SetVersionTemplate("tarc {{.Version}}\n")
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetOut(stdout)
	root.SetFlagErrorFunc(explainFlag)
	for _, cmd := range append([]*cobra.Command{root}, root.Commands()...) {
		cmd.Flags().SortFlags = false
		cmd.Flags().VisitAll(refuseSecondValue)
		supplyKeys(cmd, c)
		completeEntries(cmd)
		explainListFlag(cmd)
		if cmd.Name() == "a" {
			explainArchiveName(cmd, c)
		}
	}
	return root
}

func versionName() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
