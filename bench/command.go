package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"
)

// A cost is what one direction takes.
type cost struct {
	Wall, CPU time.Duration
	Memory    int64 // peak resident bytes, or 0 if the system does not tell
}

// A pipeline is commands that each read what the one before writes.
type pipeline struct {
	dir      string
	commands [][]string
	to       string // the file for the last one's output; without it, that is discarded
}

// best returns the times of the fastest of some runs, and the most memory of any.
func (p pipeline) best(ctx context.Context, runs int) (best cost, err error) {
	for i := range runs {
		c, err := p.run(ctx)
		if err != nil {
			return best, err
		}
		if i == 0 || c.Wall < best.Wall {
			best.Wall, best.CPU = c.Wall, c.CPU
		}
		best.Memory = max(best.Memory, c.Memory)
	}
	return best, nil
}

// run adds up the commands' CPU times, and takes the memory of the largest.
func (p pipeline) run(ctx context.Context) (c cost, err error) {
	cmds := make([]*exec.Cmd, len(p.commands))
	messages := make([]bytes.Buffer, len(cmds))
	var ends []*os.File // ours must be closed, or no command would see the end of its input
	closeEnds := func() {
		for _, f := range ends {
			err = errors.Join(err, f.Close())
		}
		ends = nil
	}
	defer closeEnds()
	for i, words := range p.commands {
		cmds[i] = exec.CommandContext(ctx, words[0], words[1:]...)
		cmds[i].Dir, cmds[i].Stderr = p.dir, &messages[i]
		if i > 0 {
			r, w, err := os.Pipe()
			if err != nil {
				return c, err
			}
			cmds[i-1].Stdout, cmds[i].Stdin, ends = w, r, append(ends, r, w)
		}
	}
	if p.to != "" {
		f, err := os.Create(p.to)
		if err != nil {
			return c, err
		}
		cmds[len(cmds)-1].Stdout, ends = f, append(ends, f)
	}
	start := time.Now()
	for _, cmd := range cmds {
		err = errors.Join(err, cmd.Start())
	}
	closeEnds()
	for i, cmd := range cmds {
		if cmd.Process == nil {
			continue
		}
		if failure := cmd.Wait(); failure != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w\n%s", cmd, failure, bytes.TrimSpace(messages[i].Bytes())))
			continue
		}
		c.CPU += cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
		c.Memory = max(c.Memory, peakMemory(cmd.ProcessState))
	}
	c.Wall = time.Since(start)
	return c, err
}

// create writes a file with what r holds.
func create(path string, r io.Reader) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(f, r)
	return errors.Join(err, f.Close())
}
