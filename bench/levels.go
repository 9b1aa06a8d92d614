package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/tarc-project/tarc"
)

// measureMemory returns the table of what each level needs for one full block.
func (r request) measureMemory(ctx context.Context, scratch string, inputs []input) (string, error) {
	chosen, err := r.choose(levels(r.tarc, toStandardOutput, 1, 2, 3, 4, 5, 6, 7, 8, 9))
	if err != nil {
		return "", err
	}
	block := filepath.Join(scratch, "block")
	size, err := fillBlock(block, inputs)
	if err != nil {
		return "", err
	}
	trips, archives := make([]result, len(chosen)), make([]string, len(chosen))
	err = inParallel(ctx, len(chosen), func(ctx context.Context, n int) (err error) {
		i := len(chosen) - 1 - n // the slowest first, so that the processors finish together
		archives[i] = fmt.Sprint(block, i)
		trips[i], err = roundTrip(ctx, scratch, chosen[i], block, func(path string) error { return os.Rename(path, archives[i]) })
		if err != nil {
			return fmt.Errorf("%s: %w", chosen[i].name(), err)
		}
		note("%s is done", chosen[i].name())
		return nil
	})
	if err != nil {
		return "", err
	}
	rows := [][]string{{"MiB"}, {"to unpack, declared"}, {"to unpack, measured"}, {"to pack, measured"}}
	for i, s := range chosen {
		declared, err := declaredMemory(ctx, archives[i])
		if err != nil {
			return "", err
		}
		for j, cell := range []string{s.flags, mebibytes(declared), mebibytes(trips[i].Unpack.Memory), mebibytes(trips[i].Pack.Memory)} {
			rows[j] = append(rows[j], cell)
		}
	}
	return fmt.Sprintf("## Memory, level by level\n\n"+
		"One thread, on one block: the first %s bytes of `%s`, joined into a file.\n"+
		"Declared is what `tarc info` shows and `--max-memory` is held against. Measured is the\n"+
		"peak of the whole process.\n\n%s", grouped(size), filepath.Base(r.paths[0]), table(rows)), nil
}

// fillBlock joins the inputs into a file, up to the size of a block.
func fillBlock(path string, inputs []input) (size int64, err error) {
	out, err := os.Create(path)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, out.Close()) }()
	for _, in := range inputs {
		f, err := os.Open(in.path)
		if err != nil {
			return 0, err
		}
		n, err := io.Copy(out, io.LimitReader(f, tarc.DefaultBlockSize-size))
		if err := errors.Join(err, f.Close()); err != nil {
			return 0, err
		}
		size += n
	}
	if size < tarc.DefaultBlockSize {
		note("the files do not fill a block, so a level may need more than this")
	}
	return size, nil
}

// declaredMemory returns the most that a block of an archive says it needs.
func declaredMemory(ctx context.Context, path string) (most int64, err error) {
	archive, err := tarc.OpenReader(ctx, path, tarc.ReadOptions{})
	if err != nil {
		return 0, err
	}
	for _, b := range archive.Blocks {
		most = max(most, b.Memory())
	}
	return most, archive.Close()
}
