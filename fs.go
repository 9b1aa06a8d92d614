package tarc

import (
	"errors"
	"io"
	"io/fs"
	"path"
	"slices"
	"sort"
	"strings"
)

// maxHops is how many symbolic links a path may lead through, as on Linux.
const maxHops = 40

// afterSlash is the byte after a slash, and so bounds the names below a folder.
const afterSlash = "0"

var (
	errNotFolder = errors.New("not a folder")
	errIsFolder  = errors.New("is a folder")
	errLinkLoop  = errors.New("too many symbolic links")
)

// A node is a name in the tree of an archive's entries. The tree is not stored,
// since one name can imply 16,000 folders. It is a sorted list of the entries,
// in which all that lies below a folder stands together, and a node is made
// when a path leads to it.
type node struct {
	entry  *Entry // nil for a folder that only its children imply
	parent *node
	below  []*Entry // sorted by name
	prefix int      // how many bytes of their names lead here, with the last slash
}

// newTree returns the root of the entries that have valid fs paths.
func newTree(entries []*Entry) *node {
	valid := slices.DeleteFunc(slices.Clone(entries), func(e *Entry) bool { return !fs.ValidPath(e.Name) || e.Name == "." })
	slices.SortFunc(valid, func(a, b *Entry) int {
		if order := strings.Compare(a.Name, b.Name); order != 0 {
			return order
		}
		return a.number - b.number
	})
	return &node{below: dropReplaced(valid)}
}

// dropReplaced leaves of the sorted entries those that unpacking would. An
// entry gives way to a later one of its name, and to a later file or link that
// has the name of a folder above it.
func dropReplaced(sorted []*Entry) []*Entry {
	kept := sorted[:0]
	var leaves []*Entry // the last file or link of each name that this one starts with, shortest first
	for i, e := range sorted {
		for len(leaves) > 0 && !strings.HasPrefix(e.Name, leaves[len(leaves)-1].Name) {
			leaves = leaves[:len(leaves)-1]
		}
		replaced := i+1 < len(sorted) && sorted[i+1].Name == e.Name
		buried := slices.ContainsFunc(leaves, func(leaf *Entry) bool {
			return leaf.number > e.number && e.Name[len(leaf.Name)] == '/'
		})
		if !replaced && !buried {
			kept = append(kept, e)
		}
		if e.Kind != Folder {
			if n := len(leaves); n > 0 && leaves[n-1].Name == e.Name {
				leaves = leaves[:n-1]
			}
			leaves = append(leaves, e)
		}
	}
	return kept
}

// split cuts entries that lie below n before the first whose path from n does
// not sort before name.
func (n *node) split(entries []*Entry, name string) (before, rest []*Entry) {
	reached := func(i int) bool { return i == len(entries) || entries[i].Name[n.prefix:] >= name }
	i := 0
	if !reached(0) { // most cuts are at the start, or one entry on
		if i = 1; !reached(1) {
			i = sort.Search(len(entries), reached)
		}
	}
	return entries[:i], entries[i:]
}

// child returns what is called name in the folder n, or nil. A name with
// entries below it is a folder, since they came after any file of that name.
func (n *node) child(name string) *node {
	_, rest := n.split(n.below, name)
	named, rest := n.split(rest, name+"\x00")
	_, rest = n.split(rest, name+"/")
	below, _ := n.split(rest, name+afterSlash)
	if len(named) == 0 && len(below) == 0 {
		return nil
	}
	child := &node{parent: n, below: below, prefix: n.prefix + len(name) + 1}
	if len(named) > 0 && (len(below) == 0 || named[0].Kind == Folder) {
		child.entry = named[0]
	}
	return child
}

func (n *node) isFolder() bool  { return n.entry == nil || n.entry.Kind == Folder }
func (n *node) isSymlink() bool { return n.entry != nil && n.entry.Kind == Symlink }

// walk returns the node at the path name from n. It follows symbolic links,
// the last only if follow is set, and counts them in hops.
func (n *node) walk(name string, follow bool, hops *int) (*node, error) {
	for more := true; more; {
		var part string
		part, name, more = strings.Cut(name, "/")
		if !n.isFolder() {
			return nil, fs.ErrNotExist
		}
		switch part {
		case "", ".":
			continue
		case "..":
			n = n.parent
		default:
			n = n.child(part)
		}
		if n == nil {
			return nil, fs.ErrNotExist
		}
		if n.isSymlink() && (more || follow) {
			if *hops++; *hops > maxHops {
				return nil, errLinkLoop
			}
			if path.IsAbs(n.entry.Link) {
				return nil, fs.ErrNotExist
			}
			var err error
			if n, err = n.parent.walk(n.entry.Link, true, hops); err != nil {
				return nil, err
			}
		}
	}
	return n, nil
}

