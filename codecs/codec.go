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
	Wide                 // a faster model of words, which codes one of 15 ways at each step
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

// A fallback says what codes the data that is not text, or that a codec finds
// unsuited, in a block whose text goes to that codec.
type fallback uint8

const (
	toItself    fallback = iota // with layout none
	toZstd                      // the codec knows only words
	toByteModel                 // cm
	byLevel                     // zstd or xz, and cm at the top levels
)

// A row is all that the rest of this package knows of a codec. Only the choice
// of a second codec, for a part that the first does not suit, names others.
type row struct {
	name string
	backend

	fromLevel int              // it is the default from this level until another codec's; 0 is at none
	layouts   []wordrep.Layout // those it takes, its default first
	why       string           // it takes no others
	otherData fallback
	// Unless it was asked for by name, this codec takes the parts that are small
	// or have a static dictionary. A codec that has one cannot use those itself.
	standIn  Codec
	appetite appetite

	ownDictionary bool // it makes an online dictionary without a layout
	streams       bool // it writes and reads as it goes, so a decoder can run beside the encoder
	live          bool // it works in one pass, a chunk at a time
	verbatim      bool // it is not to compress, not even what other codecs would hand to zstd

	// How a block is cut into parts for it.
	keepsEnds  bool // it codes CRLF well enough, so line ends are left as they are
	cutRepeats bool // it is slow, so long repeats are taken out first
	minFigures int  // a smaller file that is rich in digits, such as a mail, stays with the prose
	alwaysCut  bool // it has a model for each kind of data, so even layout none is cut
}

// table has a row for each codec.
var table = [...]row{
	Default: {name: "default"},
	Store: {
		name: "store", backend: lzBackend(lz.Store), layouts: byteLayouts, verbatim: true,
		appetite: appetite{perByte: 8},
	},
	Zstd: {
		name: "zstd", backend: lzBackend(lz.Zstd), fromLevel: 1, layouts: byteLayouts,
		appetite: appetite{perByte: 8, tables: [...]int64{0, 8, 8, 16, 16, 16, 32, 32, 32, 32}},
	},
	XZ: {
		name: "xz", backend: lzBackend(lz.XZ), layouts: byteLayouts,
		appetite: appetite{perByte: 14, tables: [...]int64{0, 16, 16, 16, 16, 16, 16, 32, 32, 32}},
	},
	Mix: {
		name: "mix", backend: mixBackend{}, fromLevel: 7,
		layouts: ownLayout, why: "it codes words directly; layouts are for the codecs store, zstd, xz and cm",
		otherData: byLevel, ownDictionary: true, streams: true, cutRepeats: true,
		appetite: appetite{perByte: 14, tables: [...]int64{0, 32, 32, 32, 32, 88, 176, 320, 700, 1280}},
	},
	CM: {
		name: "cm", backend: cmBackend{}, layouts: []wordrep.Layout{wordrep.None, wordrep.Classic, wordrep.Dense},
		otherData: toByteModel, streams: true, cutRepeats: true, alwaysCut: true,
		appetite: appetite{perByte: 10, tables: [...]int64{0, 48, 88, 168, 168, 336, 336, 336, 660, 1280}},
	},
	ETDC: {
		name: "etdc", backend: liveBackend(dynamic.ETDC), layouts: ownLayout, why: "it has its own codewords",
		otherData: toZstd, live: true, keepsEnds: true,
		appetite: appetite{perByte: 8},
	},
	Huffman: {
		name: "huffman", backend: liveBackend(dynamic.Huffman), layouts: ownLayout, why: "it has its own codewords",
		otherData: toZstd, live: true, keepsEnds: true,
		appetite: appetite{perByte: 8},
	},
	RePair: {
		name: "repair", backend: repairBackend{},
		layouts: []wordrep.Layout{wordrep.Default, wordrep.None}, why: "it pairs words, or with layout none, bytes",
		keepsEnds: true,
		appetite:  appetite{perByte: 20},
	},
	Wide: {
		name: "wide", backend: wideBackend{}, fromLevel: 4, standIn: Mix,
		layouts: ownLayout, why: "it codes words directly; layouts are for the codecs store, zstd, xz and cm",
		otherData: byLevel, ownDictionary: true, cutRepeats: true, minFigures: 256 << 10,
		appetite: appetite{perByte: 12, tables: [...]int64{0, 32, 32, 32, 32, 48, 112, 112, 112, 112}},
	},
}

// defaultAt returns the codec of a level from 1 to 9.
func defaultAt(level int) (c Codec) {
	for i := range table {
		if from := table[i].fromLevel; from <= level && from > table[c].fromLevel {
			c = Codec(i)
		}
	}
	return c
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
