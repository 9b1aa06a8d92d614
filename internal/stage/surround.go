package stage

// Surround puts a space on each side of every codeword that lacks one, with a
// flag beyond the space, so that a word looks the same next to punctuation as
// between other words. The letters left by prefix matching stay with theirs.
func (c *Code) Surround(buf, src []byte) []byte {
	dst := buf[:0]
	for i := 0; i < len(src); {
		b := src[i]
		if b == flagEscape {
			end := i + escaped(src[i:])
			dst, i = append(dst, src[i:end]...), end
			continue
		}
		if c.class[b] == literalByte {
			dst, i = append(dst, b), i+1
			continue
		}
		// Scripts written without spaces would only be bloated.
		if i > 0 && src[i-1] != ' ' && c.class[src[i-1]] == literalByte {
			dst = append(dst, flagJoined, ' ')
		}
		for ; i < len(src) && c.class[src[i]] != literalByte; i++ {
			dst = append(dst, src[i])
		}
		if i < len(src) && src[i] != ' ' && src[i] != flagEscape && !isSmall(src[i]) {
			dst = append(dst, ' ', flagPadded)
		}
	}
	return dst
}

// Unsurround undoes Surround, in place.
func Unsurround(src []byte) ([]byte, error) {
	dst := src[:0]
	for i := 0; i < len(src); i++ {
		switch b := src[i]; b {
		case flagJoined:
			if i++; i == len(src) || src[i] != ' ' {
				return nil, errFlag
			}
		case flagPadded:
			if len(dst) == 0 || dst[len(dst)-1] != ' ' {
				return nil, errFlag
			}
			dst = dst[:len(dst)-1]
		default:
			dst = append(dst, b)
		}
	}
	return dst, nil
}
