package main

import (
	"fmt"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/tarc-project/tarc/internal/meter"
)

const (
	// redrawEvery is also the wait for the first drawing, so a short job has none.
	redrawEvery = 200 * time.Millisecond
	maxBarWidth = 30
	minBarWidth = 5
)

// progress is the state of the line that shows how far a job has come.
type progress struct {
	done, total atomic.Int64
	coded       atomic.Int64 // runs ahead of done while a slow block is at work
	timer       *time.Timer  // nil unless the line is being kept up
	drawn       int          // its width on the screen
}

// Expect sets the size of the job.
func (c *console) Expect(size int64) { c.bar.total.Store(size) }

// Advance moves the progress bar on.
func (c *console) Advance(n int64) { c.bar.done.Add(n) }

// follow makes the bar move within the blocks that cmd goes on to code.
func (c *console) follow(cmd *cobra.Command, d meter.Direction) {
	cmd.SetContext(meter.With(cmd.Context(), d, func(n int64) { c.bar.coded.Add(n) }))
}

// position is the best guess of the bytes done. A guess does not reach the total.
func (p *progress) position() int64 {
	coded := p.coded.Load()
	if total := p.total.Load(); total > 0 {
		coded = min(coded, total-1)
	}
	return max(p.done.Load(), coded)
}

// startProgress keeps a progress bar on standard error, if that is a terminal.
func (c *console) startProgress() {
	if c.quiet || !isTerminal(os.Stderr) {
		return
	}
	start := time.Now()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.bar.timer = time.AfterFunc(redrawEvery, func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.bar.timer == nil {
			return
		}
		width, _, err := term.GetSize(int(os.Stderr.Fd()))
		if err != nil || width == 0 {
			width = 80
		}
		line := progressLine(c.bar.position(), c.bar.total.Load(), time.Since(start), width-1)
		c.write(c.bar.erase() + line)
		c.bar.drawn = len(line)
		c.bar.timer.Reset(redrawEvery)
	})
}

// startProgressBeside is startProgress if out is a file. What goes to a
// terminal or a pipe may end on the screen, where the bar would spoil it.
func (c *console) startProgressBeside(out *os.File) {
	if info, err := out.Stat(); err == nil && info.Mode().IsRegular() {
		c.startProgress()
	}
}

// stopProgress takes the progress bar off the screen for good.
func (c *console) stopProgress() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar.timer != nil {
		c.bar.timer.Stop()
		c.bar.timer = nil
	}
	c.write(c.bar.erase())
}

// erase returns what blanks the line on any terminal, with no escape codes.
func (p *progress) erase() string {
	if p.drawn == 0 {
		return ""
	}
	blank := "\r" + strings.Repeat(" ", p.drawn) + "\r"
	p.drawn = 0
	return blank
}

// progressLine describes a job in at most width characters. A total of zero is
// one that is not known.
func progressLine(done, total int64, elapsed time.Duration, width int) string {
	speed := float64(done) / elapsed.Seconds()
	line := fmt.Sprintf("%s  %s/s", formatSize(done), formatSize(int64(speed)))
	if total > 0 && done <= total {
		left := "--:--"
		if done > 0 {
			seconds := int64(float64(total-done)/speed + 0.5)
			left = fmt.Sprintf("%d:%02d", seconds/60, seconds%60)
		}
		part := float64(done) / float64(total)
		line = fmt.Sprintf("%3d%%  %s of %s  %s/s  %s left",
			int(100*part), formatSize(done), formatSize(total), formatSize(int64(speed)), left)
		if room := min(maxBarWidth, width-len(line)-len("[] ")); room >= minBarWidth {
			line = fmt.Sprintf("[%-*s] %s", room, strings.Repeat("=", int(part*float64(room))), line)
		}
	}
	return line[:min(len(line), width)]
}
