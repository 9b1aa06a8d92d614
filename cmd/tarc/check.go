package main

import (
	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

func newTestCommand(c *console) *cobra.Command {
	var read readFlags
	cmd := &cobra.Command{
		Use:     "t [flags] ARCHIVE [PATTERN...] [ARCHIVE...]",
		Aliases: []string{"test"},
		Short:   "Check an archive for damage",
		Long: `Unpack ARCHIVE in memory, and check every stored byte and every file's hash.
Nothing is written. Each damaged entry is named, and the exit status is then 2.
The last line says whether recovery data can mend it, with tarc repair.

An operand that selects nothing in the archive, and is an archive on disk, is
the next one to check.` + patternHelp,
		Example: `  tarc t docs.tarc
  tarc t *.tarc
  tarc t -q backup.tarc && rm -r originals/`,
		Args: arguments(1, -1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if _, err := read.options(c); err != nil { // once, and not for each archive
				return err
			}
			for _, operand := range read.divideOperands(cmd.Context(), args) {
				if err := checkArchive(cmd, c, &read, operand); err != nil {
					c.Fail(err)
				}
			}
			return nil
		},
	}
	read.registerExclude(cmd)
	read.register(cmd)
	c.register(cmd)
	return cmd
}

// checkArchive checks one of several archives, and lets the next start afresh.
func checkArchive(cmd *cobra.Command, c *console, read *readFlags, operand archiveOperand) error {
	defer cmd.SetContext(cmd.Context())
	defer c.resetProgress()
	c.checks = true
	before, losses, whole := c.failures(), c.lossCount(), len(operand.patterns) == 0 && read.exclude == nil
	archive, err := read.open(cmd, c, operand.path, func(o *tarc.ReadOptions) { o.BareLinks = whole })
	if err != nil {
		return err
	}
	defer archive.Close()
	c.startProgress()
	totals, err := archive.Check(operand.patterns, c)
	if err != nil {
		c.Fail(err)
	}
	if tellOfMending(c, archive, c.lossCount() > losses); c.failures() == before {
		c.result("%s: %s, no damage", disk.Escape(archive.Name), formatTotals(totals))
	}
	return nil
}
