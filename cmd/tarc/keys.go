package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
	"github.com/tarc-project/tarc/cmd/tarc/internal/envelope"
)

// maxKeyFile is far more than any list of keys, and stops at /dev/zero.
const maxKeyFile = 16 << 20

// registerKeys adds the flags that open archives.
func registerKeys(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArray("identity", nil, "use the private age or SSH key in `FILE`")
	flags.Bool("passphrase", false, "use a passphrase, asked for on the terminal")
	flags.String("passphrase-file", "", "use the passphrase in `FILE`")
}

// registerRecipients is for a command that writes archives.
func registerRecipients(cmd *cobra.Command) {
	cmd.Flags().StringArray("recipient", nil, "encrypt to the public age or SSH `KEY`, or to those in a file; repeat it for several")
}

// supplyKeys has cmd, if it takes keys, start with them in its context.
func supplyKeys(cmd *cobra.Command, c *console) {
	if cmd.Flags().Lookup("identity") == nil {
		return
	}
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		l := keyLoader{stdinBusy: readsStdin(cmd, args)}
		err := l.load(cmd, c.ask)
		c.keyFiles = l.files
		return err
	}
}

// A keyLoader reads the keys that flags name.
type keyLoader struct {
	files     []string // those read so far
	stdinBusy bool     // something else reads standard input
	noPipes   bool
}

// textsOf returns what was given to a repeatable flag. Unlike GetStringArray it keeps an empty text.
func textsOf(cmd *cobra.Command, name string) []string {
	if flag := cmd.Flags().Lookup(name); flag != nil {
		return flag.Value.(pflag.SliceValue).GetSlice()
	}
	return nil
}

// readsStdin reports whether an operand or another flag of cmd names standard input.
func readsStdin(cmd *cobra.Command, args []string) bool {
	if cmd.Name() == "a" {
		args = args[1:] // there - is standard output
	}
	from, _ := cmd.Flags().GetString("from")
	return !cmd.HasParent() && len(args) == 0 || slices.ContainsFunc(slices.Concat(args, textsOf(cmd, "file"), []string{from}), isStdin)
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && path != disk.Stdio
}

func isStdin(path string) bool {
	info := statOf(path, os.Stdin)
	return path == disk.Stdio || info != nil && !info.Mode().IsRegular() && os.SameFile(info, statOf(disk.Stdio, os.Stdin))
}

// load puts the keys into the context of cmd.
func (l *keyLoader) load(cmd *cobra.Command, ask func(prompt string) (string, error)) error {
	flags := cmd.Flags()
	keys := &envelope.Keys{Ask: ask, MaxMemory: int64(*flags.Lookup("max-memory").Value.(*sizeValue))}
	keys.AskNew, _ = flags.GetBool("passphrase") // it is registered
	cmd.SetContext(envelope.With(cmd.Context(), keys))
	for _, given := range textsOf(cmd, "recipient") {
		all, err := l.readRecipients(given)
		if err != nil {
			return err
		}
		keys.Recipients = append(keys.Recipients, all...)
	}
	for _, path := range textsOf(cmd, "identity") {
		if err := l.parse("--identity", path, func(text string) error { return keys.AddIdentities(disk.Escape(path), text) }); err != nil {
			return err
		}
	}
	file := flags.Lookup("passphrase-file")
	if !file.Changed {
		return nil
	}
	return l.parse("--passphrase-file", file.Value.String(), func(text string) (err error) {
		keys.Passphrase, err = envelope.ParsePassphrase(text)
		return err
	})
}

// readRecipients takes a key for itself, even if a file has that name.
func (l *keyLoader) readRecipients(given string) ([]envelope.Recipient, error) {
	all, err := envelope.ParseRecipients(given)
	switch {
	case err == nil:
		return all, nil
	case envelope.IsPrivate(given):
		return nil, fmt.Errorf("--recipient: %w", err)
	case envelope.IsPublic(given) && statOf(given, os.Stdin) == nil:
		return nil, fmt.Errorf("--recipient %w", disk.Named(given, err))
	}
	err = l.parse("--recipient", given, func(text string) (err error) {
		all, err = envelope.ParseRecipients(text)
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("--recipient %w", disk.Named(given, errors.New("it is neither a public key nor a file")))
	}
	return all, err
}

// parse hands the text of the file at path to use.
func (l *keyLoader) parse(flag, path string, use func(text string) error) error {
	switch {
	case path == "": // as from a variable that is not set
		return errors.New(flag + " is empty")
	case envelope.IsPrivate(path):
		return errors.New(flag + " takes the name of a file, and not the key itself")
	case isStdin(path) && l.stdinBusy:
		return errors.New(flag + ": standard input cannot hold both the key and other input")
	case l.noPipes && !isRegular(path):
		return fs.ErrInvalid
	}
	l.stdinBusy, l.files = l.stdinBusy || isStdin(path), append(l.files, path)
	text, err := readKeyFile(path)
	if err == nil {
		err = disk.Named(path, use(text))
	}
	if err != nil {
		return fmt.Errorf("%s %w", flag, err)
	}
	return nil
}

func readKeyFile(path string) (_ string, err error) {
	if err := refuseStdout(path); err != nil {
		return "", err
	}
	file := os.Stdin
	if path != disk.Stdio {
		if file, err = os.Open(path); err != nil {
			return "", disk.Named(path, err)
		}
	}
	defer func() { _ = file.Close() }() // even standard input, which must not pass for an empty list later
	data, err := io.ReadAll(io.LimitReader(file, maxKeyFile+1))
	if err == nil && len(data) > maxKeyFile {
		err = errors.New("it is too large to be a key")
	}
	if err != nil {
		return "", disk.Named(path, err)
	}
	text, err := disk.Text(data)
	return text, disk.Named(path, err)
}
