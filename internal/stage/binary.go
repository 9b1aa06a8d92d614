package stage

import (
	"bytes"
	"encoding/binary"
	"unicode/utf8"
)

// textualRun is how many characters of text in a row end a run of binary data.
// It is the WRT paper's figure.
const textualRun = 16

// CutBinary is the binary data filter. It takes the runs of binary data out of
// src, so that no later stage spoils them, and leaves a flag in the place of
// each. A run starts at a control byte. In a legacy encoding every byte above
// 127 counts as text; otherwise only those of valid UTF-8 do.
func CutBinary(buf, src []byte, legacy bool) (text []byte, runs [][]byte) {
	text = buf[:0]
	for {
		start := 0
		for start < len(src) && !isControl(src[start]) {
			start++
		}
		text = append(text, src[:start]...)
		if start == len(src) {
			return text, runs
		}
		end := start + runLength(src[start:], legacy)
		text, runs, src = append(text, flagRun), append(runs, src[start:end]), src[end:]
	}
}

func runLength(src []byte, legacy bool) int {
	end := 0
	for i, textual := 0, 0; i < len(src) && textual < textualRun; {
		size, ok := 1, !isControl(src[i])
		if src[i] >= utf8.RuneSelf && !legacy {
			_, size = utf8.DecodeRune(src[i:])
			ok = size > 1
		}
		i += size
		if textual++; !ok {
			end, textual = i, 0
		}
	}
	return end
}

// RestoreBinary undoes CutBinary. text must have a flag for each run.
func RestoreBinary(buf, text []byte, runs [][]byte) []byte {
	return replaceRunFlags(buf, text, runs, func(dst, run []byte) []byte { return append(dst, run...) })
}

// AttachRuns puts each run, with its length, behind its flag in coded, which is
// what the other stages made of the text from CutBinary.
func AttachRuns(buf, coded []byte, runs [][]byte) []byte {
	return replaceRunFlags(buf, coded, runs, func(dst, run []byte) []byte {
		return append(binary.AppendUvarint(append(dst, flagRun), uint64(len(run))), run...)
	})
}

// DetachRuns undoes AttachRuns. It refuses more runs than a text of limit bytes
// can have.
func DetachRuns(buf, src []byte, limit int) (coded []byte, runs [][]byte, err error) {
	coded = buf[:0]
	for {
		before, after, found := bytes.Cut(src, []byte{flagRun})
		coded = append(coded, before...)
		if !found {
			return coded, runs, nil
		}
		if len(runs) > limit/textualRun {
			return nil, nil, errTooLong
		}
		size, n := binary.Uvarint(after)
		if n <= 0 || size > uint64(len(after)-n) {
			return nil, nil, errRun
		}
		end := n + int(size)
		coded, runs, src = append(coded, flagRun), append(runs, after[n:end]), after[end:]
	}
}

func replaceRunFlags(buf, src []byte, runs [][]byte, put func(dst, run []byte) []byte) []byte {
	if len(runs) == 0 {
		return src
	}
	dst := buf[:0]
	for _, run := range runs {
		var before []byte
		before, src, _ = bytes.Cut(src, []byte{flagRun})
		dst = put(append(dst, before...), run)
	}
	return append(dst, src...)
}
