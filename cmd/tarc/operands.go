package main

import (
	"context"
	"os"
	"slices"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

// An archiveOperand is an archive on a command line, and the patterns that follow it.
type archiveOperand struct {
	path     string
	patterns []string
}

// divideOperands reads ARCHIVE [PATTERN...] [ARCHIVE [PATTERN...]]... An operand
// is the next archive if it is one on disk, and selects nothing in the archive
// before it. What a pipe holds is not known ahead, so only patterns follow one.
//
// It reports no failure: the caller meets that when it opens the archive.
func (f *readFlags) divideOperands(ctx context.Context, operands []string) (archives []archiveOperand) {
	for len(operands) > 0 {
		path, rest := operands[0], operands[1:]
		n := f.countPatterns(ctx, path, rest)
		archives, operands = append(archives, archiveOperand{path, rest[:n:n]}), rest[n:]
	}
	return archives
}

// countPatterns returns how many of the operands after an archive belong to it.
func (f *readFlags) countPatterns(ctx context.Context, path string, rest []string) int {
	if info := statOf(path, os.Stdin); path == disk.Stdio || info != nil && !info.Mode().IsRegular() && !info.IsDir() {
		return len(rest)
	}
	selects := disk.Selector(ctx, path, tarc.ReadOptions{MaxMemory: int64(f.maxMemory)})
	if n := slices.IndexFunc(rest, func(operand string) bool { return disk.IsArchive(operand) && !selects(operand) }); n >= 0 {
		return n
	}
	return len(rest)
}
