package compat

import (
	"bufio"
	"bytes"
	"io"
	"path/filepath"
	"testing"

	"github.com/tarc-project/tarc/cmd/tarc/internal/envelope"
)

// Each encrypted archive holds the valid one of the same name.
func TestGoldenEncrypted(t *testing.T) {
	paths, err := filepath.Glob(goldenDir + "/encrypted/*.tarc")
	if err != nil || len(paths) < 3 {
		t.Fatal(paths, err)
	}
	newKeys := func() *envelope.Keys {
		passphrase, err := envelope.ParsePassphrase(string(load(t, "encrypted/passphrase.txt")))
		keys := &envelope.Keys{Passphrase: passphrase}
		if err == nil {
			err = keys.AddIdentities("identity.txt", string(load(t, "encrypted/identity.txt")))
		}
		if err != nil {
			t.Fatal(err)
		}
		return keys
	}
	for _, path := range paths {
		name := filepath.Base(path)
		stored, want := load(t, "encrypted/"+name), load(t, "valid/"+name)
		file, err := newKeys().Open(name, io.NewSectionReader(bytes.NewReader(stored), 0, int64(len(stored))))
		if err != nil || file == nil || file.Damage != nil {
			t.Fatal(name, file, err)
		}
		defer file.Close()
		pipe, err := newKeys().OpenStream(name, bufio.NewReader(bytes.NewReader(stored)))
		if err != nil {
			t.Fatal(name, err)
		}
		for _, r := range []io.Reader{file.Content(), pipe} {
			if got, err := io.ReadAll(r); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%s gives other bytes, or %v", name, err)
			}
		}
	}
}
