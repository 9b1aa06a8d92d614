package filter

import (
	"github.com/tarc-project/tarc/internal/text"
	"github.com/tarc-project/tarc/static"
	"github.com/tarc-project/tarc/wordrep"
)

// A wordrepCoder is one of the layouts that archives have too.
type wordrepCoder struct {
	layout wordrep.Layout
	static *static.Dictionary
}

func (c wordrepCoder) encode(head, src []byte, e text.Encoding, o Options) ([]byte, error) {
	parts, err := wordrep.Encode(src, wordrep.Options{
		Layout: c.layout, Order: o.Order, MinCount: o.MinCount, Encoding: e, Static: c.static,
	})
	if err != nil {
		return nil, err
	}
	return parts.Append(head), nil
}

func (c wordrepCoder) decode(payload []byte, size int, _ text.Encoding) ([]byte, error) {
	parts, err := wordrep.Parse(payload)
	if err != nil {
		return nil, err
	}
	dst := make([]byte, size)
	return dst, parts.Decode(dst, c.layout, c.static)
}
