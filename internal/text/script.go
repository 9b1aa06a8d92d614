package text

// A Script stands for a range of Unicode whose texts have one model to learn.
type Script uint8

// The scripts, in the order of Unicode.
const (
	LatinScript Script = iota // with punctuation and signs
	greekScript
	cyrillicScript
	westAsianScript
	southAsianScript // of India and south-east Asia
	hanScript        // and kana
	hangulScript
	OtherScript // all that follows Hangul, such as emoji
)

var scriptRanges = [...]struct {
	end    rune
	script Script
}{
	{0x370, LatinScript}, {0x400, greekScript}, {0x530, cyrillicScript}, {0x900, westAsianScript},
	{0x1E00, southAsianScript}, {0x2E80, LatinScript}, {0xAC00, hanScript}, {0xD800, hangulScript},
}

// ScriptOf returns the script of a character.
func ScriptOf(r rune) Script {
	for i := range scriptRanges {
		if r < scriptRanges[i].end {
			return scriptRanges[i].script
		}
	}
	return OtherScript
}
