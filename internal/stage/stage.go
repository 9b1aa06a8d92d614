// Package stage holds the techniques that the filter's layouts are made of.
// Each is a reversible function of bytes, beside its inverse, and knows nothing
// of the others but the flags below. spec/transform.md defines them.
//
// A stage that takes buf writes its result there if it fits, so that a row of
// stages can share two buffers. buf may be nil, and must not overlap the input.
package stage

import "github.com/tarc-project/tarc/internal/fault"

// The flags. CutBinary takes every control byte out of a text, so the stages
// after it have these values to themselves.
const (
	flagRun     = 0x00 // a run of binary data belongs here
	flagFirst   = 0x01 // the next letter is a capital
	flagAll     = 0x02 // the next letters are capitals
	flagEscape  = 0x03 // starts or ends a stretch in which no byte is a codeword's
	flagJoined  = 0x04 // the space after this flag, or implied after it, is not in the text
	flagEnd     = 0x05 // the capitals end here
	flagPadded  = 0x06 // the space before this flag is not in the text
	flagCapital = 0x07 // the next byte is a capital, not a q-gram
	flagBracket = 0x7F // starts or ends a spelled word
)

var (
	errTooLong  = fault.Corrupt("a block decodes to more than its size")
	errBreaks   = fault.Corrupt("bad list of line breaks")
	errRun      = fault.Corrupt("a run of binary data is cut short")
	errCodeword = fault.Corrupt("bad codeword")
	errFlag     = fault.Corrupt("a flag is out of place")
)

func isSmall(b byte) bool   { return b-'a' < 26 }
func isCapital(b byte) bool { return b-'A' < 26 }
func isLetter(b byte) bool  { return isSmall(b | 0x20) }
func isWhite(b byte) bool   { return b <= ' ' && (b == ' ' || b == '\n' || b == '\t' || b == '\r') }
func isControl(b byte) bool { return b < ' ' && !isWhite(b) || b == 0x7F }
