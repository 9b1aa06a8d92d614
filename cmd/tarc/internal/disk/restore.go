package disk

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/tarc-project/tarc"
)

// A keptError says why what is on disk was left in the place of an entry.
type keptError string

func (e keptError) Error() string { return "kept: " + string(e) }

const (
	errDiffers   = keptError("it exists with other content; --force replaces it")
	errNotFolder = keptError("it exists and is not a folder; --force replaces it")
	errNoWay     = keptError("a file stands where its folder should be")
	errNotEmpty  = keptError("it is a folder that is not empty")
)

var errOwnArchive = errors.New("it is the archive that is being read")

// A restorer puts entries into a tree.
type restorer struct {
	*tree
	ledger
	dir     string // the tree's path, for messages
	force   bool
	archive fs.FileInfo
	report  Reporter
	buffer  []byte
	told    map[string]bool // the notices that were given
}

func newRestorer(t *tree, dir string, force bool, archive fs.FileInfo, report Reporter) *restorer {
	return &restorer{
		tree: t, ledger: newLedger(), dir: dir, force: force, archive: archive, report: report,
		buffer: make([]byte, copyBuffer), told: map[string]bool{},
	}
}

// named returns err as a message about the place on disk of an entry.
func (r *restorer) named(name string, err error) error {
	if r.dir != "" {
		name = filepath.Clean(r.dir) + string(filepath.Separator) + filepath.FromSlash(name)
	}
	return Named(name, err)
}

// tellOnce gives a notice for the first entry that it is true of.
func (r *restorer) tellOnce(name, notice string) {
	if !r.told[notice] {
		r.told[notice] = true
		r.report.Notice(r.named(name, errors.New(notice)).Error())
	}
}

// finish does what had to wait for the last entry.
func (r *restorer) finish() {
	for _, k := range r.stillKept() {
		r.report.Skip(r.named(k.name, k.err))
	}
	r.finishLinks()
	r.finishFolders()
}

// restore gives an entry its place. It has its real name only once all of it is there.
func (r *restorer) restore(h *tarc.Header, content io.Reader) error {
	if err := checkName(h.Name, runtime.GOOS); err != nil {
		return err
	}
	above, base := path.Split(h.Name)
	dir, err := r.makeFolder(cmp.Or(strings.TrimSuffix(above, "/"), "."))
	if err != nil {
		return err
	}
	old, err := dir.Lstat(base)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := r.checkPlace(h.Name, old); err != nil {
		return err
	}
	switch {
	case h.Kind == tarc.Folder:
		err = r.restoreFolder(dir, base, h, old)
	case old == nil || r.force || r.isOwn(h.Name, old):
		err = r.create(dir, base, h, content, old)
	default:
		if err = r.compare(dir, base, h, content, old); err == nil {
			r.noteFile(h, old)
		}
	}
	if err == nil {
		r.settle(h)
	}
	return err
}

// checkPlace refuses to touch old if not even --force may replace it.
func (r *restorer) checkPlace(name string, old fs.FileInfo) error {
	switch {
	case old == nil || old.IsDir():
		return nil
	case !os.SameFile(old, r.archive):
		return r.checkTwin(name, old)
	case r.force:
		return fmt.Errorf("not replaced: %w", errOwnArchive)
	}
	return keptError(errOwnArchive.Error())
}

// checkTwin refuses to touch old if it is an earlier entry under another name,
// as README is for readme on a file system that ignores case.
func (r *restorer) checkTwin(name string, old fs.FileInfo) error {
	twin, ok := r.placed[identify(name, old)]
	if !ok || twin == name || hasOtherNames(old) && !strings.EqualFold(twin, name) {
		return nil
	}
	return keptError(fmt.Sprintf("here this is the same name as %s, which was just unpacked", Escape(twin)))
}

