package envelope

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"filippo.io/age"

	"github.com/tarc-project/tarc"
)

const (
	// workFactor is age's own: a passphrase costs 2^18 KiB of memory, and about a second.
	workFactor = 18
	// maxWorkFactor is the most that age accepts.
	maxWorkFactor = 22
)

// ErrNoTerminal is how Keys.Ask says that there is nobody to ask.
var ErrNoTerminal = errors.New("there is no terminal to ask on")

// Keys are what the user has given to open and to seal files with. They are for
// one goroutine.
type Keys struct {
	Identities []Identity
	Recipients []Recipient
	// Passphrase is the one from a file. Without it, Ask is used when there is need.
	Passphrase string
	// AskNew has new files sealed with a passphrase from Ask.
	AskNew bool
	// Ask, unless it is nil, gets a secret from the user.
	Ask func(prompt string) (string, error)
	// MaxMemory bounds what a file may demand for trying a passphrase.
	MaxMemory int64

	typed  []string // the passphrases that have opened something
	chosen string   // the one typed for new files
	// known has the files that were opened or sealed, by their first stanza. It
	// spares a second prompt, and lets a file be read back without an identity.
	known map[string]*access
}

// An access is what is known of an open file's header.
type access struct {
	fileKey    []byte
	stanzas    []*age.Stanza
	passphrase string
}

type keysKey struct{}

// With returns a context in which archives are opened and written with k.
func With(ctx context.Context, k *Keys) context.Context { return context.WithValue(ctx, keysKey{}, k) }

// KeysIn returns the keys in ctx, or else ones that open nothing and ask nobody.
func KeysIn(ctx context.Context) *Keys {
	if k, ok := ctx.Value(keysKey{}).(*Keys); ok {
		return k
	}
	return &Keys{}
}

// CanOpen reports whether the user has offered a way to open a file.
func (k *Keys) CanOpen() bool { return len(k.Identities) > 0 || k.hasPassphrase() }

func (k *Keys) hasPassphrase() bool { return k.Passphrase != "" || k.AskNew }

func (k *Keys) ask(prompt string) (string, error) {
	if k.Ask == nil {
		return "", ErrNoTerminal
	}
	secret, err := k.Ask(prompt)
	if err == nil && secret == "" {
		err = errors.New("no passphrase was given")
	}
	return secret, err
}

func (k *Keys) remember(a *access) {
	if k.known == nil {
		k.known = map[string]*access{}
	}
	k.known[fmt.Sprint(*a.stanzas[0])] = a
}

// An opener is the Keys as one age.Identity, for the file called name.
type opener struct {
	*Keys
	name   string
	access *access
	err    error // why the keys do not open it
}

func (o *opener) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	a := &access{stanzas: stanzas}
	switch known := o.known[fmt.Sprint(*stanzas[0])]; {
	case known != nil:
		a.fileKey, a.passphrase = known.fileKey, known.passphrase
	case slices.ContainsFunc(stanzas, isPassphrase):
		o.err = o.tryPassphrases(a)
	default:
		o.err = o.tryIdentities(a)
	}
	if o.err != nil {
		return nil, o.err
	}
	o.access = a
	o.remember(a)
	return a.fileKey, nil
}

// explain words age's failure to open a header.
func (o *opener) explain(err error) error {
	if o.err != nil {
		return o.err
	}
	return damaged("its age header", err)
}

func isPassphrase(s *age.Stanza) bool { return s.Type == "scrypt" }

// workOf returns the work factor of a passphrase's stanza, or 0 if it has none.
func workOf(s *age.Stanza) (factor int) {
	if len(s.Args) == 2 {
		factor, _ = strconv.Atoi(s.Args[1])
	}
	return factor
}

func (o *opener) tryIdentities(a *access) (err error) {
	var files []string
	for _, id := range o.Identities {
		if a.fileKey, err = id.key.Unwrap(a.stanzas); !errors.Is(err, age.ErrIncorrectIdentity) {
			return damaged("its age header", err)
		}
		files = append(files, id.file)
	}
	switch {
	case files != nil:
		return fmt.Errorf("wrong key: it is not encrypted to any key in %s", strings.Join(slices.Compact(files), " or "))
	case o.hasPassphrase():
		return errors.New("it is encrypted to a key, and not with a passphrase; name the private key with --identity FILE")
	}
	return errors.New("it is encrypted; name the private key with --identity FILE")
}

var errWrongPassphrase = errors.New("wrong passphrase")

func (o *opener) tryPassphrases(a *access) error {
	if work := workOf(a.stanzas[0]); work > workFactor && work <= maxWorkFactor && 1<<10<<work > o.MaxMemory {
		return fmt.Errorf("trying its passphrase: %w", &tarc.MemoryError{Need: 1 << 10 << work, Limit: o.MaxMemory})
	}
	if o.Passphrase != "" {
		err := a.try(o.Passphrase)
		if errors.Is(err, errWrongPassphrase) && strings.TrimSpace(o.Passphrase) != o.Passphrase {
			err = fmt.Errorf("%w; the one in the file starts or ends with white space, which counts", err)
		}
		return err
	}
	for _, passphrase := range o.typed {
		if err := a.try(passphrase); !errors.Is(err, errWrongPassphrase) {
			return err
		}
	}
	passphrase, err := o.ask("Passphrase for " + o.name + ": ")
	if errors.Is(err, ErrNoTerminal) {
		return fmt.Errorf("it is encrypted with a passphrase, and %w; use --passphrase-file FILE", err)
	} else if err != nil {
		return err
	}
	if err = a.try(passphrase); err == nil {
		o.typed = append(o.typed, passphrase)
	}
	return err
}

// try finds the file key with a passphrase.
func (a *access) try(passphrase string) error {
	id, err := age.NewScryptIdentity(passphrase)
	if err != nil {
		return err
	}
	defer releaseWorkMemory()
	if a.fileKey, err = id.Unwrap(a.stanzas); errors.Is(err, age.ErrIncorrectIdentity) {
		return errWrongPassphrase
	}
	a.passphrase = passphrase
	return damaged("its age header", err)
}

// releaseWorkMemory keeps what a passphrase took from adding to the job's memory.
func releaseWorkMemory() { debug.FreeOSMemory() }
