package main

import (
	"errors"
	"os"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

const stdoutName = "standard output"

// stdout is where every command writes its results.
var stdout = &output{}

// An output is standard output with errors that name it. It keeps the first,
// so that one is not lost when the help or a completion script is written.
type output struct {
	used bool
	err  error
}

func (o *output) Write(p []byte) (n int, err error) {
	if o.err == nil {
		o.used = true
		n, err = os.Stdout.Write(p)
		o.err = disk.Named(stdoutName, err)
	}
	return n, o.err
}

// close returns the first failure, which some file systems tell of only now.
func (o *output) close() error {
	if o.used && o.err == nil {
		o.err = disk.Named(stdoutName, os.Stdout.Close())
	}
	return o.err
}

var (
	errWriteTerminal = errors.New("will not write an archive to a terminal; redirect it, or name a file: tarc a ARCHIVE PATH")
	errReadTerminal  = errors.New("will not read an archive from a terminal; redirect it, or name a file: tarc x ARCHIVE")
)
