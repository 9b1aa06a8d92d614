// Package deflate turns a DEFLATE stream (RFC 1951) into its plain text and a
// recipe, and turns those back into the same bits.
//
// Most streams come from a few encoders whose choices follow from the text. So
// both directions run a parser like theirs over the text, and build Huffman
// codes from the counts as they do, and the recipe says only where the stream
// differs. Any valid stream can be told that way, whoever made it.
//
// The unit of work is a run: whole blocks that follow each other in a stream. An
// [Inflater] finds a run and its text, a [Splitter] writes the recipe for any
// number of runs, and a [Joiner] rebuilds them. Their zero values are ready, they
// keep their tables between uses, and none is safe for concurrent use.
//
// All that a Joiner computes is format, and spec/deflate.md defines it. Files
// named encoder_*.go hold the choices that may change.
package deflate

const (
	// WindowSize is how far back a match can reach.
	WindowSize = 32 << 10

	// MaxPlain is the most plain text that a run can have.
	MaxPlain = 1 << 30

	// Memory is the most that any type here holds, besides the recipe and the
	// slices that it is given or returns.
	Memory = 3 << 20
)

// A Start says where a run begins. The zero value is the start of a stream.
type Start struct {
	Bit    int    // how many low bits of the first byte come before the run, 0 to 7
	Window []byte // the plain text before the run, of which the last WindowSize bytes count
}

// A Stop says why a run is no longer.
type Stop uint8

// The reasons.
const (
	Final   Stop = iota // it has the stream's last block
	Limit               // the next block has too much text
	Short               // the input ends in the next block, or within a token of damage
	Damaged             // what follows is not DEFLATE
)

// An End says where a run ends.
type End struct {
	Bits int64 // counted from bit 0 of the first byte, or 0 if there is no whole block
	Stop Stop
}

// Bytes returns the number of bytes that the run touches.
func (e End) Bytes() int { return int((e.Bits + 7) / 8) }

// lastWindow returns the part of text that a match after it can reach.
func lastWindow(text []byte) []byte { return text[max(0, len(text)-WindowSize):] }
