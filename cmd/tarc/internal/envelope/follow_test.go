package envelope

import (
	"crypto/ed25519"
	"strings"
	"testing"

	"filippo.io/age"
)

func newSSHIdentity(t failer) Identity {
	_, key, err := ed25519.GenerateKey(nil)
	must(t, err)
	id, err := sshIdentity(key)
	must(t, err)
	return id
}

type strangeRecipient string

func (r strangeRecipient) Wrap([]byte) ([]*age.Stanza, error) {
	return []*age.Stanza{{Type: string(r)}}, nil
}

func TestAnUpdateKeepsRecipients(t *testing.T) {
	// Small letters are age keys, capitals are SSH keys, ? is a plugin's and ~ is grease.
	people := map[rune]Identity{
		'a': newIdentity(t), 'b': newIdentity(t), 'c': newIdentity(t), 'S': newSSHIdentity(t), 'T': newSSHIdentity(t),
		'?': {public: Recipient{strangeRecipient("piv-p256"), "?"}}, '~': {public: Recipient{strangeRecipient("x-grease"), "~"}},
	}
	identities := func(names string) (ids []Identity) {
		for _, name := range names {
			ids = append(ids, people[name])
		}
		return ids
	}
	for _, test := range []struct {
		before, identities, recipients string
		after                          string // empty for a refusal
		changes, notice                bool
	}{
		{"a", "a", "", "a", false, false},
		{"a~", "ca", "", "a", false, false},
		{"aS", "Sa", "", "aS", false, false},
		{"a", "a", "ab", "ab", true, false},
		{"a", "a", "b", "", false, false},
		{"ab", "a", "", "", false, false},
		{"ab", "a", "aa", "", false, false},
		{"ab", "a", "aS", "", false, false},
		{"ab", "a", "bc", "", false, false},
		{"ab", "a", "ab", "ab", false, true},
		{"ab", "a", "ac", "ac", false, true},
		{"abc", "a", "ab", "", false, false},
		{"aS", "a", "aS", "aS", false, false},
		{"aS", "a", "aT", "", false, false},
		{"ST", "S", "aST", "aST", true, false},
		{"a?", "a", "ab", "", false, false},
	} {
		keys := &Keys{Identities: identities(test.identities), Recipients: publicKeys(identities(test.recipients))}
		old, err := open(keys, encrypt(t, nil, false, publicKeys(identities(test.before))...))
		must(t, err)
		s, err := keys.Seal(old)
		if err != nil || test.after == "" {
			if err == nil || test.after != "" {
				t.Errorf("%v: the error is %v", test, err)
			}
			continue
		}
		if s.Changes != test.changes || (s.Notice != "") != test.notice {
			t.Errorf("%v: changes is %v, and the notice %q", test, s.Changes, s.Notice)
		}
		stored := sealWith(t, s, nil)
		for _, name := range "abcST" {
			if _, err := open(&Keys{Identities: identities(string(name))}, stored); (err == nil) != strings.ContainsRune(test.after, name) {
				t.Errorf("%v: %c gets %v", test, name, err)
			}
		}
	}
}

func TestAnUpdateKeepsThePassphrase(t *testing.T) {
	keys := &Keys{Ask: func(string) (string, error) { return "one", nil }}
	old, err := open(keys, withPassphrase(t, "one"))
	must(t, err)
	keys.Ask = nil
	if s, err := keys.Seal(old); err != nil || s.passphrase != "one" || s.Changes {
		t.Errorf("got %+v and %v", s, err)
	}
	keys.Recipients = []Recipient{newIdentity(t).public}
	if _, err := keys.Seal(old); err == nil {
		t.Error("a recipient takes its place")
	}
}
