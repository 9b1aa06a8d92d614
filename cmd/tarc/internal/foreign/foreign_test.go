package foreign

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// The first name starts as a bzip2 file does, and the second needs a pax header.
var names = []string{"BZh9", strings.Repeat("long", 40)}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// samples returns an archive of each kind, with a file for each of names that holds its name.
func samples(t testing.TB) map[string][]byte {
	var plain, zipped bytes.Buffer
	tw, zw := tar.NewWriter(&plain), zip.NewWriter(&zipped)
	for _, name := range names {
		check(t, tw.WriteHeader(&tar.Header{Name: name, Size: int64(len(name))}))
		w, err := zw.Create(name)
		check(t, err)
		_, err = io.WriteString(io.MultiWriter(tw, w), name)
		check(t, err)
	}
	check(t, cmp.Or(tw.Close(), zw.Close()))
	all := map[string][]byte{"tar": plain.Bytes(), "zip": zipped.Bytes()}
	for kind, wrap := range map[string]func(io.Writer) (io.WriteCloser, error){
		"gzip": func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
		"xz":   func(w io.Writer) (io.WriteCloser, error) { return xz.WriterConfig{DictCap: 1 << 16}.NewWriter(w) },
		"zstd": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) },
	} {
		var out bytes.Buffer
		w, err := wrap(&out)
		check(t, err)
		_, err = w.Write(plain.Bytes())
		check(t, cmp.Or(err, w.Close()))
		all[kind] = out.Bytes()
	}
	return all
}

func read(data []byte, visit func(*Entry) error) error {
	return Read(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), 1<<24, visit)
}

// contents returns the name and the content of each entry.
func contents(data []byte) (all string, err error) {
	err = read(data, func(e *Entry) error {
		content, err := io.ReadAll(io.LimitReader(e.Content, 1<<20))
		all += e.Name + string(content)
		return err
	})
	return all, err
}

var whole = names[0] + names[0] + names[1] + names[1]

func TestEveryTruncationIsAnError(t *testing.T) {
	for kind, data := range samples(t) {
		if got, err := contents(data); err != nil || got != whole {
			t.Errorf("%s: got %q, %v", kind, got, err)
		}
		for size := range len(data) {
			if _, err := contents(data[:size]); err == nil {
				t.Errorf("%s: %d of %d bytes pass for whole", kind, size, len(data))
			}
		}
	}
}

func TestWhatSurroundsAnArchive(t *testing.T) {
	all := samples(t)
	var members bytes.Buffer
	for _, part := range [][]byte{all["tar"][:700], all["tar"][700:]} {
		w := gzip.NewWriter(&members)
		_, err := w.Write(part)
		check(t, cmp.Or(err, w.Close()))
	}
	for name, data := range map[string]string{
		"two gzip members":  members.String(),
		"padded gzip":       string(all["gzip"]) + strings.Repeat("\x00", 999),
		"a skippable frame": "\x50\x2a\x4d\x18\x01\x00\x00\x00!" + string(all["zstd"]),
		"a program and zip": "#!/bin/sh\n" + string(all["zip"]),
	} {
		if got, err := contents([]byte(data)); err != nil || got != whole {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestZipFromWindows(t *testing.T) {
	defer func(zone *time.Location) { time.Local = zone }(time.Local)
	time.Local = time.FixedZone("", 3600)
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for _, h := range []*zip.FileHeader{
		{Name: `dir\`},
		{Name: `dir\file`, ExternalAttrs: 1, ModifiedDate: 21<<9 | 2<<5 | 3, ModifiedTime: 4 << 11}, // a time without a zone
	} {
		_, err := w.CreateHeader(h)
		check(t, err)
	}
	check(t, w.Close())
	var got string
	check(t, read(data.Bytes(), func(e *Entry) error {
		got += fmt.Sprintln(e.Name, e.FileInfo().Mode(), e.ModTime.UTC().Format(time.DateTime))
		return nil
	}))
	if want := "dir/ drwxr-xr-x 0001-01-01 00:00:00\ndir/file -r--r--r-- 2001-02-03 03:00:00\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

// FuzzRead wants no panic, and of an archive that is read whole, the sizes that it declares.
func FuzzRead(f *testing.F) {
	for _, data := range samples(f) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_ = read(data, func(e *Entry) error {
			const most = 1 << 20
			n, err := io.Copy(io.Discard, io.LimitReader(e.Content, most))
			if err == nil && n < e.Size && n < most && !strings.HasSuffix(e.Name, "/") {
				t.Errorf("%q has %d bytes of %d", e.Name, n, e.Size)
			}
			return err
		})
	})
}
