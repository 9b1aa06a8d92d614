package search

import (
	"bytes"
	"math"
	"math/bits"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/tarc-project/tarc/internal/capitals"
	"github.com/tarc-project/tarc/internal/text"
)

// What can be told from a block's words alone. A needle is broken at white space
// into fragments. Wherever a fragment occurs, tokens cover it like tiles: each
// agrees with the part that it lies on. If the block's tokens have no such
// tiling, the needle does not occur. Otherwise every occurrence has one of the
// tiles that lie on any one character, and those tokens are the keys.
//
// Single letters tile any word. That does little harm where the tiles can then
// be looked for, but a folded list can only say yes or no, so there tiles may
// meet only where the format lets an encoder cut. Each rule errs towards
// allowing a tiling.

// maxFragment is the most bytes of a fragment that are looked at: so few that a
// run of letters is cut for its length at most once inside them.
const maxFragment = text.MaxToken - 2*utf8.UTFMax

// A TokenList holds the distinct tokens of some text. White space may be left out.
type TokenList struct {
	*Table
	// Common is how many tokens at the start of the list are frequent.
	Common int
	// Folded says that the text was tokenised as UTF-8, and that its words then
	// went through capconv, which used Pairs. Otherwise tokens are cut anywhere.
	Folded bool
	Pairs  []capitals.Pair
	// Joined says that the text is several files, so that a token may hold the
	// end of one and the start of the next.
	Joined bool
}

// Each fragment costs a pass over the token list, so many are slower than decoding.
const (
	maxNeedles   = 32
	maxFragments = 4 // of a needle
)

// Selective reports whether a token list can tell anything about the pattern.
func (p *Pattern) Selective() bool {
	return p.needles != nil && len(p.needles) <= maxNeedles &&
		!slices.ContainsFunc(p.needles, func(n needle) bool { return n.fragments(false) == nil })
}

// Keys returns tokens of which every matching line holds one, in ascending
// order, so none if no line can match. It reports false if the token list tells
// nothing, if the text may hold a NUL that the search must know of, or if there
// are keys and the lines around theirs are wanted too. A codec that is not
// Folded must itself look out for [Table.MayHoldMark].
func (s *Search) Keys(l *TokenList) (keys []int, ok bool) {
	if !s.Selective() || !s.Text && bytes.IndexByte(l.text, 0) >= 0 {
		return nil, false
	}
	if l.Folded && l.MayHoldMark() {
		return nil, false
	}
	if !l.Folded && slices.ContainsFunc(s.needles, needle.beyondASCII) && !l.wholeCharacters() {
		return nil, false
	}
	for _, n := range s.needles {
		fragments := n.fragments(s.whole && !l.Joined)
		slices.SortStableFunc(fragments, func(a, b fragment) int { return len(b.chars) - len(a.chars) })
		var best []int
		least := math.MaxInt
		for _, f := range fragments[:min(len(fragments), maxFragments)] {
			if some, cost := f.keys(l); cost < least {
				best, least = some, cost
			}
		}
		keys = append(keys, best...)
	}
	if len(keys) > 0 && s.HasContext() {
		return nil, false
	}
	slices.Sort(keys)
	return slices.Compact(keys), true
}

// wholeCharacters reports whether no token cuts a character of UTF-8.
func (l *TokenList) wholeCharacters() bool {
	return !slices.ContainsFunc(l.ends, func(start uint32) bool { return int(start) < len(l.text) && !utf8.RuneStart(l.text[start]) })
}

// A fragment is a part of a needle without white space. A closed end touches no
// word character.
type fragment struct {
	chars                   [][]rune
	closedLeft, closedRight bool
}

func (n needle) beyondASCII() bool {
	return slices.ContainsFunc(slices.Concat(n...), func(v string) bool { return v[0] >= utf8.RuneSelf })
}

