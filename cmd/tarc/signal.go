package main

import (
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
)

// guardFiles is for commands that write files. From then on, an interrupt
// removes the temporary ones before it ends the process, and the job does not
// end just because nobody reads its messages any more.
//
// Other commands keep the default: a closed pipe ends them without a word.
func (c *console) guardFiles() {
	signal.Ignore(syscall.SIGPIPE)
	c.catching.Do(c.catchSignals)
}

// catchSignals has a signal that ends the process clear up first.
func (c *console) catchSignals() {
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(signals, s)
		}
	}
	go func() {
		s := <-signals
		disk.Abandon()
		if isTerminal(os.Stderr) {
			c.stopProgress()
		}
		c.releaseTerminal()
		// Dying of the signal itself tells a shell to stop its script too.
		signal.Reset(s)
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(s) == nil {
			time.Sleep(time.Second)
		}
		os.Exit(exitError)
	}()
}
