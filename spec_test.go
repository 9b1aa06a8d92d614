package tarc_test

import (
	"bytes"
	"encoding/hex"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tarc-project/tarc"
)

// specExamples returns the bytes of each hex listing in the container's
// specification. On each line, two spaces start a comment.
func specExamples(t *testing.T) (examples [][]byte) {
	page, err := os.ReadFile("spec/FORMAT.md")
	must(t, err)
	for _, listing := range regexp.MustCompile("(?s)```hex\n(.*?)\n```").FindAllSubmatch(page, -1) {
		var example []byte
		for line := range strings.SplitSeq(string(listing[1]), "\n") {
			digits, _, _ := strings.Cut(line, "  ")
			example, err = hex.AppendDecode(example, []byte(strings.ReplaceAll(digits, " ", "")))
			must(t, err)
		}
		examples = append(examples, example)
	}
	return examples
}

func TestSpecExamples(t *testing.T) {
	hello, lines := file("a.txt", []byte("Hello\n")), linked("d/a", []byte("one\ntwo\n"))
	hello.ModTime, hello.Owner = time.Unix(1e9, 5), &tarc.Owner{UID: 1000, GID: 100}
	want := [][]item{
		nil,
		{hello},
		{folder("d"), lines, hardLink("d/b", lines), symlink("s", "d")},
		{file("log", []byte("up\nup\n"))},
	}
	examples := specExamples(t)
	if len(examples) != len(want) {
		t.Fatalf("found %d examples, want %d", len(examples), len(want))
	}
	for i, example := range examples {
		expect(t, example, want[i]...)
		if written := remove(t, open(t, example, tarc.ReadOptions{})); !bytes.Equal(written, example) {
			t.Errorf("example %d is written as % x", i+1, written)
		}
	}
}
