package deflate

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

// plainFind is find as spec/deflate.md has it for a key of 3, given all the
// positions with the same hash, nearest last.
func plainFind(p profile, text []byte, chain []int, pos, best, depth int) (found token) {
	limit := min(maxMatch, len(text)-pos)
	for i := len(chain) - 1; i >= max(0, len(chain)-depth) && chain[i] >= max(pos-p.reach, 1); i-- {
		n := 0
		for n < limit && text[chain[i]+n] == text[pos+n] {
			n++
		}
		if n > best {
			if found, best = match(n, pos-chain[i]), n; n >= p.nice {
				break
			}
		}
	}
	return found
}

func TestWrongGuessesMakeSearchesShallow(t *testing.T) {
	// Only a deep search gets past the nearer and shorter matches.
	text := append([]byte("-abcdefgh"), bytes.Repeat([]byte("abc."), 2*shallowDepth)...)
	pos := len(text)
	text = append(text, "abcdefgh"...)
	p := new(parser)
	for misses, want := range map[int]int{muchDoubt / doubtPerMiss: 8, muchDoubt/doubtPerMiss + 1: 3} {
		p.start(zlibLazy(0, 0, maxMatch, maxDepth), nil, text, pos)
		for range misses {
			p.wrong()
		}
		if got := p.guess().first.length(); got != want {
			t.Errorf("after %d wrong guesses the match has %d bytes, want %d", misses, got, want)
		}
	}
}

// The ring, the ageing of heads and the shortcut must change no result.
func TestFindIsThePlainWalk(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	prose := sampleText(t)
	var text []byte
	for len(text) < 2*ring+lap {
		from := random.IntN(len(prose))
		text = append(text, prose[from:min(from+3000, len(prose))]...)
		text = append(text, bytes.Repeat([]byte("ab"), random.IntN(200))...)
		for letters := 2 << random.IntN(8); random.IntN(2000) > 0; {
			text = append(text, byte(random.IntN(letters)))
		}
	}
	x := new(index)
	for _, hashBits := range []int{8, 15, 16} {
		p := firstProfile
		p.hashBits, p.reach = hashBits, maxReach
		x.reset(p, text[:1000], text[1000:], 0)
		chains, shift := map[int][]int{}, (hashBits+2)/3
		for pos := range len(text) - 2 {
			hash := (int(text[pos])<<(2*shift) ^ int(text[pos+1])<<shift ^ int(text[pos+2])) % (1 << hashBits)
			// The gap is like a stored block that is longer than the window.
			if pos < ring || pos > ring+lap+100 {
				best, depth := 2+random.IntN(1<<random.IntN(4)), 1<<random.IntN(8)
				if got, want := x.find(pos, best, depth), plainFind(p, text, chains[hash], pos, best, depth); got != want {
					t.Fatalf("%d bits, at %d, above %d, depth %d: got %x, want %x", hashBits, pos, best, depth, got, want)
				}
			}
			chains[hash] = append(chains[hash], pos)
		}
	}
}
