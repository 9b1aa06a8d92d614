package envelope

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"filippo.io/age"
	"filippo.io/age/armor"
)

// A Seal says how to encrypt. Each file that it wraps has a key of its own.
type Seal struct {
	// Changes says that the file before was plain, or had fewer recipients.
	Changes bool
	// Notice, unless it is empty, is what the user must hear once the file is written.
	Notice string

	keys       *Keys
	recipients []age.Recipient
	passphrase string
	armored    bool
}

// Seal returns how to encrypt the next version of old, which is nil if there is
// none or it is plain. It returns nil if that is to be plain too.
func (k *Keys) Seal(old *File) (*Seal, error) {
	if len(k.Recipients) > 0 && k.hasPassphrase() {
		return nil, errors.New("age encrypts either to recipients or with a passphrase, so give only one of them")
	}
	s := &Seal{keys: k, Changes: old == nil, armored: old != nil && old.form == Armored}
	var err error
	switch {
	case old != nil:
		err = s.follow(old.access)
	case k.hasPassphrase():
		err = s.choosePassphrase()
	case len(k.Recipients) > 0:
		err = s.setRecipients(k.Recipients)
	case len(k.Identities) > 0: // so that one command line both makes and updates an archive
		err = s.setRecipients(publicKeys(k.Identities))
	default:
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

func publicKeys(ids []Identity) (keys []Recipient) {
	for _, id := range ids {
		keys = append(keys, id.public)
	}
	return keys
}

func distinct(all []Recipient) (each []Recipient) {
	for _, r := range all {
		if !slices.ContainsFunc(each, r.is) {
			each = append(each, r)
		}
	}
	return each
}

func (r Recipient) is(other Recipient) bool { return r.text == other.text }

// maxRecipients is the most that age reads.
const maxRecipients = 1024

func (s *Seal) setRecipients(all []Recipient) error {
	for _, r := range distinct(all) {
		s.recipients = append(s.recipients, r.key)
	}
	if len(s.recipients) > maxRecipients {
		return fmt.Errorf("age cannot open a file with more than %d recipients", maxRecipients)
	}
	_, err := age.Encrypt(io.Discard, s.recipients...) // some kinds do not go together
	return err
}

func (s *Seal) setPassphrase(passphrase string, work int) error {
	r, err := age.NewScryptRecipient(passphrase)
	if err == nil {
		r.SetWorkFactor(work)
		s.recipients, s.passphrase = []age.Recipient{r}, passphrase
	}
	return err
}

func (s *Seal) choosePassphrase() error {
	k := s.keys
	if k.Passphrase != "" {
		return s.setPassphrase(k.Passphrase, workFactor)
	}
	if k.chosen == "" {
		first, err := k.ask("New passphrase: ")
		if errors.Is(err, ErrNoTerminal) {
			return fmt.Errorf("--passphrase: %w; use --passphrase-file FILE", err)
		} else if err != nil {
			return err
		}
		if second, err := k.Ask("The same again: "); err != nil {
			return err
		} else if second != first {
			return errors.New("the two passphrases differ")
		}
		k.chosen = first
	}
	return s.setPassphrase(k.chosen, workFactor)
}

// Wrap starts an age file in w. Only Close completes it, and leaves w open.
func (s *Seal) Wrap(w io.Writer) (io.WriteCloser, error) {
	if s.passphrase != "" {
		defer releaseWorkMemory()
	}
	recipients := slices.Clone(s.recipients)
	recipients[0] = &keeper{recipients[0], s}
	start := func(w io.Writer) (io.WriteCloser, error) {
		sealed, err := age.Encrypt(w, recipients...)
		return sealed, cmp.Or(errors.Unwrap(err), err) // a failure of w says all that there is to say
	}
	if s.armored {
		return withArmor(w, start)
	}
	return start(w)
}

// A keeper is a file's first recipient, and tells the Keys of the file's key.
type keeper struct {
	age.Recipient
	seal *Seal
}

func (k *keeper) WrapWithLabels(fileKey []byte) (stanzas []*age.Stanza, labels []string, err error) {
	if r, ok := k.Recipient.(age.RecipientWithLabels); ok {
		stanzas, labels, err = r.WrapWithLabels(fileKey)
	} else {
		stanzas, err = k.Wrap(fileKey)
	}
	if err == nil {
		k.seal.keys.remember(&access{fileKey, stanzas, k.seal.passphrase})
	}
	return stanzas, labels, err
}

// withArmor has start begin an age file in armor.
func withArmor(w io.Writer, start func(io.Writer) (io.WriteCloser, error)) (io.WriteCloser, error) {
	a := &armored{buffer: bufio.NewWriterSize(w, ChunkSize)}
	a.armor = armor.NewWriter(a.buffer)
	var err error
	a.WriteCloser, err = start(a.armor)
	return a, err
}

type armored struct {
	io.WriteCloser
	armor  io.WriteCloser
	buffer *bufio.Writer // since armor comes a few lines at a time
}

func (a *armored) Close() error {
	return cmp.Or(a.WriteCloser.Close(), a.armor.Close(), a.buffer.Flush())
}
