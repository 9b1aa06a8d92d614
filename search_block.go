package tarc

import (
	"context"
	"slices"
	"sort"

	"github.com/tarc-project/tarc/codecs"
	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/search"
)

// A blockSearch is the search of some of a block's pieces, in order.
type blockSearch struct {
	block    *Block
	places   []place
	open     bool // one of them starts or ends within a line
	findings []finding
}

// A finding is what the sound part of a piece holds, and why that is not all.
type finding struct {
	search.Findings
	err error
	// skipped says that a shortcut left out the piece: whole lines, none of which
	// is selected. It then has no Findings.
	skipped bool

	// Findings mean nothing in UTF-16, and a worker cannot know whether a piece
	// goes on with such a file. So it keeps the content where that may be so.
	content []byte // nil if a shortcut was taken
	marked  bool   // the piece starts a file that may be UTF-16
}

func (b *blockSearch) run(ctx context.Context, s *search.Search) *blockSearch {
	whole := &search.Block{Search: s, Size: b.block.Size, Open: b.open}
	for _, p := range b.block.Pieces {
		if p.Start > 0 && p.Size > 0 {
			whole.Cuts = append(whole.Cuts, p.Start)
		}
	}
	short, err := b.block.abridge(ctx, whole)
	textOf := func(p place) []byte { return short[sort.SearchInts(whole.Cuts, p.piece().Start+1)] }
	// Context needs each piece whole. One that is left out can be decoded later.
	if short != nil && s.HasContext() && slices.ContainsFunc(b.places, func(p place) bool { n := len(textOf(p)); return n > 0 && n != p.piece().Size }) {
		short = nil
	}
	var content []byte
	if short == nil && err == nil {
		content, err = b.block.Decode(ctx)
	}
	b.findings = make([]finding, len(b.places))
	for i, p := range b.places {
		piece, f := p.piece(), &b.findings[i]
		var text []byte
		if short == nil {
			text, f.err = p.cut(content, err)
		} else if text = textOf(p); len(text) == 0 {
			f.skipped = true
			continue
		}
		if f.marked = piece.Offset == 0 && search.MayBeUTF16(text); !f.marked {
			f.Findings = s.Find(text, piece.Offset)
		}
		if short == nil && (f.marked || piece.Offset > 0) {
			f.content = text
		}
	}
	return b
}

// findIn searches a piece that was skipped, for the sake of context.
func findIn(p place, s *search.Search) finding {
	content, err := p.load()
	return finding{Findings: s.Find(content, p.piece().Offset), err: err}
}

// abridge takes the codec's shortcut. It returns nil if there is none.
func (b *Block) abridge(ctx context.Context, whole *search.Block) (_ search.Abridged, err error) {
	if !whole.Selective() || whole.Open && whole.HasContext() {
		return nil, nil
	}
	if _, err := b.admit(); err != nil {
		return nil, err
	}
	memory := b.reader.memory
	if err := memory.Acquire(ctx, b.Memory()); err != nil {
		return nil, err
	}
	defer memory.Release(b.Memory())
	payload, dictionary, err := b.Raw()
	if payload == nil || err != nil {
		return nil, err
	}
	defer fault.Guard(&err)
	request := &search.Request{Block: whole}
	if err := codecs.Decode(search.WithRequest(ctx, request), nil, payload, b.Method, dictionary); err != nil {
		return nil, err
	}
	return request.Result, nil
}
