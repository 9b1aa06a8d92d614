package main

import (
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/cheggaaa/pb/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/tarc-project/tarc/cmd/tarc/internal/disk"
	"github.com/tarc-project/tarc/internal/meter"
)

const (
	// redrawEvery is also the wait for the first drawing, so a short job has none.
	redrawEvery = 200 * time.Millisecond
	// A line wider than maxLineWidth is only harder to read.
	maxLineWidth = 100
)

// The fields of the line, as templates of package pb. Each but the bar has a
// fixed width, so that nothing moves as the numbers change.
const (
	percentField = `{{percent . "%3.0f%%"}}`
	barField     = ` {{bar . "[" "=" ">" " " "]"}}`
	sizeField    = `{{counters . " %11s of %s" "%11[1]s"}}`
	speedField   = `{{speed . " %11s/s" "         0 B/s"}}`
	leftField    = `{{rtime . " %10s left" "" "          ? left"}}`
)

// progressFields returns as many whole fields as fit width.
func progressFields(width int, hasTotal bool) string {
	switch {
	case hasTotal && width >= 72:
		return percentField + barField + sizeField + speedField + leftField
	case hasTotal && width >= 45:
		return percentField + barField + speedField + leftField
	case hasTotal && width >= 28:
		return percentField + barField + leftField
	case hasTotal && width >= 10:
		return percentField + barField
	case hasTotal && width >= 4:
		return percentField
	case width >= 25:
		return sizeField + speedField
	case width >= 11:
		return sizeField
	}
	return ""
}

// progress is the state of the line that shows how far a job has come.
type progress struct {
	done, total atomic.Int64
	coded       atomic.Int64 // runs ahead of done while a slow block is at work
	timer       *time.Timer  // nil unless the line is being kept up
	view        pb.ProgressBar
	drawn       int // its width on the screen
}

// Expect sets the size of the job.
func (c *console) Expect(size int64) { c.bar.total.Store(size) }

// Advance moves the progress bar on.
func (c *console) Advance(n int64) {
	// The codecs count only some of the content. What they have missed is made
	// up here, or the bar would rest in the next block until they caught up.
	done := c.bar.done.Add(n)
	if behind := done - c.bar.coded.Load(); behind > 0 {
		c.bar.coded.Add(behind)
	}
}

// follow makes the bar move within the blocks that cmd goes on to code, each
// of them once in each of the directions.
func (c *console) follow(cmd *cobra.Command, directions ...meter.Direction) {
	for _, d := range directions {
		cmd.SetContext(meter.With(cmd.Context(), d, func(n int64) { c.bar.coded.Add(n / int64(len(directions))) }))
	}
}

// followPacking is follow for a job. Verifying takes as long as packing.
func (c *console) followPacking(cmd *cobra.Command, job *disk.Job) {
	if job.Options.NoVerify {
		c.follow(cmd, meter.Packing)
	} else {
		c.follow(cmd, meter.Packing, meter.Unpacking)
	}
}

// line describes the job in at most width characters. Package pb only renders
// it: the console draws it, so that messages can take its place.
func (p *progress) line(width int) string {
	done, total := p.done.Load(), p.total.Load()
	if done > total { // a file was larger than it claimed, or the size is not known
		total = 0
	}
	position := p.coded.Load()
	if total > 0 { // a guess does not reach 100%
		position = max(done, min(position, total-total/100))
	}
	p.view.Set(pb.Bytes, true).SetTemplateString(progressFields(width, total > 0))
	return p.view.SetWidth(min(width, maxLineWidth)).SetTotal(total).SetCurrent(position).String()
}

// startProgress keeps a progress bar on standard error, if that is a terminal.
func (c *console) startProgress() {
	if c.quiet || !isTerminal(os.Stderr) {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.bar.timer = time.AfterFunc(redrawEvery, func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.bar.timer == nil {
			return
		}
		c.bar.timer.Reset(redrawEvery)
		if c.asking.Load() != nil {
			return
		}
		width, _, err := term.GetSize(int(os.Stderr.Fd()))
		if err != nil || width == 0 {
			width = 80
		}
		line := c.bar.line(width - 1)
		c.write(c.bar.erase() + line)
		c.bar.drawn = len(line)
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
