package wide

import (
	"cmp"
	"slices"

	"github.com/tarc-project/tarc/codecs/internal/words"
	"github.com/tarc-project/tarc/internal/text"
)

// Phrases are learned from a sample, in rounds. A round counts the pairs, takes
// those that nearly always come together, and joins them. The whole text then
// goes through the same rounds. Pairs that are merely frequent are left alone:
// joining them saves time, but splits each word's statistics among its phrases.

// A phrasing says which pairs become phrases. Its zero value makes none.
type phrasing struct {
	rounds int // at most 16
	least  int // how often a pair must come in the text, to pay for being stored
	share  int // the percentage of one side's uses that must be in the pair
}

const (
	sampleTokens  = 1 << 18
	sampleStretch = 1 << 8
	// Where it is the right side that needs the left, the pair must also be one in
	// this many of the left's uses. Else every word would take a quotation mark.
	leftShare = 25

	longestPhrase = 100 // bytes; capitals can double that
	gapBits       = words.Token(7 << 3)
)

// A pairTable maps pairs to numbers that are not zero.
type pairTable struct {
	slots []pairSlot
	shift uint
}

type pairSlot struct {
	pair
	value uint32
}

func newPairTable(bits uint) pairTable { return pairTable{make([]pairSlot, 1<<bits), 32 - bits} }

func (t *pairTable) home(p pair) uint32 {
	return (uint32(p.left)*keyMultiplier + uint32(p.right)) * 0x9E3779B1 >> (t.shift & 31)
}

// find returns the slot of a pair, or the empty one where it belongs.
func (t *pairTable) find(p pair) *pairSlot {
	for i := t.home(p); ; i = (i + 1) & uint32(len(t.slots)-1) {
		if s := &t.slots[i]; s.pair == p || s.value == 0 {
			return s
		}
	}
}

// A phraser finds the phrases of a text. While it works, they are numbered after the rare words.
type phraser struct {
	phrasing
	rare, first uint32 // the symbols of the first rare word and the first phrase
	pairs       []pair
	symbols     pairTable // of the pairs
	sides       []sides   // by symbol
	sizes       []uint8   // likewise
	places      []uint32  // room for join
	done        int       // rounds
}

// sides has a bit for each round in which a symbol is on that side of a pair.
// No symbol is on both in one round, so a round's pairs never overlap.
type sides struct{ left, right uint16 }

// makePhrases joins tokens in place, and gives them the symbols of a vocabulary.
func makePhrases(l *words.Lexicon, tokens []words.Token, o phrasing) (*phrasebook, []words.Token) {
	p := &phraser{phrasing: o, rare: uint32(1 + l.Dictionary.Len())}
	if o.rounds == 0 || len(tokens) < o.least {
		return &phrasebook{hidden: make([]bool, p.rare)}, tokens
	}
	p.first = p.rare + uint32(l.Spelled.Len())
	p.symbols, p.sides, p.sizes = newPairTable(15), make([]sides, p.first+maxPhrases), make([]uint8, p.first+maxPhrases)
	for s := range p.first {
		if p.sizes[s] = longestPhrase; s > 0 && s < p.rare { // which keeps the rare words out
			p.sizes[s] = uint8(len(l.Dictionary.At(int(s - 1)).Text))
		}
	}
	every := 1 + len(tokens)/sampleTokens
	p.least = max(3, p.least/every)
	p.learn(text.Gather(tokens, len(tokens)/(every*sampleStretch), sampleStretch, every*sampleStretch))

	const batch = 1 << 12 // tokens, which stay in the cache through all rounds
	room := new([2][batch]words.Token)
	used, n := make([]bool, len(p.sides)), 0
	for at := 0; at < len(tokens); at += batch {
		some := tokens[at:min(at+batch, len(tokens))]
		for round := range p.done {
			some = p.join(room[round&1][:], some, round)
		}
		for _, t := range some {
			tokens[n], used[t.Symbol()] = t, true
			n += int(bit(t != 0))
		}
	}
	return p.renumber(tokens[:n], used), tokens[:n]
}

func (p *phraser) learn(sample []words.Token) {
	tally, counts := newPairTable(15), make([]uint32, len(p.sides))
	for p.done < p.rounds && p.adopt(p.candidates(sample, tally, counts)) {
		sample = slices.DeleteFunc(p.join(sample, sample, p.done), func(t words.Token) bool { return t == 0 })
		p.done++
	}
}

