package unwrap

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tarc-project/tarc/internal/seeded"
	wt "github.com/tarc-project/tarc/internal/unwrap/wraptest"
)

func init() { seeded.Checks(60) }

type failer interface{ Fatalf(string, ...any) }

var vocabulary = strings.Fields("the of and a to in was he it river lantern morning café straße книга x=1 1887 well-known")

func prose(seed uint64, size int) (b []byte) {
	r := rand.New(rand.NewPCG(seed, 1))
	for len(b) < size {
		b = append(b, vocabulary[r.IntN(len(vocabulary))]...)
		b = append(b, "                  ,.\n"[r.IntN(21)])
	}
	return b[:size]
}

func noise(seed byte, size int) []byte {
	b := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(b)
	return b
}

// program returns bytes that compress, but are no text.
func program(seed byte, size int) []byte {
	b := noise(seed, size)
	for i := range b {
		b[i] &= 0x17
	}
	return b
}

// An outcome is what came of unwrapping some blocks.
type outcome struct {
	flats    [][]byte
	wrappers [Quoted + 1]int
	content  int64 // of DEFLATE
	copied   int64
	table    int
}

// add follows a plan for block, and fails unless that gives the block back. A
// writer would only leave the block as it is, so no other test would notice.
func (o *outcome) add(t failer, p *Plan, block []byte, cuts []int) {
	if !p.Unwraps() {
		o.flats = append(o.flats, block)
		return
	}
	flat, w := p.Flatten(cuts)
	var err error
	if w.Recipe, err = p.Describe(context.Background()); err != nil {
		t.Fatalf("describing: %v", err)
	}
	again := make([]byte, len(block))
	if err := w.Wrap(context.Background(), again, flat.Data); err != nil || !bytes.Equal(again, block) {
		t.Fatalf("a block of %d bytes does not come back: %v", len(block), err)
	}
	if len(flat.Data) != p.FlatSize() || !slices.IsSorted(flat.Cuts) {
		t.Fatalf("%d bytes were planned, and there are %d, cut at %v", p.FlatSize(), len(flat.Data), flat.Cuts)
	}
	s, _ := w.Survey()
	for kind, tally := range s.Wrappers {
		o.wrappers[kind] += tally.Count
	}
	o.flats, o.table = append(o.flats, flat.Data), o.table+len(w.Table)
	o.content, o.copied = o.content+s.Wrappers[Deflate].Content, o.copied+s.Copied
}

// divide gives files to a Finder as a writer does, in chunks of a size.
func divide(t failer, blockSize, chunkSize int, hold bool, files ...[]byte) (o outcome) {
	all, starts := slices.Concat(files...), []int{0}
	for _, f := range files {
		starts = append(starts, starts[len(starts)-1]+len(f))
	}
	cutsIn := func(from, to int) (cuts []int) {
		for _, s := range slices.Compact(slices.Clone(starts)) {
			if s >= from && s < to {
				cuts = append(cuts, s-from)
			}
		}
		return cuts
	}
	f, done := NewFinder(blockSize), 0
	for at := 0; at < len(all); at += chunkSize {
		end := min(at+chunkSize, len(all))
		c := Chunk{all[done:end:end], cutsIn(done, end), !slices.Contains(starts, at), !slices.Contains(starts, end), hold}
		for p := range f.Divide(c) {
			if p.Size == 0 || p.Size > max(blockSize, chunkSize) {
				t.Fatalf("a block has %d bytes", p.Size)
			}
			o.add(t, p, all[done:done+p.Size], cutsIn(done, done+p.Size))
			done += p.Size
		}
		if done != end && (!hold || !c.More) {
			t.Fatalf("the plans end at %d, and the chunk at %d", done, end)
		}
	}
	return o
}

func oneBlock(t failer, files ...[]byte) outcome { return divide(t, 16<<20, 16<<20, false, files...) }

