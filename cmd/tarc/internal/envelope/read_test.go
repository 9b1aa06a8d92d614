package envelope

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"filippo.io/age"
	"filippo.io/age/armor"
	"pgregory.net/rapid"

	"github.com/tarc-project/tarc"
	_ "github.com/tarc-project/tarc/internal/seeded"
)

type failer interface{ Fatal(args ...any) }

func must(t failer, err error) {
	if err != nil {
		t.Fatal(err)
	}
}

func newIdentity(t failer) Identity {
	key, err := age.GenerateX25519Identity()
	must(t, err)
	id, err := parseIdentity(key.String())
	must(t, err)
	return id
}

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data) // it never fails
	return data
}

func sealWith(t failer, s *Seal, content []byte) []byte {
	var stored bytes.Buffer
	w, err := s.Wrap(&stored)
	must(t, err)
	_, err = w.Write(content)
	must(t, errors.Join(err, w.Close()))
	return stored.Bytes()
}

func encrypt(t failer, content []byte, armored bool, to ...Recipient) []byte {
	s, err := (&Keys{Recipients: to}).Seal(nil)
	must(t, err)
	s.armored = armored
	return sealWith(t, s, content)
}

func open(k *Keys, stored []byte) (*File, error) {
	return k.Open("file", io.NewSectionReader(bytes.NewReader(stored), 0, int64(len(stored))))
}

func TestPeek(t *testing.T) {
	for start, want := range map[string]Form{
		"age-encryption.org/": Binary, armor.Header: Armored, "\r\n " + armor.Header: Armored,
		"\x89": Plain, "ages": Plain, " age-": Plain, "-----BEGIN P": Plain,
	} {
		// A live pipe may have no more to give for a long time.
		r := io.MultiReader(strings.NewReader(start), iotest.ErrReader(io.ErrNoProgress))
		buffered := bufio.NewReader(iotest.OneByteReader(r))
		if got := Peek(buffered); got != want || buffered.Buffered() > len(start) {
			t.Errorf("%q is of form %d, want %d", start, got, want)
		}
	}
}

type countedReader struct {
	io.ReaderAt
	read int
}

func (r *countedReader) ReadAt(p []byte, offset int64) (int, error) {
	r.read += len(p)
	return r.ReaderAt.ReadAt(p, offset)
}

func TestReadsOnlyWhatIsAsked(t *testing.T) {
	id, content := newIdentity(t), noise(40*ChunkSize)
	stored := encrypt(t, content, false, id.public)
	counted := &countedReader{ReaderAt: bytes.NewReader(stored)}
	f, err := (&Keys{Identities: []Identity{id}}).Open("file", io.NewSectionReader(counted, 0, int64(len(stored))))
	must(t, err)
	for at := 20 * ChunkSize; at < 21*ChunkSize; at += 256 {
		var got [256]byte
		if _, err := f.ReadAt(got[:], int64(at)); err != nil || !bytes.HasPrefix(content[at:], got[:]) {
			t.Fatal(at, err)
		}
	}
	if counted.read > 3*ChunkSize {
		t.Errorf("%d bytes were read for the header, the last chunk and one more", counted.read)
	}
}

func TestDamageCostsItsChunk(t *testing.T) {
	id, all := newIdentity(t), noise(4*ChunkSize)
	rapid.Check(t, func(t *rapid.T) {
		chunks := rapid.IntRange(1, 4).Draw(t, "chunks")
		content := all[:chunks*ChunkSize-rapid.SampledFrom([]int{0, 1, 5000, ChunkSize - 1}).Draw(t, "short")]
		original := encrypt(t, content, false, id.public)
		start := len(original) - len(content) - chunks*(storedChunkSize-ChunkSize)
		at := rapid.IntRange(0, chunks-1).Draw(t, "chunk")*storedChunkSize + rapid.IntRange(0, storedChunkSize-1).Draw(t, "byte")
		at = min(start+at, len(original)-1)
		stored, isCut := slices.Clone(original), rapid.Bool().Draw(t, "cut")
		if stored[at] ^= 1; isCut {
			stored = stored[:at]
		}
		f, err := open(&Keys{Identities: []Identity{id}}, stored)
		must(t, err)
		defer f.Close()
		hit := (at - start) / storedChunkSize
		if (f.Damage != nil) != (isCut || hit == chunks-1) {
			t.Fatalf("the end's damage is %v", f.Damage)
		}
		for i := range chunks {
			want := content[i*ChunkSize : min((i+1)*ChunkSize, len(content))]
			got := make([]byte, len(want))
			n, err := f.ReadAt(got, int64(i*ChunkSize))
			if lost := i == hit || isCut && i > hit; lost && (n > 0 || err == nil) || !lost && !bytes.Equal(got[:n], want) {
				t.Fatalf("chunk %d gives %d bytes and %v", i, n, err)
			}
		}
	})
}

