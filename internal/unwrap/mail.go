package unwrap

import (
	"bytes"
	"slices"
)

const (
	encodingField = "content-transfer-encoding:"
	// maxFields bounds the header fields between that one and the body.
	maxFields = 64 << 10
)

// usualFields are the starts of lines of which any mail has one near its top.
var usualFields = []string{
	"from:", "received:", "return-path:", "delivered-to:", "mime-version:", "content-type:", "message-id:", "subject:", "date:",
}

// isMail reports whether head starts a mail or an mbox. One line of something
// else may come first, as in Apple's emlx.
func isMail(head []byte) bool {
	for n := 0; len(head) > 0; n++ {
		line, _, rest := cutLine(head)
		if n == 0 && bytes.HasPrefix(line, []byte("From ")) ||
			slices.ContainsFunc(usualFields, func(name string) bool { return startsFolded(line, name) }) {
			return true
		}
		name, _, hasColon := bytes.Cut(line, []byte(":"))
		isField := hasColon && bytes.IndexByte(name, ' ') < 0
		goesOn := n > 1 && len(line) > 0 && (line[0] == ' ' || line[0] == '\t')
		if n > 0 && !isField && !goesOn {
			break
		}
		head = rest
	}
	return false
}

// startsFolded reports whether b starts with an ASCII prefix, in either case.
func startsFolded(b []byte, prefix string) bool {
	return len(b) >= len(prefix) && b[0]|0x20 == prefix[0] && bytes.EqualFold(b[:len(prefix)], []byte(prefix))
}

// lineEndAt returns the line end that starts b, if one does: LF, CRLF or CR.
func lineEndAt(b []byte) string {
	for _, end := range []string{"\n", "\r\n", "\r"} {
		if hasPrefix(b, end) {
			return end
		}
	}
	return ""
}

func hasPrefix(b []byte, prefix string) bool {
	return len(b) >= len(prefix) && string(b[:len(prefix)]) == prefix
}

// cutLine takes the first line off b. Its end is empty if b ends first.
func cutLine(b []byte) (line []byte, end string, rest []byte) {
	for i, c := range b {
		if c == '\n' || c == '\r' {
			end = lineEndAt(b[i:])
			return b[:i], end, b[i+len(end):]
		}
	}
	return b, "", nil
}

// readMail opens the next body in base64 or quoted-printable (RFC 2045). It needs
// no parse of the parts: the field that names the encoding is enough.
func (s *source) readMail(rest []byte, last bool) bool {
	at := findEncodingField(rest)
	if at < 0 {
		return s.skip(len(rest) - len(encodingField))
	} else if at > 0 {
		return s.skip(at)
	}
	var kind Kind
	switch value := bytes.TrimLeft(rest[len(encodingField):], " \t\r\n\""); {
	case startsFolded(value, Base64.String()):
		kind = Base64
	case startsFolded(value, Quoted.String()):
		kind = Quoted
	case len(value) < len(Quoted.String()) && len(rest) < maxFields && !last:
		return false
	default:
		return s.skip(len(encodingField))
	}
	fields := rest[:min(len(rest), maxFields)]
	line, lineEnd, body := cutLine(fields)
	for len(body) > 0 && (len(line) > 0 || kind == Base64 && lineEndAt(body) != "") {
		line, lineEnd, body = cutLine(body)
	}
	if len(body) < peekSize && len(rest) < maxFields && !last {
		return false
	}
	s.skip(len(fields) - len(body))
	if len(body) > 0 {
		// A body may have other line ends than its header, but a lone CR there is a stray.
		if _, own, _ := cutLine(body[:min(len(body), peekSize)]); own != "" && own != "\r" {
			lineEnd = own
		}
		s.open(kind).lineEnd = lineEnd
	}
	return true
}

// findEncodingField returns the offset of the first encodingField in b, or -1.
func findEncodingField(b []byte) int {
	const colon = len(encodingField) - 1
	for at := 0; at+colon < len(b); at++ {
		i := bytes.IndexByte(b[at+colon:], ':')
		if i < 0 {
			break
		}
		if at += i; b[at+colon-1]|0x20 == 'g' && startsFolded(b[at:], encodingField) {
			return at
		}
	}
	return -1
}
