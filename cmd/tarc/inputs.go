package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

// stdinName names the entry that holds standard input, unless --name does.
const stdinName = "stdin"

// inputFlags say which files a command reads.
type inputFlags struct {
	dir, list   string
	exclude     []string
	dereference bool
}

func (f *inputFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	registerDirectory(cmd, &f.dir, "find each PATH in `DIR`")
	flags.StringArrayVar(&f.exclude, "exclude", nil, "leave out what matches `GLOB`; ** crosses folders")
	flags.StringVarP(&f.list, "files-from", "T", "", "read paths from `FILE`, one a line or separated by NULs")
	flags.BoolVarP(&f.dereference, "dereference", "L", false, "follow symbolic links")
}

func registerDirectory(cmd *cobra.Command, dir *string, usage string) {
	cmd.Flags().StringVarP(dir, "directory", "C", "", usage)
	_ = cmd.MarkFlagDirname("directory") // fails only for a flag that does not exist
}

// inputs joins the flags with the paths given. The verb is for a message.
func (f *inputFlags) inputs(cmd *cobra.Command, paths []string, verb string) (disk.Inputs, error) {
	in := disk.Inputs{Paths: paths, Dir: f.dir, Dereference: f.dereference, Stdin: os.Stdin, StdinName: stdinName}
	if len(paths) == 0 && f.list == "" {
		return in, fmt.Errorf("nothing to %s; usage: %s", verb, cmd.UseLine())
	}
	if f.list == disk.Stdio && slices.Contains(paths, disk.Stdio) {
		return in, errors.New("standard input cannot be both the list of --files-from and a PATH")
	}
	var err error
	if in.Exclude, err = disk.Exclude(f.exclude); err != nil || f.list == "" {
		return in, err
	}
	list := os.Stdin
	if f.list != disk.Stdio {
		if list, err = os.Open(f.list); err != nil {
			return in, disk.Named(f.list, err)
		}
		defer func() { _ = list.Close() }() // it was only read
	}
	listed, err := disk.ReadPaths(list)
	for _, path := range listed {
		if path == disk.Stdio { // in a list it is a file like any other
			path = "./-"
		}
		in.Paths = append(in.Paths, path)
	}
	return in, disk.Named(f.list, err)
}
