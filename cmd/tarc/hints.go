package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

// Hints are for where a habit from tar, gzip or zip misses. They add to a
// message, and never change what a command line does.

// tarLetters matches the first word of a tar command, and captures its mode.
var tarLetters = regexp.MustCompile(`^-?[vzjJafp]*([cxtru])[vzjJafpkO]*$`)

// tarHint returns how to say what word would mean to tar, if anything.
func tarHint(word string) string {
	m := tarLetters.FindStringSubmatch(word)
	switch {
	case m == nil:
		return ""
	case m[1] == "x":
		return "to unpack, use tarc x ARCHIVE"
	case m[1] == "t":
		return "to list, use tarc l ARCHIVE"
	}
	return "to pack into one archive, use tarc a ARCHIVE PATH..."
}

// convertible matches the refusal of a format that tarc a --from may take.
var convertible = regexp.MustCompile(`it is in (gzip|bzip2|xz|zstd|zip) format`)

// withHint puts hint on a line of its own, after err.
func withHint(err error, hint string) error {
	if hint == "" {
		return err
	}
	return fmt.Errorf("%w\n%s", err, hint)
}

// explainOperands adds to the failure of plain tarc if its first operand may
// have been meant as a command, or as the archive to make.
func explainOperands(root *cobra.Command, args []string, err error) error {
	if len(args) == 0 || !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	first := args[0]
	if _, missing := os.Lstat(first); missing == nil || first == disk.Stdio {
		return err
	}
	unpacks, _ := root.Flags().GetBool("decompress")
	switch hint := tarHint(first); {
	case hint != "":
		return fmt.Errorf("%s is neither a command nor a file; %s", first, hint)
	case len(args) > 1 && !unpacks && strings.HasSuffix(first, disk.Suffix):
		return withHint(err, tarHint("c"))
	case !strings.ContainsAny(first, `./\`) && first != "" && root.Flags().NFlag() == 0:
		return fmt.Errorf("%s is neither a command nor a file; see tarc --help", disk.Escape(first))
	}
	return err
}

// explainFlag words a failure to parse the flags of cmd.
func explainFlag(cmd *cobra.Command, err error) error {
	var letter, hint string
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() != "" {
		letter = unknown.GetSpecifiedName()
	}
	switch {
	case letter == "T" && cmd.Flags().Lookup("threads") != nil:
		hint = "here -j N sets the threads"
	case letter == "r" && cmd.Name() == "a":
		hint = "folders are always packed with all that is in them"
	case letter == "" || cmd.HasParent():
	case letter == "o":
		hint = "to name the output, use -c and redirect it"
	case letter == "r":
		hint = tarHint("c")
	default:
		if i := slices.IndexFunc(os.Args[1:], func(arg string) bool { return strings.HasPrefix(arg, "-") }); i >= 0 {
			hint = tarHint(os.Args[1+i])
		}
	}
	return withHint(fmt.Errorf("%w; see %s --help", err, cmd.CommandPath()), hint)
}

// A watchedValue is a flag that also tells of each text that it is given.
type watchedValue struct {
	pflag.Value
	watch func(text string)
}

func (v watchedValue) Set(text string) error {
	v.watch(text)
	return v.Value.Set(text)
}

// explainListFlag is for a command whose -T is tar's, and may be taken for zstd's.
func explainListFlag(cmd *cobra.Command) {
	flag := cmd.Flags().Lookup("files-from")
	if flag == nil {
		return
	}
	hint, run := "", cmd.RunE
	flag.Value = watchedValue{flag.Value, func(path string) {
		if _, err := strconv.ParseUint(path, 10, 16); err == nil && statOf(path, os.Stdin) == nil {
			hint = "here -T names a list of paths, as in tar; for threads use -j " + path
		}
	}}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		err := run(cmd, args)
		if errors.Is(err, fs.ErrNotExist) {
			return withHint(err, hint)
		}
		return err
	}
}

// otherSuffixes are those by which people and programs expect another format.
var otherSuffixes = []string{".7z", ".bz2", ".gz", ".lz4", ".rar", ".tar", ".tbz2", ".tgz", ".txz", ".tzst", ".xz", ".zip", ".zst"}

// explainArchiveName is for tarc a, whose first operand may be a path to pack,
// or may promise another format.
func explainArchiveName(add *cobra.Command, c *console) {
	run := add.RunE
	add.RunE = func(cmd *cobra.Command, args []string) error {
		name, before := args[0], statOf(args[0], os.Stdout)
		err := run(cmd, args)
		suffix := strings.ToLower(filepath.Ext(name))
		switch {
		case err != nil && before != nil && before.IsDir():
			return withHint(err, fmt.Sprintf("the archive's name comes first, as in tarc a %s %s", disk.Escape(disk.ArchiveFor(name)), disk.Escape(name)))
		case err == nil && before == nil && slices.Contains(otherSuffixes, suffix):
			c.Notice(fmt.Sprintf("%s: despite its name this is a tarc archive, which programs for %s cannot open", disk.Escape(name), suffix))
		}
		return err
	}
}
