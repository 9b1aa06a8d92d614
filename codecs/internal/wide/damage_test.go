package wide

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tarc-project/tarc/codecs/internal/engine"
	"github.com/tarc-project/tarc/codecs/internal/lockstep"
	"github.com/tarc-project/tarc/codecs/internal/mixtest"
	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/meter"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/online"
)

// varied returns a short text with phrases, rare words that repeat, indents and case pairs.
func varied() []byte {
	return slices.Concat(requests(2), indented(1500), []byte("“Über” 語 12345"))
}

func TestHeaderReadsBack(t *testing.T) {
	for _, matching := range []bool{false, true} {
		src := varied()
		if payload, h := roundTrip(t, src, Options{}, eager(6, 3, matching)); !bytes.Equal(h.marshal(), payload) {
			t.Errorf("with matching %v, the header is written back otherwise", matching)
		}
	}
}

func TestBadPayloads(t *testing.T) {
	src := varied()
	payload, _ := roundTrip(t, src, Options{}, eager(5, 3, true))
	check := func(name string, change func(*header), want error) {
		h, _ := parse(payload, len(src))
		change(h)
		if err := Decode(t.Context(), make([]byte, len(src)), h.marshal(), 64<<20); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", name, err, want)
		}
	}
	check("no change", func(*header) {}, nil)
	check("a large table", func(h *header) { h.words.TableBits = lockstep.MaxTableBits }, fault.ErrLimit)
	check("large finders", func(h *header) { h.finderBits = maxFinderBits }, fault.ErrLimit)
	for name, change := range map[string]func(*header){
		"encoding": func(h *header) { h.encoding = text.UTF16LE },
		"ordering": func(h *header) { h.order = online.Context + 1 },
		"option":   func(h *header) { h.words.Contexts[0].Features[2] = 32 },
		"recipe":   func(h *header) { h.dictionary.Mask |= 1 << 40 },
	} {
		check("a later "+name, change, fault.ErrUnsupported)
	}
	for name, change := range map[string]func(*header){
		"no lanes":                func(h *header) { h.spelled = nil },
		"17 lanes":                func(h *header) { h.spelled = append(h.spelled, make([]int, 14)...) },
		"no spelling lanes":       func(h *header) { h.spellingLanes = 0 },
		"17 spelling lanes":       func(h *header) { h.spellingLanes = 17 },
		"2 contexts":              func(h *header) { h.words.Contexts = h.words.Contexts[:2] },
		"9 contexts":              func(h *header) { h.shapes.Contexts = make([]lockstep.Context, 9) },
		"too small a table":       func(h *header) { h.spelling.TableBits = lockstep.MinTableBits - 1 },
		"too large a table":       func(h *header) { h.shapes.TableBits = lockstep.MaxTableBits + 1 },
		"too few cells":           func(h *header) { h.usuals.TableBits = lockstep.MinFlagBits - 1 },
		"too many cells":          func(h *header) { h.skims.TableBits = lockstep.MaxFlagBits + 1 },
		"too short a run":         func(h *header) { h.runs[0] = minRun - 1 },
		"too long a run":          func(h *header) { h.runs[1] = maxRun + 1 },
		"too small finders":       func(h *header) { h.finderBits = minFinderBits - 1 },
		"too large finders":       func(h *header) { h.finderBits = maxFinderBits + 1 },
		"too many phrases":        func(h *header) { h.phrases = maxPhrases + 1 },
		"more tokens than bytes":  func(h *header) { h.tokens = len(src) + 1 },
		"more spelled than that":  func(h *header) { h.spelled[1] = h.tokens },
		"too large a dictionary":  func(h *header) { h.dictionarySize = 2*len(src) + 1 },
		"too much spelled":        func(h *header) { h.spelledSize = 2*len(src) + 1 },
		"a word more":             func(h *header) { h.dictionaryWords++ },
		"a letter more":           func(h *header) { h.dictionarySize++ },
		"a phrase more":           func(h *header) { h.phrases++ },
		"a token fewer":           func(h *header) { h.tokens-- },
		"a spelled letter more":   func(h *header) { h.spelledSize++ },
		"a spelled letter fewer":  func(h *header) { h.spelledSize-- },
		"a word in the next lane": func(h *header) { h.spelled[0], h.spelled[1] = h.spelled[0]-1, h.spelled[1]+1 },
		"spelling without words":  func(h *header) { clear(h.spelled) },
	} {
		check(name, change, fault.ErrCorrupt)
	}
	for i := range codes {
		check("a code cut short", func(h *header) { h.codes[i] = h.codes[i][:len(h.codes[i])/2] }, fault.ErrCorrupt)
		check("a code too long", func(h *header) { h.codes[i] = slices.Concat(h.codes[i], make([]byte, 9)) }, fault.ErrCorrupt)
	}
	for _, size := range []int{len(src) - 20, len(src) - 1, len(src) + 1} {
		if err := Decode(t.Context(), make([]byte, size), payload, 64<<20); !errors.Is(err, fault.ErrCorrupt) {
			t.Errorf("%d bytes for %d: got %v", size, len(src), err)
		}
	}
	if _, err := Memory(payload, words.MaxSize+1); !errors.Is(err, fault.ErrLimit) {
		t.Errorf("too large a block: got %v", err)
	}
}