func TestWhatIsUnwrapped(t *testing.T) {
	text, more := prose(1, 20_000), prose(2, 9_000)
	gz := wt.Gzip(text)
	var utf16, bright []byte
	for _, r := range string(text) {
		utf16, bright = append(utf16, byte(r), byte(r>>8)), append(bright, byte(r)|0xF0)
	}
	damaged := slices.Concat(gz[:40], noise(1, len(gz)-40))
	for name, c := range map[string]struct {
		file                    []byte
		deflate, base64, quoted int
	}{
		"gzip":                 {gz, 1, 0, 0},
		"stored blocks":        {wt.GzipAt(0, text), 1, 0, 0},
		"members":              {slices.Concat(gz, wt.Gzip(noise(1, 5000)), wt.Gzip(more), make([]byte, 100)), 2, 0, 0},
		"a wrong checksum":     {slices.Concat(gz[:len(gz)-8], []byte("12345678")), 1, 0, 0},
		"zlib":                 {wt.Zlib(text), 1, 0, 0},
		"zip":                  {wt.Zip(text, program(1, 9000), more), 2, 0, 0},
		"stored in a zip":      {wt.RawZip(zip.FileHeader{}, wt.PDF(text)), 1, 0, 0},
		"PDF":                  {wt.PDF(text, program(1, 3000), more), 3, 0, 0},
		"tar":                  {wt.Tar(more, gz, wt.Tar(wt.Zip(more))), 2, 0, 0},
		"tar.gz of EPUBs":      {wt.Gzip(wt.Tar(wt.Zip(text), wt.Zip(more))), 3, 0, 0},
		"base64":               {wt.Mail(wt.Base64(text, 76, "\r\n"), wt.Base64(noise(1, 500), 61, "\n")), 0, 2, 0},
		"one line":             {wt.Mail(wt.Base64(text, 1<<20, "\n")), 0, 1, 0},
		"quoted-printable":     {wt.Mail(wt.Quoted(text, true), wt.Quoted(more, false)), 0, 0, 2},
		"mbox":                 {slices.Concat([]byte("From a Mon\n"), wt.Quoted(text, true), []byte("\r\n\r\nFrom b Tue\n"), wt.Base64(more, 72, "\n")), 0, 1, 1},
		"an old Mac's mail":    {bytes.ReplaceAll(wt.Mail(wt.Quoted(text, true), wt.Base64(more, 76, "\r\n")), []byte("\r\n"), []byte("\r")), 0, 1, 1},
		"a stray CR":           {wt.Mail(slices.Concat(wt.Quoted(nil, false), []byte("a\rb\n"), bytes.Repeat([]byte("=41=\n"), 99)), wt.Base64(text, 76, "\n")), 0, 1, 1},
		"PDF in mail in gzip":  {wt.Gzip(wt.Mail(wt.Base64(wt.PDF(text), 76, "\r\n"))), 2, 1, 0},
		"as deep as may be":    {wt.Gzip(wt.Gzip(wt.Gzip(gz))), MaxDepth, 0, 0},
		"too deep":             {wt.Gzip(wt.Gzip(wt.Gzip(wt.Gzip(gz)))), 0, 0, 0},
		"plain text":           {more, 0, 0, 0},
		"a program":            {wt.Gzip(program(1, 50_000)), 0, 0, 0},
		"a tar.gz of programs": {wt.Gzip(wt.Tar(program(1, 300_000), slices.Concat(program(2, 9000), prose(1, 200_000)))), 0, 0, 0},
		"a bright picture":     {wt.Gzip(bright), 0, 0, 0},
		"a picture in a PDF":   {bytes.Replace(wt.PDF(more), []byte("<<"), []byte("<< /Width 9 /Height 9"), 1), 0, 0, 0},
		"encrypted":            {wt.RawZip(zip.FileHeader{Method: zip.Deflate, Flags: 1}, wt.Zlib(more)[2:]), 0, 0, 0},
		"cut":                  {gz[:len(gz)/2], 0, 0, 0},
		"damaged":              {damaged, 0, 0, 0},
		"next to nothing":      {wt.Tar(prose(3, 300_000), wt.Gzip(more[:100])), 0, 0, 0},
	} {
		o := oneBlock(t, c.file)
		if got, want := [3]int(o.wrappers[Deflate:]), [3]int{c.deflate, c.base64, c.quoted}; got != want {
			t.Errorf("%s: got %v wrappers, want %v", name, got, want)
		} else if want != [3]int{} && !bytes.Contains(o.flats[0], text) {
			t.Errorf("%s: the text is not in the flat block", name)
		}
	}
	if o := oneBlock(t, wt.Gzip(utf16)); o.wrappers[Deflate] != 1 {
		t.Error("UTF-16 is not taken for text")
	}
}

