package main

import (
	"bufio"
	"errors"
	"os"
	"strconv"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
	"github.com/tarc-project/tarc/internal/search"
)

// A grepPrinter prints the results of a search as GNU grep does.
type grepPrinter struct {
	console *console
	flags   *grepFlags
	search  *search.Search
	palette
	out     *bufio.Writer
	escape  bool   // control characters in names, which a terminal would obey
	archive string // what comes before each name, if there are several archives
	matched bool   // a line has been selected
	grouped bool   // so that the next group of lines needs a separator

	// The current file.
	label []byte // its name, as it is printed
	shown int64  // its selected lines so far
	last  int64  // the number of the last line printed, or 0
}

var errMatched = errors.New("a line matched")

func newGrepPrinter(c *console, f *grepFlags, s *search.Search) *grepPrinter {
	return &grepPrinter{
		console: c, flags: f, search: s, palette: f.color.palette(),
		out: bufio.NewWriterSize(stdout, 64<<10), escape: isTerminal(os.Stdout),
	}
}

// fileName returns a buffer that holds the name of the current file.
func (p *grepPrinter) fileName(h *tarc.Header) []byte {
	if p.label == nil {
		name := p.archive + h.Name
		if p.escape {
			name = disk.Escape(name)
		}
		p.label = p.paint(nil, p.name, []byte(name))
	}
	return append(p.out.AvailableBuffer(), p.label...)
}

// head returns a buffer that holds what comes before a line or, with the number
// 0, a count.
func (p *grepPrinter) head(h *tarc.Header, number int64, mark byte) []byte {
	b := p.out.AvailableBuffer()
	if !p.flags.bare {
		b = p.paint(p.fileName(h), p.separator, []byte{mark})
	}
	if p.flags.numbers && number > 0 {
		var digits [20]byte
		b = p.paint(p.paint(b, p.number, strconv.AppendInt(digits[:0], number, 10)), p.separator, []byte{mark})
	}
	return b
}

func (p *grepPrinter) print(line []byte) error {
	_, err := p.out.Write(append(line, '\n'))
	if err == nil && p.escape { // someone is watching
		return p.out.Flush()
	}
	return err
}

func (p *grepPrinter) line(h *tarc.Header, l search.Line) error {
	if p.flags.hasGroups() && p.grouped && (p.last == 0 || l.Number != p.last+1) {
		if err := p.print(p.paint(p.out.AvailableBuffer(), p.separator, []byte("--"))); err != nil {
			return err
		}
	}
	p.grouped, p.last = true, l.Number
	mark, color := byte('-'), p.contextMatch
	if !l.Context {
		mark, color = ':', p.selectedMatch
		p.shown++
	}
	hasMatches := l.Context == p.search.Invert
	if p.flags.onlyMatches {
		if hasMatches {
			return p.matches(h, l, mark, color)
		}
		return nil
	}
	b, at := p.head(h, l.Number, mark), 0
	if hasMatches && color != "" {
		for start, end := range p.search.Spans(l.Text) {
			// Written as it is painted, since colours can make a line many times longer.
			if _, err := p.out.Write(p.paint(append(b, l.Text[at:start]...), color, l.Text[start:end])); err != nil {
				return err
			}
			b, at = p.out.AvailableBuffer(), end
		}
	}
	return p.print(append(b, l.Text[at:]...))
}

// matches prints each match in l on a line of its own.
func (p *grepPrinter) matches(h *tarc.Header, l search.Line, mark byte, color string) error {
	for start, end := range p.search.Spans(l.Text) {
		if err := p.print(p.paint(p.head(h, l.Number, mark), color, l.Text[start:end])); err != nil {
			return err
		}
	}
	return nil
}

func (p *grepPrinter) done(h *tarc.Header, selected int64, failure error) (err error) {
	defer func() { p.label, p.shown, p.last = nil, 0, 0 }()
	p.matched = p.matched || selected > 0
	p.grouped = p.matched
	hidden := p.search.Lines && selected > p.shown
	if hidden || failure != nil {
		err = p.out.Flush() // so that the message follows the file's lines
	}
	if hidden {
		p.console.Notice(disk.Escape(p.archive+h.Name) + ": binary file matches")
	}
	switch f := p.flags; {
	case f.silent && p.matched:
		return errMatched
	case failure != nil:
		p.console.Fail(failure)
	case f.silent:
	case f.naming == nameMatching && selected > 0, f.naming == nameOthers && selected == 0:
		return p.print(p.fileName(h))
	case f.counts && f.naming == nameNone:
		return p.print(strconv.AppendInt(p.head(h, 0, ':'), selected, 10))
	}
	return err
}