// info describes the node as it is seen under name.
func (n *node) info(name string) fs.FileInfo {
	const impliedMode = 0o555
	h := Header{Kind: Folder, Mode: impliedMode}
	if n.entry != nil {
		h = n.entry.Header
	}
	h.Name = name
	return h.FileInfo()
}

// list describes the children of the folder that is seen under name.
func (n *node) list(name string) []fs.DirEntry {
	var bases []string
	for rest := n.below; len(rest) > 0; {
		base, _, isDeeper := strings.Cut(rest[0].Name[n.prefix:], "/")
		if bases = append(bases, base); isDeeper {
			_, rest = n.split(rest, base+afterSlash)
		} else {
			rest = rest[1:]
		}
	}
	slices.Sort(bases) // a/b sorts after a.txt, but a before it
	bases = slices.Compact(bases)
	list := make([]fs.DirEntry, len(bases))
	for i, base := range bases {
		list[i] = fs.FileInfoToDirEntry(n.child(base).info(path.Join(name, base)))
	}
	return list
}

func (r *Reader) find(op, name string, follow bool) (*node, error) {
	if !fs.ValidPath(name) {
		return nil, &fs.PathError{Op: op, Path: name, Err: fs.ErrInvalid}
	}
	// If an entry has this path, or lies below it, all on the way are folders.
	if n := r.tree().child(name); n != nil && !n.isSymlink() {
		return n, nil
	}
	n, err := r.tree().walk(name, follow, new(0))
	if err != nil {
		return nil, &fs.PathError{Op: op, Path: name, Err: err}
	}
	return n, nil
}

// Open opens a file or folder, as [fs.FS] says. It follows symbolic links as
// far as they stay in the archive. A file also has Seek and ReadAt. An entry
// whose name is not an [fs.ValidPath] opens only through Entries.
func (r *Reader) Open(name string) (fs.File, error) {
	n, err := r.find("open", name, true)
	if err != nil {
		return nil, err
	}
	if n.isFolder() {
		return &openFolder{node: n, name: name}, nil
	}
	return &openFile{content: content{file: n.entry.holder()}, info: n.info(name)}, nil
}

// Stat describes a file or folder, as [fs.StatFS] says.
func (r *Reader) Stat(name string) (fs.FileInfo, error) { return r.stat("stat", name, true) }

// Lstat is like Stat, but describes a symbolic link itself.
func (r *Reader) Lstat(name string) (fs.FileInfo, error) { return r.stat("lstat", name, false) }

func (r *Reader) stat(op, name string, follow bool) (fs.FileInfo, error) {
	n, err := r.find(op, name, follow)
	if err != nil {
		return nil, err
	}
	return n.info(name), nil
}

// ReadDir lists a folder in order of name, as [fs.ReadDirFS] says.
func (r *Reader) ReadDir(name string) ([]fs.DirEntry, error) {
	n, err := r.find("readdir", name, true)
	if err != nil {
		return nil, err
	}
	if !n.isFolder() {
		return nil, &fs.PathError{Op: "readdir", Path: name, Err: errNotFolder}
	}
	return n.list(name), nil
}

// ReadLink returns the target of a symbolic link, as [fs.ReadLinkFS] says.
func (r *Reader) ReadLink(name string) (string, error) {
	n, err := r.find("readlink", name, false)
	if err != nil {
		return "", err
	}
	if !n.isSymlink() {
		return "", &fs.PathError{Op: "readlink", Path: name, Err: fs.ErrInvalid}
	}
	return n.entry.Link, nil
}

type openFile struct {
	content
	info fs.FileInfo
}

func (f *openFile) Stat() (fs.FileInfo, error) { return f.info, nil }

type openFolder struct {
	node *node
	name string
	rest []fs.DirEntry // nil until it is first listed
}

func (f *openFolder) Stat() (fs.FileInfo, error) { return f.node.info(f.name), nil }
func (f *openFolder) Close() error               { return nil }

func (f *openFolder) Read([]byte) (int, error) {
	return 0, &fs.PathError{Op: "read", Path: f.name, Err: errIsFolder}
}

func (f *openFolder) ReadDir(count int) ([]fs.DirEntry, error) {
	if f.rest == nil {
		f.rest = f.node.list(f.name)
	}
	if count <= 0 {
		count = len(f.rest)
	} else if len(f.rest) == 0 {
		return nil, io.EOF
	}
	count = min(count, len(f.rest))
	list := f.rest[:count:count]
	f.rest = f.rest[count:]
	return list, nil
}
