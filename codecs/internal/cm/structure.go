package cm

import "github.com/tarc-project/tarc/codecs/internal/engine"

const maxFields = 64

// lines compares each line with the one before, by columns and by fields.
type lines struct {
	start, startAbove   int
	inIndent            bool
	fields, fieldsAbove [maxFields]int // where each field starts
	fieldAt             int            // the position above that lines up with the next byte
}

func isSeparator(c byte) bool {
	return c == ' ' || c == ',' || c == '\t' || c == '|' || c == ';' || c == ':' || c == '"'
}

func (l *lines) advance(f *engine.Features, past []byte, before byte) {
	n := len(past)
	c := past[n-1]
	switch {
	case c == '\n':
		l.startAbove, l.start, l.inIndent = l.start, n, true
		l.fieldsAbove, l.fields = l.fields, [maxFields]int{n}
		l.fieldAt = l.startAbove
		f[lineShape], f[field] = 0, 0
		f[lineStart], f[indent] = f[lineStart]<<8&0xFFFF, f[indent]<<8&0xFFFF
	case isSeparator(c) && f[field] < maxFields-1:
		if c != ' ' || before != ' ' {
			f[field]++
		}
		l.fields[f[field]], l.fieldAt = n, l.fieldsAbove[f[field]]
	default:
		l.fieldAt++
	}
	if l.inIndent && c != '\n' {
		if l.inIndent = c == ' ' || c == '\t'; !l.inIndent {
			f[lineStart] |= uint32(c)
		} else if f[indent]&0xFF < 0xFF {
			f[indent]++
		}
	}
	earlier, up := past[:l.start], l.startAbove+n-l.start
	f[column] = uint32(min(n-l.start, 0xFF))
	f[above], f[aboveNext], f[aboveBefore] = byteAt(earlier, up), byteAt(earlier, up+1), byteAt(earlier, up-1)
	f[fieldAbove] = byteAt(past, l.fieldAt)
	if byteAt(past, l.fieldAt-1) == uint32(c) {
		f[fieldAbove] |= 0x100
	}
}

// markup follows brackets and tags. Its stacks are rings, so that text which
// does not balance does no harm.
type markup struct {
	openers  [16]byte
	elements [16]uint32 // hashes of the tags' names
	depth    uint8
	nesting  uint8
	tag      tagState
}

type tagState uint8

const (
	outside tagState = iota
	inName           // of an opening tag
	closing
)

func (m *markup) advance(f *engine.Features, c, before byte) {
	switch top := m.openers[m.depth&15]; {
	case top == '(' && c == ')', top == '[' && c == ']', top == '{' && c == '}',
		top == '<' && (c == '>' || c == '\n'), top == '"' && (c == '"' || c == '\n'):
		m.depth--
	case c == '(', c == '[', c == '{', c == '<', c == '"':
		m.depth++
		m.openers[m.depth&15] = c
	}
	f[opener] = uint32(m.openers[m.depth&15])

	switch {
	case before == '<' && isLetter(c):
		m.nesting++
		m.elements[m.nesting&15], m.tag = uint32(c), inName
	case m.tag == inName && c > ' ' && c != '>' && c != '/':
		m.elements[m.nesting&15] = mixIn(m.elements[m.nesting&15], uint32(c))
	case before == '<' && c == '/':
		m.tag = closing
	case c == '>' && (m.tag == closing || before == '/'):
		m.nesting--
		m.tag = outside
	case m.tag == inName:
		m.tag = outside
	}
	f[element] = m.elements[m.nesting&15]
}
