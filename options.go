package tarc

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/online"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// Options say how a [Writer] packs. The zero value is the default. A level is
// a preset, and each other field that is set overrides its part of it.
type Options struct {
	Level    int            // 1 (fastest) to 9 (smallest); 0 means 5
	Codec    codecs.Codec   // for text; other data may get another
	Layout   wordrep.Layout // how words are written for a codec that works on bytes
	Order    online.Order   // of the online dictionary
	MinCount int            // how often a word must occur to be in it; 0 lets the encoder choose

	// Unwrap says whether the text inside gzip, zip, PDF and mail is compressed in
	// place of what wraps it. Blocks are then measured by their unwrapped size.
	Unwrap codecs.Unwrapping

	// Dictionaries holds the one static dictionary to use or, with Choose, the
	// candidates, of which each block takes the one that suits it, if any.
	Dictionaries []*static.Dictionary
	Choose       bool

	// BlockSize is the most content in a block. 0 means DefaultBlockSize, but
	// lets a block grow to 128 MiB while its content repeats.
	BlockSize int

	Separate bool // give every file blocks of its own
	Threads  int  // 0 means one for each processor; the archive does not depend on it
	NoVerify bool // do not decode and compare each block before it is written

	// Recovery adds recovery data of this percent of the archive's size, up to
	// 100, with which [Repair] mends about as much damage. 0 means none.
	Recovery float64

	// Progress, if not nil, hears how many bytes of new content were in each
	// chunk that is written. It is called from within the Writer's methods.
	Progress func(n int64)
}

var errThreads = errors.New("the number of threads cannot be negative")

// Check returns an error that says why, if the options do not go together.
func (o Options) Check() error {
	if o.BlockSize < 0 || o.BlockSize > MaxBlockSize {
		return fmt.Errorf("the block size must be between 1 byte and %d MiB", MaxBlockSize>>20)
	}
	if !(o.Recovery >= 0 && o.Recovery <= 100) {
		return errors.New("recovery data must be from 0 to 100 percent")
	}
	if o.Threads < 0 {
		return errThreads
	}
	return o.settings().Check()
}

func (o Options) settings() codecs.Settings {
	return codecs.Settings{
		Level: o.Level, Codec: o.Codec, Layout: o.Layout, Order: o.Order, MinCount: o.MinCount, Unwrap: o.Unwrap,
		Dictionaries: o.Dictionaries, Choose: o.Choose,
		Threads: cmp.Or(o.Threads, runtime.GOMAXPROCS(0)), NoVerify: o.NoVerify,
	}
}

// ReadOptions say how to read an archive. The zero value is the default, and
// has no dictionaries: the command passes those of package static/builtin.
type ReadOptions struct {
	// Dictionaries are the static dictionaries that blocks may ask for.
	Dictionaries []*static.Dictionary

	// MaxMemory bounds the bytes that the blocks being decoded take together.
	// A block that needs more by itself is refused with a *MemoryError, before
	// anything is allocated. So is a list of entries, with their names, that
	// outgrows both this and 128 MiB. 0 means DefaultMaxMemory.
	MaxMemory int64
	// Threads is the number of blocks that a Stream decodes at once. 0 means
	// one for each processor.
	Threads int

	// ListOnly makes a Stream decode nothing, and so need no dictionary. Its
	// Read fails, and its Skip gives sizes.
	ListOnly bool
	// BareLinks makes a Stream give hard links no content. Without it, a
	// Stream from NewStream keeps each Linked file for the links that may
	// follow: the first 16 MiB in memory, and the rest in a temporary file.
	// One from a Reader keeps in the same way what it would otherwise decode
	// again and again.
	BareLinks bool
}

// complete checks the options, and fills in the defaults.
func (o *ReadOptions) complete() error {
	if o.MaxMemory < 0 {
		return errors.New("the memory limit cannot be negative")
	}
	if o.Threads < 0 {
		return errThreads
	}
	o.MaxMemory = cmp.Or(o.MaxMemory, DefaultMaxMemory)
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	return nil
}

// admit returns the dictionary, if any, for a block that has the method m and
// takes need bytes to decode, or the reason why it cannot be decoded.
func (o *ReadOptions) admit(m codecs.Method, need int64) (*static.Dictionary, error) {
	if need > o.MaxMemory {
		return nil, &MemoryError{Need: need, Limit: o.MaxMemory}
	}
	id := m.Dictionary()
	if id == 0 {
		return nil, nil
	}
	for _, d := range o.Dictionaries {
		if d != nil && d.ID() == id {
			return d, nil
		}
	}
	return nil, &DictionaryError{ID: id}
}