// candidates returns the pairs that are worth a phrase, the most frequent first.
func (p *phraser) candidates(sample []words.Token, tally pairTable, counts []uint32) (found []pairSlot) {
	clear(tally.slots)
	clear(counts)
	for i := 1; i < len(sample); i++ {
		two := pair{sample[i-1] &^ gapBits, sample[i]}
		counts[two.right.Symbol()]++
		// A pair takes another's slot by wearing its count down, so the frequent stay.
		switch s := &tally.slots[tally.home(two)]; {
		case s.pair == two:
			s.value++
		case s.value <= 1:
			*s = pairSlot{two, 1}
		default:
			s.value--
		}
	}
	for _, s := range tally.slots {
		n := int(s.value)
		if n < p.least || s.right.Shape().Gap() >= words.LineGap {
			continue
		}
		left, right := int(counts[s.left.Symbol()]), int(counts[s.right.Symbol()])
		if 100*n >= p.share*left || 100*n >= p.share*right && leftShare*n >= left {
			found = append(found, s)
		}
	}
	slices.SortStableFunc(found, func(a, b pairSlot) int { return cmp.Compare(b.value, a.value) })
	return found
}

// adopt makes this round's phrases, and reports whether there are any.
func (p *phraser) adopt(candidates []pairSlot) bool {
	round, start := uint16(1)<<p.done, len(p.pairs)
	size := func(two pair) int {
		return int(p.sizes[two.left.Symbol()]) + int(two.right.Shape().Gap()) + int(p.sizes[two.right.Symbol()])
	}
	for _, c := range candidates {
		left, right := &p.sides[c.left.Symbol()], &p.sides[c.right.Symbol()]
		if size(c.pair) <= longestPhrase && (left.right|right.left)&round == 0 && len(p.pairs) < maxPhrases && p.symbols.find(c.pair).value == 0 {
			left.left |= round
			right.right |= round
			p.pairs = append(p.pairs, c.pair)
		}
	}
	slices.SortFunc(p.pairs[start:], func(a, b pair) int { return cmp.Or(cmp.Compare(a.left, b.left), cmp.Compare(a.right, b.right)) })
	for i := start; i < len(p.pairs); i++ {
		two, symbol := p.pairs[i], p.first+uint32(i)
		*p.symbols.find(two), p.sizes[symbol] = pairSlot{two, symbol}, uint8(size(two))
	}
	return len(p.pairs) > start
}

// join copies tokens, and replaces the pairs of one round. It leaves a zero for
// the right of each, and drops the zeros that it finds.
func (p *phraser) join(to, tokens []words.Token, round int) []words.Token {
	p.places = slices.Grow(p.places[:0], len(tokens))[:len(tokens)]
	kept, places := p.sift(to, tokens, round)
	for _, i := range p.places[:places] {
		first, second := to[i-1], to[i]
		if s := p.symbols.find(pair{first &^ gapBits, second}); s.value != 0 {
			to[i-1], to[i] = words.MakeToken(s.value, 0, 0)|first&gapBits, 0
		}
	}
	return to[:kept]
}

// sift copies the tokens but for zeros, and lists the places where two may join.
// Those cannot be foreseen, so it does without jumps.
func (p *phraser) sift(to, tokens []words.Token, round int) (kept, listed uint32) {
	sides, places, left, mask := p.sides, p.places, uint16(0), uint16(1)<<(round&15)
	for _, t := range tokens {
		s, stays := sides[t.Symbol()], bit(t != 0)
		to[kept], places[listed] = t, kept
		listed += bit(left&s.right&mask != 0)
		kept, left = kept+stays, s.left|left&uint16(stays-1)
	}
	return kept, listed
}

// renumber puts the phrases before the rare words, and leaves out of the tokens'
// symbols what comes only inside phrases.
func (p *phraser) renumber(tokens []words.Token, used []bool) *phrasebook {
	b, symbols, next := new(phrasebook), make([]words.Token, len(used)), uint32(0)
	for _, span := range [][2]uint32{{0, p.rare}, {p.first, p.first + uint32(len(p.pairs))}, {p.rare, p.first}} {
		for s := span[0]; s < span[1]; s++ {
			hidden := !used[s] && p.sides[s] != sides{}
			b.hidden, symbols[s] = append(b.hidden, hidden), words.MakeToken(next, 0, 0)
			next += bit(!hidden)
		}
	}
	b.hidden = b.hidden[:int(p.rare)+len(p.pairs)]
	for i, t := range tokens {
		tokens[i] = symbols[t.Symbol()] | words.Token(t.Shape())
	}
	stored := func(t words.Token) words.Token {
		if t.Symbol() >= p.first {
			return t - words.MakeToken(p.first-p.rare, 0, 0)
		}
		return t
	}
	for _, two := range p.pairs {
		b.pairs = append(b.pairs, pair{stored(two.left), stored(two.right)})
	}
	return b
}
