package tarc_test

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/internal/unwrap/wraptest"
	"github.com/tarc-project/tarc/wordrep"
)

func unwrapping(blockSize int) tarc.Options {
	return tarc.Options{Level: 1, Unwrap: codecs.UnwrapAlways, BlockSize: blockSize}
}

func gzipped(seed uint64, size int) []byte { return wraptest.Gzip(prose(seed, size)) }

// unwrappedSizes returns the size of each block when unwrapped, or 0 if it is not.
func unwrappedSizes(t *testing.T, archive []byte) (sizes []int) {
	for _, b := range open(t, archive, tarc.ReadOptions{}).Blocks {
		info, err := b.Inspect(t.Context())
		must(t, err)
		if sizes = append(sizes, 0); info.Unwrapped != nil {
			sizes[len(sizes)-1] = info.Unwrapped.Size
		}
	}
	return sizes
}

func TestBlocksEndByTheirUnwrappedSize(t *testing.T) {
	if testing.Short() {
		t.Skip("it unwraps megabytes")
	}
	const blockSize = 250_000
	items := []item{folder("logs"), file("logs/large.gz", gzipped(1, 4*blockSize)), file("empty", nil)}
	for i := range 40 {
		items = append(items, file(fmt.Sprint("logs/", i), gzipped(uint64(2+i), blockSize/16)), symlink(fmt.Sprint("link", i), "logs"))
	}
	archive := pack(t, unwrapping(blockSize), items...)
	got, err := ways["pipe"](t, bytes.NewReader(archive), tarc.ReadOptions{})
	must(t, err)
	must(t, sameItems(got, items))
	sizes := unwrappedSizes(t, archive)
	if len(sizes) > 8 || slices.Min(sizes) == 0 || slices.Max(sizes) > blockSize*3/2 {
		t.Errorf("the blocks unwrap to %v", sizes)
	}
}

func TestDivisionDependsOnContentAlone(t *testing.T) {
	content := wraptest.Tar(gzipped(1, 500_000), prose(2, 50_000), wraptest.Zip(prose(3, 20_000)))
	o := unwrapping(70_000)
	o.Threads = 1
	want, err := tarc.Compress(t.Context(), content, o)
	must(t, err)
	var got bytes.Buffer
	o.Threads = 3
	w, err := tarc.NewCompressor(t.Context(), &got, o)
	must(t, err)
	_, err = w.ReadFrom(iotest.HalfReader(bytes.NewReader(content)))
	must(t, err)
	must(t, w.Close())
	if !bytes.Equal(got.Bytes(), want) {
		t.Error("the archives differ")
	}
}

func TestFlushHoldsNothingBack(t *testing.T) {
	if testing.Short() {
		t.Skip("it unwraps megabytes")
	}
	content := gzipped(1, 600_000)
	var archive bytes.Buffer
	w, err := tarc.NewCompressor(t.Context(), &archive, unwrapping(60_000))
	must(t, err)
	written := 0
	for piece := range slices.Chunk(content, 70_000) {
		_, err = w.Write(piece)
		must(t, err)
		must(t, w.Flush())
		r, err := tarc.NewDecompressor(t.Context(), bytes.NewReader(archive.Bytes()), tarc.ReadOptions{})
		must(t, err)
		written += len(piece)
		if got, _ := io.ReadAll(r); !bytes.Equal(got, content[:written]) {
			t.Fatalf("%d of %d bytes can be read", len(got), written)
		}
		must(t, r.Close())
	}
	must(t, w.Close())
}

