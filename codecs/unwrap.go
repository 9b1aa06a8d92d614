package codecs

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/fields"
	"github.com/tarc-project/tarc/internal/meter"
	"github.com/tarc-project/tarc/internal/pages"
	"github.com/tarc-project/tarc/internal/unwrap"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// Unwrapping says whether to look for text inside gzip, zip, PDF and mail, and
// compress that in place of what wraps it. The bytes come back the same.
type Unwrapping uint8

// The choices.
const (
	UnwrapByLevel Unwrapping = iota // from level 4 up
	UnwrapAlways
	UnwrapNever
)

const (
	firstUnwrapping = 4 // the level
	// unwrapRoom is how much a block may grow where no Writer has ended it in time.
	unwrapRoom = 64 << 20
	// maxTableShare bounds the table of wrappers by the size of their block.
	maxTableShare = 64
)

// Unwraps reports whether [Encode] looks for wrappers. Left to the level, it does
// not for a codec that is to see blocks as they are, or that would not beat DEFLATE.
func (s Settings) Unwraps() bool {
	if s.Unwrap != UnwrapByLevel || s.Check() != nil {
		return s.Unwrap == UnwrapAlways
	}
	s = s.resolved()
	c := &table[s.Codec]
	return s.Level >= firstUnwrapping && !c.verbatim && !c.live && (s.Layout != wordrep.None || c.alwaysCut)
}

// encodeUnwrapped returns no payload if the block is better left as it is.
func encodeUnwrapped(ctx context.Context, src []byte, cuts []int, s Settings) (encoded, error) {
	plan := unwrap.PlanIn(ctx)
	if plan == nil {
		plan = unwrap.Find(src, cuts, unwrapRoom)
	}
	if !plan.Unwraps() {
		return encoded{}, nil
	}
	flat, wrapping := plan.Flatten(cuts)
	var (
		head    wrappingHead
		headErr error
		done    = make(chan struct{})
	)
	describe := func() {
		defer close(done)
		head, headErr = encodeWrapping(ctx, src, flat.Data, plan, wrapping)
	}
	if s.Threads > 1 {
		go describe()
	} else {
		describe()
	}
	e, err := encodeFlat(meter.Scale(ctx, len(src), len(flat.Data)), flat.Data, flat.Cuts, s)
	<-done
	if err = cmp.Or(err, headErr); err != nil || head.payload == nil || len(head.payload)+len(e.payload) >= len(src) {
		return encoded{}, err
	}
	e.method.unwrapped = true
	e.payload, e.memory = slices.Concat(head.payload, e.payload), head.held+max(head.memory, e.memory)
	return e, nil
}

// A wrappingHead is what goes before the payload of the flat block.
type wrappingHead struct {
	payload []byte
	held    int64 // memory, all through decoding
	memory  int64 // and more, before and after the flat block is decoded
}

// encodeWrapping returns an empty head if src does not come back from the one that
// it makes. This check is made even with NoVerify: a
// codec reads what it wrote itself, but these bytes are other programs', with
// whatever oddities they have. It is not repeated when the flat block is verified.
func encodeWrapping(ctx context.Context, src, flat []byte, plan *unwrap.Plan, w unwrap.Wrapping) (h wrappingHead, _ error) {
	recipe, err := plan.Describe(ctx)
	if plan.Release(); err != nil {
		return h, ctx.Err()
	}
	table, err := encodeFlat(ctx, w.Table, nil, Settings{Codec: Zstd, Layout: wordrep.None, NoVerify: true})
	if err != nil {
		return h, err
	}
	var head []byte
	for _, n := range []int{w.Plain, w.Aside, len(w.Table), len(table.payload), len(recipe)} {
		head = binary.AppendUvarint(head, uint64(n))
	}
	head = slices.Concat(head, table.payload, recipe)

	u, err := parseUnwrapped(ctx, head, len(src), table.memory+int64(len(w.Table)+len(flat)))
	if err != nil {
		return h, ctx.Err()
	}
	again := pages.Make[byte](len(src))
	if u.Wrap(ctx, again, flat) != nil || !bytes.Equal(again, src) {
		return h, ctx.Err()
	}
	return wrappingHead{head, u.held(), max(table.memory, u.survey.Memory)}, nil
}

// An unwrapped is the payload of a block with wrappers, taken apart.
type unwrapped struct {
	unwrap.Wrapping
	survey  unwrap.Survey
	payload []byte // of the flat block
	limit   int64  // the memory that is left beside what is held
}

var errUnwrapped = fault.Corrupt("the head of an unwrapped block is not valid")

// parseUnwrapped reads the head and the table of a block that may take limit
// bytes of memory.
func parseUnwrapped(ctx context.Context, payload []byte, size int, limit int64) (u unwrapped, err error) {
	r := fields.NewReader(payload, errUnwrapped)
	u.Size, u.Plain = size, r.Int(unwrap.Limit(size))
	u.Aside = r.Int(unwrap.Limit(size) - u.Plain)
	tableSize := r.Int(int(min(maxTableShare*int64(size), maxBlock)))
	packedSize, recipeSize := r.Uint(uint64(len(payload))), r.Uint(uint64(len(payload)))
	packed := r.Bytes(packedSize)
	u.Recipe = r.Bytes(recipeSize)
	if u.payload = r.Rest; !r.Require(size > 0) {
		return u, r.Err()
	}
	held := int64(tableSize) + int64(u.flatSize())
	if err := within(held, limit); err != nil {
		return u, err
	}
	u.Table, u.limit = make([]byte, tableSize), limit-held
	if err := decodeFlat(ctx, u.Table, packed, Method{}, nil, u.limit); err != nil {
		return u, err
	}
	u.survey, err = u.Survey()
	return u, err
}

func (u *unwrapped) flatSize() int { return u.Plain + u.Aside }

// held returns the memory that is in use all through decoding.
func (u *unwrapped) held() int64 { return int64(len(u.Table)) + int64(u.flatSize()) }

func decodeUnwrapped(ctx context.Context, dst, payload []byte, m Method, d *static.Dictionary) error {
	u, err := parseUnwrapped(ctx, payload, len(dst), m.Memory(len(dst)))
	if err = cmp.Or(err, within(u.survey.Memory, u.limit)); err != nil {
		return err
	}
	flat := make([]byte, u.flatSize())
	if err := decodeFlat(meter.Scale(ctx, len(dst), len(flat)), flat, u.payload, m, d, u.limit); err != nil {
		return err
	}
	pages.Prepare(dst)
	return u.Wrap(ctx, dst, flat)
}

func inspectUnwrapped(payload []byte, size int, m Method, d *static.Dictionary) (Info, error) {
	u, err := parseUnwrapped(context.Background(), payload, size, m.Memory(size))
	if err != nil {
		return Info{}, err
	}
	info, err := inspectFlat(u.payload, u.flatSize(), m, d, u.limit)
	if err != nil {
		return Info{}, err
	}
	info.Unwrapped = &UnwrappedInfo{Size: u.flatSize(), Stored: len(payload) - len(u.payload), Copied: int(u.survey.Copied)}
	for kind, t := range u.survey.Wrappers {
		if t.Count > 0 {
			info.Unwrapped.Wrappers = append(info.Unwrapped.Wrappers, WrapperInfo{unwrap.Kind(kind).String(), t.Count, t.Size, t.Content})
		}
	}
	return info, nil
}
