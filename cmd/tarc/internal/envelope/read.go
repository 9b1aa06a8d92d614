package envelope

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"sync/atomic"

	"filippo.io/age"
	"filippo.io/age/armor"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/spill"
)

// ChunkSize is how much content age encrypts as one, and so loses as one.
const ChunkSize = 64 << 10

// damaged words a failure of age to read part of a file. It leaves nil, and a
// failure of the disk, as they are.
func damaged(part string, err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure
	}
	if _, ok := errors.AsType[*armor.Error](err); ok {
		part = "its armor"
	}
	switch {
	case err == nil:
		return nil
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%w: %s ends early", fault.ErrTruncated, part)
	}
	return fault.Corrupt(fmt.Sprintf("%s is damaged (%.200s)", part, err))
}

// OpenStream returns the content of r, which is r itself if that is Plain. The
// content ends at the first damage. The name is for a prompt.
func (k *Keys) OpenStream(name string, r *bufio.Reader) (io.Reader, error) {
	var in io.Reader = r
	switch Peek(r) {
	case Plain:
		return r, nil
	case Armored:
		in = armor.NewReader(r)
	}
	o := &opener{Keys: k, name: name}
	content, err := age.Decrypt(in, o)
	if err != nil {
		return nil, o.explain(err)
	}
	return stream{content}, nil
}

type stream struct{ content io.Reader }

func (s stream) Read(p []byte) (int, error) {
	n, err := s.content.Read(p)
	if err != io.EOF { //nolint:errorlint // a Reader ends with io.EOF itself
		err = damaged("the encrypted stream", err)
	}
	return n, err
}

// A File is the content of an age file, to be read in any order and from any
// goroutine. A chunk that does not decrypt fails only the reads that touch it.
type File struct {
	// Damage is set if the end of the file does not decrypt. Size is then a guess,
	// and nothing after the first damage can be read.
	Damage error

	form    Form
	access  *access
	header  []byte
	stored  *io.SectionReader // the age file, without armor
	spill   *spill.File       // holds it if it had armor, or else what was salvaged
	size    int64
	content io.ReaderAt
	last    atomic.Pointer[chunk] // since a scan of the names reads a few bytes at a time
}

type chunk struct {
	offset  int64
	content []byte
	err     error // why there is none
}

// Open opens the age file in r, or returns nil if r is Plain. The name is for a prompt.
func (k *Keys) Open(name string, r *io.SectionReader) (*File, error) {
	f := &File{form: FormOf(r), stored: r}
	if f.form == Plain {
		return nil, nil
	}
	if err := f.open(&opener{Keys: k, name: name}); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// binary reads the age file from its start, without armor.
func (f *File) binary() io.Reader {
	r := io.NewSectionReader(f.stored, 0, f.stored.Size())
	if f.form == Armored {
		return armor.NewReader(bufio.NewReaderSize(r, ChunkSize))
	}
	return r
}

func (f *File) open(o *opener) (err error) {
	if f.header, err = age.ExtractHeader(f.binary()); err == nil {
		_, err = age.DecryptHeader(f.header, o)
	}
	if err != nil {
		return o.explain(err)
	}
	if f.access = o.access; f.form == Armored {
		if err := f.removeArmor(); err != nil {
			return err
		}
	}
	key := age.NewInjectedFileKeyIdentity(f.access.fileKey)
	if f.content, f.size, err = age.DecryptReaderAt(f.stored, f.stored.Size(), key); err != nil {
		return f.salvage(key)
	}
	return nil
}

// removeArmor decodes the file into a temporary one, in which chunks have known
// places. That ends where the armor is damaged.
func (f *File) removeArmor() error {
	size, readErr, err := f.save("tarc-armor-", f.binary())
	if err != nil {
		return fmt.Errorf("taking off its armor: %w", err)
	}
	f.stored, f.Damage = io.NewSectionReader(f.spill, 0, size), damaged("its armor", readErr)
	return nil
}

// save puts what can be read of r into a new f.spill. r may read from the old one.
func (f *File) save(prefix string, r io.Reader) (size int64, readErr, err error) {
	saved, err := spill.Create(prefix)
	if err != nil {
		return 0, nil, err
	}
	out := bufio.NewWriterSize(saved, ChunkSize)
	size, readErr = io.Copy(struct{ io.Writer }{out}, r) // a failure to write comes again in Flush
	f.Close()
	f.spill = saved
	return size, readErr, out.Flush()
}

// Close lets go of f, which may be nil. It leaves what f reads from open.
func (f *File) Close() {
	if f != nil && f.spill != nil {
		_ = f.spill.Close() // nothing in it is needed
		f.spill = nil
	}
}

// Content returns a reader of all the content.
func (f *File) Content() *io.SectionReader { return io.NewSectionReader(f, 0, f.size) }

// ReadAt reads the content. It stops before a chunk that does not decrypt.
func (f *File) ReadAt(p []byte, offset int64) (n int, err error) {
	if offset < 0 || offset > math.MaxInt64-int64(len(p)) {
		return 0, fs.ErrInvalid
	}
	for n < len(p) {
		at := offset + int64(n)
		if at >= f.size {
			return n, io.EOF
		}
		c, err := f.chunkAt(at - at%ChunkSize)
		if err != nil {
			return n, err
		}
		n += copy(p[n:], c.content[at-c.offset:])
	}
	return n, nil
}

func (f *File) chunkAt(offset int64) (*chunk, error) {
	if c := f.last.Load(); c != nil && c.offset == offset {
		return c, c.err
	}
	c := &chunk{offset: offset, content: make([]byte, min(ChunkSize, f.size-offset))}
	if n, err := f.content.ReadAt(c.content, offset); n < len(c.content) {
		if failure, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, failure
		}
		c.err = fault.Corrupt(fmt.Sprintf("the %d bytes from byte %d on do not decrypt", len(c.content), offset))
	}
	f.last.Store(c)
	return c, c.err
}
