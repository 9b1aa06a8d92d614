package deflate

// An Event is what a Scanner stopped for.
type Event uint8

// The events. StreamEnd and Damage repeat until Reset.
const (
	More      Event = iota // it has taken all of its input
	BlockEnd               // a block ended in the last byte taken
	StreamEnd              // the final block did
	Damage                 // the input is not DEFLATE
)

const (
	// scanBuffer is large enough to move the window seldom, and fits in a cache.
	scanBuffer = 8 * WindowSize

	// bridge is more than the longest header, so that many new bytes complete
	// whatever was cut short.
	bridge = 1 << 10
)

// A Scanner follows a stream that arrives in pieces of any size, and finds the
// ends of its blocks.
type Scanner struct {
	r       blockReader
	inBlock bool
	last    Event

	held  []byte // taken and not wholly read: r.at counts from its start
	taken int64  // bytes
	text  []byte // the latest
	plain int64
}

// Reset makes s ready for the start of another stream.
func (s *Scanner) Reset() {
	s.r.at, s.inBlock, s.last = 0, false, More
	s.held, s.taken, s.text, s.plain = s.held[:0], 0, s.text[:0], 0
}

// Bits returns the offset in the stream of the block end just reported.
func (s *Scanner) Bits() int64 { return 8*(s.taken-int64(len(s.held))) + s.r.at }

// Plain returns the size of the text so far.
func (s *Scanner) Plain() int64 { return s.plain }

// Window returns the last WindowSize bytes of the text, or all if it is shorter.
// They are valid until the next Scan.
func (s *Scanner) Window() []byte { return lastWindow(s.text) }

// Scan takes bytes of p up to the next event, and returns how many. Each of them
// can stand for 1,032 bytes of text, so small pieces let a caller give up early.
func (s *Scanner) Scan(p []byte) (n int, e Event) {
	if s.last >= StreamEnd {
		return 0, s.last
	}
	if old := len(s.held); old > 0 {
		n = min(len(p), bridge)
		s.held = append(s.held, p[:n]...)
		if e = s.follow(s.held); e != More || n == len(p) {
			return s.settle(s.held, old, e), e
		}
		s.r.at -= 8 * int64(old)
	}
	e = s.follow(p)
	return s.settle(p, 0, e), e
}

// settle holds on to the bytes of src that are taken and not wholly read, and
// returns how many were taken after the first old ones.
func (s *Scanner) settle(src []byte, old int, e Event) int {
	end := len(src)
	if e != More {
		end = min(end, max(old, int((s.r.at+7)/8)))
	}
	first := min(end, int(s.r.at/8))
	s.held = append(s.held[:0], src[first:end]...)
	s.r.at -= 8 * int64(first)
	s.r.src, s.last = nil, e
	s.taken += int64(end - old)
	return end - old
}

// follow reads src to its end or to that of a block.
func (s *Scanner) follow(src []byte) Event {
	s.r.src = src
	if s.text == nil {
		s.text = make([]byte, 0, scanBuffer)
	}
	state := done
	if !s.inBlock {
		state = s.r.begin()
		s.inBlock = state == done
	}
	for s.inBlock {
		var n int
		n, state = s.r.inflate(s.text[:scanBuffer], len(s.text), nil)
		s.plain += int64(n - len(s.text))
		if s.text = s.text[:n]; state != full {
			break
		}
		s.text = append(s.text[:0], s.Window()...)
	}
	switch {
	case state == starved:
		return More
	case state == broken:
		return Damage
	case s.r.final:
		return StreamEnd
	}
	s.inBlock = false
	return BlockEnd
}
