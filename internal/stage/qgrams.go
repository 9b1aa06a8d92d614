package stage

// qgrams are common runs of letters in English words, for the capitals A to Z.
// One that begins another comes after it.
var qgrams = [26]string{
	"ing", "ion", "an", "ar", "al", "at", "ch", "ed", "en", "er", "es", "el", "in",
	"is", "it", "ic", "le", "ly", "on", "or", "ou", "re", "st", "sh", "th", "un",
}

// ReplaceQGrams writes the q-grams of the words that are still spelled out as
// the capital letters, which capital conversion has freed. A capital that it
// left behind gets a flag.
func ReplaceQGrams(buf, src []byte) []byte {
	var byFirst [26][]byte
	for i, q := range qgrams {
		byFirst[q[0]-'a'] = append(byFirst[q[0]-'a'], byte(i))
	}
	dst := buf[:0]
	for i := 0; i < len(src); i++ {
		b := src[i]
		if isCapital(b) {
			dst = append(dst, flagCapital)
		} else if isSmall(b) {
			for _, n := range byFirst[b-'a'] {
				if q := qgrams[n]; len(q) <= len(src)-i && string(src[i:i+len(q)]) == q {
					b, i = 'A'+n, i+len(q)-1
					break
				}
			}
		}
		dst = append(dst, b)
	}
	return dst
}

// RestoreQGrams undoes ReplaceQGrams.
func RestoreQGrams(buf, src []byte) ([]byte, error) {
	dst := buf[:0]
	for i := 0; i < len(src); i++ {
		switch b := src[i]; {
		case isCapital(b):
			dst = append(dst, qgrams[b-'A']...)
		case b != flagCapital:
			dst = append(dst, b)
		default:
			if i++; i == len(src) {
				return nil, errFlag
			}
			dst = append(dst, src[i])
		}
	}
	return dst, nil
}
