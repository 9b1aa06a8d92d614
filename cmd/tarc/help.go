package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

func newHelpCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "help [COMMAND]",
		Short:   "Show the help of a command",
		Example: "  tarc help a",
		Args:    arguments(0, 1),
		ValidArgsFunction: func(cmd *cobra.Command, _ []string, _ string) (names []string, _ cobra.ShellCompDirective) {
			for _, other := range documented(cmd.Root())[1:] {
				names = append(names, other.Name())
			}
			return names, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			topic, rest, err := cmd.Root().Find(args)
			if err != nil || len(rest) > 0 {
				return unknownCommand(args[0])
			}
			topic.InitDefaultHelpFlag()
			return topic.Help()
		},
	}
}

// documented returns root and the commands that its help lists.
func documented(root *cobra.Command) []*cobra.Command {
	return slices.DeleteFunc(append([]*cobra.Command{root}, root.Commands()...),
		func(cmd *cobra.Command) bool { return !cmd.IsAvailableCommand() })
}

func unknownCommand(name string) error {
	return fmt.Errorf("unknown command %q; to pack files use tarc a ARCHIVE PATH..., or see tarc --help", name)
}

func newCompletionCommand() *cobra.Command {
	shells := map[string]func(*cobra.Command, io.Writer) error{
		"bash":       func(root *cobra.Command, w io.Writer) error { return root.GenBashCompletionV2(w, true) },
		"fish":       func(root *cobra.Command, w io.Writer) error { return root.GenFishCompletion(w, true) },
		"powershell": (*cobra.Command).GenPowerShellCompletionWithDesc,
		"zsh":        (*cobra.Command).GenZshCompletion,
	}
	names := slices.Sorted(maps.Keys(shells))
	return &cobra.Command{
		Use:   "completion " + strings.Join(names, "|"),
		Short: "Print the completion script for a shell",
		Example: `  source <(tarc completion bash)
  tarc completion fish > ~/.config/fish/completions/tarc.fish`,
		Args:      arguments(1, 1),
		ValidArgs: names,
		RunE: func(cmd *cobra.Command, args []string) error {
			generate, ok := shells[args[0]]
			if !ok {
				return fmt.Errorf("no completions for %q; there are some for %s", args[0], strings.Join(names, ", "))
			}
			return generate(cmd.Root(), stdout)
		},
	}
}

// complete offers values for a flag of cmd.
func complete(cmd *cobra.Command, flag string, values ...string) {
	// This fails only for a flag that does not exist, which a test would show.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
}
