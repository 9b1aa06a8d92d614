// Package wraptest wraps content as other programs do, for tests.
package wraptest

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/base64"
	"fmt"
	"io"
	"mime/quotedprintable"
	"slices"
)

// must stands where nothing can fail, since all goes to memory.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func fill(w io.WriteCloser, content []byte) {
	must(w.Write(content))
	must(0, w.Close())
}

// Gzip returns a gzip file of one member, with a name.
func Gzip(content []byte) []byte { return GzipAt(gzip.DefaultCompression, content) }

// GzipAt is Gzip for a level of compress/gzip.
func GzipAt(level int, content []byte) []byte {
	var b bytes.Buffer
	w := must(gzip.NewWriterLevel(&b, level))
	w.Name, w.Comment, w.Extra = "name", "comment", []byte("extra")
	fill(w, content)
	return b.Bytes()
}

// Zlib returns a zlib stream.
func Zlib(content []byte) []byte {
	var b bytes.Buffer
	fill(zlib.NewWriter(&b), content)
	return b.Bytes()
}

// Zip returns a zip file whose members are deflated, with their sizes after them.
func Zip(members ...[]byte) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for i, m := range members {
		must(must(w.Create(fmt.Sprint("member", i))).Write(m))
	}
	must(0, w.Close())
	return b.Bytes()
}

// RawZip returns a zip file of one member, which is stored as it is under h.
func RawZip(h zip.FileHeader, member []byte) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	h.Name, h.CompressedSize64 = "member", uint64(len(member))
	must(must(w.CreateRaw(&h)).Write(member))
	must(0, w.Close())
	return b.Bytes()
}

// PDF returns the start of a PDF file that has a stream for each content.
func PDF(contents ...[]byte) []byte {
	b := []byte("%PDF-1.4\n")
	for i, c := range contents {
		z := Zlib(c)
		b = fmt.Appendf(b, "%d 0 obj\n<< /Length %d /Filter /FlateDecode >>\nstream\r\n%s\nendstream\nendobj\n", i+1, len(z), z)
	}
	return append(b, "%%EOF\n"...)
}

// Tar returns a tar stream.
func Tar(members ...[]byte) []byte {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	for i, m := range members {
		must(0, w.WriteHeader(&tar.Header{Name: fmt.Sprint("member", i), Size: int64(len(m)), Mode: 0o644}))
		must(w.Write(m))
	}
	must(0, w.Close())
	return b.Bytes()
}

// Mail returns a mail of parts from Base64 and Quoted.
func Mail(parts ...[]byte) []byte {
	b := []byte("From: a@example.org\r\nMIME-Version: 1.0\r\nContent-Type: multipart/mixed; boundary=\"=_next\"\r\n\r\n")
	for _, p := range parts {
		b = slices.Concat(b, []byte("--=_next\r\nContent-Type: text/plain\r\n"), p, []byte("\r\n"))
	}
	return append(b, "--=_next--\r\n"...)
}

// Base64 returns a part of a mail, in lines of a length and with an end.
func Base64(content []byte, length int, end string) []byte {
	b := []byte("Content-Transfer-Encoding: base64\r\nContent-Disposition: attachment\r\n\r\n")
	for line := range slices.Chunk(base64.StdEncoding.AppendEncode(nil, content), length) {
		b = append(append(b, line...), end...)
	}
	return b
}

// Quoted returns a part of a mail. As binary, its line ends are escaped too.
func Quoted(content []byte, binary bool) []byte {
	b := bytes.NewBufferString("content-transfer-encoding: QUOTED-PRINTABLE\r\n\r\n")
	w := quotedprintable.NewWriter(b)
	w.Binary = binary
	fill(w, content)
	return b.Bytes()
}
