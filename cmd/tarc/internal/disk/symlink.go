package disk

import (
	"path"
	"path/filepath"

	"github.com/tarc-project/tarc"
)

func (r *restorer) draftSymlink(dir *folder, h *tarc.Header) (draft, error) {
	// Only from the top can Windows see whether a target such as ../x is a folder.
	d, err := dir.draft(func(base string) error {
		return r.top.Symlink(filepath.FromSlash(h.Link), filepath.FromSlash(dir.child(base)))
	})
	if err != nil {
		return d, err
	}
	r.setOwner(h, func(uid, gid int) error { return dir.Lchown(d.base, uid, gid) })
	return d, r.restoreTime(dir, d.base, h)
}

// finishLinks makes those links again whose target has turned out to be a
// folder, where the system has another kind of link for that. One that is
// mended may be the target of another.
func (r *restorer) finishLinks() {
	for mended := true; mended; {
		mended = false
		for name, h := range r.links {
			if info, err := r.top.Stat(path.Dir(name) + "/" + h.Link); err != nil || !info.IsDir() {
				continue
			}
			delete(r.links, name)
			mended = true
			if err := r.remakeLink(h); err != nil {
				r.report.Fail(r.named(name, err))
			}
		}
	}
}

func (r *restorer) remakeLink(h *tarc.Header) error {
	dir, err := r.open(path.Dir(h.Name))
	if err != nil {
		return err
	}
	d, err := r.draftSymlink(dir, h)
	if d.temporary == nil {
		return err
	}
	defer d.discard()
	if err != nil {
		return err
	}
	return d.publish(func() error { return dir.renameOver(d.base, path.Base(h.Name)) })
}
