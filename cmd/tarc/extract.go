package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

// patternHelp ends the help of each command that takes patterns.
const patternHelp = `

A PATTERN is an exact name first, else a glob in which ** crosses folders. A
folder selects all below it. A pattern that matches nothing is an error.`

func newExtractCommand(c *console) *cobra.Command {
	var (
		read                   readFlags
		dir                    string
		toStdout, asTar, force bool
		strip                  int
	)
	cmd := &cobra.Command{
		Use:     "x [flags] ARCHIVE [PATTERN...]",
		Aliases: []string{"extract"},
		Short:   "Unpack an archive",
		Long: `Unpack the entries of ARCHIVE, or those that a PATTERN selects. Nothing is
written outside the folder, and a file that exists with other content is kept.
Of several entries with one name the last wins, but -O writes out each of them.
From a damaged archive, every file in the undamaged blocks is restored, and
what its recovery data can mend is mended on the way.` + patternHelp,
		Example: `  tarc x docs.tarc
  tarc x -C /tmp/restored docs.tarc 'notes/**/*.md'
  tarc x -O docs.tarc README | less
  tarc x --strip-components 1 --exclude '*.o' src.tarc
  tarc x --tar docs.tarc | gzip > docs.tar.gz`,
		Args: arguments(1, -1),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case strip < 0:
				return errors.New("--strip-components takes a number from 0 up")
			case asTar && (dir != "" || force):
				return errors.New("--tar writes to standard output, so it takes neither -C nor --force")
			case asTar && isTerminal(os.Stdout):
				return errors.New("will not write a tar to a terminal; redirect it")
			case toStdout && (dir != "" || force):
				return errors.New("-O writes no files, so it takes neither -C nor --force")
			case toStdout && !asTar && strip > 0:
				return errors.New("-O writes no names, so it does not take --strip-components")
			case toStdout && !asTar:
				return writeContents(cmd, c, &read, args[0], args[1:])
			}
			archive, err := read.open(cmd, c, args[0])
			if err != nil {
				return err
			}
			defer archive.Close()
			if archive.Strip = strip; asTar {
				c.startProgressBeside(os.Stdout)
				_, err = archive.WriteTar(stdout, args[1:], c)
				return err
			}
			c.guardFiles()
			c.startProgress()
			totals, err := archive.Extract(args[1:], dir, force, c)
			if err == nil {
				c.summary("%s: unpacked %s", disk.Escape(archive.Name), formatTotals(totals))
			}
			return err
		},
	}
	registerDirectory(cmd, &dir, "unpack into `DIR`, and create it if it is missing")
	cmd.Flags().BoolVarP(&toStdout, "stdout", "O", false, "write the contents to standard output")
	cmd.Flags().BoolVarP(&force, "force", "f", false, "replace files that exist")
	cmd.Flags().BoolVar(&asTar, "tar", false, "write the entries to standard output as a tar")
	cmd.Flags().IntVar(&strip, "strip-components", 0, "drop the first `N` parts of each name")
	read.registerExclude(cmd)
	read.register(cmd)
	c.register(cmd)
	return cmd
}

func writeContents(cmd *cobra.Command, c *console, read *readFlags, path string, patterns []string) error {
	archive, err := read.open(cmd, c, path)
	if err != nil {
		return err
	}
	defer archive.Close()
	c.startProgressBeside(os.Stdout)
	_, err = archive.WriteContents(stdout, patterns, c)
	return err
}
