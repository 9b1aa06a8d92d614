package main

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/tarc-project/tarc/internal/stage"
	"github.com/tarc-project/tarc/internal/wordlist"
	"github.com/tarc-project/tarc/static/builtin"
)

// wordListTable measures the WRT paper's ways to store and search a word list
// against the hash table of the dictionary file.
func wordListTable(l *lab) ([][]string, error) {
	english, err := builtin.Dictionary("en")
	if err != nil {
		return nil, err
	}
	words, entries := make([]string, english.Len()), make([]wordlist.Entry, english.Len())
	for i := range words {
		words[i], entries[i] = english.Word(i), wordlist.Entry{Word: english.Word(i), Count: 1}
	}
	file, err := wordlist.Build(entries, nil, nil)
	if err != nil {
		return nil, err
	}
	queries, err := wordsOf(l, dickens)
	if err != nil {
		return nil, err
	}
	reversed := reversedWords(words)
	packed, err := l.compress(reversed, gzip)
	if err != nil {
		return nil, err
	}
	const countBytes = 2 // in each record of the file, and no part of the list
	a := newAutomaton(words)
	return [][]string{
		{"form", "bytes", "ns a lookup"},
		{"hash table", strconv.Itoa(len(file) - countBytes*len(words)), lookupTime(queries, english.Lookup)},
		{"perfect-hash automaton", strconv.Itoa(a.size()), lookupTime(queries, a.lookup)},
		{"reversed words, front-coded", strconv.Itoa(len(reversed)), "must be unpacked"},
		{"the same after gzip -9", strconv.Itoa(packed), "must be unpacked"},
	}, nil
}

// reversedWords sorts the frequency groups by suffix and writes each word
// backwards, less what it shares with the one before. Those lengths come last.
func reversedWords(words []string) []byte {
	words = slices.Clone(words)
	stage.SortBySuffix(words, stage.ContextCode.Groups())
	var tails, lengths, last []byte
	for _, word := range words {
		backwards, shared := []byte(word), 0
		slices.Reverse(backwards)
		for shared < min(len(backwards), len(last)) && backwards[shared] == last[shared] {
			shared++
		}
		tails, lengths, last = append(append(tails, backwards[shared:]...), 0), append(lengths, byte(shared)), backwards
	}
	return append(tails, lengths...)
}

// lookupTime takes the best of three runs for each batch of queries, so that
// other work on the machine disturbs it little.
func lookupTime(queries [][]byte, lookup func([]byte) (int, bool)) string {
	const batch = 20_000
	var total time.Duration
	for some := range slices.Chunk(queries, batch) {
		best := time.Hour
		for range 3 {
			start := time.Now()
			for _, word := range some {
				lookup(word)
			}
			best = min(best, time.Since(start))
		}
		total += best
	}
	return fmt.Sprintf("%.0f", float64(total.Nanoseconds())/float64(len(queries)))
}