func TestAHeaderCutShortIsCorrupt(t *testing.T) {
	src := varied()
	payload, h := roundTrip(t, src, Options{}, eager(5, 3, true))
	for n := range len(payload) - len(h.codes[tokenCode]) {
		if _, err := Memory(payload[:n], len(src)); !errors.Is(err, fault.ErrCorrupt) {
			t.Fatalf("%d bytes: got %v", n, err)
		}
	}
}

// Each phrase here is twice the one before.
func TestAPhraseIsNoLongerThanAWord(t *testing.T) {
	l := new(words.Lexicon)
	l.Dictionary.Add(words.Word{Text: "a"})
	book := &phrasebook{hidden: make([]bool, 2)}
	for number := uint32(1); number <= 8; number++ {
		half := words.MakeToken(number, words.NoGap, 0)
		book.pairs, book.hidden = append(book.pairs, pair{half, half}), append(book.hidden, false)
		if _, err := book.leaves(l); errors.Is(err, fault.ErrCorrupt) != (1<<number > words.MaxWordLen) {
			t.Errorf("%d bytes: got %v", 1<<number, err)
		}
	}
}

func TestAPhraseIsMadeOfEarlierWords(t *testing.T) {
	word := func(number uint32) words.Token { return words.MakeToken(number, words.NoGap, 0) }
	for name, p := range map[string]pair{
		"the escape on the left":  {word(0), word(1)},
		"the escape on the right": {word(1), word(0)},
		"itself":                  {word(1), word(2)},
		"a fourth case":           {words.MakeToken(1, words.NoGap, 3), word(1)},
		"a line break":            {word(1), words.MakeToken(1, words.LineGap, 0)},
	} {
		// One routine serves both directions, so an encoder meets a decoder's checks.
		book := &phrasebook{[]pair{p}, make([]bool, 3)}
		if err := book.code(engine.NewEncoder(new(bytes.Buffer))); !errors.Is(err, fault.ErrCorrupt) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestCancel(t *testing.T) {
	src := varied()
	payload, _ := roundTrip(t, src, Options{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, encoding := Encode(ctx, src, Options{})
	_, abridging := Abridge(ctx, payload, searchFor(t, "zebra", len(src)), 1<<30)
	for i, err := range []error{encoding, abridging, Decode(ctx, make([]byte, len(src)), payload, 1<<30)} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("call %d: got %v", i, err)
		}
	}
}

// The first report of progress comes as the tokens begin, and cancels.
func TestCancelAmongTheTokens(t *testing.T) {
	for name, src := range map[string][]byte{"walked": mixtest.Prose(1, 60_000, 72), "skimmed": bytes.Repeat([]byte("again "), 200_000)} {
		p := eager(4, 1, true)
		p.phrasing = phrasing{}
		payload, _ := roundTrip(t, src, Options{}, p)
		ctx, cancel := context.WithCancel(t.Context())
		ctx = meter.With(ctx, meter.Unpacking, func(int64) { cancel() })
		if err := Decode(ctx, make([]byte, len(src)), payload, 1<<30); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
		cancel()
	}
}

func checkRefusals(t *testing.T, payload []byte, size int) {
	const memory = 32 << 20
	_, inspecting := Inspect(payload, size, memory)
	_, abridging := Abridge(t.Context(), payload, searchFor(t, "zebra", size), memory)
	for i, err := range []error{inspecting, abridging, Decode(t.Context(), make([]byte, size), payload, memory)} {
		if !mixtest.Refusal(err) {
			t.Errorf("call %d: %v", i, err)
		}
	}
}

func TestDamageIsRefusedOrDecoded(t *testing.T) {
	src, r := varied(), rand.New(rand.NewPCG(1, 2))
	payload, _ := roundTrip(t, src, Options{}, eager(4, 3, true))
	for at := 0; at < len(payload); at += 1 + at/128 {
		damaged := bytes.Clone(payload)
		damaged[at] ^= 1 << r.IntN(8)
		checkRefusals(t, damaged, len(src))
	}
}

func FuzzDecode(f *testing.F) {
	for _, src := range [][]byte{nil, []byte("one word"), varied()} {
		for _, p := range []preset{eager(4, 1, false), eager(5, 3, true)} {
			payload, _ := roundTrip(f, src, Options{}, p)
			f.Add(payload, uint16(len(src)))
		}
	}
	f.Fuzz(func(t *testing.T, payload []byte, size uint16) { checkRefusals(t, payload, int(size)) })
}
