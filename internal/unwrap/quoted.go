package unwrap

import (
	"bytes"

	"github.com/tarc-project/tarc/internal/fields"
)

// Quoted-printable is made again in two passes: one escapes bytes, and one breaks
// lines. Each follows a rule, and the recipe lists where the original did not. So
// any bytes can be described, and whatever is not a proper escape or soft break
// stands for itself. This file is format; encoder_quoted.go has the choices.

const hexDigits = "0123456789ABCDEF"

var lineEnds = []string{"\n", "\r\n", "\r"}

// An escaping says which bytes are escaped as a rule.
type escaping [256]bool

// usualEscaping is what RFC 2045 demands.
func usualEscaping() (e escaping) {
	for c := range e {
		e[c] = c == '=' || c > '~' || c < ' ' && c != '\t' && c != '\n' && c != '\r'
	}
	return e
}

// expects reports whether the first byte of rest is expected to be escaped.
func (e *escaping) expects(rest []byte) bool {
	c := rest[0]
	return e[c] || (c == ' ' || c == '\t') && len(rest) > 1 && (rest[1] == '\n' || rest[1] == '\r')
}

// A breaking says where lines are broken as a rule.
type breaking struct {
	lineEnd string
	width   int  // the most bytes before a soft break
	spare   int  // how many more a line may have that needs none
	atWords bool // a break follows a space if it can
}

const (
	maxWidth = 1000
	maxSpare = 3
)

// next returns the length of the line that starts rest. If it is soft, a break is
// to follow it. If not, it has its line end, or is all the rest.
func (b breaking) next(rest []byte) (n int, soft bool) {
	most := b.width + b.spare
	if n, ok := b.hardLine(rest[:min(len(rest), most+len(b.lineEnd))]); ok || len(rest) <= most {
		return n, false
	}
	if space := bytes.LastIndexByte(rest[:b.width], ' '); b.atWords && space >= 0 {
		return space + 1, true
	}
	for n := max(b.width-2, 1); n < b.width; n++ {
		if rest[n] == '=' {
			return n, true
		}
	}
	return b.width, true
}

// hardLine returns the length of the first line with its end, and whether it has one.
func (b breaking) hardLine(rest []byte) (int, bool) {
	if at := bytes.IndexByte(rest, b.lineEnd[len(b.lineEnd)-1]); at >= 0 {
		return at + 1, true
	}
	return len(rest), false
}

// wrapQuoted fills dst with content, as a recipe says. It uses as much memory again.
func wrapQuoted(dst, content, recipe []byte) error {
	r := fields.NewReader(recipe, errRecipe)
	escaped := escape(make([]byte, 0, len(dst)), content, &r)
	b := breaking{lineEnd: lineEnds[r.Int(len(lineEnds)-1)], width: r.Int(maxWidth), spare: r.Int(maxSpare), atWords: r.Int(1) == 1}
	r.Require(b.width > 0)
	due := nextException(&r)
	for out := dst; len(out) > 0 && r.Err() == nil; due-- {
		n, soft := b.next(escaped)
		if due == 0 {
			if n = r.Int(len(escaped)+1) - 1; n < 0 {
				n, _ = b.hardLine(escaped)
				soft = false
			} else {
				soft = true
			}
			due = nextException(&r) + 1
		}
		size := n
		if soft {
			size += len("=") + len(b.lineEnd)
		}
		if !r.Require(size > 0 && size <= len(out)) {
			break
		}
		if copy(out, escaped[:n]); soft {
			out[n] = '='
			copy(out[n+1:], b.lineEnd)
		}
		out, escaped = out[size:], escaped[n:]
	}
	r.Require(len(escaped) == 0 && len(r.Rest) == 0 && due < 0)
	return r.Err()
}

// nextException reads how many cases follow the rule before one does not. It is
// negative if all do.
func nextException(r *fields.Reader) int { return r.Int(maxHeld) - 1 }

// escape appends content to dst, within its capacity, with the escapes that r lists.
func escape(dst, content []byte, r *fields.Reader) []byte {
	rule := usualEscaping()
	for _, c := range r.Bytes(r.Uint(uint64(len(rule)))) {
		rule[c] = !rule[c]
	}
	due := nextException(r)
	for i, c := range content {
		escaped := rule.expects(content[i:])
		if due == 0 {
			escaped, due = !escaped, nextException(r)+1
		}
		due--
		switch room := cap(dst) - len(dst); {
		case escaped && room >= len("=00"):
			dst = append(dst, '=', hexDigits[c>>4], hexDigits[c&15])
		case !escaped && room > 0:
			dst = append(dst, c)
		default:
			r.Fail(errRecipe)
			return nil
		}
	}
	r.Require(due < 0)
	return dst
}
