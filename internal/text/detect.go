package text

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"unicode/utf8"
)

// Detection looks at a few slices spread over the data, so that its cost does
// not grow with the size. A wrong guess costs compression, never correctness.
const (
	sampleSlices = 32
	sliceSize    = 1024 // even, so that slices keep to the units of UTF-16
)

// Sample returns src if it is short, and otherwise slices from all over it, joined.
func Sample(src []byte) []byte {
	if len(src) <= sampleSlices*sliceSize {
		return src
	}
	return Gather(src, sampleSlices, sliceSize, (len(src)-sliceSize)/(sampleSlices-1)&^1)
}

// Gather joins count slices of size elements, which start step apart in src.
func Gather[E byte | ~uint32](src []E, count, size, step int) []E {
	joined := make([]E, 0, count*size)
	for i := range count {
		joined = append(joined, src[i*step:][:size]...)
	}
	return joined
}

// Detect guesses whether src is text, and in which encoding. A few stray bytes
// do not change the answer. ASCII is reported as UTF8, and so is what is not text.
func Detect(src []byte) (e Encoding, isText bool) {
	sample := Sample(src)
	if e, ok := detectUTF16(sample); ok {
		return e, true
	}
	if !fewControls(sample) {
		return UTF8, false
	}
	if mostlyUTF8(sample) {
		return UTF8, true
	}
	return detectLegacy(sample), true
}

// isControl reports whether c is a control character that texts do not use.
// Backspace, form feed and escape are at home in manual pages and logs.
func isControl(c rune) bool {
	const usual = 1<<'\b' | 1<<'\t' | 1<<'\n' | 1<<'\v' | 1<<'\f' | 1<<'\r' | 1<<0x1B
	return c < ' ' && uint32(usual)>>c&1 == 0
}

// Sets of bytes, eight at a time.
const ones, tops = 0x0101010101010101, 0x8080808080808080

// between sets the top bit of each byte of x that lies from lo to hi, within ASCII.
func between(x, lo, hi uint64) uint64 {
	return (x&^tops + (0x80-lo)*ones) &^ (x&^tops + (0x7F-hi)*ones) &^ x & tops
}

// plainStart returns the length of a start of b that has no control character.
func plainStart(b []byte) (n int) {
	for ; n+8 <= len(b); n += 8 {
		if x := binary.LittleEndian.Uint64(b[n:]); between(x, 0, ' '-1)&^between(x, '\b', '\r') != 0 {
			break
		}
	}
	return n
}

// ASCIIStart returns the number of bytes before the first that is not ASCII.
func ASCIIStart(b []byte) (n int) {
	for n+8 <= len(b) && binary.LittleEndian.Uint64(b[n:])&tops == 0 {
		n += 8
	}
	for n < len(b) && b[n] < utf8.RuneSelf {
		n++
	}
	return n
}

// fewControls tells text from binary data. One random byte in ten is a control
// character, and text may have one in 24. NULs pad and separate texts, so a run
// of them counts as a third of one.
func fewControls(sample []byte) bool {
	controls, thirds := 0, 0
	for i := plainStart(sample); i < len(sample); i++ {
		b := sample[i]
		if !isControl(rune(b)) {
			continue
		}
		if controls++; b != 0 {
			thirds += 3
		} else if i == 0 || sample[i-1] != 0 {
			thirds++
		}
	}
	return controls*3 <= len(sample) && thirds*8 <= len(sample)-controls
}

// mostlyUTF8 reports whether the bytes above ASCII are UTF-8, apart from strays.
func mostlyUTF8(sample []byte) bool {
	valid, invalid := 0, 0
	for i := ASCIIStart(sample); i < len(sample); i += ASCIIStart(sample[i:]) {
		_, size := utf8.DecodeRune(sample[i:])
		if size == 1 {
			invalid++
		} else {
			valid++
		}
		i += size
	}
	// Double-byte text has about one valid sequence to five invalid bytes.
	return invalid <= valid || invalid*2000 <= len(sample)
}

// detectUTF16 knows UTF-16 by its units: few are control characters, and unless
// a byte-order mark vouches for it, some are separators, and the high bytes are
// spread quite unlike the low ones.
func detectUTF16(sample []byte) (Encoding, bool) {
	units := len(sample) / 2
	// Every separator, byte-order mark and ASCII character has one of these bytes.
	telling := []byte{0, 1, 2, 0xFF}
	if !slices.ContainsFunc(telling, func(b byte) bool { return bytes.IndexByte(sample, b) >= 0 }) || units == 0 {
		return UTF8, false
	}
	found, best := UTF8, 0
	for high, e := range [2]Encoding{UTF16BE, UTF16LE} {
		marked := sample[high] == 0xFE && sample[high^1] == 0xFF
		strange, separators, ascii := 0, 0, 0
		for i := 0; i+1 < len(sample); i += 2 {
			switch c := rune(sample[i+high])<<8 | rune(sample[i+high^1]); {
			case c == ' ', c == '\n', c == '、', c == '。', c == '，':
				separators++
			case isControl(c), c >= 0x80 && c < 0xA0, c >= 0xE000 && c < 0xF900, c >= 0xFFF0:
				strange++
			case c < 0x7F:
				ascii++
			}
		}
		if strange*32 > units {
			continue
		}
		if marked {
			return e, true
		}
		if (separators*128 >= units || ascii*2 > units) && separators+ascii > best {
			found, best = e, separators+ascii
		}
	}
	return found, best > 0 && lopsided(sample)
}

// lopsided reports whether bytes at even offsets differ in kind from those at odd ones.
func lopsided(sample []byte) bool {
	var balance [256]int
	for i := 0; i+1 < len(sample); i += 2 {
		balance[sample[i]]++
		balance[sample[i+1]]--
	}
	unmatched := 0
	for _, n := range balance {
		unmatched += max(n, 0)
	}
	return unmatched*5 >= len(sample)
}

// Figures reports whether a sample looks like a log or a table: over one byte in
// ten is a digit.
func Figures(sample []byte) bool {
	digits := 0
	for _, b := range sample {
		if b-'0' < 10 {
			digits++
		}
	}
	return digits*10 > len(sample)
}

// Structured reports whether a text looks like markup, code or data, not prose:
// over a twentieth of it is digits, and signs that sentences have little use for.
func Structured(src []byte) bool {
	sample, signs := Sample(src), 0
	for _, b := range sample {
		if strings.IndexByte("0123456789#$%&()*+/:<=>@[\\]^_`{|}~\t", b) >= 0 {
			signs++
		}
	}
	return signs*20 > len(sample)
}
