package unwrap

import (
	"bytes"

	"github.com/tarc-project/tarc/internal/text"
)

const (
	// peekSize is how much of a DEFLATE stream is inflated to see what it holds.
	peekSize = 1 << 10

	// Content is judged by a sample from each stride, and is text if a share of them are.
	sampleSize   = 512
	sampleStride = 8 << 10
	textShare    = 3
)

// promising reports whether content that starts with head is worth inflating.
// Pictures and programs are not: they would take long and gain little.
func promising(head []byte) bool {
	if len(head) < minContent {
		return false
	}
	f := recognise(head)
	return f != other && f != zlibFile || isText(head[:min(len(head), headSize)])
}

// mostlyText reports whether enough of some content is text.
func mostlyText(content []byte) bool {
	texts, samples := 0, 0
	for at := 0; at == 0 || at+sampleSize <= len(content); at += sampleStride {
		sample := content[at:min(len(content), at+sampleSize)]
		if samples++; isText(sample) {
			texts++
		}
	}
	return texts*textShare >= samples
}

// isText judges a sample. It passes over NULs, of which tar and UTF-16 have many.
func isText(sample []byte) bool {
	e, ok := text.Detect(sample)
	if !ok && bytes.IndexByte(sample, 0) >= 0 {
		if sample = bytes.ReplaceAll(sample, []byte{0}, nil); len(sample) >= minContent {
			e, ok = text.Detect(sample)
		}
	}
	// A bright picture has no control characters either, but it has no lines or spaces.
	return ok && (e == text.UTF8 || e == text.UTF16LE || e == text.UTF16BE || bytes.ContainsAny(sample, " \n"))
}
