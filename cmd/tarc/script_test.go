package main

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cespare/xxhash/v2"
	"github.com/rogpeppe/go-internal/testscript"
)

// programs are what scripts can run besides the system's own.
var programs = map[string]func(){"tarc": main}

func TestMain(m *testing.M) { testscript.Main(m, programs) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0") // or each run under -race takes a second
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "root" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return os.Geteuid() == 0, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "prose": prose, "noise": noise, "flip": flip, "cut": cut, "drop": drop,
			"settime": setTime, "describe": describe, "sametree": sameTree, "smaller": smaller, "await": await,
			"keygen": keygen,
		},
	})
}

func number(ts *testscript.TestScript, s string) int {
	n, err := strconv.Atoi(s)
	ts.Check(err)
	return n
}

// exits STATUS PROGRAM ARG... runs a program and checks its exit status.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if status != number(ts, args[0]) {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}

// generate fills files with SIZE bytes that depend on their names.
func generate(ts *testscript.TestScript, args []string, more func([]byte, *rand.Rand) []byte) {
	size := number(ts, args[0])
	for _, name := range args[1:] {
		random := rand.New(rand.NewPCG(xxhash.Sum64String(name), 0))
		var data []byte
		for len(data) < size {
			data = more(data, random)
		}
		ts.Check(os.MkdirAll(filepath.Dir(ts.MkAbs(name)), 0o777))
		ts.Check(os.WriteFile(ts.MkAbs(name), data[:size], 0o666))
	}
}

// prose SIZE FILE... writes lines of words.
func prose(ts *testscript.TestScript, _ bool, args []string) {
	words := strings.Fields(`the of and a to in river stone lantern harbour morning carried
		waited quietly northern bridge keeper letters under seven garden winter Anna's window`)
	generate(ts, args, func(data []byte, random *rand.Rand) []byte {
		for range 9 {
			data = append(append(data, words[random.IntN(len(words))]...), ' ')
		}
		return append(data, "again.\n"...)
	})
}

// noise SIZE FILE... writes bytes that do not compress.
func noise(ts *testscript.TestScript, _ bool, args []string) {
	generate(ts, args, func(data []byte, random *rand.Rand) []byte { return append(data, byte(random.Uint32())) })
}

// edit rewrites FILE. OFFSET counts from its end if it is negative.
func edit(ts *testscript.TestScript, args []string, change func(data []byte, offset int) []byte) {
	data, offset := []byte(ts.ReadFile(args[0])), number(ts, args[1])
	if offset < 0 {
		offset += len(data)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), change(data, offset), 0o666))
}

// flip FILE OFFSET changes one byte.
func flip(ts *testscript.TestScript, _ bool, args []string) {
	edit(ts, args, func(data []byte, offset int) []byte { data[offset] ^= 0x55; return data })
}

// drop FILE OFFSET COUNT removes bytes from the middle of a file.
func drop(ts *testscript.TestScript, _ bool, args []string) {
	edit(ts, args, func(data []byte, offset int) []byte {
		return append(data[:offset], data[offset+number(ts, args[2]):]...)
	})
}

// cut FILE OFFSET drops the end of a file.
func cut(ts *testscript.TestScript, _ bool, args []string) {
	edit(ts, args, func(data []byte, offset int) []byte { return data[:offset] })
}

// settime TIME FILE... sets modification times.
func setTime(ts *testscript.TestScript, _ bool, args []string) {
	t, err := time.Parse(time.RFC3339Nano, args[0])
	ts.Check(err)
	for _, name := range args[1:] {
		ts.Check(os.Chtimes(ts.MkAbs(name), t, t))
	}
}

// describeTree returns a line for everything below dir: its mode, time, content
// or target, and the first of its names if it has several.
func describeTree(ts *testscript.TestScript, dir string) map[string]string {
	lines, root := map[string]string{}, ts.MkAbs(dir)
	var names []string
	var infos []fs.FileInfo
	ts.Check(filepath.Walk(root, func(path string, info fs.FileInfo, err error) error {
		if err != nil || path == root {
			return err
		}
		name := filepath.ToSlash(path[len(root)+1:])
		line := fmt.Sprintf("%s %v %s", name, info.Mode(), info.ModTime().UTC().Format(time.RFC3339Nano))
		if target, err := os.Readlink(path); err == nil {
			line += " -> " + target
		} else if info.Mode().IsRegular() {
			line += fmt.Sprintf(" %016x", xxhash.Sum64String(ts.ReadFile(path)))
		}
		if i := slices.IndexFunc(infos, func(other fs.FileInfo) bool { return os.SameFile(other, info) }); i >= 0 {
			line += " = " + names[i]
		}
		names, infos, lines[name] = append(names, name), append(infos, info), line
		return nil
	}))
	return lines
}

// describe DIR prints what describeTree finds.
func describe(ts *testscript.TestScript, _ bool, args []string) {
	for _, line := range slices.Sorted(maps.Values(describeTree(ts, args[0]))) {
		_, err := fmt.Fprintln(ts.Stdout(), line)
		ts.Check(err)
	}
}

// sametree DIR DIR compares two trees.
func sameTree(ts *testscript.TestScript, _ bool, args []string) {
	want, got := describeTree(ts, args[0]), describeTree(ts, args[1])
	for name, line := range want {
		if got[name] != line {
			ts.Fatalf("got %q, want %q", got[name], line)
		}
	}
	if len(got) != len(want) || len(want) == 0 {
		ts.Fatalf("got %d files, want %d", len(got), len(want))
	}
}

// smaller FILE PERCENT OTHER checks that FILE is under that share of OTHER.
func smaller(ts *testscript.TestScript, _ bool, args []string) {
	size, other := len(ts.ReadFile(args[0])), len(ts.ReadFile(args[2]))
	if size*100 >= other*number(ts, args[1]) {
		ts.Fatalf("%s has %d bytes and %s has %d", args[0], size, args[2], other)
	}
}

// await GLOB [TEXT] waits until a file exists and holds a text.
func await(ts *testscript.TestScript, _ bool, args []string) {
	for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(5 * time.Millisecond) {
		paths, err := filepath.Glob(ts.MkAbs(args[0]))
		ts.Check(err)
		if len(paths) > 0 && (len(args) == 1 || strings.Contains(ts.ReadFile(paths[0]), args[1])) {
			return
		}
	}
	ts.Fatalf("gave up waiting")
}
