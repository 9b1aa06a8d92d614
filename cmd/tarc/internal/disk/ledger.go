package disk

import (
	"cmp"
	"io/fs"
	"maps"
	"slices"

	"github.com/tarc-project/tarc"
)

const (
	// noteCost is about how many bytes a ledger holds for a note, beside its name.
	noteCost = 200
	// minNameMemory is what the names may take under any limit, as in a Reader.
	minNameMemory = 128 << 20
)

// A ledger is what unpacking remembers of the entries so far. The last entry
// of a name wins, and from a pipe nobody knows which that is until the end.
type ledger struct {
	// own has what this run has made, and so may replace without --force.
	own map[string]fileID
	// placed names the files that this run has put in place, or found to be
	// right. A later entry that leads to one of them has another spelling of its name.
	placed map[fileID]string
	// holders gives, for the target of a hard link, a name that has its content,
	// and holds is the reverse.
	holders, holds map[string]string
	// folders still lack their modes and times, and links may be of the wrong kind.
	folders, links map[string]*tarc.Header
	// kept has the entries that were not unpacked, until it is known that no
	// later one supersedes them. For that, leaves gives the number of keeps at
	// the time when a name became something with nothing below it.
	kept   map[string]keptEntry
	leaves map[string]int
	keeps  int
	memory int64 // about what all this takes
}

type keptEntry struct {
	order int
	name  string
	err   error
}

func newLedger() ledger {
	return ledger{
		own: map[string]fileID{}, placed: map[fileID]string{}, holders: map[string]string{}, holds: map[string]string{},
		folders: map[string]*tarc.Header{}, links: map[string]*tarc.Header{},
		kept: map[string]keptEntry{}, leaves: map[string]int{},
	}
}

func (l *ledger) charge(name string) { l.memory += int64(noteCost + len(name)) }

func (l *ledger) isOwn(name string, info fs.FileInfo) bool {
	id, ok := l.own[name]
	return ok && id == identify(name, info)
}

func (l *ledger) noteOwn(name string, info fs.FileInfo) { l.own[name] = identify(name, info) }

// noteFile records that the file or link of an entry is in its place.
func (l *ledger) noteFile(h *tarc.Header, info fs.FileInfo) {
	l.charge(h.Name)
	l.placed[identify(h.Name, info)] = h.Name
	if target, ok := linkTarget(h); ok {
		l.charge(h.Link)
		l.holders[target], l.holds[h.Name] = h.Name, target
	}
}

// noteGone records that what was called name has been removed or replaced.
func (l *ledger) noteGone(name string, info fs.FileInfo) {
	if id := identify(name, info); l.placed[id] == name {
		delete(l.placed, id)
	}
	if target, ok := l.holds[name]; ok && l.holders[target] == name {
		delete(l.holders, target)
	}
	delete(l.holds, name)
	delete(l.own, name)
	delete(l.folders, name)
	delete(l.links, name)
}

// linkTarget returns the name by which hard links know the content of an entry.
// A file that a pass has renamed has that name in its Link.
func linkTarget(h *tarc.Header) (string, bool) {
	if h.Kind == tarc.HardLink {
		return h.Link, true
	}
	return cmp.Or(h.Link, h.Name), h.Linked
}

func (l *ledger) holder(h *tarc.Header) (name string, ok bool) {
	name, ok = l.holders[h.Link]
	return name, ok && h.Kind == tarc.HardLink
}

// relink is for a pass.
func (l *ledger) relink(target string) { delete(l.holders, target) }

// keep records that an entry was not unpacked, for a reason that is a keptError.
func (l *ledger) keep(name string, err error) {
	l.charge(name)
	l.keeps++
	l.kept[name] = keptEntry{l.keeps, name, err}
}

// settle records that an entry is in place, which supersedes those kept before it
// under its name, above it, or below it unless it is a folder.
func (l *ledger) settle(h *tarc.Header) {
	if len(l.kept) == 0 {
		return
	}
	delete(l.kept, h.Name)
	for folder := range folders(h.Name) {
		delete(l.kept, folder)
	}
	if h.Kind != tarc.Folder {
		l.leaves[h.Name] = l.keeps
	}
}

// stillKept returns the kept entries that count, in the order of the archive.
func (l *ledger) stillKept() []keptEntry {
	all := slices.SortedFunc(maps.Values(l.kept), func(a, b keptEntry) int { return cmp.Compare(a.order, b.order) })
	return slices.DeleteFunc(all, func(k keptEntry) bool {
		for folder := range folders(k.name) {
			if l.leaves[folder] >= k.order {
				return true
			}
		}
		return false
	})
}
