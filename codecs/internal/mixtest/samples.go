package mixtest

import (
	"os"
	"path/filepath"
)

// A Sample is one of the project's short texts.
type Sample struct {
	Name string
	Text []byte
}

// Samples returns them all, for the tests of a package beside this one.
func Samples(t Fataler) (all []Sample) {
	t.Helper()
	names, err := filepath.Glob("../../../testdata/texts/*")
	if err != nil || len(names) == 0 {
		t.Fatalf("no sample texts: %v", err)
	}
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatalf("reading a sample: %v", err)
		}
		all = append(all, Sample{name, text})
	}
	return all
}
