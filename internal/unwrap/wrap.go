package unwrap

import (
	"context"

	"github.com/tarc-project/tarc/internal/deflate"
	"github.com/tarc-project/tarc/internal/fields"
)

// Wrap fills dst, which has the block's size, from the flat block. Nothing in w
// need be trusted, but the caller should see first what memory Survey asks for.
func (w *Wrapping) Wrap(ctx context.Context, dst, flat []byte) error {
	if _, err := w.Survey(); err != nil {
		return err
	}
	wr := wrapper{r: fields.NewReader(w.Table, errTable), left: [2][]byte{plain: flat[:w.Plain], aside: flat[w.Plain:]}}
	wr.joiner.Reset(w.Recipe)
	return wr.pieces(ctx, dst)
}

// A wrapper follows a table that has passed its survey.
type wrapper struct {
	r      fields.Reader
	left   [2][]byte // of the plain bytes, and of those aside
	joiner deflate.Joiner
}

func (w *wrapper) take(kind Kind, n int) []byte {
	b := w.left[kind][:n]
	w.left[kind] = w.left[kind][n:]
	return b
}

func (w *wrapper) pieces(ctx context.Context, dst []byte) error {
	for at := 0; at < len(dst); {
		p := readPiece(&w.r, at, len(dst))
		switch out := dst[at : at+p.size]; p.kind {
		case plain, aside:
			copy(out, w.take(p.kind, p.size))
		case copied:
			copy(out, dst[at-p.distance:])
		default:
			if err := w.wrap(ctx, out, p); err != nil {
				return err
			}
		}
		at += p.size
	}
	return ctx.Err()
}

func (w *wrapper) wrap(ctx context.Context, dst []byte, p piece) error {
	var content []byte
	window := w.take(plain, p.window)
	if allPlain(&w.r) {
		content = w.take(plain, p.content)
	} else {
		content = make([]byte, p.content)
		if err := w.pieces(ctx, content); err != nil {
			return err
		}
	}
	switch p.kind {
	case Base64:
		return wrapBase64(dst, content, p.recipe)
	case Quoted:
		return wrapQuoted(dst, content, p.recipe)
	}
	// A run may end within a byte that is the next one's.
	run, err := w.joiner.Next(ctx, make([]byte, 0, len(dst)+1), window, content, len(dst)+1)
	if err == nil && copy(dst, run) < len(dst) {
		err = errRecipe
	}
	return err
}
