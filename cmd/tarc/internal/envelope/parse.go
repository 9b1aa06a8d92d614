package envelope

import (
	"bufio"
	"crypto/ed25519"
	"crypto/rsa"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"filippo.io/age"
	"filippo.io/age/agessh"
	"golang.org/x/crypto/ssh"
)

// No error here quotes its input, which may be a secret in the wrong place.

// A Recipient is a public key.
type Recipient struct {
	key  age.Recipient
	text string // the same for the same key
}

// An Identity is a private key.
type Identity struct {
	key    age.Identity
	public Recipient
	file   string // for messages
}

var (
	errPlugin  = errors.New("it is a key for an age plugin, and tarc runs none; pipe the archive through age")
	errSSHKind = errors.New("of SSH keys, age takes only ssh-ed25519 and ssh-rsa")
)

// IsPublic reports whether text starts as a public key does.
func IsPublic(text string) bool {
	for _, start := range []string{"age1", "ssh-", "ecdsa-", "sk-"} {
		if strings.HasPrefix(strings.TrimSpace(text), start) {
			return true
		}
	}
	return false
}

// IsPrivate reports whether text holds a private key.
func IsPrivate(text string) bool {
	return strings.Contains(text, "AGE-SECRET-KEY-") || strings.Contains(text, "AGE-PLUGIN-") || isPEM(text)
}

func isPEM(text string) bool { return strings.Contains(text, "PRIVATE KEY-----") }

// lines yields the lines of a key file that are not blank or comments, with their numbers.
func lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for i, line := range strings.Split(lineEnds.Replace(text), "\n") {
			if line = strings.TrimSpace(line); line != "" && line[0] != '#' && !yield(i+1, line) {
				return
			}
		}
	}
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// ParseRecipients reads public keys, one a line.
func ParseRecipients(text string) (all []Recipient, err error) {
	if IsPrivate(text) {
		return nil, errors.New("it is a private key; give its public key, or use --identity")
	}
	for n, line := range lines(text) {
		r, err := parseRecipient(line)
		if err != nil && line != strings.TrimSpace(text) {
			err = fmt.Errorf("line %d: %w", n, err)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, r)
	}
	if all == nil {
		return nil, errors.New("it holds no key")
	}
	return all, nil
}

func parseRecipient(line string) (Recipient, error) {
	if r, err := age.ParseX25519Recipient(line); err == nil {
		return Recipient{r, r.String()}, nil
	}
	if r, err := age.ParseHybridRecipient(line); err == nil {
		return Recipient{r, r.String()}, nil
	}
	if key, _, _, _, err := ssh.ParseAuthorizedKey([]byte(line)); err == nil {
		return sshRecipient(key)
	}
	// The data of a key has no 1, so a second one ends the name of a plugin.
	switch rest, isAge := strings.CutPrefix(line, "age1"); {
	case isAge && !strings.HasPrefix(rest, "pq1") && !strings.ContainsAny(rest, " \t,") && strings.Contains(rest, "1"):
		return Recipient{}, errPlugin
	case IsPublic(line):
		return Recipient{}, errors.New("it is not one whole public key; is it mistyped or cut short?")
	}
	return Recipient{}, errors.New("it is not a public key, which starts with age1, ssh-ed25519 or ssh-rsa")
}

func sshRecipient(key ssh.PublicKey) (r Recipient, err error) {
	r.text = strings.TrimSpace(string(ssh.MarshalAuthorizedKey(key)))
	switch key.Type() {
	case ssh.KeyAlgoED25519:
		r.key, err = agessh.NewEd25519Recipient(key)
	case ssh.KeyAlgoRSA:
		r.key, err = agessh.NewRSARecipient(key)
	default:
		err = errSSHKind
	}
	return r, err
}

