package envelope

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"filippo.io/age"
)

// A new version of a file needs a new file key, and so every recipient's public
// key. A header has a stanza for each recipient, but does not say whose it is.
// An identity knows its own, and that of an SSH key bears a short hash of the
// key. The others can only be counted.

// afresh ends each refusal to drop a recipient.
const afresh = "\nto change who can open it, pack it anew: tarc x --tar OLD | tarc a --from - NEW, each with its keys"

// follow makes s seal for everyone who could open the old file, or fails.
func (s *Seal) follow(old *access) error {
	k := s.keys
	switch {
	case old.passphrase != "" && len(k.Recipients) > 0:
		return errors.New("it has a passphrase, which --recipient would take away" + afresh)
	case old.passphrase != "":
		return s.setPassphrase(old.passphrase, max(workOf(old.stanzas[0]), workFactor))
	case k.hasPassphrase():
		return errors.New("it is encrypted to keys, which a passphrase would lock out" + afresh)
	}
	// Some programs add a stanza for nobody, to keep parsers tolerant.
	stanzas := slices.DeleteFunc(slices.Clone(old.stanzas), func(s *age.Stanza) bool { return strings.HasSuffix(s.Type, "-grease") })
	var own []Recipient
	others := slices.DeleteFunc(slices.Clone(stanzas), func(s *age.Stanza) bool {
		i := slices.IndexFunc(k.Identities, func(id Identity) bool { return id.opens(s) })
		if i >= 0 {
			own = append(own, k.Identities[i].public)
		}
		return i >= 0
	})
	if len(k.Recipients) == 0 && len(others) == 0 {
		return s.setRecipients(own)
	}
	unmatched := distinct(k.Recipients)
	for _, r := range distinct(own) {
		i := slices.IndexFunc(unmatched, r.is)
		if i < 0 && len(k.Recipients) > 0 {
			return fmt.Errorf("the key of --identity would no longer open it; add --recipient '%s'%s", r.text, afresh)
		} else if i >= 0 {
			unmatched = slices.Delete(unmatched, i, i+1)
		}
	}
	hidden := 0
	for _, stanza := range others {
		i := slices.IndexFunc(unmatched, func(r Recipient) bool { return r.mayOwn(stanza) })
		if i < 0 {
			return fmt.Errorf("it has %d recipients, and an update would lock one out; name each of them with --recipient%s", len(stanzas), afresh)
		}
		if unmatched = slices.Delete(unmatched, i, i+1); !isSSH(stanza) {
			hidden++
		}
	}
	if s.Changes = len(unmatched) > 0; hidden > 0 {
		s.Notice = fmt.Sprintf("only the keys of --recipient open it now; age hides whether they include %d of the %d from before", hidden, len(stanzas))
	}
	return s.setRecipients(k.Recipients)
}

func (id Identity) opens(s *age.Stanza) bool {
	_, err := id.key.Unwrap([]*age.Stanza{s})
	return err == nil
}

func isSSH(s *age.Stanza) bool { return strings.HasPrefix(s.Type, "ssh-") }

// mayOwn reports whether s looks like the stanzas that are made for r.
func (r Recipient) mayOwn(s *age.Stanza) bool {
	const fileKeySize = 16
	made, err := r.key.Wrap(make([]byte, fileKeySize))
	return err == nil && made[0].Type == s.Type && (!isSSH(s) || len(s.Args) > 0 && made[0].Args[0] == s.Args[0])
}
