package main

import (
	"io"
	"strings"
	"testing"
)

func TestAutomatonFindsRanks(t *testing.T) {
	words := strings.Fields("walk talks a talked walks talk walked at")
	a := newAutomaton(words)
	for want, word := range words {
		if got, ok := a.lookup([]byte(word)); !ok || got != want {
			t.Errorf("%s has rank %d, %v; want %d", word, got, ok, want)
		}
	}
	for _, word := range []string{"", "wal", "walkeds", "x"} {
		if _, ok := a.lookup([]byte(word)); ok {
			t.Errorf("%q is found", word)
		}
	}
	if got := len(a.transitions) - 1; got != 10 { // a t w, t, a l k, e s, d
		t.Errorf("%d transitions: the automaton is not minimal", got)
	}
}

func TestReversedWords(t *testing.T) {
	if got := string(reversedWords([]string{"sing", "at", "ring"})); got != "gnir\x00s\x00ta\x00\x00\x03\x00" {
		t.Errorf("got %q", got)
	}
}

func TestMarkdown(t *testing.T) {
	if got := markdown([][]string{{"a", "b"}, {"1", change(99, 100)}}); got != "| a | b |\n|---|---|\n| 1 | -1.0% |\n" {
		t.Errorf("got %q", got)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	l := newLab()
	l.corpus = t.TempDir()
	for table, want := range map[string]string{"speed": `no table "speed"`, "gain": "alice29.txt"} {
		if err := run(io.Discard, l, []string{table}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", table, err)
		}
	}
}
