package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

// stdinName names the entry that holds standard input, unless --name does.
const stdinName = "stdin"

// inputFlags say which files a command reads.
type inputFlags struct {
	dirs        []directory
	lists       []pathList
	exclude     []string
	dereference bool
}

// A directory is one use of -C.
type directory struct {
	path  string // from the current folder
	after int    // how many arguments came before it
}

// A pathList is one use of -T.
type pathList struct {
	path  string
	after int // how many uses of -C came before it
}

// An eachValue is a flag that is told of each of its uses.
type eachValue func(text string)

func (eachValue) Type() string   { return "string" }
func (eachValue) String() string { return "" }
func (eachValue) gathers()       {}

func (v eachValue) Set(text string) error {
	if text != "" {
		v(text)
	}
	return nil
}

func (f *inputFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.VarP(f.directoryValue(flags), "directory", "C", "find each PATH in `DIR`; with several, the PATHs after it")
	_ = cmd.MarkFlagDirname("directory") // fails only for a flag that does not exist
	registerExclude(cmd, &f.exclude)
	flags.VarP(eachValue(func(path string) { f.lists = append(f.lists, pathList{path, len(f.dirs)}) }),
		"files-from", "T", "read paths from `FILE`, one a line or separated by NULs")
	flags.BoolVarP(&f.dereference, "dereference", "L", false, "follow symbolic links")
}

// directoryValue notes each -C. As in tar, it starts from the one before.
func (f *inputFlags) directoryValue(flags *pflag.FlagSet) eachValue {
	return func(path string) {
		if n := len(f.dirs); n > 0 {
			path = disk.Origin{Dir: f.dirs[n-1].path}.Locate(path)
		}
		// While the parser is at work, NArg counts the arguments so far.
		f.dirs = append(f.dirs, directory{path, flags.NArg()})
	}
}

func registerDirectory(cmd *cobra.Command, dir *string, usage string) {
	cmd.Flags().StringVarP(dir, "directory", "C", "", usage)
	_ = cmd.MarkFlagDirname("directory") // fails only for a flag that does not exist
}

// dir returns the folder of a path that follows so many uses of -C. A single
// one applies wherever it stands.
func (f *inputFlags) dir(uses int) string {
	switch {
	case len(f.dirs) == 1:
		return f.dirs[0].path
	case uses == 0:
		return ""
	}
	return f.dirs[uses-1].path
}

// inputs joins the flags with the paths, which are the arguments from first on.
// The verb is for a message.
func (f *inputFlags) inputs(cmd *cobra.Command, args []string, first int, verb string) (in disk.Inputs, err error) {
	in = disk.Inputs{Dereference: f.dereference, Stdin: os.Stdin, StdinName: stdinName}
	if len(args) == first && len(f.lists) == 0 {
		return in, fmt.Errorf("nothing to %s; usage: %s", verb, cmd.UseLine())
	}
	if in.Exclude, err = disk.Exclude(f.exclude); err != nil {
		return in, err
	}
	uses := 0
	for i := first; i < len(args); i++ {
		for uses < len(f.dirs) && f.dirs[uses].after <= i {
			uses++
		}
		in.Paths, in.Origins = append(in.Paths, args[i]), append(in.Origins, disk.Origin{Dir: f.dir(uses)})
	}
	if n := len(f.dirs); n > 1 && uses < n && !slices.ContainsFunc(f.lists, func(l pathList) bool { return l.after == n }) {
		return in, errors.New("of several -C, each applies to the paths after it, and the last has none")
	}
	for _, list := range f.lists {
		if err := addList(&in, list.path, f.dir(list.after)); err != nil {
			return in, err
		}
	}
	return in, nil
}

// besideFrom is inputs for --from, which takes the place of all paths.
func (f *inputFlags) besideFrom(cmd *cobra.Command, from string, paths []string) (in disk.Inputs, err error) {
	for _, flag := range []string{"directory", "files-from", "dereference", "name", "update", "sync"} {
		if cmd.Flags().Changed(flag) {
			return in, fmt.Errorf("--from reads no files from the disk, so it does not take --%s", flag)
		}
	}
	switch {
	case len(paths) > 0 || from == "":
		return in, errors.New("--from takes a tar or zip, and no PATH; usage: tarc a --from FILE ARCHIVE")
	case from == disk.Stdio && isTerminal(os.Stdin):
		return in, errors.New("will not read a tar from a terminal; redirect it, or name a file")
	}
	if in.Exclude, err = disk.Exclude(f.exclude); err != nil {
		return in, err
	}
	return in, refuseStdout(from)
}

// addList adds the paths that the file at path lists, which start from dir.
func addList(in *disk.Inputs, path, dir string) (err error) {
	if err := refuseStdout(path); err != nil {
		return err
	}
	list := os.Stdin
	if path != disk.Stdio {
		if list, err = os.Open(path); err != nil {
			return disk.Named(path, err)
		}
		defer func() { _ = list.Close() }() // it was only read
	} else if in.ReadsStdin() {
		return errors.New("standard input cannot be both the list of --files-from and a PATH")
	}
	if info, err := list.Stat(); err == nil {
		in.Lists = append(in.Lists, info)
	}
	listed, err := disk.ReadPaths(list)
	if errors.Is(err, os.ErrClosed) {
		return errors.New("standard input cannot hold both a key and the list of --files-from")
	}
	for _, file := range listed {
		if file == disk.Stdio { // in a list it is a file like any other
			file = "./-"
		}
		in.Paths, in.Origins = append(in.Paths, file), append(in.Origins, disk.Origin{Dir: dir, Listed: true})
	}
	return disk.Named(path, err)
}
