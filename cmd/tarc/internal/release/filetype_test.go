package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/tarc-project/tarc"
)

func TestMagic(t *testing.T) {
	if _, err := exec.LookPath("file"); err != nil {
		t.Skip("needs file(1)")
	}
	var archive bytes.Buffer
	w, err := tarc.NewWriter(t.Context(), &archive, tarc.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	dictionary, err := os.ReadFile(filepath.FromSlash("../../../../static/builtin/de.dict"))
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		content    []byte
		flag, want string
	}{
		{archive.Bytes(), "-b", `^tarc archive, version 1\n$`},
		{archive.Bytes(), "-bi", `^application/x-tarc;`},
		{dictionary[:4096], "-b", `^tarc dictionary, version 1, 34456 words\n$`},
		{[]byte("tarcword\x01\x04\x00"), "-b", `^tarc transformed text`},
		{[]byte("tarcdict is only a word here\n"), "-b", `^ASCII text`},
	} {
		cmd := exec.Command("file", "-m", "tarc.magic", test.flag, "-")
		cmd.Stdin = bytes.NewReader(test.content)
		if got, err := cmd.CombinedOutput(); err != nil || !regexp.MustCompile(test.want).Match(got) {
			t.Errorf("got %q, %v; want %s", got, err, test.want)
		}
	}
}
