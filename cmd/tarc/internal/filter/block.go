package filter

import (
	"encoding/binary"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/fields"
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// A blockCoder is a layout with its static dictionary. It works on text in
// normal form.
type blockCoder interface {
	// encode returns head and then the transform of src, or nil if there is no
	// use in one.
	encode(head, src []byte, e text.Encoding, o Options) ([]byte, error)
	// decode returns the text, which the caller checks to be of the given size.
	decode(payload []byte, size int, e text.Encoding) ([]byte, error)
}

func newBlockCoder(l Layout, d *static.Dictionary) blockCoder {
	switch l {
	case Classic:
		return wordrepCoder{wordrep.Classic, d}
	case Dense:
		return wordrepCoder{wordrep.Dense, d}
	case WRT:
		return newWRT(d)
	case WRTLZ:
		return newWRTLZ(d)
	}
	return newM190(d)
}

// maxVocabulary bounds the different tokens of a block, and so the memory that
// it takes. Text has far fewer; data with more is stored.
const maxVocabulary = 1 << 21

func encodeText(coder blockCoder, src []byte, o Options) ([]byte, error) {
	e, _ := text.Detect(src)
	normal, e, form := text.Normalise(src, e)
	return coder.encode(binary.AppendUvarint([]byte{byte(e), byte(form)}, uint64(len(normal))), normal, e, o)
}

func decodeText(coder blockCoder, payload []byte, size int) ([]byte, error) {
	f := fields.NewReader(payload, errField)
	e, form := text.Encoding(f.Known("encoding", int(text.DoubleByte))), text.Form(f.Int(0x7F))
	normalSize := f.Int(text.MaxNormal(size))
	if f.Err() != nil {
		return nil, f.Err()
	}
	normal, err := coder.decode(f.Rest, normalSize, e)
	if err != nil {
		return nil, err
	}
	if len(normal) != normalSize {
		return nil, fault.Corrupt("the text is not of its declared size")
	}
	if form == 0 && normalSize == size {
		return normal, nil
	}
	dst := make([]byte, size)
	return dst, form.Restore(dst, normal)
}

// buffers are the memory that a block's stages write to by turns. Fresh memory
// for each would cost a third of the time.
type buffers [2][]byte

// newBuffers leaves room for the flags that a text of the given size usually has.
func newBuffers(size int) *buffers {
	room := size + size/4 + 1
	return &buffers{make([]byte, room), make([]byte, room)}
}

// spare returns a buffer, empty, other than the one that a stage left input in.
func (b *buffers) spare(input []byte) []byte {
	if cap(input) > 0 && &input[:1][0] == &b[0][0] {
		return b[1][:0]
	}
	return b[0][:0]
}

var errField = fault.Corrupt("a field is out of range or cut short")

// readSection reads a length and then that many bytes.
func readSection(f *fields.Reader) []byte { return f.Bytes(f.Uint(uint64(len(f.Rest)))) }

func appendSection(dst, s []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(s))), s...)
}
