package disk

import (
	"bytes"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/internal/unwrap/wraptest"
)

// randomText returns lines of words that depend on seed.
func randomText(seed uint64, size int) (text []byte) {
	for r := rand.New(rand.NewPCG(seed, 0)); len(text) < size; {
		text = fmt.Appendf(text, "%x%c", r.Uint32N(1<<16), "    \n"[r.IntN(5)])
	}
	return text[:size]
}

// A listener calls onEntry after each entry, and takes any trouble for a failure.
type listener struct {
	t       *testing.T
	onEntry func(name string)
}

func (l listener) Entry(name string) { l.onEntry(name) }
func (l listener) Skip(err error)    { l.t.Error(err) }
func (l listener) Damage(err error)  { l.t.Error(err) }
func (l listener) Fail(err error)    { l.t.Error(err) }
func (listener) Notice(string)       {}
func (listener) Expect(int64)        {}
func (listener) Advance(int64)       {}

// packFiles writes files to the folder "in", and packs that in blocks of the
// given size. The archive must have what the folder has at the end.
func packFiles(t *testing.T, files map[string][]byte, blockSize int, onEntry func(string)) *tarc.Reader {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		check(t, os.MkdirAll(filepath.Dir("in/"+name), 0o755))
		check(t, os.WriteFile("in/"+name, content, 0o644))
	}
	job := Job{Inputs: Inputs{Paths: []string{"in"}}, Options: tarc.Options{Level: 1, BlockSize: blockSize}}
	_, err := job.Pack(t.Context(), "out.tarc", listener{t, onEntry})
	check(t, err)
	archive, err := os.ReadFile("out.tarc")
	check(t, err)
	r, err := tarc.NewReader(t.Context(), bytes.NewReader(archive), int64(len(archive)), tarc.ReadOptions{})
	check(t, err)
	for name := range files {
		want, err := os.ReadFile("in/" + name)
		check(t, err)
		if got, err := fs.ReadFile(r, "in/"+name); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s differs: %v", name, err)
		}
	}
	return r
}

func TestVersionsShareABlock(t *testing.T) {
	head, foot := randomText(1000, 2500), randomText(1001, 2500)
	for name, version := range map[string]func(text []byte, v int) []byte{
		"identical": func(text []byte, _ int) []byte { return text },
		"edited": func(text []byte, v int) []byte {
			return slices.Concat(fmt.Append(nil, "version ", v), text[:5000], randomText(uint64(100+v), 300*v), text[5000:])
		},
		"a growing log": func(text []byte, v int) []byte { return text[:len(text)-(2-v)*1500] },
		"in a template": func(text []byte, v int) []byte { return slices.Concat(head, text[:3000], fmt.Append(nil, v), foot) },
	} {
		t.Run(name, func(t *testing.T) {
			const texts = 40
			files, textOf := map[string][]byte{}, map[string]int{}
			for v := range 3 {
				for i := range texts { // the names tell nothing
					name := fmt.Sprintf("%d/%02d.%c", v, (i*7+v*11)%texts, 'a'+v)
					files[name], textOf["in/"+name] = version(randomText(uint64(i), 12_000), v), i
				}
			}
			places := map[[2]int]bool{}
			for i, b := range packFiles(t, files, 256<<10, func(string) {}).Blocks {
				for _, p := range b.Pieces {
					if p.Size > 0 {
						places[[2]int{textOf[p.Entry.Name], i}] = true
					}
				}
			}
			if len(places) > texts+texts/8 {
				t.Errorf("%d texts lie in %d places", texts, len(places))
			}
		})
	}
}

func TestUnrelatedFilesKeepTheirOrder(t *testing.T) {
	files := map[string][]byte{}
	for i := range 60 {
		files[fmt.Sprintf("%d/%02d.txt", i/20, i)] = randomText(uint64(i), 1+i*i*3)
	}
	var names []string
	packFiles(t, files, 32<<10, func(name string) {
		if path.Ext(name) != "" {
			names = append(names, name)
		}
	})
	if len(names) != len(files) || !slices.IsSorted(names) {
		t.Errorf("the order is %v", names)
	}
}

func TestOnlyIdenticalFilesAreStoredOnce(t *testing.T) {
	const size = 50_000
	text := randomText(1, size)
	other := slices.Concat(text[:size/2], []byte("!"), text[size/2+1:]) // where no sample is taken
	rewrite := func(after, name string) func(string) {
		return func(entry string) {
			if entry == after {
				check(t, os.WriteFile(name, other, 0o644))
				check(t, os.Chtimes(name, time.Time{}, time.Unix(1e9, 0)))
			}
		}
	}
	for _, c := range []struct {
		name    string
		b       []byte
		onEntry func(string)
		stored  int
	}{
		{"all alike", text, func(string) {}, 1},
		{"one differs", other, func(string) {}, 2},
		{"the original changes once it is compared", text, rewrite("in", "in/a"), 2},
		{"the last copy changes", text, rewrite("in/a", "in/c"), 2},
	} {
		stored := 0
		for _, b := range packFiles(t, map[string][]byte{"a": text, "b": c.b, "c": text}, 16<<10, c.onEntry).Blocks {
			stored += b.Size
		}
		if stored != c.stored*size {
			t.Errorf("%s: %d bytes are stored, want %d", c.name, stored, c.stored*size)
		}
	}
}

// Together they fit a block as they are, but not once they are unwrapped.
func TestIdenticalWrappedFilesAreStoredOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	gz := wraptest.Gzip(bytes.ReplaceAll(randomText(1, 200_000), []byte(" "), []byte(" is what came after ")))
	job := Job{Options: tarc.Options{Level: 1, Unwrap: codecs.UnwrapAlways, BlockSize: 2 * len(gz)}}
	var sizes []int64
	for _, name := range []string{"a.gz", "b.gz"} {
		check(t, os.WriteFile(name, gz, 0o644))
		job.Paths = append(job.Paths, name)
		totals, err := job.Pack(t.Context(), name+".tarc", listener{t, func(string) {}})
		check(t, err)
		sizes = append(sizes, totals.Packed)
	}
	if sizes[1] > sizes[0]+100 {
		t.Errorf("one takes %d bytes, and two take %d", sizes[0], sizes[1])
	}
}
