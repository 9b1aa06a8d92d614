package main

import (
	"bufio"
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

// exitDiffers is diff's status when there is a difference.
const exitDiffers = 1

func newDiffCommand(c *console) *cobra.Command {
	var (
		read        readFlags
		dir         string
		dereference bool
	)
	cmd := &cobra.Command{
		Use:   "diff [flags] ARCHIVE [PATTERN...]",
		Short: "Compare an archive with the files on disk",
		Long: `List what has changed, is gone or is new on disk. Content is compared, and not
times, modes or owners. New files are looked for in the folders that ARCHIVE
holds, and in those that a PATTERN names: . names the whole current folder.

The exit status is 0 if nothing differs, 1 if something does, and 2 after an
error.` + patternHelp,
		Example: `  tarc diff docs.tarc
  tarc diff -C /srv/site --exclude cache site.tarc .`,
		Args: arguments(1, -1),
		RunE: func(cmd *cobra.Command, args []string) error {
			archive, err := read.open(cmd, c, args[0])
			if err != nil {
				return err
			}
			defer archive.Close()
			c.startProgress()
			differences, err := archive.Diff(cmd.Context(), args[1:], dir, dereference, c)
			c.stopProgress()
			if len(differences) > 0 {
				c.exit(exitDiffers)
			}
			if c.quiet {
				return err
			}
			out := bufio.NewWriter(stdout)
			for _, d := range differences {
				_, _ = fmt.Fprintf(out, "%-7s %s\n", d.Change, disk.Escape(d.Name)) // Flush tells
			}
			return cmp.Or(out.Flush(), err)
		},
	}
	registerDirectory(cmd, &dir, "compare with the files in `DIR`")
	read.registerExclude(cmd)
	cmd.Flags().BoolVarP(&dereference, "dereference", "L", false, "follow symbolic links, as tarc a -L did")
	cmd.Flags().BoolVarP(&c.quiet, "quiet", "q", false, "list nothing; the exit status tells")
	read.register(cmd)
	return cmd
}