func TestBombsAreGivenUpEarly(t *testing.T) {
	if testing.Short() {
		t.Skip("it unwraps megabytes")
	}
	zeros := wt.Gzip(make([]byte, 8<<20))
	letters := bytes.Repeat([]byte("a"), 8<<20)
	for name, bomb := range map[string][]byte{
		"zeros":         zeros,
		"letters":       wt.Gzip(letters),
		"after a text":  wt.Gzip(slices.Concat(prose(1, 4000), letters)),
		"many in a zip": wt.Zip(letters[:2<<20], letters[:3<<20], letters[:3<<20]),
		"nested":        wt.Gzip(wt.Tar(slices.Repeat([][]byte{zeros}, 20)...)),
	} {
		f := NewFinder(16 << 20)
		for p := range f.Divide(Chunk{Data: bomb}) {
			if p.Unwraps() || p.Size != len(bomb) {
				t.Errorf("%s: %d of its %d bytes become %d", name, p.Size, len(bomb), p.FlatSize())
			}
		}
		// One DEFLATE block of a bomb holds up to 4 MiB.
		if f.inflated > 6<<20 {
			t.Errorf("%s: %d bytes were inflated", name, f.inflated)
		}
	}
}

func TestLongStreamsAreDivided(t *testing.T) {
	if testing.Short() {
		t.Skip("it unwraps megabytes")
	}
	const blockSize, size = 200 << 10, 1 << 20
	text := prose(1, size)
	gz := wt.Gzip(text)
	for name, c := range map[string]struct {
		file  []byte
		least int64 // inflated
	}{
		"gzip":         {gz, size},
		"in a tar":     {wt.Tar(text[:999], gz), size},
		"in a zip":     {wt.Zip(text[:size/2], text[size/2:]), size},
		"in a mail":    {wt.Mail(wt.Base64(gz, 76, "\n")), size / 2}, // the DEFLATE block in which a step ends stays as it is
		"after noise":  {wt.Gzip(wt.Tar(noise(1, 2*stretch), text)), size - blockSize},
		"quoted, long": {wt.Mail(wt.Quoted(gz, true)), size / 2},
	} {
		o := divide(t, blockSize, blockSize, true, c.file)
		if o.content < c.least || len(o.flats) < 3 {
			t.Errorf("%s: %d bytes were inflated, into %d blocks", name, o.content, len(o.flats))
		}
		for _, flat := range o.flats {
			if len(flat) > 2*blockSize {
				t.Errorf("%s: a block has %d bytes", name, len(flat))
			}
		}
	}
}

func TestManySmallFilesAreAllUnwrapped(t *testing.T) {
	var files [][]byte
	for i := range 100 {
		files = append(files, wt.Gzip(prose(uint64(i), 10_000)))
	}
	o := divide(t, 200_000, 1<<20, true, files...)
	if o.wrappers[Deflate] != len(files) || len(o.flats) < 5 || len(o.flats) > 6 {
		t.Errorf("%d streams in %d blocks", o.wrappers[Deflate], len(o.flats))
	}
}

func TestCopiesAreUnwrappedOnce(t *testing.T) {
	shared := prose(1, 100_000)
	var versions [][]byte
	for i := range 10 {
		versions = append(versions, wt.Zip(shared, prose(uint64(2+i), 1000)))
	}
	for name, files := range map[string][][]byte{"files": slices.Repeat(versions[:1], 10), "members": versions, "in a tar": {wt.Tar(versions...)}} {
		if o := divide(t, 300_000, 300_000, true, files...); len(o.flats) != 1 || o.content > 110_000 || o.copied == 0 {
			t.Errorf("%s: %d blocks, %d bytes inflated and %d copied", name, len(o.flats), o.content, o.copied)
		}
	}
	// Copies that are too large to share a block once unwrapped are better left.
	if o := divide(t, 300_000, 1<<20, true, slices.Repeat([][]byte{wt.Gzip(prose(1, 600_000))}, 4)...); len(o.flats) != 1 || o.content > 0 {
		t.Errorf("large copies make %d blocks, with %d bytes inflated", len(o.flats), o.content)
	}
}

