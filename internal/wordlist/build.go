package wordlist

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/tarc-project/tarc/internal/fault"
)

// An Entry is one word of a list.
type Entry struct {
	Word     string // a lower-cased token, in UTF-8
	Kind     uint8
	Count    uint32 // at least 1
	Capitals uint32 // how many of Count had a capital flag
}

// Build returns the dictionary file of a list of distinct words by descending
// count, the case pairs of their letters, and a model section. The file's size
// is that of the model plus what Build gives without one.
func Build(entries []Entry, pairs []Pair, model []byte) ([]byte, error) {
	if len(entries) > MaxWords {
		return nil, fmt.Errorf("%w: a dictionary holds at most %d words", fault.ErrLimit, MaxWords)
	}
	seen := make(map[string]bool, len(entries))
	for _, e := range entries {
		if len(e.Word) > MaxWordLen || seen[e.Word] {
			return nil, fmt.Errorf("dictionary word %q is too long or listed twice", e.Word)
		}
		seen[e.Word] = true
	}
	text, offsets := overlap(entries)
	index := buildIndex(entries)

	le := binary.LittleEndian
	data := le.AppendUint32([]byte(magic), version)
	for _, n := range []int{len(entries), len(index), len(text), len(pairs), len(model)} {
		data = le.AppendUint32(data, uint32(n))
	}
	for i, e := range entries {
		data = le.AppendUint32(data, uint32(offsets[i])|uint32(len(e.Word))<<offsetBits|uint32(e.Kind)<<kindShift)
		count := uint64(max(e.Count, 1))
		share := (min(uint64(e.Capitals), count)*255 + count/2) / count
		data = append(data, shrinkCount(e.Count), uint8(share))
	}
	for _, slot := range index {
		data = le.AppendUint16(data, slot)
	}
	data = append(data, text...)
	for _, p := range slices.SortedFunc(slices.Values(pairs), func(a, b Pair) int { return cmp.Compare(a.Lower, b.Lower) }) {
		data = le.AppendUint32(le.AppendUint32(data, uint32(p.Lower)), uint32(p.Upper))
	}
	data = append(data, model...)
	data = le.AppendUint64(data, xxhash.Sum64(data))

	// The reader's checks are the one statement of what a list may hold.
	if _, err := Open(string(data)); err != nil {
		return nil, fmt.Errorf("building a dictionary: %w", err)
	}
	return data, nil
}

// overlap lays out the text section. A word that begins another word takes no
// room of its own, and each of the others starts as far back inside the text
// before it as it can: "station" is followed by a word that begins with "tion",
// if one is left. Frequent words are placed first, so they share cache lines.
func overlap(entries []Entry) (text []byte, offsets []int) {
	sorted := make([]int, len(entries))
	for i := range sorted {
		sorted[i] = i
	}
	slices.SortFunc(sorted, func(a, b int) int { return cmp.Compare(entries[a].Word, entries[b].Word) })

	// host[i] is the word whose first bytes word i uses: often itself.
	host := make([]int, len(entries))
	for k, i := range slices.Backward(sorted) {
		host[i] = i
		if k+1 < len(sorted) && strings.HasPrefix(entries[sorted[k+1]].Word, entries[i].Word) {
			host[i] = host[sorted[k+1]]
		}
	}
	waiting := map[string][]int{} // hosts, by each of their beginnings
	for i, e := range entries {
		for n := 1; n < len(e.Word) && host[i] == i; n++ {
			waiting[e.Word[:n]] = append(waiting[e.Word[:n]], i)
		}
	}
	offsets = make([]int, len(entries))
	placed := make([]bool, len(entries))
	follower := func(word string) (next, shared int) {
		for n := len(word) - 1; n > 0; n-- {
			tail := word[len(word)-n:]
			for queue := waiting[tail]; len(queue) > 0; queue = queue[1:] {
				if !placed[queue[0]] {
					return queue[0], n
				}
				waiting[tail] = queue[1:]
			}
		}
		return -1, 0
	}
	for i := range entries {
		for h, shared := host[i], 0; h >= 0 && !placed[h]; h, shared = follower(entries[h].Word) {
			placed[h], offsets[h] = true, len(text)-shared
			text = append(text, entries[h].Word[shared:]...)
		}
		offsets[i] = offsets[host[i]]
	}
	return text, offsets
}

// buildIndex returns a linearly probed hash table that is two thirds full,
// unless a run in it would be too long. Frequent words go in first, so most
// lookups end at the first slot.
func buildIndex(entries []Entry) []uint16 {
	for slots := len(entries)*3/2 + 1; ; slots += slots/16 + 1 {
		if index := fillIndex(entries, slots); index != nil {
			return index
		}
	}
}

func fillIndex(entries []Entry, slots int) []uint16 {
	index := make([]uint16, slots)
	for i, e := range entries {
		s := homeSlot(xxhash.Sum64String(e.Word), slots)
		for probes := 1; index[s] != 0; probes++ {
			if probes == maxProbes {
				return nil
			}
			s = (s + 1) % slots
		}
		index[s] = uint16(i + 1)
	}
	return index
}
