package search

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"sync"
)

// Go's regular expressions are slow to scan with, so a pattern is first reduced
// to needles, literals of which every match holds one. They find the lines worth
// trying, and they are all that the shortcuts know of the pattern. A pattern
// that is nothing but its needles is never compiled.

const (
	// maxClass is the largest character class that counts as a character with
	// variants; each variant can cost a pass over the text.
	maxClass = 4
	// sampleSize is enough text to tell rare letters from common ones.
	sampleSize = 2048
	// maxProbed is how many needles are found sooner by a pass for each than by a trie.
	maxProbed = 64
	// maxListed is the longest line for which package regexp may list all matches
	// at once. That takes some 50 bytes for each.
	maxListed = 64 << 10
)

// Syntax says how a pattern is read.
type Syntax struct {
	Fixed      bool // it is a string, not a regular expression
	IgnoreCase bool
	Words      bool // a match must not touch a letter, a digit or an underscore
	Lines      bool // a match must be all of its line
}

// A Pattern selects lines. It is safe for concurrent use.
type Pattern struct {
	needles []needle  // nil if any line may match
	whole   bool      // a needle counts only if it touches no word character
	checks  []matcher // what a line with a needle must also match

	// These find where in a line the matches are.
	trie    func() *trie   // of the needles, for a pattern that is nothing more
	edges   *edgeMatcher   // for any other
	longest *regexp.Regexp // is faster than edges, but nil if the edges of words matter
}

type matcher interface{ Match(line []byte) bool }

// Compile reads a pattern. As in grep, each of its lines is an alternative.
func Compile(pattern string, s Syntax) (*Pattern, error) {
	alternatives := strings.Split(pattern, "\n")
	plain := s.Fixed || !strings.ContainsAny(pattern, `\.+*?()|[]{}^$`)
	p := &Pattern{}
	p.trie = sync.OnceValue(func() *trie { return newTrie(p.needles) })
	if plain && !slices.Contains(alternatives, "") {
		for _, a := range alternatives {
			p.needles = append(p.needles, literalNeedle(a, s.IgnoreCase))
		}
	} else if err := p.compile(alternatives, s); err != nil {
		return nil, fmt.Errorf("bad pattern: %w", err)
	}
	if p.checks == nil {
		if p.whole = s.Words || s.Lines; s.Lines {
			p.checks = []matcher{p.trie()}
		}
	}
	return p, nil
}

// compile finds the needles of regular expressions, and the checks unless the
// needles are all that there is to them.
func (p *Pattern) compile(alternatives []string, s Syntax) error {
	re, err := parse(alternatives, s)
	if err != nil {
		return err
	}
	var exact bool
	if p.needles, exact = required(re); exact {
		return nil
	}
	source, words := re.String(), s.Words && !s.Lines
	if s.Lines {
		source = "^(?:" + source + ")$"
	}
	check, err := regexp.Compile(source)
	if err != nil {
		return err
	}
	if p.edges, err = newEdgeMatcher(source, words); err != nil {
		return err
	}
	p.checks = []matcher{check}
	if words {
		check, err := regexp.Compile(fmt.Sprintf(`(?:^|%s)(?:%s)(?:%[1]s|$)`, nonWordClass(), source))
		if err != nil {
			return err
		}
		p.checks = append(p.checks, check)
	}
	if hasEdges(re) {
		p.checks = append(p.checks, p.edges)
	} else if !words {
		p.longest = new(*check)
		p.longest.Longest()
	}
	return nil
}

func parse(alternatives []string, s Syntax) (*syntax.Regexp, error) {
	flags := syntax.Perl
	if s.Fixed {
		flags |= syntax.Literal
	}
	if s.IgnoreCase {
		flags |= syntax.FoldCase
	}
	all := &syntax.Regexp{Op: syntax.OpAlternate}
	for _, a := range alternatives {
		source := a
		if !s.Fixed {
			var err error
			if source, err = fromGNU(a); err != nil {
				return nil, err
			}
		}
		re, err := syntax.Parse(source, flags)
		if fault, ok := errors.AsType[*syntax.Error](err); ok && !strings.Contains(a, fault.Expr) {
			fault.Expr = a // as it was typed
		}
		if err != nil {
			return nil, err
		}
		all.Sub = append(all.Sub, re)
	}
	if s.IgnoreCase {
		foldAsGrep(all)
	}
	return all, nil
}

// foldAsGrep rewrites each literal that ignores case as classes of its case
// variants.
func foldAsGrep(re *syntax.Regexp) {
	for _, sub := range re.Sub {
		foldAsGrep(sub)
	}
	if re.Op != syntax.OpLiteral || re.Flags&syntax.FoldCase == 0 || len(re.Rune) == 0 {
		return
	}
	var classes []*syntax.Regexp
	for _, r := range re.Rune {
		class := &syntax.Regexp{Op: syntax.OpCharClass}
		for _, v := range slices.Sorted(slices.Values(caseVariants(r))) {
			class.Rune = append(class.Rune, v, v)
		}
		classes = append(classes, class)
	}
	*re = syntax.Regexp{Op: syntax.OpConcat, Sub: classes}
}

