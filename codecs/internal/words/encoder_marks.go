package words

import (
	"bytes"
	"math"
	"strings"
	"unicode"

	"github.com/tarc-project/tarc/internal/text"
)

// isMark tells punctuation from the other symbols, such as Han characters,
// which are treated as words.
func isMark(symbol []byte, e text.Encoding) bool {
	c, size := e.Char(symbol)
	if e == text.UTF8 {
		return !unicode.IsLetter(c) && !unicode.IsMark(c)
	}
	return size == 1
}

func isApostrophe(mark []byte) bool { return string(mark) == "'" || string(mark) == "’" }

// usual returns the word that a static dictionary has for w, whichever quotes,
// dashes and paragraph breaks the text prefers.
func usual(w Word, encloses bool) Word {
	switch w.Text {
	case "“", "”", "„", "«", "»", "‘", "`", "``", "''":
		w.Text = `"`
	case "'", "’":
		if w.Text = "'"; encloses {
			w.Text = `"`
		}
	case "—", "–", "―", "---":
		w.Text = "--"
	case "…":
		w.Text = "..."
	default:
		if strings.Contains(w.Text, "\n") {
			w.Text = "\n\n"
		}
	}
	return w
}

// wrapColumn returns the length from which a line looks wrapped to fit the
// page rather than ended by its writer. Such a line feed says nothing about the
// words around it, so it is better as a gap than as a token.
func wrapColumn(src []byte) int {
	const sample = 1 << 20
	src = src[:min(len(src), sample)]
	var lengths [maxColumn + 1]int
	lines, runOn := 0, 0
	for line := range bytes.Lines(src) {
		if len(line) > 1 {
			lengths[min(len(line)-1, maxColumn)]++
			lines++
			if first := bytes.TrimLeft(line, " \t"); len(first) > 0 && (first[0] >= 'a' && first[0] <= 'z' || first[0] >= 0xC0) {
				runOn++
			}
		}
	}
	if runOn*4 < lines { // verse, code or a log: few lines start in mid-sentence
		return math.MaxInt32
	}
	// The page is as wide as the longest fifth of the lines.
	width := maxColumn
	for longer := 0; width > 0 && longer*5 <= lines; width-- {
		longer += lengths[width]
	}
	return width * 3 / 4
}
