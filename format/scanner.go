package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/tarc-project/tarc/internal/fault"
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
	base     int64 // where the current archive starts
	archives int   // how many came before it
	between  bool  // an end frame was the last thing read
	damaged  bool  // the current archive has lost frames
	seen     index
	order    sequence
	payload  Extent  // of the last frame
	offsets  []int64 // the stored index, once damage has called for it
	indexed  bool    // it has been looked for
	pending  error   // damage that the next call of Next reports
	err      error   // what ends the scan
}

// NewScanner returns a Scanner that reads r without seeking. It reads the
// signature, and fails if r does not hold an archive of this version.
func NewScanner(r io.Reader) (*Scanner, error) {
	return newScanner(input{buffer: bufio.NewReaderSize(source{r}, pipeBuffer)})
}

// NewFileScanner is like NewScanner, but the Scanner jumps over payloads, and
// over damage if the index is sound.
func NewFileScanner(r io.ReaderAt, size int64) (*Scanner, error) {
	r, size = sourceAt{r}, max(size, 0)
	return newScanner(input{
		buffer: bufio.NewReaderSize(io.NewSectionReader(r, 0, size), fileBuffer),
		file:   io.NewSectionReader(r, 0, size),
	})
}

func newScanner(in input) (*Scanner, error) {
	s := &Scanner{in: in}
	if err := s.start(0); isDamage(err) {
		s.pending = err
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
	s.base, s.between, s.damaged = s.in.position, false, false
	s.seen, s.order = index{}, sequence{}
	b, err := s.in.peek(len(signature))
	if err != nil {
		return err
	}
	if string(b) == signature {
		return s.in.advance(s.base + int64(len(signature)))
	}
	if len(b) > 0 && string(b) == signature[:len(b)] {
		return s.damage(s.base, errTruncated)
	}
	// The last of the zeros may be no padding, but a signature's wiped start.
	for wiped := range int(min(zeros, int64(len(signature)))) {
		base, rest := s.base-int64(wiped+1), len(signature)-(wiped+1)
		if _, err := s.in.prefix(rest, base); err == nil {
			return s.passSignature(base, errSignature)
		} else if !errors.Is(err, errPrefix) && !errors.Is(err, errTruncated) {
			return err
		}
	}
	var version error
	if bytes.HasPrefix(b, []byte(magic)) {
		version = fmt.Errorf("%w: format version %d needs a newer tarc (this one reads version %d)",
			fault.ErrUnsupported, b[len(magic)], Version)
	}
	switch _, err := s.in.prefix(len(signature), s.base); {
	case err == nil || errors.Is(err, errPrefix) && s.loadIndex():
		cause := errSignature
		if version != nil {
			cause = fmt.Errorf("%w, or %w", cause, version)
		}
		return s.passSignature(s.base, cause)
	case !errors.Is(err, errPrefix) && !errors.Is(err, errTruncated):
		return err
	case version != nil:
		return version
	case s.base > 0:
		s.err = io.EOF
		return s.damage(s.base, fault.Corrupt("other data follows the end of the archive"))
	}
	b, _ = s.in.peek(8) // enough to tell the foreign formats apart
	return notArchive(b)
}

var errSignature = fault.Corrupt("the signature is damaged")

// passSignature starts an archive at base, whose signature is damaged.
func (s *Scanner) passSignature(base int64, cause error) error {
	s.base = base
	if err := s.in.advance(base + int64(len(signature))); err != nil {
		return err
	}
	return &DamageError{Offset: base, Err: cause}
}

// Next returns the next chunk, or io.EOF at the end of the input. After a
// *DamageError it may be called again: the first chunk after damage may
// continue a file or a block whose start was lost. Any other error is final.
func (s *Scanner) Next() (*Chunk, error) {
	if err := s.pending; err != nil {
		s.pending = nil
		return nil, err
	}
	for s.err == nil {
		c, err := s.step()
		if c != nil || isDamage(err) {
			return c, err
		}
		s.err = err
	}
	return nil, s.err
}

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
	if err := s.in.advance(max(s.payload.End(), s.in.position)); err != nil {
		return nil, s.damage(s.in.position, err)
	}
	if s.between {
		// tar, dd and tapes fill their last record with zeros.
		zeros, err := s.in.skipZeros()
		if err != nil {
			return nil, err
		}
		if b, err := s.in.peek(1); err != nil {
			return nil, err
		} else if len(b) == 0 {
			return nil, io.EOF
		}
		s.archives++
		return nil, s.start(zeros)
	}
	offset := s.in.position
	p, err := s.in.prefix(0, s.base)
	if errors.Is(err, errPrefix) {
		if err := s.resume(); err != nil {
			return nil, err
		}
	}
	if err != nil {
		return nil, s.damage(offset, err)
	}
	c, err := s.frame(p)
	if err != nil {
		return nil, s.damage(offset, err)
	}
	return c, nil
}

// damage turns an error in the archive's bytes into a *DamageError, and
// leaves any other as it is.
func (s *Scanner) damage(offset int64, err error) error {
	if rule, ok := errors.AsType[invalid](err); ok {
		err = fault.Corrupt(string(rule))
	}
	if errors.Is(err, errTruncated) {
		s.err = io.EOF
	} else if !errors.Is(err, fault.ErrCorrupt) || isReadError(err) {
		return err
	}
	s.damaged, s.order = true, sequence{gap: true}
	return &DamageError{Offset: offset, Err: err}
}

// loadIndex reports whether the current archive has a sound index within reach.
func (s *Scanner) loadIndex() bool {
	if s.in.file != nil && s.base == 0 && !s.indexed {
		s.offsets, s.indexed = readIndex(s.in.file), true
	}
	return s.base == 0 && s.offsets != nil
}

// resume moves on from a damaged prefix to a place where a frame starts.
func (s *Scanner) resume() error {
	s.loadIndex()
	// Inside a live block the index would jump over the names in later chunks.
	i, _ := slices.BinarySearch(s.offsets, s.in.position+1)
	if i < len(s.offsets) && s.order.live == 0 {
		if tag, _ := s.in.peek(1); len(tag) == 1 && Role(tag[0]) == Whole {
			return s.in.advance(s.offsets[i])
		}
	}
	found, err := s.in.seekFrame(s.base)
	if err == nil && !found {
		s.err = io.EOF
	}
	return err
}

// frame reads the frame that starts with p, up to its payload.
func (s *Scanner) frame(p prefix) (*Chunk, error) {
	if p.head > maxHead || p.payload > maxPayload {
		return nil, fmt.Errorf("%w: a frame is larger than the format allows", fault.ErrLimit)
	}
	offset := s.in.position
	if err := s.in.advance(offset + int64(p.size)); err != nil {
		return nil, err
	}
	head, sum, err := readChecked(&s.in, int(p.head), unseenBytes, p.sum, headName(p.tag))
	s.payload = Extent{Offset: s.in.position, Size: int(p.payload), sum: sum}
	s.between = p.tag == tagEnd
	if err != nil {
		return nil, err
	}
	switch p.tag {
	case tagEnd:
		return nil, s.end(head)
	case tagRequired:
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
		return nil, s.passPayload()
	}
	c := &Chunk{Role: Role(p.tag), Offset: offset, Archive: s.archives, Payload: s.payload}
	if err := c.parse(head); err != nil {
		return nil, err
	}
	if err := s.order.admit(c); err != nil {
		return nil, err
	}
	if c.Role != Next {
		s.seen.add(offset - s.base)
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
	*s = runningSum(extend(uint32(*s), p))
	return len(p), nil
}
