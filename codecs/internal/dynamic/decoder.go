package dynamic

import (
	"github.com/tarc-project/tarc/codecs/internal/spaceless"
	"github.com/tarc-project/tarc/internal/fault"
)

// A Decoder decodes the chunks of one stream, in order. It is of no use after
// an error.
type Decoder struct {
	model
	spelled []byte   // each unit's header and bytes
	starts  []uint32 // by symbol, where its header is
}

// NewDecoder returns a Decoder for c.
func NewDecoder(c Code) *Decoder {
	d := &Decoder{model: model{code: c}}
	d.reset()
	return d
}

func (d *Decoder) reset() {
	d.model.reset()
	d.spelled = d.spelled[:0]
	d.starts = append(d.starts[:0], 0)
}

// Decode fills dst, which has the next chunk's declared size, from its payload.
func (d *Decoder) Decode(dst, payload []byte) error {
	for wasWord := false; len(payload) > 0; {
		var rank uint32
		var n int
		if d.code == ETDC {
			rank, n = readETDC(payload)
		} else {
			rank, n = d.shape.read(payload)
		}
		if n == 0 || int(rank) >= len(d.places) {
			return fault.Corrupt("codeword stands for no word")
		}
		payload = payload[n:]
		symbol := d.places[rank].symbol
		d.count(rank)
		spelled := payload
		if symbol != escape {
			spelled = d.spelled[d.starts[symbol]:]
		} else if len(payload) == 0 {
			return errSpelling
		}
		size, word := spaceless.ParseHeader(spelled[0])
		if size == 0 || size >= len(spelled) {
			if spelled[0] == storedHeader && len(spelled)-1 == len(dst) {
				copy(dst, spelled[1:])
				d.reset()
				return nil
			}
			return errSpelling
		}
		if word && wasWord && len(dst) > 0 {
			dst[0], dst = ' ', dst[1:]
		}
		if size > len(dst) {
			return fault.Corrupt("words run past the declared size")
		}
		const wide = 16 // most units are no longer, and one move copies this much
		if size <= wide && len(dst) >= wide && len(spelled) > wide {
			*(*[wide]byte)(dst) = [wide]byte(spelled[1:])
		} else {
			copy(dst, spelled[1:1+size])
		}
		dst, wasWord = dst[size:], word
		if symbol == escape {
			d.starts = append(d.starts, uint32(len(d.spelled)))
			d.spelled, payload = append(d.spelled, payload[:1+size]...), payload[1+size:]
			if d.learn(size) {
				d.reset()
				continue
			}
		}
		if d.code == Huffman {
			d.shape.update(&d.ranking)
		}
	}
	if len(dst) > 0 {
		return fault.Corrupt("words end before the declared size")
	}
	return nil
}

var errSpelling = fault.Corrupt("new word is empty or cut short")