func (n needle) fragments(whole bool) (all []fragment) {
	f, size := fragment{closedLeft: whole}, 0
	end := func(closed bool) {
		if f.closedRight = closed; len(f.chars) > 0 {
			all = append(all, f)
		}
		f, size = fragment{closedLeft: closed}, 0
	}
	for _, c := range n {
		var variants []rune
		width := 0
		for _, v := range c {
			r, _ := utf8.DecodeRuneInString(v)
			if r == utf8.RuneError {
				return nil // it may match part of a character
			}
			variants, width = append(variants, r), max(width, len(v))
		}
		if slices.ContainsFunc(variants, unicode.IsSpace) {
			end(!slices.ContainsFunc(variants, isWordChar) && !slices.ContainsFunc(variants, isLetter))
			continue
		}
		if size+width > maxFragment {
			end(false)
		}
		f.chars, size = append(f.chars, variants), size+width
	}
	end(whole)
	return all
}

// A tile is a token laid on a fragment, from one place between characters to another.
type tile struct {
	token    int
	from, to int
	single   bool // the token is one character
}

// masks gives, for a token's character, a bit for each character of the
// fragment that it may stand for.
type masks struct {
	ascii [utf8.RuneSelf]uint64
	other map[rune]uint64
}

func (f fragment) masks(l *TokenList) *masks {
	m := &masks{other: map[rune]uint64{}}
	for i, variants := range f.chars {
		forms := slices.Clone(variants)
		if l.Folded {
			for _, r := range variants {
				lower, _ := text.UTF8.Case(r)
				forms = append(forms, lower)
			}
			for _, pair := range l.Pairs {
				if slices.Contains(variants, pair.Upper) {
					forms = append(forms, pair.Lower)
				}
			}
		}
		for _, r := range forms {
			if uint32(r) < utf8.RuneSelf {
				m.ascii[r] |= 1 << i
			} else {
				m.other[r] |= 1 << i
			}
		}
	}
	return m
}

// tiles lays each token on f in every way at once, by shift-and. It also reports
// whether a token has a letter that is no word character, such as an accent.
func (f fragment) tiles(l *TokenList) (tiles []tile, hasMarks bool) {
	m, n := f.masks(l), len(f.chars)
	for token := range l.Len() {
		word := l.Entry(token)
		add := func(from, to int) {
			tiles = append(tiles, tile{token, from, to, utf8.RuneCount(word) == 1})
		}
		// Bit i is set if the token so far can lie so as to end at place i.
		ends, chars := uint64(1)<<n-1, 0
		for at := 0; at < len(word); chars++ {
			r, size := rune(word[at]), 1
			var mask uint64
			if r < utf8.RuneSelf {
				mask = m.ascii[r]
			} else {
				r, size = utf8.DecodeRune(word[at:])
				mask = m.other[r]
				hasMarks = hasMarks || l.Folded && !unicode.IsLetter(r) && !isWordChar(r) && isLetter(r)
			}
			if ends>>n != 0 && (!f.closedRight || !isWordChar(r)) {
				add(max(n-chars, 0), n)
			}
			if mask&1 != 0 && (!f.closedLeft || !endsInWord(word[:at])) {
				ends |= 1
			}
			ends, at = ends&mask<<1, at+size
		}
		for ; ends != 0 && chars > 0; ends &= ends - 1 {
			to := bits.TrailingZeros64(ends)
			add(max(to-chars, 0), to)
		}
	}
	return tiles, hasMarks
}

// A state is what the tiles so far imply for the rest. Only folded text has any.
type state uint8

const (
	runCut      state = 1 << iota // the run of letters cannot be cut for its length from here on
	atCapital                     // capconv cut the word here
	afterSingle                   // and before the last letter too, so the next piece has a small letter
	states
)

// A tiling holds the rules for where tiles meet.
type tiling struct {
	inWord  []bool // by place: it lies between two letters
	capital []bool // by place: a capital may follow
}

