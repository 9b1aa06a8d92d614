// Package arith is a binary arithmetic coder for small models. What it computes
// is format.
package arith

// A Coder has a 32-bit range, and serves either direction. Assigning an earlier
// copy to it undoes what was coded since.
type Coder struct {
	low, high, value uint32
	data             []byte // written so far, or still to be read
	decoding         bool
}

// NewEncoder returns a Coder that writes.
func NewEncoder() *Coder { return &Coder{high: 1<<32 - 1} }

// NewDecoder returns a Coder that reads data.
func NewDecoder(data []byte) *Coder {
	c := &Coder{high: 1<<32 - 1, data: data, decoding: true}
	for range 4 {
		c.read()
	}
	return c
}

// Code writes bit or, if decoding, ignores it and reads one. It returns the bit.
// p is the chance of true, from 1 to 65535 in 65536.
func (c *Coder) Code(bit bool, p uint32) bool {
	mid := c.low + uint32(uint64(c.high-c.low)*uint64(p)>>16)
	if c.decoding {
		bit = c.value <= mid
	}
	if bit {
		c.high = mid
	} else {
		c.low = mid + 1
	}
	for (c.low^c.high)>>24 == 0 {
		if c.decoding {
			c.read()
		} else {
			c.data = append(c.data, byte(c.low>>24))
		}
		c.low, c.high = c.low<<8, c.high<<8|0xFF
	}
	return bit
}

// read takes in the next byte. Past the end of the data, that is 0.
func (c *Coder) read() {
	c.value <<= 8
	if len(c.data) > 0 {
		c.value, c.data = c.value|uint32(c.data[0]), c.data[1:]
	}
}

// Finish returns the encoded bytes. The top bytes of low and high differ, so one
// more byte, followed by zeros, lies between them.
func (c *Coder) Finish() []byte { return append(c.data, byte(c.high>>24)) }