// compare returns nil if old already is what the entry holds.
func (r *restorer) compare(dir *folder, base string, h *tarc.Header, content io.Reader, old fs.FileInfo) error {
	if old.Mode().Type() != h.FileInfo().Mode().Type() {
		return errDiffers
	}
	if h.Kind == tarc.Symlink {
		if target, err := dir.Readlink(base); err != nil || filepath.ToSlash(target) != filepath.ToSlash(h.Link) {
			return errDiffers
		}
		return nil
	}
	if holder, ok := r.holder(h); ok {
		if info, err := r.top.Lstat(holder); err == nil && os.SameFile(info, old) {
			return nil
		}
	}
	if h.Kind == tarc.HardLink && h.Size > 0 && h.Size != old.Size() {
		return errDiffers // and no block was decoded to learn that
	}
	content, done := r.nearest(h, content)
	defer done()
	f, err := dir.OpenFile(base, os.O_RDONLY|noWait, 0)
	if err != nil {
		return keptError(fmt.Sprintf("it exists and cannot be compared (%v); --force replaces it", cause(err)))
	}
	defer closeInput(f)
	equal, err := sameContent(content, f, r.buffer)
	if unread, ok := errors.AsType[unreadable](err); ok {
		return unread.error
	} else if err == nil && !equal {
		return errDiffers
	}
	return err
}

// nearest returns the content of an entry. For a hard link that is another of
// its names on disk, if there is one to read: the archive may have to decode a
// whole block for each link.
func (r *restorer) nearest(h *tarc.Header, content io.Reader) (_ io.Reader, done func()) {
	if holder, ok := r.holder(h); ok {
		if f, err := r.top.OpenFile(holder, os.O_RDONLY|noWait, 0); err == nil {
			return f, func() { closeInput(f) }
		}
	}
	return content, func() {}
}

// create makes a file or a link under a temporary name, and then renames it.
// What was in its place at the start is old.
func (r *restorer) create(dir *folder, base string, h *tarc.Header, content io.Reader, old fs.FileInfo) error {
	if old != nil && old.IsDir() && !r.holdsOnlyOwn(dir, base) {
		return errNotEmpty
	}
	d, err := r.makeDraft(dir, h, content)
	if d.temporary == nil {
		return err
	}
	defer d.discard()
	if err != nil {
		return err
	}
	info, err := dir.Lstat(d.base)
	if err != nil {
		return err
	}
	r.tellOfRepeat(h.Name, old)
	if old != nil && old.IsDir() {
		if err := r.remove(dir, base, old); err != nil {
			return err
		}
	}
	if old, _ = dir.Lstat(base); old != nil && !r.force && !r.isOwn(h.Name, old) {
		return errDiffers // it has appeared meanwhile
	}
	err = d.publish(func() error {
		if h.Kind == tarc.HardLink && os.SameFile(info, old) {
			return dir.Remove(d.base) // to rename a file onto another of its own names does nothing
		}
		return dir.renameOver(d.base, base)
	})
	if err != nil {
		return err
	}
	if old != nil {
		r.noteGone(h.Name, old)
	}
	r.noteOwn(h.Name, info)
	r.noteFile(h, info)
	if linksHaveKinds && h.Kind == tarc.Symlink {
		r.links[h.Name] = h
		r.charge(h.Link)
	}
	return nil
}

// tellOfRepeat says that old is about to be replaced, if it is an earlier entry.
func (r *restorer) tellOfRepeat(name string, old fs.FileInfo) {
	if old != nil && r.isOwn(name, old) {
		r.tellOnce(name, "the name comes again in the archive; of such entries the last is unpacked")
	}
}

func (r *restorer) makeDraft(dir *folder, h *tarc.Header, content io.Reader) (draft, error) {
	if h.Kind == tarc.Symlink {
		return r.draftSymlink(dir, h)
	}
	if holder, ok := r.holder(h); ok {
		// Where the file system has no hard links, the name gets a copy.
		if d, err := dir.draft(func(base string) error { return r.top.Link(holder, dir.child(base)) }); err == nil {
			return d, nil
		}
	}
	var f *os.File
	d, err := dir.draft(func(base string) (err error) {
		f, err = dir.OpenFile(base, os.O_WRONLY|os.O_CREATE|os.O_EXCL, privateMode)
		return err
	})
	if err != nil {
		return d, err
	}
	content, done := r.nearest(h, content)
	defer done()
	if _, err = copyThrough(f, content, r.buffer); err == nil {
		err = r.setMode(f, h)
	}
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return d, err
	}
	return d, r.restoreTime(dir, d.base, h)
}
