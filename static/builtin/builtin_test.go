package builtin

import (
	"errors"
	"fmt"
	"log"
	"testing"

	"github.com/tarc-project/tarc/internal/fault"
	"github.com/tarc-project/tarc/internal/wordlist"
)

// The program never checks its own dictionaries, so this test does.
func TestFilesAreSoundAndWithinBudget(t *testing.T) {
	for i, c := range []struct {
		language, word string
		budget         int
		checksum       uint64 // archives depend on these very files
	}{
		{"en", "the", 12e6, 0x09832d3160136e7f},
		{"de", "und", 3e6, 0xa6d6cd11cb87b0ad},
		{"fr", "et", 3e6, 0x6c82115fa1e65787},
		{"es", "los", 3e6, 0x7441d5b794f91b6f},
		{"pt", "não", 3e6, 0x8d643d1582e7c318},
		{"ru", "что", 3e6, 0x4f6d56552be138f5},
	} {
		file := files()[i]
		if f, err := wordlist.Open(file); err != nil || len(file) > c.budget || f.ID() != c.checksum {
			t.Errorf("%s: %d bytes, error %v; is it the released file?", c.language, len(file), err)
		}
		d := All()[i]
		if id := d.ID(); int(id) != i+1 || id.String() != c.language || !id.BuiltIn() {
			t.Errorf("%s has ID %d, %v", c.language, id, id)
		}
		if at, ok := d.Lookup([]byte(c.word)); !ok || at > 100 {
			t.Errorf("%s: %q is at %d (%v)", c.language, c.word, at, ok)
		}
	}
}

func TestUnknownLanguage(t *testing.T) {
	if _, err := Dictionary("xx"); !errors.Is(err, fault.ErrUnsupported) {
		t.Errorf("got %v", err)
	}
}

func ExampleDictionary() {
	d, err := Dictionary("en")
	if err != nil {
		log.Fatal(err)
	}
	_, known := d.Lookup([]byte("the"))
	fmt.Println(d.ID(), known)
	// Output: en true
}
