package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/frame"
	"github.com/tarc-project/tarc/internal/recovery"
)

// A DamageError reports a damaged or missing stretch of an archive. Reading
// can go on after it.
type DamageError struct {
	Offset int64 // where the stretch starts in the input
	Err    error
}

func (e *DamageError) Error() string { return fmt.Sprintf("at byte %d: %v", e.Offset, e.Err) }

// Unwrap returns the cause.
func (e *DamageError) Unwrap() error { return e.Err }

// A Scanner reads the chunks of an archive, or of several joined end to end,
// front to back. It finds its way again after damage.
type Scanner struct {
	in       input
	file     *io.SectionReader // nil for a pipe
	tracker  frame.Tracker
	base     int64 // where the current archive starts, by its last frame
	archives int   // how many came before it
	between  bool  // an end frame was the last thing read
	damaged  bool  // the current archive has lost frames
	loose    bool  // it has frames that its index does not list
	copies   bool  // it has had the extension for those
	seen     index
	order    sequence
	share    recovery.Share
	last     frame.Frame
	payload  Extent  // of the last frame
	offsets  []int64 // the stored index, once damage has called for it
	indexed  bool    // it has been looked for
	pending  []error // damage that Next has yet to report
	err      error   // what ends the scan
}

// NewScanner returns a Scanner that reads r without seeking. It reads the
// signature, and fails if r does not hold an archive of this version.
func NewScanner(r io.Reader) (*Scanner, error) {
	return newScanner(frame.NewPipe(source{r}), nil)
}

// NewFileScanner is like NewScanner, but the Scanner jumps over payloads, and
// over damage if the index is sound.
func NewFileScanner(r io.ReaderAt, size int64) (*Scanner, error) {
	r, size = sourceAt{r}, max(size, 0)
	return newScanner(frame.NewFile(r, size), io.NewSectionReader(r, 0, size))
}

func newScanner(in frame.Input, file *io.SectionReader) (*Scanner, error) {
	s := &Scanner{in: input{Input: in}, file: file}
	s.tracker.In = in
	if err := s.start(0); isDamage(err) {
		s.pending = append(s.pending, err)
	} else if err != nil {
		return nil, err
	}
	return s, nil
}

func isDamage(err error) bool {
	_, ok := errors.AsType[*DamageError](err)
	return ok
}

// start reads a signature. If it is wrong but a valid frame follows, or a file
// ends in a valid index, it was damaged: the checks of another version's frames
// would differ. It is told how many zeros were passed over on the way.
func (s *Scanner) start(zeros int64) error {
	s.base, s.between, s.damaged, s.loose = s.in.position, false, false, false
	s.seen, s.order, s.copies = index{}, sequence{}, false
	b, err := s.in.peek(len(signature))
	if err != nil {
		return err
	}
	if string(b) == signature {
		s.passSignature(s.base)
		return nil
	}
	if len(b) > 0 && string(b) == signature[:len(b)] {
		s.err = io.EOF
		return s.damage(s.base, errTruncated)
	}
	cause, version := errSignature, error(nil)
	if len(b) == len(signature) && bytes.HasPrefix(b, []byte(magic)) {
		version = fmt.Errorf("%w: format version %d needs a newer tarc (this one reads version %d)",
			fault.ErrUnsupported, b[len(magic)], Version)
		cause = fmt.Errorf("%w, or %w", cause, version)
	}
	// The last of the zeros may be no padding, but a signature's wiped start.
	for wiped := min(zeros, frame.FirstOffset); wiped >= 0; wiped-- {
		_, err := s.in.frame(len(signature)-int(wiped), s.base-wiped)
		if err == nil || errors.Is(err, frame.ErrLarge) || wiped == 0 && errors.Is(err, errPrefix) && s.loadIndex() {
			s.passSignature(s.base - wiped)
			return &DamageError{Offset: s.base, Err: cause}
		} else if !isMissing(err) {
			return err
		}
	}
	b, _ = s.in.peek(8) // enough to tell the foreign formats apart
	position, other := s.base, notArchive(b)
	if s.archives > 0 || s.file != nil && lastFrame(s.in).Exists() {
		if s.resume(position) {
			return s.damage(position, cause)
		}
	}
	if err := cmp.Or(s.in.Err(), version); err != nil {
		return err
	} else if s.archives == 0 {
		return other
	}
	s.err = io.EOF
	return s.damage(position, fault.Corrupt("other data follows the end of the archive"))
}

var errSignature = fault.Corrupt("the signature is damaged")

// isMissing reports whether err says that there is no frame where one should be.
func isMissing(err error) bool { return errors.Is(err, errPrefix) || errors.Is(err, errTruncated) }

// passSignature starts an archive at base.
func (s *Scanner) passSignature(base int64) {
	s.base, s.last, s.payload = base, frame.Frame{}, Extent{}
	s.in.position = base + frame.FirstOffset
}

// Next returns the next chunk, or io.EOF at the end of the input. After a
// *DamageError it may be called again: the first chunk after damage may
// continue a file or a block whose start was lost. Any other error is final.
func (s *Scanner) Next() (*Chunk, error) {
	for {
		// Damage that has cost no chunk waits, so as not to break up a file or block.
		if len(s.pending) > 0 && (s.err != nil || s.between || !s.order.open && s.order.live == 0) {
			err := s.pending[0]
			s.pending = s.pending[1:]
			return nil, err
		} else if s.err != nil {
			return nil, s.err
		}
		switch c, err := s.step(); {
		case c != nil:
			return c, nil
		case !isDamage(err):
			s.err = err
		case len(s.pending) < maxPending:
			s.pending = append(s.pending, err)
		}
	}
}