func nonWordClass() string {
	var b strings.Builder
	b.WriteString(`[^_\pL\p{Nd}\p{Nl}`)
	for _, table := range wordTables[3:] { // those that the syntax has no name for
		add := func(lo, hi, stride uint32) {
			for ; stride > 1 && lo < hi; lo += stride {
				fmt.Fprintf(&b, `\x{%x}`, lo)
			}
			fmt.Fprintf(&b, `\x{%x}-\x{%x}`, lo, hi)
		}
		for _, r := range table.R16 {
			add(uint32(r.Lo), uint32(r.Hi), uint32(r.Stride))
		}
		for _, r := range table.R32 {
			add(r.Lo, r.Hi, r.Stride)
		}
	}
	return b.String() + "]"
}

// spelledOut returns re as one needle, if that is all it is.
func spelledOut(re *syntax.Regexp) (n needle) {
	switch re.Op {
	case syntax.OpLiteral:
		for _, r := range re.Rune {
			variants := []rune{r}
			if re.Flags&syntax.FoldCase != 0 {
				variants = orbit(r)
			}
			n = append(n, newChar(variants))
		}
	case syntax.OpCharClass:
		var variants []rune
		for span := range slices.Chunk(re.Rune, 2) {
			for r := span[0]; r <= span[1] && len(variants) <= maxClass; r++ {
				variants = append(variants, r)
			}
		}
		if len(variants) > 0 && len(variants) <= maxClass {
			n = needle{newChar(variants)}
		}
	case syntax.OpConcat, syntax.OpCapture:
		for _, sub := range re.Sub {
			part := spelledOut(sub)
			if part == nil {
				return nil
			}
			n = append(n, part...)
		}
	}
	// No line holds a line end, and U+FFFD also matches any invalid byte.
	if slices.ContainsFunc(n, func(c char) bool { return slices.Contains(c, "\n") || slices.Contains(c, "\uFFFD") }) {
		return nil
	}
	return n
}

// required returns needles of which every match of re holds one, or nil, and
// whether the matches are just those needles.
func required(re *syntax.Regexp) (needles []needle, exact bool) {
	if n := spelledOut(re); n != nil {
		return []needle{n}, true
	}
	switch re.Op {
	case syntax.OpCapture:
		return required(re.Sub[0])
	case syntax.OpPlus, syntax.OpRepeat:
		if re.Op == syntax.OpPlus || re.Min > 0 {
			needles, _ = required(re.Sub[0])
		}
	case syntax.OpAlternate:
		exact = true
		for _, sub := range re.Sub {
			some, isExact := required(sub)
			if some == nil {
				return nil, false
			}
			needles, exact = append(needles, some...), exact && isExact
		}
	case syntax.OpConcat:
		var run needle
		for _, sub := range re.Sub {
			var some []needle
			if part := spelledOut(sub); part != nil {
				run = append(run, part...)
				some = []needle{run}
			} else {
				run = nil
				some, _ = required(sub)
			}
			if shortest(some) > shortest(needles) {
				needles = some
			}
		}
	}
	return needles, exact
}

func shortest(needles []needle) int {
	if needles == nil {
		return 0
	}
	return len(slices.MinFunc(needles, func(a, b needle) int { return len(a) - len(b) }))
}

// lines yields the start and end of each matching line of b, without its LF.
// The last line need not have one.
func (p *Pattern) lines(b []byte) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		next := p.finder(b)
		for start := 0; start < len(b); {
			hit := next(start)
			if hit == len(b) {
				return
			}
			start += bytes.LastIndexByte(b[start:hit], '\n') + 1
			end := len(b)
			if i := bytes.IndexByte(b[hit:], '\n'); i >= 0 {
				end = hit + i
			}
			if p.passes(b[start:end]) && !yield(start, end) {
				return
			}
			start = end + 1
		}
	}
}

// finder returns a function that gives a place in the first line of b that has a
// needle, from a line's start on, or len(b). Its calls must go forwards.
func (p *Pattern) finder(b []byte) func(start int) int {
	switch {
	case p.needles == nil:
		return func(start int) int { return start }
	case len(p.needles) > maxProbed:
		return func(start int) int {
			start, _ = p.trie().find(b, start, p.whole)
			return start
		}
	}
	var probes []probe
	for _, n := range p.needles {
		probes = append(probes, n.probes(b[:min(len(b), sampleSize)])...)
	}
	found := slices.Repeat([]int{-1}, len(probes))
	return func(start int) int {
		for i := range probes {
			if found[i] < start {
				found[i] = probes[i].find(b, start, p.whole)
			}
		}
		return slices.Min(found)
	}
}

// Spans yields the start and end of each match in a line that is not empty, as
// grep -o finds them: the first, as long as it can be, and so on from its end.
func (p *Pattern) Spans(line []byte) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		switch {
		case p.longest != nil && len(line) <= maxListed:
			for _, span := range p.longest.FindAllIndex(line, -1) {
				if span[0] < span[1] && !yield(span[0], span[1]) {
					return
				}
			}
		case p.edges != nil:
			p.edges.spans(line, yield)
		case p.passes(line):
			for start, end := p.trie().find(line, 0, p.whole); start < end && yield(start, end); {
				start, end = p.trie().find(line, end, p.whole)
			}
		}
	}
}

func (p *Pattern) passes(line []byte) bool {
	for _, check := range p.checks {
		if !check.Match(line) {
			return false
		}
	}
	return true
}
