package envelope

import (
	"crypto/ed25519"
	"encoding/pem"
	"strings"
	"testing"

	"filippo.io/age"
	"golang.org/x/crypto/ssh"
)

func TestParsePassphrase(t *testing.T) {
	for text, want := range map[string]string{
		"open sesame": "open sesame", "open\n": "open", "open\r\n\r\n": "open", "\nopen\r": "open", " open \n \n": " open ", "caf\xe9": "caf\xe9",
		"": "", " \n": "", "open\nsesame\n": "", "o\x00p\x00": "", "AGE-SECRET-KEY-1X\n": "",
	} {
		if got, err := ParsePassphrase(text); got != want || (err != nil) != (want == "") {
			t.Errorf("%q gives %q and %v, want %q", text, got, err, want)
		}
	}
}

// privateKeys returns a file of each kind.
func privateKeys(t failer) []string {
	classic, err := age.GenerateX25519Identity()
	must(t, err)
	hybrid, err := age.GenerateHybridIdentity()
	must(t, err)
	block, err := ssh.MarshalPrivateKey(ed25519.NewKeyFromSeed(noise(ed25519.SeedSize)), "")
	must(t, err)
	return []string{"# mine\n" + classic.String() + "\n", hybrid.String() + "\n", string(pem.EncodeToMemory(block))}
}

func TestKeysAsTheyAreSaved(t *testing.T) {
	for _, private := range privateKeys(t) {
		for _, end := range []string{"\n", "\r\n", "\r", " \n\t"} {
			var keys Keys
			must(t, keys.AddIdentities("key", strings.ReplaceAll(private, "\n", end)))
			public, err := ParseRecipients("# theirs" + end + end + keys.Identities[0].public.text + end)
			must(t, err)
			_, err = open(&keys, encrypt(t, nil, false, public...))
			must(t, err)
		}
	}
}

func TestIdentityWithAPassphrase(t *testing.T) {
	s := &Seal{keys: &Keys{}, armored: true}
	must(t, s.setPassphrase("one", 2))
	locked := string(sealWith(t, s, []byte(privateKeys(t)[0])))
	keys := &Keys{Passphrase: "that of the archive"}
	if err := keys.AddIdentities("key", locked); err != errLockedKey { //nolint:errorlint // the very one
		t.Errorf("with nobody to ask: %v", err)
	}
	keys.Ask = func(string) (string, error) { return "one", nil }
	if err := keys.AddIdentities("key", locked); err != nil || len(keys.Identities) != 1 {
		t.Error(keys.Identities, err)
	}
}

func FuzzKeys(f *testing.F) {
	for _, private := range privateKeys(f) {
		var keys Keys
		must(f, keys.AddIdentities("key", private))
		f.Add(private)
		f.Add(keys.Identities[0].public.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var keys Keys
		if err := keys.AddIdentities("key", text); (err == nil) != (len(keys.Identities) > 0) {
			t.Fatal(keys.Identities, err)
		}
		public, _ := ParseRecipients(text)
		for _, r := range append(public, publicKeys(keys.Identities)...) {
			if again, err := parseRecipient(r.text); err != nil || !again.is(r) {
				t.Fatalf("%q comes back as %q, or %v", r.text, again.text, err)
			}
		}
		if passphrase, err := ParsePassphrase(text); err == nil && (passphrase == "" || !strings.Contains(text, passphrase)) {
			t.Fatalf("the passphrase is %q", passphrase)
		}
	})
}
