package main

import (
	"os"
	"strings"
	"testing"

	"filippo.io/age"
	"github.com/rogpeppe/go-internal/testscript"
)

// keygen NAME... writes a private key to NAME.key, and its public key to NAME.pub and $NAME.
func keygen(ts *testscript.TestScript, _ bool, args []string) {
	for _, name := range args {
		id, err := age.GenerateX25519Identity()
		ts.Check(err)
		ts.Check(os.WriteFile(ts.MkAbs(name+".key"), []byte("# a comment\n"+id.String()+"\n"), 0o600))
		ts.Check(os.WriteFile(ts.MkAbs(name+".pub"), []byte(id.Recipient().String()+"\n"), 0o666))
		ts.Setenv(name, id.Recipient().String())
	}
}

func TestReadSecret(t *testing.T) {
	for typed, want := range map[string]string{
		"open sesame\rmore":     "open sesame",
		" tab\there \n":         " tab\there ",
		"\x7fsesamé\x7fe\r":     "sesame",
		"shut\x15open\x1a\r":    "open",
		"open barley \x17rye\r": "open rye",
		"open\x03\r":            "error: interrupted",
		"open\x04\r":            "error: no passphrase was given",
		"open":                  "error: no passphrase was given",
	} {
		got, err := readSecret(strings.NewReader(typed))
		if err != nil {
			got += "error: " + err.Error()
		}
		if got != want {
			t.Errorf("%q gives %q, want %q", typed, got, want)
		}
	}
}
