package stage

// FlipSentenceStarts inverts, in place, the case of each ASCII letter that
// starts a sentence, so that the usual capital there needs no flag. A letter
// starts a sentence if it follows '.', '!' or '?' and then white space, with
// any quotation marks among it, and is not itself followed by a capital. The
// stage is its own inverse.
func FlipSentenceStarts(text []byte) {
	for i := 0; i < len(text); i++ {
		if b := text[i]; b != '.' && b != '!' && b != '?' {
			continue
		}
		spaced := false
		for i+1 < len(text) && (isWhite(text[i+1]) || isQuote(text[i+1])) {
			i++
			spaced = spaced || isWhite(text[i])
		}
		if spaced && i+1 < len(text) && isLetter(text[i+1]) && (i+2 == len(text) || !isCapital(text[i+2])) {
			text[i+1] ^= 'a' - 'A'
		}
	}
}

func isQuote(b byte) bool { return b == '"' || b == '\'' || b == '`' }
