package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

// arguments accepts from least to most arguments; a negative most is no limit.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || most >= 0 && len(args) > most {
			return fmt.Errorf("usage: %s; see %s --help", cmd.UseLine(), cmd.CommandPath())
		}
		return nil
	}
}

// commandFirst moves the command to the front of args if it follows a switch
// that it shares with plain tarc, and an operand: tarc -f docs.tarc x unpacks,
// and does not pack two files. A trial run tells whether the command takes the rest.
func commandFirst(args []string) []string {
	if !slices.ContainsFunc(args, func(arg string) bool { return arg == "-f" || arg == "--force" || arg == "-l" }) {
		return args
	}
	root := newRootCommand(&console{})
	for _, name := range []string{"force", "list"} {
		root.Flags().Lookup(name).NoOptDefVal = "" // so that Find passes over the next word
	}
	cmd, rest, err := root.Find(args)
	if err != nil || cmd == root || cmd.ParseFlags(rest) != nil || cmd.ValidateArgs(cmd.Flags().Args()) != nil {
		return args
	}
	return append([]string{cmd.Name()}, rest...)
}

// A gatherer is the value of a flag that uses each text that it is given.
type gatherer interface{ gathers() }

// refuseSecondValue keeps a flag that names something, such as a file, from
// dropping one name for the next. Of a number or a choice the last one counts,
// so that an alias can be overridden.
func refuseSecondValue(f *pflag.Flag) {
	if _, gathers := f.Value.(gatherer); !gathers && f.Value.Type() == "string" {
		f.Value = onceValue{f.Value, f}
	}
}

type onceValue struct {
	pflag.Value
	flag *pflag.Flag
}

func (v onceValue) Set(text string) error {
	if v.flag.Changed && text != v.String() {
		return fmt.Errorf("it takes one value, and already has %q", v.String())
	}
	return v.Value.Set(text)
}

// refuseTestFlags fails on what pflag would drop without a word: short flags
// that spell "test.", which it leaves to go test. Only the parser knows which
// arguments are flags, so it gets a trial run with those letters disguised.
func refuseTestFlags(args []string) error {
	const dropped, disguised = "test.", "\x00est." // no argument holds a NUL
	isSuspect := func(arg string) bool { return strings.HasPrefix(arg, "-") && strings.Contains(arg, dropped) }
	if !slices.ContainsFunc(args, isSuspect) {
		return nil
	}
	args = slices.Clone(args)
	for i, arg := range args {
		args[i] = strings.ReplaceAll(arg, dropped, disguised)
	}
	cmd, rest, err := newRootCommand(&console{}).Find(args)
	if err == nil {
		err = cmd.Flags().ParseAll(rest, func(*pflag.Flag, string) error { return nil })
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && strings.HasPrefix(unknown.GetSpecifiedShortnames(), disguised) {
		arg := "-" + strings.ReplaceAll(unknown.GetSpecifiedShortnames(), disguised, dropped)
		return fmt.Errorf("unknown flag: %s; put -- before a name that starts with a dash", disk.Escape(arg))
	}
	return nil // any other mistake is for the real run to tell
}
