package disk

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
	"testing"

	"golang.org/x/sys/unix"
)

// setACL lets the owner and user 1234 read and write, and nobody else.
func setACL(t *testing.T, path, kind string) []byte {
	t.Helper()
	const nobody = 1<<32 - 1
	acl := binary.LittleEndian.AppendUint32(nil, 2)
	for _, rule := range [][3]uint32{{0x01, 6, nobody}, {0x02, 6, 1234}, {0x04, 0, nobody}, {0x10, 6, nobody}, {0x20, 0, nobody}} {
		acl = binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(acl, rule[0]|rule[1]<<16), rule[2])
	}
	if err := unix.Setxattr(path, "system.posix_acl_"+kind, acl, 0); err != nil {
		t.Skipf("no ACLs here: %v", err)
	}
	return acl
}

func packAgain(t *testing.T, path string) (acl []byte, mode os.FileMode) {
	t.Helper()
	check(t, os.WriteFile("file", nil, 0o666))
	_, err := (&Job{Inputs: Inputs{Paths: []string{"file"}}}).Pack(t.Context(), path, &log{})
	check(t, err)
	info, err := os.Stat(path)
	check(t, err)
	acl = make([]byte, 1000)
	n, err := unix.Getxattr(path, "system.posix_acl_access", acl)
	if errors.Is(err, unix.ENODATA) {
		return nil, info.Mode()
	}
	check(t, err)
	return acl[:n], info.Mode()
}

func TestUpdateKeepsTheACL(t *testing.T) {
	t.Chdir(t.TempDir())
	packAgain(t, "all.tarc")
	want := setACL(t, "all.tarc", "access")
	if got, _ := packAgain(t, "all.tarc"); !bytes.Equal(got, want) {
		t.Errorf("the ACL is %x, want %x", got, want)
	}
}

func TestDefaultACLIsForNewArchivesOnly(t *testing.T) {
	t.Chdir(t.TempDir())
	packAgain(t, "old.tarc")
	want := setACL(t, ".", "default")
	if got, _ := packAgain(t, "old.tarc"); got != nil {
		t.Errorf("the old archive has gained the ACL %x", got)
	}
	if got, mode := packAgain(t, "new.tarc"); !bytes.Equal(got, want) || mode != 0o660 {
		t.Errorf("the new archive has the mode %v and the ACL %x, want %x", mode, got, want)
	}
}
