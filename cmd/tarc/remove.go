package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
	"github.com/tarc-project/tarc/internal/meter"
)

func newRemoveCommand(c *console) *cobra.Command {
	var read readFlags
	cmd := &cobra.Command{
		Use:     "rm [flags] ARCHIVE PATTERN...",
		Aliases: []string{"remove"},
		Short:   "Remove entries from an archive",
		Long: `Remove the entries that a PATTERN selects. The blocks that held them are packed
again with their own settings, and the rest are copied. If anything fails, the
archive stays as it was.` + patternHelp,
		Example: `  tarc rm docs.tarc drafts/
  tarc rm -v docs.tarc '**/*.bak'`,
		Args: arguments(2, -1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if args[0] == disk.Stdio {
				return errors.New("rm changes a file, and cannot work on standard input")
			}
			options, err := read.options(c)
			if err != nil {
				return err
			}
			c.guardFiles()
			c.follow(cmd, meter.Packing)
			c.startProgress()
			totals, err := disk.Remove(cmd.Context(), args[0], args[1:], options, c)
			if err == nil {
				c.summary("%s: removed %s; %s is %s",
					disk.Escape(args[0]), count(totals.Entries, "entry", "entries"), theArchive(totals), formatSize(totals.Packed))
			}
			return err
		},
	}
	read.register(cmd)
	registerRecipients(cmd)
	c.register(cmd)
	return cmd
}
