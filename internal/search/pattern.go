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
)

// Syntax says how a pattern is read.
type Syntax struct {
	Fixed      bool // it is a string, not a regular expression
	IgnoreCase bool
	Words      bool // a match must not touch a letter, a digit or an underscore
}

// A Pattern selects lines. It is safe for concurrent use.
type Pattern struct {
	needles []needle  // nil if any line may match
	whole   bool      // a needle counts only if it touches no word character
	checks  []matcher // what a line with a needle must also match
}

type matcher interface{ Match(line []byte) bool }

// Compile reads a pattern. As in grep, each of its lines is an alternative.
func Compile(pattern string, s Syntax) (*Pattern, error) {
	alternatives := strings.Split(pattern, "\n")
	plain := s.Fixed || !strings.ContainsAny(pattern, `\.+*?()|[]{}^$`)
	if plain && !slices.Contains(alternatives, "") {
		p := &Pattern{whole: s.Words}
		for _, a := range alternatives {
			p.needles = append(p.needles, literalNeedle(a, s.IgnoreCase))
		}
		return p, nil
	}
	re, err := parse(alternatives, s)
	if err != nil {
		return nil, fmt.Errorf("bad pattern: %w", err)
	}
	needles, exact := required(re)
	p := &Pattern{needles: needles, whole: exact && s.Words}
	if exact {
		return p, nil
	}
	sources := []string{re.String()}
	if s.Words {
		other := nonWordClass()
		sources = append(sources, fmt.Sprintf(`(?:^|%s)(?:%s)(?:%[1]s|$)`, other, re))
	}
	for _, source := range sources {
		check, err := regexp.Compile(source)
		if err != nil {
			return nil, fmt.Errorf("bad pattern: %w", err)
		}
		p.checks = append(p.checks, check)
	}
	if hasEdges(re) {
		check, err := newEdgeMatcher(sources[len(sources)-1])
		if err != nil {
			return nil, fmt.Errorf("bad pattern: %w", err)
		}
		p.checks = append(p.checks, check)
	}
	return p, nil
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
		var probes []probe
		for _, n := range p.needles {
			probes = append(probes, n.probes(b[:min(len(b), sampleSize)])...)
		}
		found := slices.Repeat([]int{-1}, len(probes))
		for start := 0; start < len(b); {
			hit := start
			if probes != nil {
				for i := range probes {
					if found[i] < start {
						found[i] = probes[i].find(b, start, p.whole)
					}
				}
				if hit = slices.Min(found); hit == len(b) {
					return
				}
				start += bytes.LastIndexByte(b[start:hit], '\n') + 1
			}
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

func (p *Pattern) passes(line []byte) bool {
	for _, check := range p.checks {
		if !check.Match(line) {
			return false
		}
	}
	return true
}
