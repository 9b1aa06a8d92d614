package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

func newManCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "man DIR",
		Short:   "Write the manual pages into a folder",
		Example: "  tarc man ~/.local/share/man/man1",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := os.MkdirAll(args[0], 0o777); err != nil {
				return disk.Named(args[0], err)
			}
			for _, topic := range documented(cmd.Root()) {
				path := filepath.Join(args[0], pageName(topic)+".1")
				if err := os.WriteFile(path, manPage(topic), 0o666); err != nil {
					return disk.Named(path, err)
				}
			}
			return nil
		},
	}
}

func pageName(cmd *cobra.Command) string { return strings.ReplaceAll(cmd.CommandPath(), " ", "-") }

// manPage returns the help of cmd in roff. It has no date, so that a release
// is the same whenever it is built.
func manPage(cmd *cobra.Command) []byte {
	var page []byte
	add := func(format string, texts ...string) {
		for _, text := range texts {
			before, after, _ := strings.Cut(format, "%s")
			page, format = append(append(page, before...), roff(text)...), after
		}
		page = append(append(page, format...), '\n')
	}
	cmd.InitDefaultHelpFlag()
	add(`.TH "%s" 1 "" "tarc %s" "User Commands"`, strings.ToUpper(pageName(cmd)), cmd.Root().Version)
	add(".SH NAME\n%s \\- %s", pageName(cmd), cmd.Short)
	add(".SH SYNOPSIS\n%s", cmd.UseLine())
	if cmd.Long != "" {
		add(".SH DESCRIPTION")
		for paragraph := range strings.SplitSeq(cmd.Long, "\n\n") {
			add(".PP\n%s", paragraph)
		}
	}
	if cmd.HasSubCommands() {
		add(".SH COMMANDS")
		for _, sub := range documented(cmd)[1:] {
			add(".TP\n.BR %s (1)\n%s", pageName(sub), sub.Short)
		}
	}
	add(".SH OPTIONS")
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if !f.Hidden {
			heading, usage := describeFlag(f)
			add(".TP\n.B %s\n%s", heading, usage)
		}
	})
	add(".SH EXAMPLES\n.nf\n%s\n.fi", cmd.Example)
	if cmd.HasParent() {
		add(".SH SEE ALSO\n.BR tarc (1)")
	}
	return page
}

func describeFlag(f *pflag.Flag) (heading, usage string) {
	value, usage := pflag.UnquoteUsage(f)
	heading = strings.TrimSpace("--" + f.Name + " " + value)
	if f.Shorthand != "" {
		heading = "-" + f.Shorthand + ", " + heading
	}
	switch f.DefValue {
	case "", "0", "false", "[]":
		return heading, usage
	}
	return heading, fmt.Sprintf("%s (default %s)", usage, f.DefValue)
}

// roff escapes text so that it prints as it is.
func roff(text string) string {
	text = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, `"`, `\(dq`, "~", `\(ti`, "\n.", "\n\\&.").Replace(text)
	if strings.HasPrefix(text, ".") {
		return `\&` + text
	}
	return text
}