// nested draws a file with wrappers in it, up to a depth.
func nested(t *rapid.T, depth int) []byte {
	draw := func(most int) int { return rapid.IntRange(0, most).Draw(t, "n") }
	if depth == 0 {
		size := []int{0, 60, 700, 5000, 40_000, 200_000}[draw(5)] + draw(9)
		return [][]byte{prose(uint64(draw(3)), size), prose(9, size), noise(1, size), program(1, size)}[draw(3)]
	}
	inner := func() []byte { return nested(t, draw(depth-1)) }
	var b []byte
	switch draw(7) {
	case 0:
		b = wt.GzipAt(draw(4)-2, inner())
	case 1:
		b = slices.Concat(wt.Gzip(inner()), wt.Gzip(inner()))
	case 2:
		b = wt.Zip(inner(), inner())
	case 3:
		b = wt.RawZip(zip.FileHeader{}, inner())
	case 4:
		b = wt.PDF(inner(), inner())
	case 5:
		b = wt.Tar(inner(), inner())
	case 6:
		b = wt.Mail(wt.Base64(inner(), 1+draw(100), []string{"\n", "\r\n", "\r", " \r\r\n"}[draw(3)]), wt.Quoted(inner(), false))
	default:
		b = wt.Mail(wt.Quoted(inner(), true))
	}
	switch at := draw(len(b) - 1); draw(9) {
	case 8:
		b = b[:at]
	case 9:
		b[at] ^= 1 << draw(7)
	}
	return b
}

func TestUnwrapThenWrapIsTheIdentity(t *testing.T) {
	if testing.Short() {
		t.Skip("it unwraps megabytes")
	}
	sizes := rapid.SampledFrom([]int{700, 5000, 70_000, 300_000, 16 << 20})
	rapid.Check(t, func(t *rapid.T) {
		files := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) []byte { return nested(t, 3) }), 1, 3).Draw(t, "files")
		divide(t, sizes.Draw(t, "block size"), sizes.Draw(t, "chunk size"), rapid.Bool().Draw(t, "hold"), files...)
	})
}

// Wherever a chunk ends, the streams that start after it are found.
func TestHeadersMaySpanChunks(t *testing.T) {
	text := prose(1, 600)
	lead := noise(1, 1500)
	for name, file := range map[string][]byte{
		"tar":  wt.Tar(lead, wt.Gzip(text)),
		"zip":  wt.Zip(lead, text),
		"PDF":  wt.PDF(lead, text),
		"mail": wt.Mail(wt.Quoted(bytes.Repeat([]byte("plain\n"), 250), false), wt.Base64(text, 76, "\n")),
	} {
		var start int
		for p := range NewFinder(1 << 20).Divide(Chunk{Data: file}) {
			start = int(p.nodes[len(p.nodes)-1].start)
		}
		for end := start - 600; end <= start; end++ {
			f, found := NewFinder(1<<20), false
			for _, c := range []Chunk{{Data: file[:end], More: true}, {Data: file[end:], Continued: true}} {
				for p := range f.Divide(c) {
					found = slices.ContainsFunc(p.nodes, func(n node) bool { return bytes.Equal(n.content, text) })
				}
			}
			if !found {
				t.Fatalf("%s: the stream at %d is missed if a chunk ends at %d", name, start, end)
			}
		}
	}
}

func TestAWrongLengthStaysInItsMember(t *testing.T) {
	wrong := slices.Concat([]byte("%PDF-1.4\n1 0 obj\n<< /Length 99999999 >>\nstream\n"), noise(1, 3000))
	file := wt.Tar(wt.Gzip(prose(1, 60_000)), wrong, noise(2, 30_000), wt.Gzip(prose(2, 9000)))
	if o := divide(t, 100_000, 30_000, true, file); o.wrappers[Deflate] != 2 {
		t.Errorf("got %d streams", o.wrappers[Deflate])
	}
}

func seeds() [][]byte {
	text := prose(1, 300)
	return [][]byte{
		wt.Gzip(text), wt.Zlib(text), wt.Zip(text), wt.RawZip(zip.FileHeader{}, wt.Gzip(text)), wt.PDF(text), wt.Tar(wt.Gzip(text)),
		wt.Mail(wt.Base64(wt.Gzip(text), 76, "\n"), wt.Quoted(text, false)),
		fmt.Appendf(nil, "%s%[1]s", wt.Gzip(text)),
	}
}

func FuzzFinder(f *testing.F) {
	for _, file := range seeds() {
		f.Add(file, uint16(9999), uint16(9999))
		f.Add(file, uint16(300), uint16(100))
	}
	f.Fuzz(func(t *testing.T, file []byte, blockSize, chunkSize uint16) {
		divide(t, int(blockSize)+1, int(chunkSize)+16, blockSize%2 == 0, file)
	})
}
