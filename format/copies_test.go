package format

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
)

func TestRelationsRoundTrip(t *testing.T) {
	version := manyRecords(400)
	records := slices.Concat(version, version[10:], version[:300], version[5:6], version[5:6])
	records = append(records, Record{Name: "a", Original: true, Size: 1}, Record{Name: "b", Kind: Copy, Linked: true})
	head := headOf("m", records...)
	got := Chunk{Role: Whole}
	if err := got.parse([]byte(head)); err != nil || !reflect.DeepEqual(got.Records, records) {
		t.Errorf("the records differ: %v", err)
	}
	if len(head) > 4*len(records) {
		t.Errorf("%d records take %d bytes, as if each had its hash", len(records), len(head))
	}
}

func TestBadRelations(t *testing.T) {
	extension := rawFrame{tag: 'X', head: copiesExtension + "\x00"}
	chunk := func(head string) rawFrame { return rawFrame{tag: 'B', head: head} }
	original := chunk("\x00\x02\x80a\x00\x00\x00\x00")
	if _, err := scan(t, assemble(extension, original)); err != nil {
		t.Fatal(err)
	}
	for name, archive := range map[string][]byte{
		"no extension":             assemble(original),
		"that of another archive":  append(assemble(extension, original), assemble(original)...),
		"a folder":                 assemble(extension, chunk("\x00\x02\x81a\x00\x00\x00")),
		"its own twin":             assemble(extension, chunk("\x00\x02\x80a\x00\x00\x02")),
		"a twin before the chunk":  assemble(extension, chunk("\x00\x02\x80a\x00\x00\x04")),
		"a twin after it":          assemble(extension, chunk("\x00\x04\x80\x00\x00a\x00b\x00\x00\x00\x03\x00")),
		"a copy with more to come": assemble(extension, chunk("\x00\x02\x90a\x00\x00\x01\x00")),
	} {
		if _, err := scan(t, archive); !errors.Is(err, fault.ErrCorrupt) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
