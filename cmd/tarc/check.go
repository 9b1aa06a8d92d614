package main

import (
	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

func newTestCommand(c *console) *cobra.Command {
	var read readFlags
	cmd := &cobra.Command{
		Use:     "t [flags] ARCHIVE [PATTERN...]",
		Aliases: []string{"test"},
		Short:   "Check an archive for damage",
		Long: `Unpack ARCHIVE in memory, and check every stored byte and every file's hash.
Nothing is written. Each damaged entry is named, and the exit status is then 2.` + patternHelp,
		Example: `  tarc t docs.tarc
  tarc t -q backup.tarc && rm -r originals/`,
		Args: arguments(1, -1),
		RunE: func(cmd *cobra.Command, args []string) error {
			archive, err := read.open(cmd, c, args[0], func(o *tarc.ReadOptions) { o.BareLinks = len(args) == 1 && read.exclude == nil })
			if err != nil {
				return err
			}
			defer archive.Close()
			c.startProgress()
			totals, err := archive.Check(args[1:], c)
			if err == nil {
				c.summary("%s: %s, no damage", disk.Escape(archive.Name), formatTotals(totals))
			}
			return err
		},
	}
	read.registerExclude(cmd)
	read.register(cmd)
	c.register(cmd)
	return cmd
}
