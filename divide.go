package tarc

import (
	"cmp"
	"slices"

	"github.com/tarc-project/tarc/format"
	"github.com/tarc-project/tarc/internal/unwrap"
)

// A divider makes several blocks of what was gathered as one, if that is too
// large once it is unwrapped. It works on the Writer's goroutine, since a stream
// can be followed only from its start, and leaves the slow work to the workers.
type divider struct {
	finder *unwrap.Finder // nil if nothing is unwrapped

	// The end of a file that goes on, which waits to share a block with what follows.
	held []byte
}

// submitBlocks queues what has been gathered, as one block or as several.
func (w *Writer) submitBlocks(records []format.Record, content []byte) {
	d := &w.divider
	if d.finder == nil && w.settings.Unwraps() {
		d.finder = unwrap.NewFinder(cmp.Or(w.options.BlockSize, DefaultBlockSize))
	}
	if d.finder == nil || len(content)+len(d.held) == 0 {
		w.submitBlock(records, content, nil)
		return
	}
	if len(d.held) > 0 {
		content, records[0].Size = slices.Concat(d.held, content), records[0].Size+len(d.held)
	}
	first, last := &records[0], &records[len(records)-1]
	c := unwrap.Chunk{
		Data: content, Cuts: pieceStarts(records),
		Continued: first.Continued && first.Size > 0, More: last.More && last.Size > 0,
		MayHold: !w.flushed && !w.settings.Live(),
	}
	for plan := range d.finder.Divide(c) {
		var block []format.Record
		block, records = cutRecords(records, plan.Size, plan.Size == len(content))
		if w.submitBlock(block, content[:plan.Size:plan.Size], plan); w.err != nil {
			return
		}
		content = content[plan.Size:]
	}
	// A slice of the content, even an empty one, would keep all of it in memory.
	d.held = append([]byte(nil), content...) // its file has started in an earlier block, so no record is lost
}

// submitBlock queues one block. Without a plan, the worker makes one if need be.
func (w *Writer) submitBlock(records []format.Record, content []byte, plan *unwrap.Plan) {
	ctx, size := w.ctx, len(content)
	if plan != nil {
		ctx, size = unwrap.WithPlan(ctx, plan), max(size, plan.FlatSize())
	}
	w.submit(size, func() (finished, error) {
		packed, err := packBlock(ctx, records, content, w.settings)
		return finished{packed, len(content)}, err
	})
}

// cutRecords returns the records of the first size bytes, or all, and the others.
func cutRecords(records []format.Record, size int, all bool) (first, rest []format.Record) {
	if all {
		return records, nil
	}
	n := 0
	for ; size > records[n].Size; n++ {
		size -= records[n].Size
	}
	r := records[n]
	if size == r.Size {
		// The entries without content stay too, since a copy must with its original.
		n += 1 + slices.IndexFunc(records[n+1:], func(r format.Record) bool { return r.Size > 0 })
		return slices.Clone(records[:n]), records[n:]
	}
	first = slices.Clone(records[:n+1])
	first[n].Size, first[n].More = size, true
	records[n] = format.Record{Continued: true, More: r.More, Size: r.Size - size}
	return first, records[n:]
}
