package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

// A command is run again, up to maxRuns times, until it has had its share of
// time: short runs are the noisy ones.
const (
	maxRuns   = 10
	timeShare = 1500 * time.Millisecond
)

// A cost is what one direction takes.
type cost struct {
	time   time.Duration // by the clock, of the fastest run
	memory int64         // peak resident bytes, or 0 if the system does not tell
}

func (c *cost) add(d cost) { c.time, c.memory = c.time+d.time, max(c.memory, d.memory) }

// A result is what one setting did with all the inputs.
type result struct {
	setting
	sizes        []int64 // one for each input
	size         int64
	pack, unpack cost
}

// measureAll runs each setting on each input: one at a time if timed, and
// otherwise on all processors.
func measureAll(ctx context.Context, scratch string, chosen []setting, inputs []input, timed bool) ([]result, error) {
	workers, runs := runtime.NumCPU(), 1
	if timed {
		workers, runs = 1, maxRuns
	}
	results := make([]result, len(chosen))
	for i, s := range chosen {
		trips := make([]result, len(inputs))
		group, ctx := errgroup.WithContext(ctx)
		group.SetLimit(workers)
		for j, in := range inputs {
			group.Go(func() (err error) {
				if trips[j], err = roundTrip(ctx, scratch, s, in.path, runs); err != nil {
					return fmt.Errorf("%s on %s: %w", s.name(), in.path, err)
				}
				return nil
			})
		}
		if err := group.Wait(); err != nil {
			return nil, err
		}
		r := &results[i]
		r.setting = s
		for _, trip := range trips {
			r.sizes, r.size = append(r.sizes, trip.size), r.size+trip.size
			r.pack.add(trip.pack)
			r.unpack.add(trip.unpack)
		}
		note("%-20s %12s bytes %8s s %8s s", s.name(), grouped(r.size), seconds(r.pack.time), seconds(r.unpack.time))
	}
	return results, nil
}

// roundTrip packs and unpacks a copy of one file, in a folder of its own, and
// checks that the same bytes come back.
func roundTrip(ctx context.Context, scratch string, s setting, path string, runs int) (r result, err error) {
	dir, err := os.MkdirTemp(scratch, "")
	if err != nil {
		return r, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	// Archivers store the name, so it is kept, unless it would pass for a flag.
	name := strings.TrimLeft(filepath.Base(path), "-@")
	files := map[string]string{"IN": name, "PACKED": name + ".packed", "OUT": name + ".out"}
	original, err := os.Create(filepath.Join(dir, name))
	if err != nil {
		return r, err
	}
	want, err := digest(path, original)
	if err := errors.Join(err, original.Close()); err != nil {
		return r, err
	}
	command := func(arguments, makes string) job {
		args := strings.Fields(arguments)
		j := job{program: s.program, dir: dir, makes: filepath.Join(dir, files[makes]), piped: !slices.Contains(args, makes)}
		for _, arg := range args {
			if file, ok := files[arg]; ok {
				arg = file
			}
			j.args = append(j.args, arg)
		}
		return j
	}
	pack, unpack := command(s.pack, "PACKED"), command(s.unpack, "OUT")
	if r.pack, err = pack.best(ctx, runs); err != nil {
		return r, err
	}
	if err := os.Remove(original.Name()); err != nil {
		return r, err
	}
	if r.unpack, err = unpack.best(ctx, runs); err != nil {
		return r, err
	}
	got, err := digest(unpack.makes, io.Discard)
	if err != nil {
		return r, err
	}
	if !bytes.Equal(got, want) {
		return r, errChanged
	}
	info, err := os.Stat(pack.makes)
	if err == nil {
		r.size = info.Size()
	}
	return r, err
}

var errChanged = errors.New("the round trip changed the content")

// digest hashes a file while it copies it to w. Nothing here holds a whole file,
// since Linux counts this process's memory into the peak of those it starts.
func digest(path string, w io.Writer) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	h := sha256.New()
	_, err = io.Copy(io.MultiWriter(h, w), f)
	return h.Sum(nil), errors.Join(err, f.Close())
}

// A job is a command that makes one file.
type job struct {
	program, dir string
	args         []string
	makes        string
	piped        bool // the file is its standard output
}

func (j job) best(ctx context.Context, runs int) (best cost, err error) {
	var spent time.Duration
	for i := 0; i < runs && spent < timeShare; i++ {
		c, err := j.run(ctx)
		if err != nil {
			return best, err
		}
		if i == 0 || c.time < best.time {
			best.time = c.time
		}
		best.memory, spent = max(best.memory, c.memory), spent+c.time
	}
	return best, nil
}

func (j job) run(ctx context.Context) (c cost, err error) {
	if err := os.Remove(j.makes); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return c, err
	}
	var messages bytes.Buffer
	cmd := exec.CommandContext(ctx, j.program, j.args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = j.dir, &messages, &messages
	if j.piped {
		out, createErr := os.Create(j.makes)
		if createErr != nil {
			return c, createErr
		}
		defer func() { err = errors.Join(err, out.Close()) }()
		cmd.Stdout = out
	}
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return c, fmt.Errorf("%s: %w\n%s", cmd, err, bytes.TrimSpace(messages.Bytes()))
	}
	return cost{time.Since(start), peakMemory(cmd.ProcessState)}, nil
}