// AddIdentities reads the private keys in the file called name: those of age,
// one a line, or one of SSH. It asks for the file's passphrase, if it has one.
func (k *Keys) AddIdentities(name, text string) error {
	if in := bufio.NewReader(strings.NewReader(text)); Peek(in) != Plain {
		r, err := (&Keys{Ask: k.Ask, MaxMemory: k.MaxMemory}).OpenStream(name, in)
		if errors.Is(err, ErrNoTerminal) {
			return errLockedKey
		} else if err != nil {
			return err
		}
		plain, err := io.ReadAll(r)
		if err != nil {
			return err
		}
		text = string(plain)
	}
	parse := parseIdentities
	if isPEM(text) {
		parse = func(text string) ([]Identity, error) { return k.parseSSHIdentity(name, text) }
	}
	ids, err := parse(text)
	for _, id := range ids {
		id.file = name
		k.Identities = append(k.Identities, id)
	}
	return err
}

var errLockedKey = fmt.Errorf("the key has a passphrase, and %w", ErrNoTerminal)

func parseIdentities(text string) (all []Identity, err error) {
	for n, line := range lines(text) {
		id, err := parseIdentity(line)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", n, err)
		}
		all = append(all, id)
	}
	if all == nil {
		return nil, errors.New("it holds no key")
	}
	return all, nil
}

func parseIdentity(line string) (Identity, error) {
	if id, err := age.ParseX25519Identity(line); err == nil {
		return Identity{key: id, public: Recipient{id.Recipient(), id.Recipient().String()}}, nil
	}
	if id, err := age.ParseHybridIdentity(line); err == nil {
		return Identity{key: id, public: Recipient{id.Recipient(), id.Recipient().String()}}, nil
	}
	switch {
	case strings.HasPrefix(line, "AGE-PLUGIN-"):
		return Identity{}, errPlugin
	case IsPrivate(line):
		return Identity{}, errors.New("it is not one whole private key; is it mistyped or cut short?")
	case IsPublic(line):
		return Identity{}, errors.New("it is a public key, and --identity takes the private one")
	}
	return Identity{}, errors.New("it is not a private key, as age-keygen and ssh-keygen write them")
}

func (k *Keys) parseSSHIdentity(name, text string) ([]Identity, error) {
	var pem []byte
	for line := range strings.Lines(lineEnds.Replace(text)) {
		pem = append(append(pem, strings.TrimSpace(line)...), '\n')
	}
	key, err := ssh.ParseRawPrivateKey(pem)
	if _, locked := errors.AsType[*ssh.PassphraseMissingError](err); locked {
		var passphrase string
		if passphrase, err = k.ask("Passphrase for " + name + ": "); errors.Is(err, ErrNoTerminal) {
			return nil, errLockedKey
		} else if err != nil {
			return nil, err
		}
		if key, err = ssh.ParseRawPrivateKeyWithPassphrase(pem, []byte(passphrase)); errors.Is(err, x509.IncorrectPasswordError) {
			return nil, errWrongPassphrase
		}
	}
	if err != nil {
		return nil, fmt.Errorf("it is not an SSH key that age can use: %q", err.Error())
	}
	id, err := sshIdentity(key)
	if err != nil {
		return nil, err
	}
	return []Identity{id}, nil
}

func sshIdentity(key any) (id Identity, err error) {
	switch key := key.(type) {
	case *ed25519.PrivateKey:
		return sshIdentity(*key)
	case ed25519.PrivateKey:
		id.key, err = agessh.NewEd25519Identity(key)
	case *rsa.PrivateKey:
		id.key, err = agessh.NewRSAIdentity(key)
	default:
		err = errSSHKind
	}
	if err != nil {
		return id, err
	}
	signer, err := ssh.NewSignerFromKey(key)
	if err != nil {
		return id, err
	}
	id.public, err = sshRecipient(signer.PublicKey())
	return id, err
}

// ParsePassphrase returns the one line of text, without its end. More lines are
// refused: to drop them would leave a weaker secret than the user believes.
func ParsePassphrase(text string) (string, error) {
	line := strings.Trim(text, "\r\n")
	if first, rest, ok := strings.Cut(lineEnds.Replace(line), "\n"); ok && strings.TrimSpace(rest) == "" {
		line = first
	}
	switch {
	case strings.TrimSpace(line) == "":
		return "", errors.New("it holds no passphrase")
	case IsPrivate(text):
		return "", errors.New("it is a private key, which goes with --identity")
	case strings.ContainsAny(line, "\r\n\x00"):
		return "", errors.New("it must hold the passphrase alone, as one line of text")
	}
	return line, nil
}
