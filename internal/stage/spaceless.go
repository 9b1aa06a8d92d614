package stage

// The spaceless word model. A word is a codeword with any capital flag in front
// of it, or a capital flag alone. Most words come after a space, so that space is
// left out and a flag marks the words without one. Where a space is unusual, as
// after a bracket, none is implied.

// impliesSpace reports whether a word that follows text is taken to come after
// a space. text is in its form with spaces, and does not end in an escape.
func impliesSpace(text []byte) bool {
	if len(text) == 0 {
		return false
	}
	switch text[len(text)-1] {
	case flagRun, flagFirst, flagAll, '\t', '\n', '\r', ' ', '(', '[', '<', '-', '/', '_', '=', '`':
		return false
	case '\'':
		return len(text) > 1 && isClosing(text[len(text)-2])
	case '"':
		return len(text) > 1 && !isWhite(text[len(text)-2])
	}
	return true
}

func isClosing(b byte) bool { return b == '.' || b == ',' || b == '!' || b == '?' || b == ';' }

func (c *Code) startsWord(b byte) bool {
	return c.class[b] != literalByte || b == flagFirst || b == flagAll
}

// wordRun returns the size of the flag or the codeword that src starts with.
func (c *Code) wordRun(src []byte) int {
	n := 1
	for n < len(src) && c.class[src[n-1]] == leadingByte {
		n++
	}
	return n
}

// DropSpaces takes the implied spaces out of what ReplaceWords wrote.
func (c *Code) DropSpaces(buf, src []byte) []byte {
	dst := buf[:0]
	escapeEnd := -1
	for i := 0; i < len(src); {
		end := i + 1
		switch b := src[i]; {
		case b == flagEscape:
			end = i + escaped(src[i:])
			escapeEnd = end
		case b == ' ' && end < len(src) && c.startsWord(src[end]) && i != escapeEnd && impliesSpace(src[:i]):
			i++
			end = i + c.wordRun(src[i:])
		case c.startsWord(b):
			if i != escapeEnd && impliesSpace(src[:i]) {
				dst = append(dst, flagJoined)
			}
			end = i + c.wordRun(src[i:])
		}
		for ; i < end; i++ {
			dst = append(dst, src[i])
		}
	}
	return dst
}

// RestoreSpaces undoes DropSpaces.
func (c *Code) RestoreSpaces(buf, src []byte) []byte {
	dst := buf[:0]
	spaceless := -1 // a word that starts here has no space
	for i := 0; i < len(src); {
		end := i + 1
		switch b := src[i]; {
		case b == flagEscape:
			end = i + escaped(src[i:])
			spaceless = end
		case b == flagJoined:
			i, spaceless = end, end
		case c.startsWord(b):
			if i != spaceless && impliesSpace(dst) {
				dst = append(dst, ' ')
			}
			end = i + c.wordRun(src[i:])
		}
		for ; i < end; i++ {
			dst = append(dst, src[i])
		}
	}
	return dst
}
