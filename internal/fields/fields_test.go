package fields

import (
	"errors"
	"io"
	"testing"
)

var errMalformed = errors.New("malformed")

func TestFieldsInOrder(t *testing.T) {
	r := NewReader([]byte("\x07\x80\x01abc"), errMalformed)
	if b, n, s := r.Byte(), r.Int(128), r.Bytes(2); b != 7 || n != 128 || string(s) != "ab" || string(r.Rest) != "c" || r.Err() != nil {
		t.Errorf("got %d, %d, %q, then %q and %v", b, n, s, r.Rest, r.Err())
	}
}

func TestTheFirstErrorSticks(t *testing.T) {
	for name, read := range map[string]func(*Reader){
		"too large":   func(r *Reader) { r.Int(4) },
		"cut varint":  func(r *Reader) { r.Byte(); r.Int(1000) },
		"cut bytes":   func(r *Reader) { r.Bytes(3) },
		"requirement": func(r *Reader) { r.Require(false) },
	} {
		r := NewReader([]byte("\x05\x80"), errMalformed)
		read(&r)
		r.Fail(io.EOF)
		if r.Byte() != 0 || r.Int(9) != 0 || r.Require(true) || !errors.Is(r.Err(), errMalformed) {
			t.Errorf("%s: reading went on, with the error %v", name, r.Err())
		}
	}
}
