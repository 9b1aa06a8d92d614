package text

// The six commonest Russian letters make up almost half of a text, and over a
// quarter in the other languages that use these pages.
const (
	commonCyrillic = "\xEE\xE5\xE0\xE8\xED\xF2"
	commonKOI8     = "\xCF\xC5\xC1\xC9\xCE\xD4"
)

// Signs in Windows-1252 that are letters in the Central European pages.
const centralLetters = "\x8D\x8F\x9D\xA5\xB1\xB3\xB6\xB9\xBB\xBC\xBE\xBF"

// detectLegacy tells apart the encodings that extend ASCII in other ways than UTF-8.
func detectLegacy(sample []byte) Encoding {
	var counts, afterLetter [256]int
	high, paired := 0, 0
	previous := byte(0)
	for _, b := range sample {
		if b >= 0x80 {
			high++
			counts[b]++
			if previous >= 0x80 {
				paired++
			} else if previous|0x20 >= 'a' && previous|0x20 <= 'z' {
				afterLetter[b]++
			}
		}
		previous = b
	}
	if paired*3 < high { // accents among ASCII letters
		if e, ok := detectDoubleByte(sample); ok && total(&counts, "\x81\x82\x83")*3 > high {
			return e // katakana, whose second bytes are mostly ASCII
		}
		if total(&afterLetter, centralLetters)*12 > high {
			return SingleByte
		}
		return Western
	}
	if e, ok := detectDoubleByte(sample); ok {
		return e
	}
	switch cyrillic, koi8 := total(&counts, commonCyrillic), total(&counts, commonKOI8); {
	case max(cyrillic, koi8)*4 < high:
		return SingleByte
	case cyrillic >= koi8:
		return Cyrillic
	}
	return KOI8
}

func total(counts *[256]int, set string) (sum int) {
	for i := range len(set) {
		sum += counts[set[i]]
	}
	return sum
}

// detectDoubleByte reads every byte above ASCII as the first of two. In a
// single-byte page, each word of odd length then swallows the space after it.
func detectDoubleByte(sample []byte) (Encoding, bool) {
	pairs, broken, lowLeads := 0, 0, 0
	for i := 0; i+1 < len(sample); i++ {
		if lead := sample[i]; lead >= 0x80 {
			pairs++
			if lead < 0xA0 {
				lowLeads++
			}
			// Where the slices of a sample meet, the pairing may slip.
			if i++; sample[i] < 0x40 {
				broken++
			}
		}
	}
	if lowLeads*3 > pairs*2 { // half-width kana are single bytes, so allow more
		return ShiftJIS, broken*20 <= pairs
	}
	return DoubleByte, broken*100 <= pairs
}
