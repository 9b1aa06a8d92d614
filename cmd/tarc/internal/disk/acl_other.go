//go:build !linux && !windows

package disk

import (
	"io/fs"
	"os"
)

// copyACL does nothing: here only the C library reaches ACLs.
func copyACL(*os.File, string, bool) (bool, error) { return false, nil }

// newFileMode returns the mode that a plain new file gets.
func newFileMode(string) fs.FileMode { return 0o666 &^ umask() }
