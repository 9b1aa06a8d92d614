package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
)

// A result is what one setting did with one input.
type result struct {
	Size         int64
	Pack, Unpack cost
}

// inParallel calls do with each number below n, on all processors. It is for
// what is not timed.
func inParallel(ctx context.Context, n int, do func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.NumCPU())
	for i := range n {
		group.Go(func() error { return do(ctx, i) })
	}
	return group.Wait()
}

// roundTrip packs and unpacks a copy of one file, in a folder of its own, and
// checks that the same bytes come back. It shows the archive to look.
func roundTrip(ctx context.Context, scratch string, s setting, path string, look func(archive string) error) (r result, err error) {
	dir, err := os.MkdirTemp(scratch, "")
	if err != nil {
		return r, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	// Archivers store the name, so it is kept, unless it would pass for a flag.
	name := strings.TrimLeft(filepath.Base(path), "-@")
	files := map[string]string{"IN": name, "PACKED": name + ".packed", "OUT": name + ".out"}
	at := func(file string) string { return filepath.Join(dir, files[file]) }
	original, err := os.Create(at("IN"))
	if err != nil {
		return r, err
	}
	want, err := digest(path, original)
	if err := errors.Join(err, original.Close()); err != nil {
		return r, err
	}
	run := func(arguments, makes string) (cost, error) {
		p := pipeline{dir: dir, commands: [][]string{s.command(arguments, files)}}
		if !slices.Contains(strings.Fields(arguments), makes) {
			p.to = at(makes)
		}
		return p.run(ctx)
	}
	if r.Pack, err = run(s.pack, "PACKED"); err != nil {
		return r, err
	}
	if err := os.Remove(at("IN")); err != nil {
		return r, err
	}
	if r.Unpack, err = run(s.unpack, "OUT"); err != nil {
		return r, err
	}
	got, err := digest(at("OUT"), io.Discard)
	if err != nil {
		return r, err
	}
	if got != want {
		return r, errChanged
	}
	if r.Size, err = fileSize(at("PACKED")); err == nil && look != nil {
		err = look(at("PACKED"))
	}
	return r, err
}

var errChanged = errors.New("the round trip changed the content")

func fileSize(path string) (int64, error) {
	info, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

type hash [sha256.Size]byte

// digest hashes a file while it copies it to w. Nothing here holds a whole file,
// since Linux counts this process's memory into the peak of those it starts.
func digest(path string, w io.Writer) (hash, error) {
	f, err := os.Open(path)
	if err != nil {
		return hash{}, err
	}
	h := sha256.New()
	_, err = io.Copy(io.MultiWriter(h, w), f)
	return hash(h.Sum(nil)), errors.Join(err, f.Close())
}
