package compat

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"testing"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
)

// This file finds what a payload uses that Inspect does not tell, by reading it
// as spec/codecs.md and spec/mix.md say.

const (
	tagForm, tagCopy, tagLines = 64, 128, 129
	packedMark                 = "\x00\x00\x7f"
	formBits, wordProfiles     = 4, 7
)

func numbered(what string, n int) feature { return feature{what, fmt.Sprint(n)} }

func allPayloadFeatures() []feature {
	all := []feature{numbered("span tag", tagCopy), numbered("span tag", tagLines), {"map", "packed"}}
	for _, kind := range []string{"deflate", "base64", "quoted-printable"} {
		all = append(all, feature{"wrapper", kind})
	}
	for bit := range formBits {
		all = append(all, numbered("form bit", bit))
	}
	for profile := range wordProfiles {
		all = append(all, numbered("word profile", profile+1))
	}
	return all
}

// fields is the rest of a payload that is known to be sound.
type fields []byte

func (f *fields) take(n int) (b fields) {
	b, *f = (*f)[:n], (*f)[n:]
	return b
}

func (f *fields) varint() int {
	v, n := binary.Uvarint(*f)
	f.take(n)
	return int(v)
}

func payloadFeatures(t *testing.T, b *tarc.Block) (used []feature) {
	payload, _, err := b.Raw()
	if err != nil {
		t.Fatal(err)
	}
	if payload == nil || b.Method.Settings().Live() || b.Method.Settings().Unwrap == codecs.UnwrapAlways {
		return nil
	}
	if bytes.HasPrefix(payload, []byte(packedMark)) {
		return []feature{{"map", "packed"}}
	}
	f, parts := fields(payload), 0
	for left := b.Size; left > 0; {
		tag, size := int(f.take(1)[0]), f.varint()
		if left -= size; size == 0 {
			left = 0
		}
		if tag >= tagCopy {
			used = append(used, numbered("span tag", tag))
			f.varint()
			continue
		}
		if parts = max(parts, tag%tagForm+1); tag >= tagForm {
			form := f.take(1)[0]
			f.varint()
			for bit := range formBits {
				if form>>bit&1 != 0 {
					used = append(used, numbered("form bit", bit))
				}
			}
		}
	}
	for ; parts > 0; parts-- {
		codec, part := codecs.Codec(f.take(2)[0]), f
		if parts > 1 {
			part = f.take(f.varint())
		}
		if codec == codecs.Mix {
			part.take(1)
			part.varint()
			part.take(3)
			used = append(used, numbered("word profile", int(part[0]>>5)))
		}
	}
	return used
}
