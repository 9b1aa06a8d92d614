package main

import (
	"os/exec"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestFaults runs the scripts in which strace makes system calls fail.
func TestFaults(t *testing.T) {
	if err := exec.Command("strace", "-o", "/dev/null", "-e", "inject=fsync:error=EIO", "true").Run(); err != nil {
		t.Skipf("strace cannot inject faults here: %v", err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/faults",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits,
			// failing CALLS:error=ERRNO PATH STATUS ARG... runs tarc while those calls
			// fail for PATH, or for any if it is *, and checks its exit status.
			"failing": func(ts *testscript.TestScript, _ bool, args []string) {
				command := []string{args[2], "timeout", "-s", "KILL", "60", "strace", "-fqq", "-o", "/dev/null", "-e", "inject=" + args[0]}
				if args[1] != "*" {
					command = append(command, "-P", args[1])
				}
				exits(ts, false, append(append(command, "tarc"), args[3:]...))
			},
		},
	})
}
