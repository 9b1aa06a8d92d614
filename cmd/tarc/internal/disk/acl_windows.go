package disk

import (
	"errors"
	"io/fs"
	"os"

	"golang.org/x/sys/windows"
)

// copyACL gives f the ACL of the file at path. The result is false, since the
// mode has no part in it.
func copyACL(f *os.File, path string, _ bool) (bool, error) {
	old, err := windows.GetNamedSecurityInfo(path, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION)
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, windows.ERROR_INVALID_FUNCTION) || err == nil && old == nil {
		return false, nil // the file system has no ACLs
	} else if err != nil {
		return false, err
	}
	acl, _, err := old.DACL()
	if errors.Is(err, windows.ERROR_OBJECT_NOT_FOUND) || err == nil && acl == nil {
		return false, nil
	} else if err != nil {
		return false, err
	}
	control, _, err := old.Control()
	if err != nil {
		return false, err
	}
	what := windows.SECURITY_INFORMATION(windows.DACL_SECURITY_INFORMATION)
	if control&windows.SE_DACL_PROTECTED != 0 {
		what |= windows.PROTECTED_DACL_SECURITY_INFORMATION
	}
	// A share may forbid this even to the owner, and then has the last word on access.
	if err := windows.SetNamedSecurityInfo(f.Name(), windows.SE_FILE_OBJECT, what, nil, nil, acl, nil); !refused(err) {
		return false, err
	}
	return false, nil
}

// newFileMode returns the mode that a plain new file gets.
func newFileMode(string) fs.FileMode { return 0o666 &^ umask() }