func TestArmor(t *testing.T) {
	id, content := newIdentity(t), noise(3*ChunkSize)
	stored := encrypt(t, content, true, id.public)
	keys := &Keys{Identities: []Identity{id}}
	f, err := open(keys, bytes.ReplaceAll(stored, []byte("\n"), []byte("\r\n")))
	must(t, err)
	defer f.Close()
	must(t, errors.Join(f.Damage, iotest.TestReader(io.NewSectionReader(f, ChunkSize-50, 100), content[ChunkSize-50:][:100])))
	next, err := keys.Seal(f)
	must(t, err)
	if !bytes.HasPrefix(sealWith(t, next, content), []byte(armor.Header)) {
		t.Error("the next version has no armor")
	}

	cut, err := open(keys, stored[:len(stored)/2])
	must(t, err)
	defer cut.Close()
	if got, _ := io.ReadAll(cut.Content()); cut.Damage == nil || !bytes.Equal(got, content[:ChunkSize]) {
		t.Errorf("half of it gives %d bytes and %v", len(got), cut.Damage)
	}
}

func withPassphrase(t failer, passphrase string) []byte {
	s := &Seal{keys: &Keys{}}
	must(t, s.setPassphrase(passphrase, 2))
	return sealWith(t, s, []byte("content"))
}

func TestAsksOnceForEachPassphrase(t *testing.T) {
	answers := []string{"one", "wrong", "two"}
	keys := &Keys{Ask: func(string) (answer string, _ error) {
		answer, answers = answers[0], answers[1:]
		return answer, nil
	}}
	for i, passphrase := range []string{"one", "one", "two", "two", "one"} {
		if _, err := open(keys, withPassphrase(t, passphrase)); (err != nil) != (i == 2) || err != nil && !errors.Is(err, errWrongPassphrase) {
			t.Errorf("file %d: %v", i, err)
		}
	}
}

func TestPassphraseWorkIsBounded(t *testing.T) {
	stored := bytes.Replace(withPassphrase(t, "one"), []byte(" 2\n"), []byte(" 22\n"), 1)
	_, err := open(&Keys{Passphrase: "one", MaxMemory: 1 << 30}, stored)
	if tooMuch, ok := errors.AsType[*tarc.MemoryError](err); !ok || tooMuch.Need != 4<<30 {
		t.Error(err)
	}
}

// FuzzOpen holds reading by chunks against age's own stream.
func FuzzOpen(f *testing.F) {
	id, err := parseIdentity("AGE-SECRET-KEY-1K5HUS35RRC88Q5VEGKEG20G48LXTEL5QT8CHAQMF2RV55ZPU34JQGTX4LM")
	must(f, err)
	f.Add(encrypt(f, []byte("content"), false, id.public, newIdentity(f).public))
	f.Add(encrypt(f, noise(100), true, id.public))
	f.Add(withPassphrase(f, "one"))
	f.Fuzz(func(t *testing.T, stored []byte) {
		file, err := open(&Keys{Identities: []Identity{id}}, stored)
		if file == nil && err == nil {
			return
		}
		defer file.Close()
		var got, want []byte
		if err == nil {
			got, err = io.ReadAll(file.Content())
			err = errors.Join(err, file.Damage)
			_, _ = (&Keys{Identities: []Identity{id}}).Seal(file) // either outcome will do
		}
		pipe, pipeErr := (&Keys{Identities: []Identity{id}}).OpenStream("pipe", bufio.NewReader(bytes.NewReader(stored)))
		if pipeErr == nil {
			want, pipeErr = io.ReadAll(pipe)
		}
		if (err == nil) != (pipeErr == nil) || err == nil && !bytes.Equal(got, want) {
			t.Fatalf("a file gives %q and %v, and a pipe %q and %v", got, err, want, pipeErr)
		}
	})
}

func TestStraySpaceIsPointedOut(t *testing.T) {
	if _, err := open(&Keys{Passphrase: "one "}, withPassphrase(t, "one")); err == nil || !strings.Contains(err.Error(), "white space") {
		t.Error(err)
	}
}
