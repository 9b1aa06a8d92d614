package main

import (
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

// completeEntries makes the shell complete the patterns of cmd, if its usage
// has any, to the entries of the archive before them.
func completeEntries(cmd *cobra.Command) {
	_, operands, _ := strings.Cut(cmd.Use, "ARCHIVE")
	isGrep := cmd.Name() == "grep"
	if !isGrep && !strings.Contains(operands, "PATTERN") {
		return
	}
	cmd.ValidArgsFunction = func(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		if isGrep && !cmd.Flags().Changed("regexp") && !cmd.Flags().Changed("file") {
			if len(args) == 0 {
				return nil, cobra.ShellCompDirectiveNoFileComp
			}
			args = args[1:]
		}
		if len(args) == 0 {
			return nil, cobra.ShellCompDirectiveDefault
		}
		names := entriesFrom(cmd, args[0], typed)
		switch {
		case len(names) == 0 && (isGrep || cmd.Name() == "t"): // it may be the next archive
			return nil, cobra.ShellCompDirectiveDefault
		case slices.ContainsFunc(names, func(name string) bool { return strings.HasSuffix(name, "/") }):
			return names, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
		}
		return names, cobra.ShellCompDirectiveNoFileComp
	}
}

// entriesFrom returns the names in an archive that start with typed, each up to
// its next folder, as a shell does for files. A failure is for the real run to tell.
func entriesFrom(cmd *cobra.Command, path, typed string) []string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok { // shells pass it on as it was typed
		if home, err := os.UserHomeDir(); err == nil {
			path = home + "/" + rest
		}
	}
	if !isRegular(path) {
		return nil // a pipe would be used up
	}
	if (&keyLoader{noPipes: true}).load(cmd, nil) != nil { // and nobody is asked for a passphrase
		return nil
	}
	archive, err := disk.Open(cmd.Context(), path, tarc.ReadOptions{}, &console{stderr: io.Discard})
	if err != nil {
		return nil
	}
	defer archive.Close()
	if archive.Reader == nil {
		return nil
	}
	names := map[string]bool{}
	for _, e := range archive.Reader.Entries {
		name := e.Name
		if e.Kind == tarc.Folder {
			name += "/"
		}
		rest, ok := strings.CutPrefix(name, typed)
		if !ok || rest == "" && e.Kind == tarc.Folder {
			continue
		}
		if slash := strings.IndexByte(rest, '/'); slash >= 0 {
			name = name[:len(typed)+slash+1]
		}
		if isPlainName(name) {
			names[name] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// isPlainName reports whether a name is fit to hand to a completion script. The
// archive may be a stranger's, and those scripts split at control characters
// and pass what they complete through the shell's own expansion.
func isPlainName(name string) bool {
	return disk.Escape(name) == name && !strings.ContainsAny(name, "$`<>")
}
