package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/tarc-project/tarc"
	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
	"github.com/tarc-project/tarc/internal/recovery"
)

// The exit statuses.
const (
	exitOK      = 0
	exitSkipped = 1 // finished, but left something out
	exitError   = 2
)

// A console writes a run's messages to standard error and keeps its exit
// status. It is the disk.Reporter of every command.
type console struct {
	quiet, verbose bool
	checks         bool     // the command says for itself whether damage can be mended
	dictionaries   []string // what each file of --dict is, for when none is the one needed
	keyFiles       []string // the files that keys were read from
	catching       sync.Once
	asking         atomic.Pointer[func()] // while a prompt waits, this puts the terminal back

	mu     sync.Mutex // guards the fields below, and standard error
	stderr io.Writer
	status int
	failed int // how many errors were printed
	losses int // how many of them were damage
	bar    progress
}

// Entry lists a name under -v.
func (c *console) Entry(name string) {
	if c.verbose && !c.quiet {
		c.print(disk.Escape(name), exitOK)
	}
}

// Notice prints a remark, except under -q.
func (c *console) Notice(message string) {
	if !c.quiet {
		c.print("tarc: "+message, exitOK)
	}
}

// Skip prints a warning, and makes the exit status at least 1.
func (c *console) Skip(err error) { c.problem(err, exitSkipped) }

// Damage prints a warning. What is mended costs nothing, so the status stays.
func (c *console) Damage(err error) {
	if d, ok := errors.AsType[*recovery.Damage](err); ok && d.Err == nil && !c.checks {
		err = fmt.Errorf("%w; use tarc repair to mend the archive itself", err)
	}
	c.problem(err, exitOK)
}

// Fail prints an error, and makes the exit status 2.
func (c *console) Fail(err error) {
	c.problem(err, exitError)
	if errors.Is(err, tarc.ErrCorrupt) || errors.Is(err, tarc.ErrTruncated) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.losses++
	}
}

func (c *console) problem(err error, status int) {
	c.print("tarc: "+strings.ReplaceAll(err.Error(), "\n", "\ntarc: ")+c.hint(err), status)
}

// summary ends a command's messages with one line, except under -q and after
// an error, which should be the last thing that the user reads.
func (c *console) summary(format string, args ...any) {
	c.stopProgress()
	if c.status != exitError {
		c.result(format, args...)
	}
}

// result tells how one of several files has fared, except under -q.
func (c *console) result(format string, args ...any) {
	if !c.quiet {
		c.print(fmt.Sprintf(format, args...), exitOK)
	}
}

// failures returns the number of errors so far.
func (c *console) failures() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.failed
}

// lossCount returns the number of errors so far that were damage.
func (c *console) lossCount() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.losses
}

// resetProgress takes the progress bar off the screen, ready for another job.
func (c *console) resetProgress() {
	c.stopProgress()
	c.bar.done.Store(0)
	c.bar.coded.Store(0)
	c.bar.total.Store(0)
}

func (c *console) print(line string, status int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.status = max(c.status, status)
	if status == exitError {
		c.failed++
	}
	c.write(c.bar.erase() + line + "\n")
}

func (c *console) write(s string) {
	if s != "" {
		_, _ = io.WriteString(c.stderr, s) // there is nowhere else to complain
	}
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// exit raises the exit status without a message.
func (c *console) exit(status int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.status = max(c.status, status)
}

// register adds -q and -v to cmd.
func (c *console) register(cmd *cobra.Command) {
	cmd.Flags().BoolVarP(&c.quiet, "quiet", "q", false, "print only problems")
	cmd.Flags().BoolVarP(&c.verbose, "verbose", "v", false, "print each name")
}

// hint returns what a user can do about err, if there is a flag for it.
func (c *console) hint(err error) string {
	if _, ok := errors.AsType[*tarc.MemoryError](err); ok {
		return "; --max-memory raises the limit"
	}
	if missing, ok := errors.AsType[*tarc.DictionaryError](err); ok && !missing.ID.BuiltIn() {
		if len(c.dictionaries) > 0 {
			return "; " + strings.Join(c.dictionaries, ", and ")
		}
		return "; name its file with --dict"
	}
	if errors.Is(err, tarc.ErrNotArchive) && convertible.MatchString(err.Error()) {
		return "\ntarc: to convert a tar or a zip, use tarc a --from FILE NEW.tarc"
	}
	return ""
}
