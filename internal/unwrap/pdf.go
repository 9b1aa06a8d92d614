package unwrap

import (
	"bytes"
	"strconv"
)

var (
	pdfMagic   = []byte("%PDF-")
	pdfKeyword = []byte("stream")
)

const (
	// pdfDictionary is how far before a stream its dictionary is looked for.
	pdfDictionary = 512
	// maxFont is how much of a stream is unwrapped even if it is no text.
	maxFont = 1 << 20
)

// hasFonts reports whether the source is in a PDF. What is neither text nor a
// picture there is mostly fonts, of which documents have much in common.
func (s *source) hasFonts() bool { return s.top().format == pdfFile }

// readPDF opens the next stream that starts as zlib's do. That needs no table of
// objects, and passes over other filters and encryption.
func (s *source) readPDF(rest []byte, last bool) bool {
	at := bytes.Index(rest, pdfKeyword)
	if at < 0 {
		return s.skip(len(rest) - pdfDictionary)
	}
	if len(rest) < at+2*peekSize && !last {
		return s.skip(at - pdfDictionary)
	}
	dictionary := rest[max(0, at-pdfDictionary):at]
	at += len(pdfKeyword)
	lineEnd := lineEndAt(rest[at:])
	s.skip(at + len(lineEnd))
	if lineEnd == "" || bytes.HasSuffix(dictionary, []byte("end")) {
		return true
	}
	dictionary = dictionary[max(0, bytes.LastIndex(dictionary, []byte(" obj"))):]
	data, end := rest[at+len(lineEnd):], s.pos+pdfLength(dictionary)
	if isZlib(data) && !isPicture(dictionary) {
		s.skip(zlibHeader)
		s.openDeflate(data[zlibHeader:], end)
	} else {
		s.pos = end
	}
	return true
}

func isPicture(dictionary []byte) bool {
	return bytes.Contains(dictionary, []byte("/Width")) && bytes.Contains(dictionary, []byte("/Height"))
}

// pdfLength returns the length that a dictionary gives its stream, or 0 if it
// only refers to an object that has it.
func pdfLength(dictionary []byte) int64 {
	_, value, _ := bytes.Cut(dictionary, []byte("/Length "))
	if end := bytes.IndexAny(value, "/>"); end >= 0 {
		if n, err := strconv.ParseUint(string(bytes.TrimSpace(value[:end])), 10, 40); err == nil {
			return int64(n)
		}
	}
	return 0
}
