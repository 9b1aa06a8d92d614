package main

import (
	"bytes"
	"errors"
	"io"
	"os"
	"time"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/tarc-project/tarc/cmd/tarc/internal/envelope"
)

// ask reads a secret from the terminal, whatever the standard files are.
//
// term.ReadPassword will not do: it never returns after Ctrl-D or a hang-up,
// and shows what is typed after Ctrl-Z and fg.
func (c *console) ask(prompt string) (string, error) {
	in, out, err := openTerminal()
	if err != nil {
		return "", envelope.ErrNoTerminal
	}
	defer func() { _, _ = in.Close(), out.Close() }() // the answer is what counts
	c.catching.Do(c.catchSignals)
	if err := c.takeTerminal(in, out); err != nil {
		return "", envelope.ErrNoTerminal
	}
	_, _ = out.WriteString(prompt) // one who knows what is asked can still answer
	secret, err := readSecret(in)
	c.releaseTerminal()
	if errors.Is(err, errInterrupted) && interrupt() == nil {
		time.Sleep(time.Second) // the signal ends the process
	}
	return secret, err
}

// takeTerminal turns off the echo and the progress bar.
func (c *console) takeTerminal(in, out *os.File) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.write(c.bar.erase())
	fd := int(in.Fd())
	before, err := term.MakeRaw(fd)
	if err == nil {
		c.asking.Store(new(func() {
			_ = term.Restore(fd, before) // it fails only if the terminal is gone
			_, _ = out.WriteString("\n")
		}))
	}
	return err
}

// releaseTerminal undoes takeTerminal, if there is need.
func (c *console) releaseTerminal() {
	if restore := c.asking.Swap(nil); restore != nil {
		(*restore)()
	}
}

var errInterrupted = errors.New("interrupted")

// The keys that a terminal acts on, when it is not raw.
const (
	keyInterrupt = 'C' - '@'
	keyEnd       = 'D' - '@'
	keyEraseLine = 'U' - '@'
	keyEraseWord = 'W' - '@'
	keySuspend   = 'Z' - '@'
	keyQuit      = '\\' - '@'
	keyDelete    = 0x7f
)

// readSecret reads a line from a raw terminal, and not a byte more.
func readSecret(r io.Reader) (string, error) {
	var line []byte
	for {
		var key [1]byte
		if _, err := io.ReadFull(r, key[:]); err != nil || key[0] == keyEnd {
			return "", errors.New("no passphrase was given")
		}
		switch key[0] {
		case '\r', '\n':
			return string(line), nil
		case keyInterrupt, keyQuit:
			return "", errInterrupted
		case '\b', keyDelete:
			_, size := utf8.DecodeLastRune(line)
			line = line[:len(line)-size]
		case keyEraseWord:
			line = bytes.TrimRight(line, " ")
			line = line[:bytes.LastIndexByte(line, ' ')+1]
		case keyEraseLine:
			line = nil
		case keySuspend:
		default:
			line = append(line, key[0])
		}
	}
}
