//go:build unix

package main

import (
	"os"
	"syscall"
)

func openTerminal() (in, out *os.File, err error) {
	in, err = os.OpenFile("/dev/tty", os.O_RDWR, 0)
	return in, in, err
}

// interrupt does what Ctrl-C would have: it reaches the whole pipeline, and the
// script that runs it.
func interrupt() error { return syscall.Kill(0, syscall.SIGINT) }
