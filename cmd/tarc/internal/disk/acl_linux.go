package disk

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// Linux keeps an ACL in an extended attribute: a version of 4 bytes, and then
// rules of a 16-bit tag, 16 bits of permissions and a 32-bit user or group.
const (
	accessACL  = "system.posix_acl_access"
	defaultACL = "system.posix_acl_default"
	aclHeader  = 4
	aclRule    = 8

	tagOwner  = 0x01
	tagGroup  = 0x04
	tagMask   = 0x10
	tagOthers = 0x20

	// maxAttribute is the most that Linux allows a value, or the list of names.
	maxAttribute = 64 << 10
)

// attribute returns an extended attribute, or nil if the file has no such one.
func attribute(path, name string) ([]byte, error) {
	value := make([]byte, maxAttribute)
	n, err := unix.Getxattr(path, name, value)
	if errors.Is(err, unix.ENODATA) || errors.Is(err, errors.ErrUnsupported) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return value[:n], nil
}

// permissions returns the byte of acl that has the permissions for tag, or nil.
func permissions(acl []byte, tag uint16) *byte {
	for i := aclHeader; i+aclRule <= len(acl); i += aclRule {
		if binary.LittleEndian.Uint16(acl[i:]) == tag {
			return &acl[i+2]
		}
	}
	return nil
}

// copyACL gives f the ACL of the file at path, and reports whether that has a
// mask, which is then what the group's bits of its mode stand for. If f has
// another group, that gets no more than anybody.
func copyACL(f *os.File, path string, sameGroup bool) (bool, error) {
	if err := copyAttributes(f, path); err != nil {
		return false, err
	}
	acl, err := attribute(path, accessACL)
	if err != nil {
		return false, err
	}
	if acl == nil {
		// The folder may have given f an ACL that the old file did not have.
		if inherited, err := attribute(f.Name(), accessACL); inherited == nil {
			return false, err
		}
		return false, unix.Fremovexattr(int(f.Fd()), accessACL)
	}
	if group, others := permissions(acl, tagGroup), permissions(acl, tagOthers); !sameGroup && group != nil && others != nil {
		*group = *others
	}
	return permissions(acl, tagMask) != nil, unix.Fsetxattr(int(f.Fd()), accessACL, acl, 0)
}

// copyAttributes gives f the user's own attributes of the file at path, and
// those that guard it in other ways than a POSIX ACL does. The rest, such as
// signatures, are true only of the old content.
func copyAttributes(f *os.File, path string) error {
	names := make([]byte, maxAttribute)
	n, err := unix.Listxattr(path, names)
	if errors.Is(err, errors.ErrUnsupported) {
		return nil
	} else if err != nil {
		return err
	}
	for name := range strings.SplitSeq(string(names[:n]), "\x00") {
		if !strings.HasPrefix(name, "user.") && name != "security.selinux" && name != "system.nfs4_acl" {
			continue
		}
		value, err := attribute(path, name)
		if value != nil {
			err = unix.Fsetxattr(int(f.Fd()), name, value, 0)
		}
		if err != nil && !refused(err) {
			return err
		}
	}
	return nil
}

// newFileMode returns the mode that a plain new file gets in dir. A default
// ACL takes the place of the umask.
func newFileMode(dir string) fs.FileMode {
	acl, _ := attribute(dir, defaultACL) // without it, the umask is the best guess
	owner, group, others := permissions(acl, tagOwner), permissions(acl, tagMask), permissions(acl, tagOthers)
	if group == nil {
		group = permissions(acl, tagGroup)
	}
	if owner == nil || group == nil || others == nil {
		return 0o666 &^ umask()
	}
	return 0o666 & (fs.FileMode(*owner)<<6 | fs.FileMode(*group)<<3 | fs.FileMode(*others))
}
