package split

import (
	"bytes"
	"unicode/utf8"

	"github.com/tarc-project/tarc/internal/text"
)

// A Kind is what decides a part's codec.
type Kind uint8

// The kinds.
const (
	Text    Kind = iota
	Binary       // neither text nor packed
	Packed       // looks compressed or encrypted
	Framing      // the headers and padding of tar streams
)

// A Class is what the pieces of one part have in common.
type Class struct {
	Kind     Kind
	Encoding text.Encoding // of text; in a Part, never UTF-16
	script   text.Script   // of Unicode text
}

const (
	// Logs and tables count as a script.
	figures = text.OtherScript + 1

	window    = 32 << 10 // a file's kind may change after each window
	probeSize = 1 << 10  // what is looked at of a window that follows text
	minClass  = 16 << 10 // a script with less text than this gets no part of its own
	sparse    = 256      // text with one byte in this many above ASCII suits any encoding
)

func isUTF16(e text.Encoding) bool { return e == text.UTF16LE || e == text.UTF16BE }

// classify adds a range as one piece for each run of windows of the same kind.
func (c *cutter) classify(start, end int) {
	from, current := start, Class{}
	for at := start; at < end; {
		stop := at + window
		if end-stop < window/2 || c.WholeFiles {
			stop = end
		}
		class := glance(c.src[at:stop])
		if at > start && class != current {
			c.addRun(from, at, current)
			from = at
		}
		at, current = stop, class
	}
	c.addRun(from, end, current)
}

// glance returns a window's kind, and its encoding if that is UTF-16. A short
// probe settles most windows.
func glance(w []byte) Class {
	if text.Packed(w) {
		return Class{Kind: Packed}
	}
	if text.Base64(w[len(w)/2:min(len(w), len(w)/2+probeSize)]) && text.Base64(w) {
		return Class{Kind: Binary}
	}
	e, isText := text.Detect(w[:min(len(w), probeSize)])
	if !isText && len(w) > probeSize {
		e, isText = text.Detect(w)
	} else if len(w) > 2*probeSize {
		if middle, ok := text.Detect(w[len(w)/2&^1:][:probeSize]); !ok || isUTF16(middle) != isUTF16(e) {
			e, isText = text.Detect(w)
		}
	}
	switch {
	case !isText:
		return Class{Kind: Binary}
	case isUTF16(e):
		return Class{Encoding: e}
	}
	return Class{}
}

// addRun adds windows of one kind, taking a closer look at text.
func (c *cutter) addRun(start, end int, class Class) {
	p := piece{start: start, end: end, class: class}
	if class.Kind == Text && start < end {
		sample := text.Sample(c.src[start:end])
		e := class.Encoding
		if isUTF16(e) {
			var form text.Form
			sample, _, form = text.Normalise(sample, e)
			_, _, plain := text.Normalise(sample[:0], e)
			p.swapsEnds = form != plain
		} else {
			if e, _ = text.Detect(sample); !isUTF16(e) {
				p.class.Encoding = e
			}
			p.swapsEnds = !c.KeepEnds && 2*bytes.Count(sample, []byte("\r\n")) > bytes.Count(sample, []byte("\n"))
		}
		if e == text.UTF8 || isUTF16(e) {
			p.class.script = mainScript(sample, end-start >= c.MinFigures)
		}
	}
	c.add(p)
}

// mainScript returns the script that takes the most bytes of some UTF-8.
func mainScript(sample []byte, orFigures bool) text.Script {
	var sizes [text.OtherScript]int
	if orFigures && text.Figures(sample) {
		return figures
	}
	for len(sample) > 0 {
		if n := text.ASCIIStart(sample); n > 0 {
			sizes[text.LatinScript] += n
			sample = sample[n:]
			continue
		}
		r, size := utf8.DecodeRune(sample)
		s := text.ScriptOf(r)
		if s == text.OtherScript {
			s = text.LatinScript
		}
		sizes[s] += size
		sample = sample[size:]
	}
	best := text.LatinScript
	for s, n := range sizes {
		if n > sizes[best] {
			best = text.Script(s)
		}
	}
	return best
}

// foldSmallClasses spares the cost of a model that has too little to learn
// from. A rare script joins the commonest, and text that is nearly all ASCII
// joins the commoner of UTF-8 and the Western page.
func (c *cutter) foldSmallClasses() {
	if len(c.pieces) < 2 {
		return
	}
	var scripts [figures + 1]int
	western, commonest := 0, text.LatinScript
	unicode := func(k Class) bool { return k.Kind == Text && (k.Encoding == text.UTF8 || isUTF16(k.Encoding)) }
	for _, p := range c.pieces {
		switch {
		case p.distance != 0:
		case unicode(p.class):
			if scripts[p.class.script] += p.end - p.start; scripts[p.class.script] > scripts[commonest] {
				commonest = p.class.script
			}
		case p.class.Encoding == text.Western:
			western += p.end - p.start
		}
	}
	host, guest := Class{}, Class{Encoding: text.Western}
	if western > scripts[text.LatinScript] {
		host, guest = guest, host
	}
	for i := range c.pieces {
		switch p := &c.pieces[i]; {
		case p.distance != 0:
		case p.class == guest && nearlyASCII(text.Sample(c.src[p.start:p.end])):
			p.class = host
		case unicode(p.class) && scripts[p.class.script] < minClass:
			p.class.script = commonest
		}
	}
}

func nearlyASCII(sample []byte) bool {
	high := 0
	for _, b := range sample {
		high += int(b >> 7)
	}
	return high*sparse <= len(sample)
}
