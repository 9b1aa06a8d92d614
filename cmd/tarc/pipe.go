package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

// newPipeCommand returns tarc with no command, which works like gzip in a pipe.
func newPipeCommand(c *console) *cobra.Command {
	var (
		pack       packFlags
		decompress bool
		name       string
	)
	cmd := &cobra.Command{
		Use:   "tarc",
		Short: "An archiver for text",
		Long: `Tarc packs text into small archives. It learns the words of a text, in any
language, and codes those rather than bytes. Other files are packed too.

With no command, tarc packs standard input to standard output, and tarc -d
expands it again. The flags below are for that use; each command has its own.

The exit status is 0 on success, 1 if the job was finished but something was
skipped, and 2 on an error.`,
		Example: `  tarc a docs.tarc *.txt
  tarc x docs.tarc
  tarc -9 < book.txt > book.tarc
  tar -I tarc -cf site.tar.tarc site/
  tail -f app.log | tarc --codec etdc | ssh host 'tarc -d >> app.log'`,
		Args: func(_ *cobra.Command, args []string) error {
			switch {
			case len(args) == 0 || len(args) == 1 && args[0] == disk.Stdio:
				return nil
			case decompress:
				return fmt.Errorf("-d reads standard input only; use tarc x %s, or tarc -d < %[1]s", disk.Escape(args[0]))
			}
			return unknownCommand(args[0])
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			if decompress {
				return writeContents(cmd, c, &pack.readFlags, disk.Stdio, nil)
			}
			if cmd.Flags().NFlag() == 0 && isTerminal(os.Stdin) && isTerminal(os.Stdout) {
				c.exit(exitError)
				return cmd.Help()
			}
			job, err := pack.job(c)
			if err != nil {
				return err
			}
			// The entry has no time, so that the same input gives the same output.
			job.Inputs = disk.Inputs{Paths: []string{disk.Stdio}, Stdin: os.Stdin, StdinName: name}
			c.followPacking(cmd, job)
			if !isTyped(job) {
				c.startProgressBeside(os.Stdout)
			}
			_, err = packToStdout(cmd, c, job)
			return err
		},
	}
	flags := cmd.Flags()
	flags.BoolVarP(&decompress, "decompress", "d", false, "expand standard input: write out the content of each entry")
	pack.register(cmd)
	flags.StringVar(&name, "name", stdinName, "store standard input as `NAME`")
	c.register(cmd)
	flags.BoolP("stdout", "c", false, "does nothing; accepted as gzip accepts it")
	return cmd
}
