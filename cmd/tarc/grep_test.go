package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var grepRounds = flag.Int("grep-rounds", 2, "how many sets of files to hold against GNU grep")

// outcome runs a program in dir, and returns its exit status and standard output.
func outcome(t *testing.T, dir string, stdin []byte, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Stdin = dir, bytes.NewReader(stdin)
	cmd.Env = append(os.Environ(), "LC_ALL=C.UTF-8", "GREP_COLORS=", "GREP_COLOR=", "GORACE=atexit_sleep_ms=0")
	out, err := cmd.Output()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	return fmt.Sprintf("status %d\n%s", cmd.ProcessState.ExitCode(), out)
}

func pick(random *rand.Rand, from ...string) string { return from[random.IntN(len(from))] }

// grepText returns common lines with a few rare ones, so that most small blocks
// can be skipped. Some lines are longer than a block.
func grepText(random *rand.Rand, lines int) string {
	var b strings.Builder
	end := pick(random, "\n", "\n", "\n", "\r\n")
	for range lines {
		switch n := random.IntN(1000); {
		case n < 8:
			for range 1 + random.IntN(4) {
				b.WriteString(pick(random, "zebra", "Zebra", "zebras", "quokka", "Мир", "мир", "zebra quokka") + pick(random, "", " ", " ", "_", "-", ". "))
			}
		case n < 12:
			b.WriteString(pick(random, "zebra", "quokka", "мир"))
		case n < 13:
			b.WriteString(strings.Repeat("the river ran ", 400) + pick(random, "", "zebra"))
		case n < 60:
		default:
			for range 3 + random.IntN(9) {
				b.WriteString(pick(random, "the ", "river ", "ran ", "by ", "mill ", "millstone ", "and ", "then ", "on, "))
			}
		}
		b.WriteString(end)
	}
	return b.String() + pick(random, "", "", "zebra", "the end")
}

// grepArguments returns flags and patterns that mean the same to both programs.
func grepArguments(random *rand.Rand) (args []string) {
	for _, f := range []struct {
		percent int
		flags   []string
	}{
		{20, []string{"-v"}}, {25, []string{"-o"}}, {15, []string{"-x"}}, {40, []string{"-w"}}, {20, []string{"-i"}},
		{50, []string{"-n"}}, {10, []string{"-h"}}, {25, []string{"--color=always"}}, {5, []string{"-r", "-s"}},
		{25, []string{"-m1", "-m1", "-m2", "-m3", "-m7", "-m150", "-m0"}},
		{25, []string{"-A0", "-A1", "-A3", "-A150"}}, {25, []string{"-B0", "-B1", "-B3", "-B150", "-B400"}}, {20, []string{"-C0", "-C2", "-C90"}},
		{20, []string{"-c", "-c", "-l", "-L", "-L", "-q"}}, {4, []string{"-c", "-l", "-L"}}, {8, []string{"--include=*.txt", "--include=[ab]*"}},
	} {
		if random.IntN(100) < f.percent {
			args = append(args, pick(random, f.flags...))
		}
	}
	// GNU grep 3.8 has two faults in the matches that it shows for -w. With -x they
	// end in a line feed, and after a line's first it fails to try shorter ones.
	showsWords := slices.Contains(args, "-w") && (slices.Contains(args, "-o") || slices.Contains(args, "--color=always"))
	if showsWords {
		args = slices.DeleteFunc(args, func(arg string) bool { return arg == "-x" })
	}
	plain := []string{"zebra", "zebra", "quokka", "quokka", "мир", "zebra quokka", "zebras", "ebr", "absent", "mill", "the end"}
	regular := []string{"zebras?", "zeb|zebra", "z[a-z]*", "^zebra", "a$", `\<zebra\>`, "z*", "^$", "", "mill(stone)?"}
	if !showsWords {
		regular = append(regular, "(zebra|quokka)[ _-]*", "q.*a")
	}
	switch random.IntN(10) {
	case 0:
		return append(args, "-F", "-f", pick(random, "few", "many", "many", "none"))
	case 1, 2, 3:
		plain, args = slices.Concat(plain[:3], regular), append(args, "-E")
	default:
		args = append(args, pick(random, "-E", "-F"))
	}
	for range 1 + random.IntN(4)/3 {
		args = append(args, "-e", pick(random, plain...))
	}
	return args
}

func TestGrepAgreesWithGNU(t *testing.T) {
	if version, _ := exec.CommandContext(t.Context(), "grep", "--version").Output(); !bytes.HasPrefix(version, []byte("grep (GNU grep) 3")) {
		t.Skip("needs GNU grep")
	}
	if outcome(t, "", []byte("Мир"), "grep", "-ix", "м.р") != "status 0\nМир\n" {
		t.Skip("needs the locale C.UTF-8 for GNU grep")
	}
	for round := range *grepRounds {
		random, dir := rand.New(rand.NewPCG(uint64(round), 0)), t.TempDir()
		many := "zebra\nzebra quokka\nмир\n"
		for i := range 100 {
			many += fmt.Sprintln("zebra", i)
		}
		// The first three are not searched. The last is binary.
		names := []string{"few", "many", "none", "a.txt", "b.log", "c.txt", "d.txt", "e.log", "f.bin"}
		for i, content := range []string{
			"quokka\nzebra", many, "",
			grepText(random, 900), grepText(random, 20), "", grepText(random, 500), grepText(random, 60), "zebra\x00\x00the mill\nquokka\n",
		} {
			if err := os.WriteFile(filepath.Join(dir, names[i]), []byte(content), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if err := os.Link(filepath.Join(dir, "d.txt"), filepath.Join(dir, "g.txt")); err != nil {
			t.Fatal(err)
		}
		for i, packing := range []string{
			"--block-size 4KiB --codec mix -4", "--block-size 4KiB --codec wide", "--block-size 4KiB --codec store --layout dense", "--codec zstd --layout dense", "--block-size 4KiB",
		} {
			archive := fmt.Sprint(i, ".tarc")
			if got := outcome(t, dir, nil, "tarc", slices.Concat([]string{"a", archive, "g.txt"}, names[3:], strings.Fields(packing))...); got != "status 0\n" {
				t.Fatal(got)
			}
			files := strings.Fields(outcome(t, dir, nil, "tarc", "l", archive))[2:]
			for range 30 {
				args, operand := grepArguments(random), archive
				var stdin []byte
				if random.IntN(8) == 0 {
					var err error
					if stdin, err = os.ReadFile(filepath.Join(dir, archive)); err != nil {
						t.Fatal(err)
					}
					operand = "-"
				}
				want := outcome(t, dir, nil, "grep", slices.Concat([]string{"-H"}, args, files)...)
				if got := outcome(t, dir, stdin, "tarc", slices.Concat([]string{"grep"}, args, []string{operand})...); got != want {
					t.Errorf("round %d, %s: grep %q %s: %s", round, packing, args, operand, firstDifference(got, want))
				}
			}
		}
	}
}

func firstDifference(got, want string) string {
	a, b := strings.Split(got+"\x00", "\n"), strings.Split(want+"\x00", "\n")
	i := 0
	for a[i] == b[i] {
		i++
	}
	return fmt.Sprintf("line %d is %.200q, want %.200q", i, a[i], b[i])
}