func TestDividedArchivesComeBack(t *testing.T) {
	if testing.Short() {
		t.Skip("it unwraps megabytes")
	}
	gz := gzipped(1, 200_000)
	contents := [][]byte{
		nil, prose(1, 30_000), gz, gz[:len(gz)/2], gzipped(2, 20_000), wraptest.Tar(gz, noise(1, 20_000)),
		wraptest.Mail(wraptest.Base64(gzipped(3, 100_000), 76, "\n"), wraptest.Quoted(prose(3, 9000), false)),
	}
	r := rand.New(rand.NewPCG(1, 2))
	for round := range 24 {
		o := unwrapping([]int{9000, 30_000, 70_000}[round%3])
		o.Codec, o.Layout, o.NoVerify = codecs.Zstd, wordrep.None, true
		if round%8 == 7 {
			o.Codec, o.Layout = codecs.ETDC, wordrep.Default
		}
		var items []item
		archive := build(t, o, func(w *tarc.Writer) error {
			for i := range 1 + r.IntN(3) {
				it := file(fmt.Sprint(i), contents[r.IntN(len(contents))])
				items = append(items, it)
				it.Size *= r.Int64N(2) // it need not be announced
				at := r.IntN(len(it.content)+1) * r.IntN(2)
				_ = w.WriteHeader(&it.Header) // an error sticks
				if _, _ = w.Write(it.content[:at]); r.IntN(2) == 0 {
					_ = w.Flush()
				}
				_, _ = w.Write(it.content[at:])
			}
			return nil
		})
		got, err := ways["stream"](t, bytes.NewReader(archive), tarc.ReadOptions{})
		if err = cmp.Or(err, sameItems(got, items)); err != nil {
			t.Fatalf("round %d: %v", round, err)
		}
	}
}

func TestACopyStaysWithTheEndOfItsOriginal(t *testing.T) {
	items := []item{file("original", gzipped(1, 300_000)), file("copy", gzipped(1, 300_000)), file("next", prose(2, 20_000))}
	archive := build(t, unwrapping(120_000), func(w *tarc.Writer) error {
		_ = w.WriteOriginal(&items[0].Header) // an error sticks
		_, _ = w.Write(items[0].content)
		_ = w.WriteCopy(&items[1].Header)
		return addItems(w, items[2:])
	})
	got, err := ways["pipe"](t, bytes.NewReader(archive), tarc.ReadOptions{})
	must(t, cmp.Or(err, sameItems(got, items)))
	blocks := open(t, archive, tarc.ReadOptions{}).Blocks
	if last := blocks[len(blocks)-1]; len(blocks) < 3 || len(last.Pieces) != 1 {
		t.Errorf("the last of %d blocks has %d pieces", len(blocks), len(last.Pieces))
	}
}

func TestRepackingKeepsTheChoiceToUnwrap(t *testing.T) {
	items := []item{file("a", gzipped(1, 20_000)), file("b", gzipped(2, 20_000))}
	for _, o := range []tarc.Options{unwrapping(0), {Unwrap: codecs.UnwrapNever}} {
		left := remove(t, open(t, pack(t, o, items...), tarc.ReadOptions{}), "a")
		if sizes := unwrappedSizes(t, left); (sizes[0] > 0) != (o.Unwrap == codecs.UnwrapAlways) {
			t.Errorf("%+v: the blocks unwrap to %v", o, sizes)
		}
	}
}

// The dictionary of such a block has the words inside the wrappers, and not those of the files.
func TestSearchSeesAFileAsItsOwnBytes(t *testing.T) {
	mail := wraptest.Mail(wraptest.Base64(bytes.Repeat([]byte("the river "), 999), 40, "\r\n"), wraptest.Quoted(prose(1, 9000), true))
	for _, o := range []tarc.Options{{Codec: codecs.Mix}, {Codec: codecs.Wide}, {Codec: codecs.Zstd, Layout: wordrep.Dense}} {
		archive := pack(t, o, file("mail", mail))
		if unwrappedSizes(t, archive)[0] == 0 {
			t.Fatalf("%+v: nothing is unwrapped", o)
		}
		r := open(t, archive, tarc.ReadOptions{})
		for pattern, occurs := range map[string]bool{"dGhlIHJpdmVyIHRoZSByaXZlciB0aGUgcml2ZXIg": true, "C3": true, "café": false} {
			q := tarc.Query{Pattern: pattern, Words: true}
			if got, want := searchAll(t, r, q, nil), searchPlainly(t, r, q, allBut()); !slices.Equal(got, want) || len(got) > 1 != occurs {
				t.Errorf("%+v: %q gives %d results, want %d", o, pattern, len(got), len(want))
			}
		}
	}
}
