package lockstep

import (
	"encoding/binary"
	"math/bits"

	"github.com/tarc-project/tarc/internal/fault"
)

// Certain is the total of the frequencies, and so a probability of one.
const (
	Certain     = 1 << certainBits
	certainBits = 15
)

// A Coder is a range coder for either direction. Its range is 64 bits wide and
// is topped up 32 bits at a time, so that this is rare and the division by
// Certain loses nothing that matters.
type Coder struct {
	width uint64 // of the range; at least 1<<32 between events
	value uint64 // where the range starts; in a decoder, how far into it the code lies

	// An encoder collects its events, and narrows the range for many in one loop.
	events []uint32 // start<<16 | frequency
	count  int

	code     []byte // a decoder's is followed by padding
	at       int    // a decoder's next byte
	size     int    // of its code, without the padding
	decoding bool
}

const (
	maxEvents = 1 << 12

	// A decoder reads four bytes beyond its code, which are zero. With more
	// padding, a step need not check how far it reads.
	lookAhead = 4
	padding   = lookAhead + 4*MaxLanes + 8
)

// NewEncoder returns a Coder that encodes.
func NewEncoder() *Coder { return &Coder{width: 1<<64 - 1, events: make([]uint32, maxEvents)} }

// NewDecoder returns a Coder that decodes a copy of code.
func NewDecoder(code []byte) *Coder {
	c := &Coder{width: 1<<64 - 1, code: make([]byte, len(code)+padding), at: 8, size: len(code), decoding: true}
	copy(c.code, code)
	c.value = binary.BigEndian.Uint64(c.code)
	return c
}

// Decoding reports whether c is a decoder.
func (c *Coder) Decoding() bool { return c.decoding }

// makeRoom prepares for a step. A decoder that has overrun its code stays
// overrun, but within the padding.
func (c *Coder) makeRoom() {
	if c.decoding {
		c.at = min(c.at, c.size+lookAhead+4)
	} else if c.count > maxEvents-MaxLanes {
		c.flush()
	}
}

// Flag codes whether something holds, whose chance is from 1 to Certain-1.
func (c *Coder) Flag(holds bool, chance uint32) bool {
	if !c.decoding {
		if c.count == maxEvents {
			c.flush()
		}
		event := chance
		if !holds {
			event = chance<<16 | (Certain - chance)
		}
		c.events[c.count] = event
		c.count++
		return holds
	}
	unit := c.width >> certainBits
	border := unit * uint64(chance)
	if holds = c.value < border; holds {
		c.width = border
	} else {
		c.value, c.width = c.value-border, unit<<certainBits-border
	}
	if c.width < 1<<32 {
		c.makeRoom()
		c.topUp()
	}
	return holds
}

func (c *Coder) topUp() {
	c.value, c.width = c.value<<32|uint64(binary.BigEndian.Uint32(c.code[c.at:])), c.width<<32
	c.at += 4
}

// flush narrows the range for each of the events.
func (c *Coder) flush() {
	start, width := c.value, c.width
	for events := c.events[:c.count]; len(events) > 0; {
		// The range only narrows, so its start wraps round at most once in this loop.
		from := start
		for ; len(events) > 0 && width >= 1<<32; events = events[1:] {
			unit := width >> certainBits
			start, width = start+unit*uint64(events[0]>>16), unit*uint64(events[0]&0xFFFF)
		}
		if start < from {
			c.carry()
		}
		if width < 1<<32 {
			c.code = binary.BigEndian.AppendUint32(c.code, uint32(start>>32))
			start, width = start<<32, width<<32
		}
	}
	c.value, c.width, c.count = start, width, 0
}

// carry adds one to the code so far. That never overflows, since the range only narrows.
func (c *Coder) carry() {
	for i := len(c.code) - 1; ; i-- {
		if c.code[i]++; c.code[i] != 0 {
			return
		}
	}
}

// Finish ends an encoder's code and returns it.
func (c *Coder) Finish() []byte {
	c.flush()
	// The first number in the range that ends in four zero bytes.
	end, carry := bits.Add64(c.value, 1<<32-1, 0)
	if carry != 0 {
		c.carry()
	}
	return binary.BigEndian.AppendUint32(c.code, uint32(end>>32))
}

var errLength = fault.Corrupt("a code is not as long as what it codes")

// Err returns an error if a decoder has read beyond its code.
func (c *Coder) Err() error {
	if c.decoding && c.at > c.size+lookAhead {
		return errLength
	}
	return nil
}

// Close returns an error unless a decoder has read just its code.
func (c *Coder) Close() error {
	if c.decoding && c.at != c.size+lookAhead {
		return errLength
	}
	return nil
}