func (f fragment) tiling(l *TokenList) tiling {
	n := len(f.chars)
	t := tiling{make([]bool, n+1), make([]bool, n+1)}
	for i := 1; i < n && l.Folded; i++ {
		t.inWord[i] = !slices.ContainsFunc(slices.Concat(f.chars[i-1], f.chars[i]), func(r rune) bool {
			return !isLetter(r) || !unicode.Is(fullScripts, r)
		})
		t.capital[i] = slices.ContainsFunc(f.chars[i], func(r rune) bool { return unicode.ToLower(r) != r })
	}
	return t
}

// after returns the set of states that can follow a tile laid in state s.
func (t tiling) after(s state, tile tile) (set uint8) {
	switch {
	case s&afterSingle != 0 && tile.single:
		return 0
	case !t.inWord[tile.to]:
		return 1 << (s & runCut)
	}
	if s&runCut == 0 { // the pieces of a long run can all be short
		set = 1 << runCut
	}
	if t.capital[tile.to] {
		next := s&runCut | atCapital
		if s&atCapital != 0 && tile.single {
			next |= afterSingle
		}
		set |= 1 << next
	}
	return set
}

// keys returns the tokens of the tilings that lie on the character where they
// are rarest, and a measure of how common they are.
func (f fragment) keys(l *TokenList) (keys []int, cost int) {
	tiles, hasMarks := f.tiles(l)
	rules, n := f.tiling(l), len(f.chars)
	slices.SortFunc(tiles, func(a, b tile) int { return a.from - b.from })
	var start state
	if f.closedLeft && !hasMarks { // no run of letters began earlier
		start = runCut
	}
	reached := make([]uint8, n+1) // by place, a set of states
	reached[0] = 1 << start
	for _, t := range tiles {
		for s := range states {
			if reached[t.from]>>s&1 != 0 {
				reached[t.to] |= rules.after(s, t)
			}
		}
	}
	const commonCost = 64 // a frequent token is at least this much commoner than the rest
	finishes, costs := make([]uint8, n+1), make([]int, n)
	finishes[n] = math.MaxUint8
	var used []tile
	for _, t := range slices.Backward(tiles) {
		var set uint8
		for s := range states {
			if rules.after(s, t)&finishes[t.to] != 0 {
				set |= 1 << s
			}
		}
		if finishes[t.from] |= set; set&reached[t.from] == 0 {
			continue
		}
		used = append(used, t)
		for i := t.from; i < t.to; i++ {
			if costs[i]++; t.token < l.Common {
				costs[i] += commonCost
			}
		}
	}
	cost = slices.Min(costs)
	rarest := slices.Index(costs, cost)
	for _, t := range used {
		if t.from <= rarest && rarest < t.to {
			keys = append(keys, t.token)
		}
	}
	return keys, cost
}

// isLetter reports whether the tokeniser puts r in a word.
func isLetter(r rune) bool {
	var b [utf8.UTFMax]byte
	_, kind := text.UTF8.Next(utf8.AppendRune(b[:0], r))
	return kind == text.Word
}

// fullScripts are scripts to which Unicode has no room to add letters, so that the
// writer of an archive agreed with isLetter whatever tables it had.
var fullScripts = &unicode.RangeTable{R16: []unicode.Range16{
	{Lo: 0x0041, Hi: 0x036F, Stride: 1}, // Latin
	{Lo: 0x0386, Hi: 0x052F, Stride: 1}, // Greek and Cyrillic
	{Lo: 0x05D0, Hi: 0x05EA, Stride: 1}, // Hebrew
	{Lo: 0x0600, Hi: 0x06FF, Stride: 1}, // Arabic
	{Lo: 0x0900, Hi: 0x097F, Stride: 1}, // Devanagari
	{Lo: 0x1E00, Hi: 0x1EFF, Stride: 1}, // more Latin
	{Lo: 0xAC00, Hi: 0xD7A3, Stride: 1}, // Hangul
}}
