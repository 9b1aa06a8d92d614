package filter

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"github.com/tarc-project/tarc/internal/fields"
	"github.com/tarc-project/tarc/internal/stage"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/internal/wordlist"
	"github.com/tarc-project/tarc/internal/wordrank"
	"github.com/tarc-project/tarc/online"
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
	words := wordrank.Of(v)
	ranked := words.Select(wordrank.Threshold{
		MinCount: minCount, Limit: min(l.ends[len(l.ends)-1], maxOwnWords),
		Eligible: func(id uint32) bool { return isListed(v.Kinds[id], v.Word(id)[0], l.numbers) },
	}, wordrank.Order(o.Order))

	staticTier := make([]uint8, v.Len()) // plus one
	for position, word := range slices.Backward(l.static) {
		if id, ok := v.Lookup([]byte(word)); ok {
			staticTier[id] = uint8(l.tier(position) + 1)
		}
	}
	tiers := make([][]uint32, len(l.ends))
	for rank, id := range ranked {
		tier, has := l.tier(rank), int(staticTier[id])-1
		if has < 0 || has > tier && int(v.Counts[id]) >= l.minMoved {
			tiers[tier] = append(tiers[tier], id)
		}
	}
	if o.Order == online.Auto { // alphabetical is cheapest to store
		words.Arrange(l.grouped(tiers, groups), wordrank.Prefix, tokens)
	} else {
		words.Arrange(tiers, wordrank.Order(o.Order), tokens)
	}
	own := make(ownWords, len(tiers))
	for tier, ids := range tiers {
		own[tier] = make([]string, len(ids))
		for i, id := range ids {
			own[tier][i] = string(v.Word(id))
		}
	}
	return own
}

// grouped cuts the tiers further, at each of the list's positions in groups.
func (l *lister) grouped(tiers [][]uint32, groups []int) (all [][]uint32) {
	start := 0
	for tier, ids := range tiers {
		ends := make([]int, len(groups))
		for i, position := range groups {
			ends[i] = position - start
		}
		all, start = append(all, wordrank.Tiers(ids, ends)...), l.ends[tier]
	}
	return all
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

func readOwnWords(f *fields.Reader, ends []int) ownWords {
	own := make(ownWords, len(ends))
	last, start, total := "", 0, 0
	for tier, end := range ends {
		count := f.Int(min(end-start, maxOwnWords-total))
		for range count {
			shared := f.Int(len(last))
			tail, rest, found := bytes.Cut(f.Rest, []byte{' '})
			if size := shared + len(tail); !found || size == 0 || size > text.MaxToken {
				f.Fail(errField)
				return nil
			}
			last, f.Rest = last[:shared]+string(tail), rest
			own[tier] = append(own[tier], last)
		}
		start, total = end, total+count
	}
	return own
}
