package codecs

import (
	"context"
	"fmt"
	"strings"

	"github.com/tarc-project/tarc/codecs/internal/dynamic"
	"github.com/tarc-project/tarc/codecs/internal/lz"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// A Codec is a way to compress. Its numbers are stored in archives.
type Codec uint8

// The codecs.
const (
	Default Codec = iota // the level's
	Store                // no compression, beyond what the layout gives
	Zstd                 // Zstandard
	XZ                   // LZMA2
	Mix                  // context mixing over words
	CM                   // context mixing over bytes
	ETDC                 // the dynamic End-Tagged Dense Code, in one pass
	Huffman              // the dynamic byte-oriented Huffman code over words, in one pass
	RePair               // recursive pairing
)

// A backend is what a codec does to one part of a block.
type backend interface {
	encode(ctx context.Context, w *relay, src []byte, j job) error
	// decode fills dst from r, within limit bytes of memory.
	decode(ctx context.Context, dst []byte, r source, p part, d *static.Dictionary, limit int64) error
	// memory returns what it takes to decode a part: the least limit that
	// decode accepts.
	memory(p part) (int64, error)
	// inspect fills in what a part's payload says of itself.
	inspect(info *PartInfo, p part, d *static.Dictionary, limit int64) error
}

var (
	byteLayouts = []wordrep.Layout{wordrep.Dense, wordrep.None, wordrep.Classic}
	ownLayout   = []wordrep.Layout{wordrep.Default}
)

// table describes each codec.
var table = [...]struct {
	name    string
	layouts []wordrep.Layout // those it takes, its default first
	why     string           // it takes no others
	streams bool             // it writes and reads as it goes, so a decoder can run beside the encoder
	backend
}{
	Default: {name: "default"},
	Store:   {name: "store", layouts: byteLayouts, backend: lzBackend(lz.Store)},
	Zstd:    {name: "zstd", layouts: byteLayouts, backend: lzBackend(lz.Zstd)},
	XZ:      {name: "xz", layouts: byteLayouts, backend: lzBackend(lz.XZ)},
	Mix: {
		name: "mix", layouts: ownLayout, streams: true, backend: mixBackend{},
		why: "it codes words directly; layouts are for the codecs store, zstd, xz and cm",
	},
	CM: {
		name: "cm", layouts: []wordrep.Layout{wordrep.None, wordrep.Classic, wordrep.Dense},
		streams: true, backend: cmBackend{},
	},
	ETDC:    {name: "etdc", layouts: ownLayout, backend: liveBackend(dynamic.ETDC), why: "it has its own codewords"},
	Huffman: {name: "huffman", layouts: ownLayout, backend: liveBackend(dynamic.Huffman), why: "it has its own codewords"},
	RePair: {
		name: "repair", layouts: []wordrep.Layout{wordrep.Default, wordrep.None}, backend: repairBackend{},
		why: "it pairs words, or with layout none, bytes",
	},
}

func (c Codec) known() bool { return int(c) < len(table) }

// String returns the name that the --codec flag takes.
func (c Codec) String() string {
	if c.known() {
		return table[c].name
	}
	return fmt.Sprintf("codec(%d)", uint8(c))
}

// MarshalText returns the codec's name, or an error if it has none.
func (c Codec) MarshalText() ([]byte, error) {
	if !c.known() {
		return nil, fmt.Errorf("unknown codec %d", uint8(c))
	}
	return []byte(c.String()), nil
}

// UnmarshalText sets c to the codec of the given name.
func (c *Codec) UnmarshalText(name []byte) error {
	var names []string
	for i := range table {
		if table[i].name == string(name) {
			*c = Codec(i)
			return nil
		}
		names = append(names, table[i].name)
	}
	return fmt.Errorf("unknown codec %q: choose from %s", name, strings.Join(names[Store:], ", "))
}
