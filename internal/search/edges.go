package search

import (
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// Go's regular expressions have no \< and \>, and their \b knows only ASCII. So
// each edge of a word is written as an empty group with one of these names.
// Package regexp passes over those, and finds too many lines. An edgeMatcher then
// runs the same program on them, and takes the groups for conditions.
const (
	wordStart = "startOfWord_"
	wordEnd   = "endOfWord_"
)

// An edgeMatcher matches an expression that has edges of words, or must be a
// whole word. It follows all paths through the program at once, so its time to
// find a match is linear in a line's length.
type edgeMatcher struct {
	program *syntax.Prog
	groups  []string // their names, by number
	words   bool     // a match must not touch a word character
}

func hasEdges(re *syntax.Regexp) bool {
	return re.Name == wordStart || re.Name == wordEnd || slices.ContainsFunc(re.Sub, hasEdges)
}

func newEdgeMatcher(source string, words bool) (*edgeMatcher, error) {
	re, err := syntax.Parse(source, syntax.Perl)
	if err != nil {
		return nil, err
	}
	program, err := syntax.Compile(re.Simplify())
	return &edgeMatcher{program, re.CapNames(), words}, err
}

// Match reports whether the expression matches anywhere in line.
func (m *edgeMatcher) Match(line []byte) bool { return m.find(line, 0, false) != nil }

// spans is [Pattern.Spans].
func (m *edgeMatcher) spans(line []byte, yield func(start, end int) bool) {
	for at := 0; at < len(line); {
		span := m.find(line, at, true)
		if span == nil || span[0] < span[1] && !yield(span[0], span[1]) {
			return
		}
		if at = span[1]; span[0] == at {
			_, size := utf8.DecodeRune(line[at:])
			at += size
		}
	}
}

// A thread is a path through the program, which began at start in the line.
type thread struct {
	pc    uint32
	start int
}

// find returns the start and end of a match from at on, or nil. With best, it is
// the longest of those that start first.
func (m *edgeMatcher) find(line []byte, at int, best bool) (span []int) {
	const none = -1                             // the character beyond either end
	visited := make([]int, len(m.program.Inst)) // 1 + the last place at which each instruction ran
	// The threads to run before this character and after it are in order of their
	// starts, so that of two that meet the earlier goes on.
	var here, next []thread
	var stack []uint32
	before := rune(none)
	if at > 0 {
		before, _ = utf8.DecodeLastRune(line[:at])
	}
	for {
		after, size := rune(none), 0
		if at < len(line) {
			after, size = utf8.DecodeRune(line[at:])
		}
		if span == nil && (!m.words || !isWordChar(before)) {
			here = append(here, thread{uint32(m.program.Start), at})
		}
		for _, t := range here {
			if span != nil && t.start > span[0] {
				break
			}
			for stack = append(stack, t.pc); len(stack) > 0; {
				pc := stack[len(stack)-1]
				if stack = stack[:len(stack)-1]; visited[pc] > at {
					continue
				}
				visited[pc] = at + 1
				switch inst := &m.program.Inst[pc]; inst.Op {
				case syntax.InstMatch:
					if !m.words || !isWordChar(after) {
						span = append(span[:0], t.start, at)
					}
				case syntax.InstFail:
				case syntax.InstAlt, syntax.InstAltMatch:
					stack = append(stack, inst.Out, inst.Arg)
				case syntax.InstNop, syntax.InstEmptyWidth, syntax.InstCapture:
					if m.holds(inst, before, after) {
						stack = append(stack, inst.Out)
					}
				default:
					if inst.MatchRune(after) {
						next = append(next, thread{inst.Out, t.start})
					}
				}
			}
		}
		if after == none || span != nil && (!best || len(next) == 0) {
			return span
		}
		at, before, here, next = at+size, after, next, here[:0]
	}
}

// holds reports whether an instruction that reads nothing may be passed between
// two characters.
func (m *edgeMatcher) holds(inst *syntax.Inst, before, after rune) bool {
	switch {
	case inst.Op == syntax.InstEmptyWidth:
		return inst.MatchEmptyWidth(before, after)
	case inst.Op == syntax.InstNop:
		return true
	case m.groups[inst.Arg/2] == wordStart:
		return !isWordChar(before) && isWordChar(after)
	case m.groups[inst.Arg/2] == wordEnd:
		return isWordChar(before) && !isWordChar(after)
	}
	return true
}
