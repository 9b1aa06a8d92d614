package wide

import (
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/fault"
)

// The lanes decode only tokens. Turning those into bytes is a pass of its own,
// from the start of the text, since only then is it known where each lane begins.

var errOverrun = fault.Corrupt("the words do not add up to the block's size")

// chunk is how many bytes are copied for a gap and a short word, whatever its length.
const chunk = 16

// A stamp has a short word's bytes, ready to be copied.
type stamp struct {
	text [chunk - 2]byte
	slow uint8 // not zero if text will not do, even without a capital
	size uint8
}

// plainGaps has the bytes of each shape's gap, and their number. It is slow if
// the shape has a capital or an indent.
var plainGaps = func() (gaps [16]struct {
	text       [2]byte
	slow, size uint8
}) {
	for s := range gaps {
		gaps[s].size = uint8(copy(gaps[s].text[:], new(words.LineBreak).AppendGap(nil, gapOf[s])))
		if caseOf[s] != 0 || gapOf[s] == words.IndentGap {
			gaps[s].slow = 1
		}
	}
	return gaps
}()

// render fills dst with the text that has been decoded.
func (m *model) render(dst []byte) error {
	stamps := make([]stamp, len(m.words))
	for number := range stamps {
		p, w := &stamps[number], &m.words[number]
		text, _ := m.texts(w.place)
		if p.size = uint8(len(text)); copy(p.text[:], text) < len(text) || w.traits&indents != 0 {
			p.slow = 1
		}
	}
	var lineBreak words.LineBreak
	indenter, followed := uint32(0), uint32(0) // the latest word that sets lineBreak, and the one that has
	at := 0
	for _, t := range m.text {
		p, gap := &stamps[t.number()], &plainGaps[t.shape()]
		if p.slow|gap.slow == 0 && at+chunk <= len(dst) {
			*(*[2]byte)(dst[at:]) = gap.text
			at += int(gap.size)
			*(*[chunk - 2]byte)(dst[at:]) = p.text
			at += int(p.size)
			continue
		}
		if t.shape() >= indentShape && followed != indenter {
			_, text := m.texts(m.words[indenter].place)
			lineBreak.Follow(text)
			followed = indenter
		}
		out := lineBreak.AppendGap(dst[at:at:len(dst)], gapOf[t.shape()])
		w := &m.words[t.number()]
		text, _ := m.texts(w.place)
		if letterCase := caseOf[t.shape()]; letterCase != 0 && w.traits&isCased != 0 {
			out = m.entries.AppendCapitals(out, &words.Entry{Text: text}, letterCase)
		} else {
			out = append(out, text...)
		}
		if w.traits&indents != 0 {
			indenter = t.number()
		}
		if at += len(out); at > len(dst) {
			return errOverrun
		}
	}
	if at != len(dst) {
		return errOverrun
	}
	return nil
}
