package filter

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"github.com/tarc-project/tarc/internal/stage"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordlist"
	"github.com/tarc-project/tarc/static"
)

// maxOwnWords bounds an online dictionary. Only m190 has codewords for so many.
const maxOwnWords = 1 << 18

// A lister makes the word list of a block, in which a word's position gives its
// codeword. A tier is the positions whose codewords have one length. The block's
// own words, its online dictionary, come first in each tier, and the static
// dictionary's fill the rest.
type lister struct {
	ends    []int // the position after each tier
	static  []string
	numbers bool // numbers count as words

	minCount int // the fewest uses of an own word
	minAdded int // the same, beside a static dictionary
	minMoved int // the fewest uses that earn a static word a shorter codeword
}

// ownWords holds an online dictionary, tier by tier.
type ownWords [][]string

// isListed reports whether a token with the given first byte gets a codeword.
// Beyond ASCII every character does, since it would need an escape otherwise.
func isListed(kind text.Kind, first byte, numbers bool) bool {
	return kind == text.Word || kind == text.Number && numbers || kind == text.Symbol && first >= utf8.RuneSelf
}

// smallWords lists the words of a static dictionary as it has them.
func smallWords(d *static.Dictionary) []string {
	if d == nil {
		return nil
	}
	file := (*wordlist.File)(d)
	words := make([]string, 0, file.Len())
	for i := range file.Len() {
		if word := file.Word(i); isListed(text.Kind(file.Kind(i)), word[0], false) {
			words = append(words, word)
		}
	}
	return words
}

func (l *lister) tier(position int) int {
	tier, _ := slices.BinarySearch(l.ends, position+1)
	return tier
}

// choose picks the online dictionary of a block. Each word goes to the tier that
// its rank in the block earns, unless the static dictionary serves it as well.
func (l *lister) choose(tokens []text.Token, v *text.Vocabulary, groups []int, o Options) ownWords {
	minCount := cmp.Or(o.MinCount, l.minCount)
	if len(l.static) > 0 {
		minCount = cmp.Or(o.MinCount, l.minAdded)
	}
	var ranked []uint32
	for id := range uint32(v.Len()) {
		if int(v.Counts[id]) >= minCount && isListed(v.Kinds[id], v.Word(id)[0], l.numbers) {
			ranked = append(ranked, id)
		}
	}
	rankWords(ranked, v, o.Order)
	ranked = ranked[:min(len(ranked), l.ends[len(l.ends)-1], maxOwnWords)]

	staticTier := make([]uint8, v.Len()) // plus one
	for position, word := range slices.Backward(l.static) {
		if id, ok := v.Lookup([]byte(word)); ok {
			staticTier[id] = uint8(l.tier(position) + 1)
		}
	}
	own := make(ownWords, len(l.ends))
	for rank, id := range ranked {
		tier, has := l.tier(rank), int(staticTier[id])-1
		if has < 0 || has > tier && int(v.Counts[id]) >= l.minMoved {
			own[tier] = append(own[tier], string(v.Word(id)))
		}
	}
	l.arrange(own, o.Order, groups, tokens, v)
	return own
}

func (l *lister) merge(own ownWords) []string {
	var words []string
	rest := l.static
	for tier, end := range l.ends {
		words = append(words, own[tier]...)
		n := min(end-len(words), len(rest))
		words, rest = append(words, rest[:n]...), rest[n:]
	}
	return words
}

// finder gives the first position of each word in a list.
func finder(words []string) stage.Finder {
	positions := make(map[string]int32, len(words))
	for i, word := range slices.Backward(words) {
		positions[word] = int32(i)
	}
	return func(word []byte) (int, bool) {
		i, ok := positions[string(word)]
		return int(i), ok
	}
}

// appendTo writes each tier as a count and its words. A word is the number of
// first bytes that it shares with the one before, its other bytes and a space.
func (own ownWords) appendTo(dst []byte) []byte {
	last := ""
	for _, words := range own {
		dst = binary.AppendUvarint(dst, uint64(len(words)))
		for _, word := range words {
			shared := 0
			for shared < min(len(word), len(last)) && word[shared] == last[shared] {
				shared++
			}
			dst, last = append(append(append(dst, byte(shared)), word[shared:]...), ' '), word
		}
	}
	return dst
}

func (f *fields) ownWords(ends []int) ownWords {
	own := make(ownWords, len(ends))
	last, start, total := "", 0, 0
	for tier, end := range ends {
		count := f.number(min(end-start, maxOwnWords-total))
		for range count {
			shared := f.number(len(last))
			tail, rest, found := bytes.Cut(f.rest, []byte{' '})
			if size := shared + len(tail); !found || size == 0 || size > text.MaxToken {
				f.fail()
				return nil
			}
			last, f.rest = last[:shared]+string(tail), rest
			own[tier] = append(own[tier], last)
		}
		start, total = end, total+count
	}
	return own
}
