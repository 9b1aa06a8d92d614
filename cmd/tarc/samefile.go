package main

import (
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

// statOf describes the file at path, where - is standard. It returns nil on a
// failure, which opening the file will report.
func statOf(path string, standard *os.File) (info fs.FileInfo) {
	if path == disk.Stdio {
		info, _ = standard.Stat()
	} else {
		info, _ = os.Stat(path)
	}
	return info
}

// refuseStdout fails if the input at path is where standard output goes. The
// command would damage it, and might never reach its end.
func refuseStdout(path string) error {
	if !disk.IsOutput(statOf(path, os.Stdin), statOf(disk.Stdio, os.Stdout)) {
		return nil
	}
	if path == disk.Stdio {
		path = "standard input"
	}
	return disk.Named(path, disk.ErrOwnOutput)
}

// asFilter is for a command that reads standard input and writes standard output.
func asFilter(cmd *cobra.Command) *cobra.Command {
	cmd.PreRunE = func(*cobra.Command, []string) error { return refuseStdout(disk.Stdio) }
	return cmd
}
