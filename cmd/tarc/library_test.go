package main

import (
	"bytes"
	"testing"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/codecs"
)

func TestCompressWritesWhatTheCommandDoes(t *testing.T) {
	text := bytes.Repeat([]byte("the river ran by the mill\n"), 100)
	packed, err := tarc.Compress(t.Context(), text, tarc.Options{Level: codecs.DefaultLevel})
	if got := outcome(t, "", text, "tarc"); err != nil || got != "status 0\n"+string(packed) {
		t.Errorf("the command gives %q, and the library %q, %v", got, packed, err)
	}
}
