package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

var update = flag.Bool("update", false, "add what is new to testdata/flags.txt")

// TestFlags pins each command, alias, flag and default: scripts rely on them,
// so lines may be added to the file but never changed or taken out.
func TestFlags(t *testing.T) {
	var lines []string
	for _, cmd := range documented(newRootCommand(&console{})) {
		lines = append(lines, strings.Join(append([]string{cmd.CommandPath()}, cmd.Aliases...), " | "))
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			line := fmt.Sprintf("%s --%s %s=%s", cmd.CommandPath(), f.Name, f.Value.Type(), f.DefValue)
			if f.Name == "max-memory" { // its default depends on the processor
				line, _, _ = strings.Cut(line, "=")
			}
			if choice, ok := f.Value.(*choiceValue); ok {
				line += strings.Join(choice.names, "|")
			}
			if f.Shorthand != "" {
				line += " -" + f.Shorthand
			}
			lines = append(lines, line)
		})
	}
	const path = "testdata/flags.txt"
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	pinned := strings.Split(strings.TrimSpace(string(data)), "\n")
	if gone := lost(pinned, lines); gone != nil {
		t.Fatalf("gone or changed, which -update does not accept:\n%s", strings.Join(gone, "\n"))
	}
	if *update {
		if err := os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	} else if added := lost(lines, pinned); added != nil {
		t.Errorf("new, so run this test with -update:\n%s", strings.Join(added, "\n"))
	}
}

// lost returns what the lines of before promise and those of after do not. Each
// choice of a flag is a promise of its own, so that a flag may gain choices.
func lost(before, after []string) (gone []string) {
	promises := func(lines []string) (all []string) {
		for _, line := range lines {
			flag, choices, isChoice := strings.Cut(line, " NAME=")
			if !isChoice {
				all = append(all, line)
				continue
			}
			for choice := range strings.SplitSeq(choices, "|") {
				all = append(all, flag+" "+choice)
			}
		}
		return all
	}
	kept := promises(after)
	for _, promise := range promises(before) {
		if !slices.Contains(kept, promise) {
			gone = append(gone, promise)
		}
	}
	return gone
}

// TestExamples checks that each command has examples, and that the flags in
// them exist and take the values shown.
func TestExamples(t *testing.T) {
	for _, cmd := range documented(newRootCommand(&console{})) {
		if !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		for call := range strings.FieldsFuncSeq(cmd.Example, func(r rune) bool { return strings.ContainsRune("\n|<>&", r) }) {
			if words := strings.Fields(call); len(words) > 0 && words[0] == "tarc" {
				sub, rest, err := newRootCommand(&console{}).Find(words[1:])
				if err == nil {
					err = sub.ParseFlags(rest)
				}
				if err != nil {
					t.Errorf("%s: %v", call, err)
				}
			}
		}
	}
}

func TestChoicesAreKnownToTheLibrary(t *testing.T) {
	newRootCommand(&console{}).Flags().VisitAll(func(f *pflag.Flag) {
		if choice, ok := f.Value.(*choiceValue); ok {
			for _, name := range choice.names {
				if err := choice.Set(name); err != nil {
					t.Errorf("--%s %s: %v", f.Name, name, err)
				}
			}
		}
	})
}

func TestSizeValue(t *testing.T) {
	for text, want := range map[string]sizeValue{
		"1": 1, "65536": 65536, "10B": 10, "4k": 4 << 10, "4MB": 4 << 20, "4MiB": 4 << 20, "5 GiB": 5 << 30,
		"": 0, "0": 0, "-1K": 0, "1.5M": 0, "MiB": 0, "4iB": 0, "9999999999T": 0,
	} {
		var got sizeValue
		if err := got.Set(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q gives %d, %v; want %d", text, got, err, want)
		}
	}
}
