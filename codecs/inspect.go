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
	b, err := parseBlock(payload, size, m)
	if err != nil {
		return Info{}, err
	}
	limit := m.Memory(size) - b.spans.Memory()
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
