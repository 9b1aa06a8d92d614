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
	}{
		{"en", "the", 12e6}, {"de", "und", 3e6}, {"fr", "et", 3e6},
		{"es", "los", 3e6}, {"pt", "não", 3e6}, {"ru", "что", 3e6},
	} {
		file := files()[i]
		if _, err := wordlist.Open(file); err != nil || len(file) > c.budget {
			t.Errorf("%s: %d bytes, error %v", c.language, len(file), err)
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