// maxPending bounds the memory for damage in a file that has no end.
const maxPending = 1000

// Payload reads and checks the payload of the chunk that Next just returned.
// It may be called once for each chunk, or not at all.
func (s *Scanner) Payload() ([]byte, error) {
	if s.in.position != s.payload.Offset {
		return nil, errors.New("the payload was already read")
	}
	payload, err := s.payload.load(&s.in, unseenBytes)
	if isReadError(err) || err != nil && !errors.Is(err, fault.ErrCorrupt) && !errors.Is(err, errTruncated) {
		s.err = err
	}
	return payload, err
}

// step reads one signature or frame, and returns the chunk if it is one.
func (s *Scanner) step() (*Chunk, error) {
	s.in.advance(s.last.End())
	if s.between {
		// tar, dd and tapes fill their last record with zeros.
		zeros := s.in.skipZeros()
		if frame.EndsAt(s.in, s.in.position) {
			return nil, cmp.Or(s.in.Err(), io.EOF)
		}
		s.archives++
		return nil, s.start(zeros)
	}
	f, err := s.in.frame(0, s.base)
	if isMissing(err) {
		return nil, s.lose(err)
	} else if err != nil {
		return nil, err
	}
	s.in.Forget(f.Position)
	c, err := s.frame(f)
	switch {
	case err == nil:
		return c, nil
	case errors.Is(err, errTruncated):
		return nil, s.lose(err)
	case f.Tag == tagOptional && errors.Is(err, fault.ErrCorrupt) && !isReadError(err) && !s.order.gap:
		return nil, &DamageError{Offset: f.Position, Err: err}
	}
	return nil, s.damage(f.Position, err)
}

// damage turns an error in the archive's bytes, which may have cost chunks, into
// a *DamageError, and leaves any other as it is.
func (s *Scanner) damage(offset int64, err error) error {
	if rule, ok := errors.AsType[invalid](err); ok {
		err = fault.Corrupt(string(rule))
	}
	if !errors.Is(err, errTruncated) && (!errors.Is(err, fault.ErrCorrupt) || isReadError(err)) {
		return err
	}
	s.damaged, s.order = true, sequence{gap: true}
	return &DamageError{Offset: offset, Err: err}
}

// frame reads f up to its payload.
func (s *Scanner) frame(f frame.Frame) (*Chunk, error) {
	s.in.advance(f.HeadAt())
	head, sum, err := readChecked(&s.in, f.Head, unseenBytes, f.Sum, headName(f.Tag))
	s.last, s.payload = f, Extent{Offset: f.PayloadAt(), Size: f.Payload, sum: sum}
	s.between, s.loose = f.Tag == tagEnd, s.loose || f.Tag != byte(Whole)
	if err != nil {
		if f.IsChunk() {
			s.damaged, s.order = true, sequence{gap: true}
		}
		return nil, err
	}
	switch f.Tag {
	case tagEnd:
		return nil, s.end(head)
	case tagRequired:
		if string(head) == copiesExtension+"\x00" && s.payload.Size == 0 {
			s.copies = true
			return nil, nil
		}
		name, err := extensionName(head)
		if err != nil {
			s.err = io.EOF // whatever it was called, what follows needs it
			return nil, err
		}
		return nil, fmt.Errorf("%w: the archive needs the extension %q, and so a newer tarc", fault.ErrUnsupported, name)
	case tagOptional:
		if _, err := extensionName(head); err != nil {
			return nil, err
		}
		s.share = max(s.share, recovery.Announced(head))
		return nil, s.passPayload()
	}
	c := &Chunk{Role: Role(f.Tag), Offset: f.Position, Archive: s.archives, Payload: s.payload}
	if err := c.parse(head); err != nil {
		return nil, err
	}
	if c.related && !s.copies && !s.damaged {
		return nil, errNoCopies
	}
	if err := s.order.admit(c); err != nil {
		return nil, err
	}
	if c.Role != Next {
		s.seen.add(f.Offset)
	}
	return c, nil
}

func headName(tag byte) string {
	switch tag {
	case tagEnd:
		return "the index"
	case tagOptional, tagRequired:
		return "an extension"
	}
	return "a block's list of entries"
}

// extensionName returns the name that starts an extension's head.
func extensionName(head []byte) ([]byte, error) {
	const longest = 64
	name, _, ends := bytes.Cut(head, []byte{0})
	unprintable := func(b byte) bool { return b < ' ' || b > '~' }
	if !ends || len(name) == 0 || len(name) > longest || slices.ContainsFunc(name, unprintable) {
		return nil, invalid("an extension's name is not 1 to 64 printable bytes")
	}
	return name, nil
}

// end checks the end frame against what came before it.
func (s *Scanner) end(head []byte) error {
	switch {
	case s.order.open:
		return errUnfinished
	case s.payload.Size > 0 || !s.damaged && !bytes.Equal(head, s.seen.head()):
		return invalid("the index does not match the blocks")
	}
	return nil
}

// passPayload checks a payload that nothing will use, without holding it.
func (s *Scanner) passPayload() error {
	if s.payload.Size == 0 {
		return nil
	}
	sum := runningSum(s.payload.sum)
	if _, err := io.CopyN(&sum, &s.in, int64(s.payload.Size)); errors.Is(err, io.EOF) {
		return errTruncated
	} else if err != nil {
		return err
	}
	_, _, err := readChecked(&s.in, 0, 0, uint32(sum), headName(tagOptional))
	return err
}

// A runningSum extends a CRC by what is written to it.
type runningSum uint32

func (s *runningSum) Write(p []byte) (int, error) {
	*s = runningSum(frame.Extend(uint32(*s), p))
	return len(p), nil
}
