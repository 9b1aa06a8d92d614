package disk

import (
	"errors"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tarc-project/tarc"
)

// A log is a Reporter that keeps the problems, and can act when the walk is over.
type log struct {
	skipped, failed []error
	afterWalk       func()
}

func (*log) Entry(string)       {}
func (*log) Advance(int64)      {}
func (*log) Notice(string)      {}
func (l *log) Skip(err error)   { l.skipped = append(l.skipped, err) }
func (l *log) Damage(err error) { l.Fail(err) }
func (l *log) Fail(err error)   { l.failed = append(l.failed, err) }

func (l *log) Expect(int64) {
	if l.afterWalk != nil {
		l.afterWalk()
	}
}

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// extract unpacks the archive at path, and returns what was reported.
func extract(t *testing.T, path, dir string) *log {
	t.Helper()
	var l log
	a, err := Open(t.Context(), path, tarc.ReadOptions{}, &l)
	check(t, err)
	defer a.Close()
	_, err = a.Extract(nil, dir, true, &l)
	check(t, err)
	return &l
}

func filesBelow(t *testing.T, dir string) (names []string) {
	t.Helper()
	check(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() {
			names = append(names, name)
		}
		return err
	}))
	return names
}

// The command never packs such names, so the library has to.
func TestExtractRefusesUnsafeNames(t *testing.T) {
	dir := t.TempDir()
	unsafe := []string{"../up", "a/../../up", filepath.ToSlash(filepath.Join(dir, "absolute")), "..", "a//b"}
	f, err := os.Create(filepath.Join(dir, "all.tarc"))
	check(t, err)
	w, err := tarc.NewWriter(t.Context(), f, tarc.Options{})
	check(t, err)
	for _, name := range append(unsafe, "safe") {
		check(t, w.WriteHeader(&tarc.Header{Name: name, Mode: 0o644, Linked: true}))
		_, err := w.Write([]byte(name))
		check(t, err)
	}
	check(t, w.WriteHeader(&tarc.Header{Name: "link", Kind: tarc.HardLink, Link: "../up", Mode: 0o644}), w.Close(), f.Close())

	l := extract(t, f.Name(), filepath.Join(dir, "out"))
	if len(l.failed) != len(unsafe) || slices.ContainsFunc(l.failed, func(err error) bool { return !errors.Is(err, tarc.ErrUnsafePath) }) {
		t.Errorf("reported %v", l.failed)
	}
	if got := strings.Join(filesBelow(t, dir), " "); got != "all.tarc out/link out/safe" {
		t.Errorf("the files are %s", got)
	}
}

func TestPackSkipsWhatIsGoneOrNoFile(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir) // the path of a socket must be short
	check(t, os.Mkdir("in", 0o777), os.WriteFile("in/stays", []byte("a"), 0o666), os.WriteFile("in/goes", []byte("b"), 0o666))
	want := []string{"goes: skipped"}
	if runtime.GOOS != "windows" {
		socket, err := net.Listen("unix", "in/socket")
		check(t, err)
		defer closeInput(socket)
		want = []string{"socket: skipped: it is a socket", want[0]}
	}
	l := log{afterWalk: func() { check(t, os.Remove("in/goes")) }}
	job := Job{Inputs: Inputs{Paths: []string{"in"}}}
	_, err := job.Pack(t.Context(), "all.tarc", &l)
	check(t, err)
	if !slices.EqualFunc(l.skipped, want, func(err error, text string) bool { return strings.Contains(err.Error(), text) }) {
		t.Errorf("skipped %v, want %q", l.skipped, want)
	}
	check(t, extract(t, "all.tarc", "out").failed...)
	if got := filesBelow(t, "out"); !slices.Equal(got, []string{"in/stays"}) {
		t.Errorf("unpacked %q", got)
	}
}

func TestUpdateKeepsAnEntryWhoseFileVanishes(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("file", []byte("only copy"), 0o666))
	job := Job{Inputs: Inputs{Paths: []string{"file"}}}
	_, err := job.Pack(t.Context(), "all.tarc", &log{})
	check(t, err)
	_, err = job.Pack(t.Context(), "all.tarc", &log{afterWalk: func() { check(t, os.Remove("file")) }})
	if !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the update gave %v", err)
	}
	check(t, extract(t, "all.tarc", ".").failed...)
	if data, err := os.ReadFile("file"); string(data) != "only copy" {
		t.Errorf("unpacked %q, %v", data, err)
	}
}
