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

// An edgeMatcher matches an expression that has edges of words. It follows all
// paths through the program at once, so its time is linear in a line's length.
type edgeMatcher struct {
	program *syntax.Prog
	groups  []string // their names, by number
}

func hasEdges(re *syntax.Regexp) bool {
	return re.Name == wordStart || re.Name == wordEnd || slices.ContainsFunc(re.Sub, hasEdges)
}

func newEdgeMatcher(source string) (*edgeMatcher, error) {
	re, err := syntax.Parse(source, syntax.Perl)
	if err != nil {
		return nil, err
	}
	program, err := syntax.Compile(re.Simplify())
	return &edgeMatcher{program, re.CapNames()}, err
}

// Match reports whether the expression matches anywhere in line.
func (m *edgeMatcher) Match(line []byte) bool {
	const none = -1                             // the character beyond either end
	visited := make([]int, len(m.program.Inst)) // 1 + the last place at which each instruction ran
	var here, next []uint32                     // the instructions to run before this character, and after it
	for at, before := 0, rune(none); ; {
		after, size := rune(none), 0
		if at < len(line) {
			after, size = utf8.DecodeRune(line[at:])
		}
		for here = append(here, uint32(m.program.Start)); len(here) > 0; {
			pc := here[len(here)-1]
			if here = here[:len(here)-1]; visited[pc] > at {
				continue
			}
			visited[pc] = at + 1
			switch inst := &m.program.Inst[pc]; inst.Op {
			case syntax.InstMatch:
				return true
			case syntax.InstFail:
			case syntax.InstAlt, syntax.InstAltMatch:
				here = append(here, inst.Out, inst.Arg)
			case syntax.InstNop, syntax.InstEmptyWidth, syntax.InstCapture:
				if m.holds(inst, before, after) {
					here = append(here, inst.Out)
				}
			default:
				if inst.MatchRune(after) {
					next = append(next, inst.Out)
				}
			}
		}
		if after == none {
			return false
		}
		at, before, here, next = at+size, after, next, here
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
