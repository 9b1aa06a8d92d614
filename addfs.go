package tarc

import (
	"cmp"
	"io/fs"
)

// AddFS adds the files, folders and symbolic links of fsys, in lexical order.
// Anything else in it is an error.
func (w *Writer) AddFS(fsys fs.FS) error {
	return w.fail(fs.WalkDir(fsys, ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		info, err := d.Info()
		if err != nil {
			return err
		}
		h, err := headerFor(name, info, "")
		switch {
		case err != nil:
			return err
		case h.Kind == File:
			return w.addFile(fsys, h)
		case h.Kind == Symlink:
			if h.Link, err = fs.ReadLink(fsys, name); err != nil {
				return err
			}
		}
		return w.WriteHeader(h)
	}))
}

func (w *Writer) addFile(fsys fs.FS, h *Header) error {
	f, err := fsys.Open(h.Name)
	if err != nil {
		return err
	}
	if err = w.WriteHeader(h); err == nil {
		_, err = w.ReadFrom(f)
	}
	return cmp.Or(err, f.Close())
}
