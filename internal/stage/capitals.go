package stage

import (
	"unicode/utf8"

	"github.com/tarc-project/tarc/internal/capitals"
	"github.com/tarc-project/tarc/internal/text"
)

// LowerCapitals is capital conversion: it writes words in small letters, behind
// a flag if they had capitals. If spaced, a space follows the flag, so that the
// word starts as it does elsewhere. pairs holds the letters converted beyond
// ASCII. The text must have been through CutBinary.
func LowerCapitals(buf, src []byte, e text.Encoding, spaced bool) (lowered []byte, pairs []capitals.Pair) {
	converter := capitals.NewConverter(e)
	dst := buf[:0]
	var piece []byte
	for len(src) > 0 {
		plain := 0
		for plain < len(src) && src[plain] < utf8.RuneSelf && !isCapital(src[plain]) {
			plain++
		}
		if dst, src = append(dst, src[:plain]...), src[plain:]; len(src) == 0 {
			break
		}
		size, kind := e.Next(src)
		word := src[:size]
		if src = src[size:]; kind != text.Word {
			dst = append(dst, word...)
			continue
		}
		var flag capitals.Flag
		for len(word) > 0 {
			if piece, flag, word = converter.Cut(piece[:0], word); flag != capitals.None {
				if dst = append(dst, byte(flag)); spaced {
					dst = append(dst, ' ')
				}
			}
			dst = append(dst, piece...)
		}
		if flag == capitals.All && len(src) > 0 && continuesCapitals(src[0]) {
			dst = append(dst, flagEnd)
		}
	}
	return dst, converter.Pairs()
}

func continuesCapitals(b byte) bool { return isSmall(b) || b >= utf8.RuneSelf }

// RestoreCapitals undoes LowerCapitals.
func RestoreCapitals(buf, src []byte, e text.Encoding, spaced bool, pairs []capitals.Pair) ([]byte, error) {
	restorer := capitals.NewRestorer(e, pairs)
	dst := buf[:0]
	for len(src) > 0 {
		plain := 0
		for plain < len(src) && (src[plain] > flagEnd || src[plain] == flagRun) {
			plain++
		}
		if dst = append(dst, src[:plain]...); plain == len(src) {
			break
		}
		flag := src[plain]
		if src = src[plain+1:]; flag == flagEnd {
			continue
		}
		if spaced && len(src) > 0 && src[0] == ' ' {
			src = src[1:]
		} else if spaced {
			return nil, errFlag
		}
		size := 0
		for size < len(src) && continuesCapitals(src[size]) && (size == 0 || flag == flagAll) {
			_, n := e.Char(src[size:])
			size += n
		}
		if size == 0 || flag > flagAll {
			return nil, errFlag
		}
		dst, src = restorer.Append(dst, src[:size], capitals.Flag(flag)), src[size:]
	}
	return dst, nil
}
