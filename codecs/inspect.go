package codecs

import (
	"cmp"

	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// Info describes a payload.
type Info struct {
	Parts  []PartInfo // one for each kind of data in the block
	Copied int        // bytes of the block that repeat earlier ones and are in no part

	// Unwrapped is nil unless the block has wrappers that were taken off. Parts
	// and Copied are then of what that gave.
	Unwrapped *UnwrappedInfo
}

// UnwrappedInfo says what was unwrapped in a block.
type UnwrappedInfo struct {
	Size     int           // of the block, unwrapped
	Stored   int           // the bytes that say how to wrap it again
	Copied   int           // bytes of the block that repeat a wrapped file or stream, and so count in no other field
	Wrappers []WrapperInfo // one for each kind that there is
}

// WrapperInfo counts the wrappers of one kind, at any depth.
type WrapperInfo struct {
	Kind    string // deflate, base64 or quoted-printable
	Count   int
	Size    int64 // their bytes
	Content int64 // and what they hold
}

// PartInfo says how one part of a block was compressed.
type PartInfo struct {
	Codec      Codec
	Layout     wordrep.Layout // Default if the codec has its own way with words
	Order      online.Order   // of the online dictionary; Auto if there is none
	MinCount   int            // 0 if there is no online dictionary
	Dictionary static.ID      // 0 if the part uses no static dictionary
	Size       int            // before compression; text counts as UTF-8 with LF line ends where it was changed to that
	Stored     int            // after compression
	Sections   []Section      // what Stored is made of
	Words      []string       // the online dictionary, in order
}

// A Section is a named share of a part's stored bytes.
type Section struct {
	Name string
	Size int
}

// Inspect describes the payload of a block of size bytes. It may take as long
// as Decode, and like Decode it refuses one that needs more than m.Memory.
func Inspect(payload []byte, size int, m Method, d *static.Dictionary) (Info, error) {
	if err := m.checkDictionary(d); err != nil {
		return Info{}, err
	}
	if m.unwrapped {
		return inspectUnwrapped(payload, size, m, d)
	}
	return inspectFlat(payload, size, m, d, m.Memory(size))
}

func inspectFlat(payload []byte, size int, m Method, d *static.Dictionary, limit int64) (Info, error) {
	b, err := parseBlock(payload, size, m)
	if err != nil {
		return Info{}, err
	}
	limit -= b.spans.Memory()
	info := Info{Copied: b.spans.Copied()}
	for _, p := range b.parts {
		found := PartInfo{Codec: p.codec, Layout: p.layout, Size: p.size, Stored: len(p.payload)}
		if p.static {
			found.Dictionary = m.dictionary
		}
		need, err := table[p.codec].memory(p)
		if err = cmp.Or(err, within(need, limit)); err != nil {
			return Info{}, err
		}
		if err := table[p.codec].inspect(&found, p, p.dictionary(d), limit); err != nil {
			return Info{}, err
		}
		if found.Sections == nil {
			found.Sections = []Section{{"data", len(p.payload)}}
		}
		info.Parts = append(info.Parts, found)
	}
	return info, nil
}
